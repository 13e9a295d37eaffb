//! Closes the gaps that bridging leaves in a rough outer contour, where the line across has folded back and has no end.

use glam::Vec2;

use super::chain::{Chain, Sample};
use super::links::Links;
use super::pen::Pen;

/// In tangle radii.
const WIDEST_GAP: f32 = 2.5;
/// Of the angle between a line and the gap before it.
const AHEAD_COSINE: f32 = 0.5;

/// Carries each loose end of such a contour on to the nearest line ahead of it.
pub(super) fn close_outer_gaps(chains: &mut [Chain], pens: &[Pen]) {
    let reach = WIDEST_GAP * pens.iter().map(Pen::tangle_radius).fold(1.0, f32::max);
    let mut links = Links::for_chains(chains, reach);
    for chain in chains.iter().filter(|chain| chain.is_rough) {
        links.add(chain, 0.0);
    }

    for chain in chains.iter_mut().filter(|chain| chain.is_rough && !chain.is_closed) {
        let widest = WIDEST_GAP * pens[chain.pen].tangle_radius();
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
            chain.samples.insert(0, Sample { stride: 0.0, ..before });
            chain.length += before.stride;
        }
    }
}

fn sample_across_gap(end: Sample, heading: Vec2, widest: f32, links: &Links) -> Option<Sample> {
    if end.outer == 0.0 {
        return None;
    }

    let place = end.at.position;
    let mut nearest = None;
    let mut least = widest;
    for link in links.near(place).filter(|link| link.is_outer) {
        let (along, stride) = link.measure(place);
        let target = link.from + link.direction * along.clamp(0.0, link.length);
        let is_ahead = (target - place).dot(heading) > AHEAD_COSINE * stride;
        if is_ahead && stride < least {
            let mut across = Sample { stride, ..end };
            across.at.position = target;
            nearest = Some(across);
            least = stride;
        }
    }
    nearest
}
