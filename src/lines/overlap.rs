//! Keeps a line from being drawn twice, and thins one that runs close beside a more important one.

use glam::Vec2;

use super::chain::{Chain, length_of, mark_doubled};
use super::links::{ChainLink, Links, Nearest};
use super::pen::Pen;
use crate::geometry::smoothstep;

/// A line is doubled where its middle lies in another's ink, or within this many pixels of a thinner one's middle.
const SAME_PLACE: f32 = 0.3;
const SAME_DIRECTION_COSINE: f32 = 0.97;
/// A faded line hides no other.
const SOLID_WEIGHT: f32 = 0.9;
/// A spur stands out from a line's edge by at most this many pixels.
const SPUR_PIXELS: f32 = 0.8;
/// Lines crowd each other not at all from 40 degrees apart, and fully within 20.
const CROSSING_COSINE: f32 = 0.77;
const PARALLEL_COSINE: f32 = 0.94;

/// What the more important lines do to one sample.
struct Surroundings {
    /// These say whether a line already runs the way that the chain arrives, and the way that it leaves.
    is_covered: [bool; 2],
    /// This rises from 0 to 1 as a parallel line comes close.
    crowding: f32,
}

/// Sorts the chains, most important first.
pub(super) fn thin_out(chains: &mut [Chain], pens: &[Pen]) {
    chains.sort_by(|a, b| a.kind.cmp(&b.kind).then(b.length.total_cmp(&a.length)));
    let reach = pens.iter().map(|pen| reach(pen, pen.width.max(pen.inner_width))).fold(1.0, f32::max);
    let mut kept = Links::for_chains(chains, reach);

    for chain in chains {
        let pen = &pens[chain.pen];
        let half_width = pen.width_of(chain.kind) / 2.0;
        let mut was_covered = false;
        for index in 0..chain.samples.len() {
            let place = chain.samples[index].at.position;
            let found = Surroundings::of(place, chain.directions(index), half_width, pen, kept.near(place));
            let sample = &mut chain.samples[index];
            sample.is_doubled = was_covered && found.is_covered[0];
            sample.weight *= 1.0 - found.crowding * (1.0 - sample.outer);
            was_covered = found.is_covered[1];
        }
        drop_spurs(chain, pen, &kept);
        kept.add(chain, half_width);
    }
}

/// Drops the short runs of a chain that hardly leave the ink of other lines, whichever way they cross it.
fn drop_spurs(chain: &mut Chain, pen: &Pen, kept: &Links) {
    let margin = SPUR_PIXELS * pen.simplify.min(1.0);
    let is_on_ink = |place: Vec2, is_outer: bool| {
        kept.near(place).any(|link| {
            let Nearest { along, distance, .. } = link.nearest_to(place);
            // A run that goes on from a line's end may close a gap in the outer contour.
            let may_close_gap = is_outer && is_past_end(link, along);
            link.weight > SOLID_WEIGHT && distance < covered_within(link, pen) + margin && !may_close_gap
        })
    };

    let mut start = chain.samples[0].at.position;
    for run in chain.samples[1..].chunk_by_mut(|a, b| a.is_doubled == b.is_doubled) {
        let mut is_spur = !run[0].is_doubled && length_of(run) < 2.0 * pen.step();
        for sample in run.iter() {
            let end = sample.at.position;
            let probes = sample.stride as u32 + 1;
            let mut places = (0..=probes).map(|probe| start.lerp(end, probe as f32 / probes as f32));
            is_spur = is_spur && places.all(|place| is_on_ink(place, sample.outer > 0.0));
            start = end;
        }
        if is_spur {
            mark_doubled(run);
        }
    }
}

/// How far from a link's middle another line counts as lying in it. A bold pen must not swallow the model's bumps.
fn covered_within(link: &ChainLink, pen: &Pen) -> f32 {
    link.half_width.min(pen.merge_radius())
}

fn is_past_end(link: &ChainLink, along: f32) -> bool {
    let is_before = link.is_terminal[0] && along < SAME_PLACE;
    let is_after = link.is_terminal[1] && along > link.length - SAME_PLACE;
    is_before || is_after
}

/// How far apart the middles of two lines must be to leave each other alone. `width` is their mean.
fn reach(pen: &Pen, width: f32) -> f32 {
    /// The clear space that they need, in pixels.
    const CLEARANCE: f32 = 0.8;
    const CLEARANCE_IN_A_SPRITE: f32 = 2.6;
    let clearance = CLEARANCE_IN_A_SPRITE + (CLEARANCE - CLEARANCE_IN_A_SPRITE) * pen.detail;
    width * pen.simplify.clamp(0.5, 1.0) + clearance * pen.simplify + SAME_PLACE
}

impl Surroundings {
    fn of<'a>(
        place: Vec2,
        directions: [Vec2; 2],
        half_width: f32,
        pen: &Pen,
        links: impl Iterator<Item = &'a ChainLink>,
    ) -> Self {
        let mut found = Self { is_covered: [false; 2], crowding: 0.0 };
        for link in links {
            let cosines = directions.map(|direction| direction.dot(link.direction).abs());
            if cosines[0].max(cosines[1]) < CROSSING_COSINE {
                continue;
            }
            let Nearest { along, distance, .. } = link.nearest_to(place);

            if link.weight > SOLID_WEIGHT && distance < covered_within(link, pen).max(SAME_PLACE) {
                found.is_covered[0] |= cosines[0] > SAME_DIRECTION_COSINE;
                found.is_covered[1] |= cosines[1] > SAME_DIRECTION_COSINE;
            }

            // A line that goes on where another ends is not beside it.
            if pen.simplify > 0.0 && !is_past_end(link, along) {
                let reach = reach(pen, link.half_width + half_width);
                let closeness = 1.0 - smoothstep(0.5 * reach, reach, distance);
                let alignment = smoothstep(CROSSING_COSINE, PARALLEL_COSINE, cosines[0].min(cosines[1]));
                found.crowding = found.crowding.max(closeness * alignment * link.weight);
            }
        }
        found
    }
}
