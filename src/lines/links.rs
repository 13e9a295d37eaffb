//! The lines that have been kept so far, by their places.

use glam::Vec2;

use super::chain::Chain;
use super::grid::Grid;

/// The way between two samples of a chain.
pub(super) struct Link {
    pub from: Vec2,
    pub direction: Vec2,
    pub length: f32,
    pub half_width: f32,
    pub weight: f32,
    pub is_outer: bool,
    /// Its start and its end are its chain's.
    pub is_terminal: [bool; 2],
}

pub(super) struct Links {
    grid: Grid,
    all: Vec<Link>,
    reach: f32,
}

impl Link {
    /// How far along the link a place lies, and how far from it.
    pub fn measure(&self, place: Vec2) -> (f32, f32) {
        let offset = place - self.from;
        let along = offset.dot(self.direction);
        (along, offset.distance(self.direction * along.clamp(0.0, self.length)))
    }
}

impl Links {
    /// With room for `chains`, but none of them yet. A link is found from within `reach` of it.
    pub fn for_chains(chains: &[Chain], reach: f32) -> Self {
        let places = chains.iter().flat_map(|chain| &chain.samples).map(|sample| sample.at.position);
        Self { grid: Grid::over(places, 2.0 * reach), all: Vec::new(), reach }
    }

    /// Adds the links that are not doubled.
    pub fn add(&mut self, chain: &Chain, half_width: f32) {
        for (index, [before, sample]) in chain.samples.array_windows().enumerate() {
            if sample.is_doubled || sample.stride == 0.0 {
                continue;
            }
            let from = before.at.position;
            let to = sample.at.position;
            self.grid.insert(self.all.len(), from.min(to) - self.reach, from.max(to) + self.reach);
            self.all.push(Link {
                from,
                direction: (to - from) / sample.stride,
                length: sample.stride,
                half_width,
                weight: before.weight.min(sample.weight),
                is_outer: before.outer + sample.outer >= 1.0,
                is_terminal: [index == 0, index + 2 == chain.samples.len()],
            });
        }
    }

    pub fn near(&self, place: Vec2) -> impl Iterator<Item = &Link> {
        self.grid.near(place).map(|link| &self.all[link])
    }
}
