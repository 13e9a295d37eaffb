//! The lines that have been kept so far, by their places.

use glam::Vec2;

use super::chain::Chain;
use super::grid::CellGrid;

/// The way between two samples of a chain.
pub(super) struct ChainLink {
    pub from: Vec2,
    pub direction: Vec2,
    pub length: f32,
    pub half_width: f32,
    pub weight: f32,
    pub is_outer: bool,
    /// These say whether the link is its chain's first, and whether it is the last.
    pub is_terminal: [bool; 2],
}

/// The point of a link that is nearest to some place.
pub(super) struct Nearest {
    pub point: Vec2,
    pub distance: f32,
    /// How far along the link's line the place lies, which may be past either end.
    pub along: f32,
}

pub(super) struct Links {
    grid: CellGrid,
    all: Vec<ChainLink>,
    reach: f32,
}

impl ChainLink {
    pub fn nearest_to(&self, place: Vec2) -> Nearest {
        let offset = place - self.from;
        let along = offset.dot(self.direction);
        let on_link = self.direction * along.clamp(0.0, self.length);
        Nearest { point: self.from + on_link, distance: offset.distance(on_link), along }
    }
}

impl Links {
    /// Makes an empty set with room for `chains`. A link will be found from within `reach` of it.
    pub fn for_chains(chains: &[Chain], reach: f32) -> Self {
        let places = chains.iter().flat_map(|chain| &chain.samples).map(|sample| sample.at.position);
        Self { grid: CellGrid::over(places, 2.0 * reach), all: Vec::new(), reach }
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
            self.all.push(ChainLink {
                from,
                direction: (to - from) / sample.stride,
                length: sample.stride,
                half_width,
                weight: before.weight.min(sample.weight),
                is_outer: before.is_outer_until(sample),
                is_terminal: [index == 0, index + 2 == chain.samples.len()],
            });
        }
    }

    pub fn near(&self, place: Vec2) -> impl Iterator<Item = &ChainLink> {
        self.grid.near(place).map(|link| &self.all[link])
    }
}
