//! Closes the last gaps in a noisy outer contour.
//!
//! `joints` bridges a gap only between two ends. Where the line on the far side has folded back, it has no end there.

use glam::Vec2;

use super::chain::{Chain, ChainSample};
use super::links::{Links, Nearest};
use super::pen::Pen;
use super::segment::End;

/// The widest gap that is closed is this many merge radii.
const WIDEST_GAP: f32 = 2.5;
/// A line lies ahead of an end if the cosine between the end's heading and the way to the line is above this.
const AHEAD_COSINE: f32 = 0.5;

/// Extends each loose end of a noisy outer contour to the nearest line ahead of it.
pub(super) fn close_outer_gaps(chains: &mut [Chain], pens: &[Pen]) {
    let reach = WIDEST_GAP * Pen::greatest_merge_radius(pens);
    let mut links = Links::for_chains(chains, reach);
    for chain in chains.iter().filter(|chain| chain.is_noisy) {
        links.add(chain, 0.0);
    }

    for chain in chains.iter_mut().filter(|chain| chain.is_noisy && !chain.is_closed) {
        let widest = WIDEST_GAP * pens[chain.pen].merge_radius();
        let last = chain.samples.len() - 1;
        let [arriving, _] = chain.directions(last);
        let [_, leaving] = chain.directions(0);

        if chain.turn_cosines[1].is_none()
            && let Some(beyond) = sample_across_gap(chain.samples[last], arriving, widest, &links)
        {
            chain.samples.push(beyond);
            chain.length += beyond.stride;
        }
        if chain.turn_cosines[0].is_none()
            && let Some(before) = sample_across_gap(chain.samples[0], -leaving, widest, &links)
        {
            chain.samples[0].stride = before.stride;
            chain.samples.insert(0, ChainSample { stride: 0.0, ..before });
            chain.length += before.stride;
        }
    }
}

/// The sample that carries an end on to the nearest outer line ahead of it, if one is within `widest` pixels.
fn sample_across_gap(end: ChainSample, heading: Vec2, widest: f32, links: &Links) -> Option<ChainSample> {
    if end.outer == 0.0 {
        return None;
    }

    let place = end.at.position;
    let mut across = None;
    let mut least_distance = widest;
    for link in links.near(place).filter(|link| link.is_outer) {
        let Nearest { point, distance, .. } = link.nearest_to(place);
        let is_ahead = (point - place).dot(heading) > AHEAD_COSINE * distance;
        if is_ahead && distance < least_distance {
            across = Some(ChainSample { at: End { position: point, ..end.at }, stride: distance, ..end });
            least_distance = distance;
        }
    }
    across
}
