//! Makes one line of the overlapping fragments that a contour falls into on a noisy surface, such as a scan.
//!
//! There the contour folds back and forth in depth, so each fragment alone would be pruned as a speck. The longest are
//! kept whole, and the rest are cut back to where they add something. The ends that are left can then be bridged.

use super::chain::{self, Chain, ChainSample, length_of, mark_doubled};
use super::joints::Joints;
use super::links::{Links, Nearest};
use super::pen::Pen;
use super::segment::Segment;

/// Fragments are sampled this many pixels apart.
const STEP: f32 = 2.0;
/// A link reaches this many pixels past its ends, to fill the outside of a bend.
const CORNER_SLACK: f32 = 0.5;
/// A leftover that stays within this many merge radii of another line is a spur.
const SPUR_RADII: f32 = 2.0;

/// Segments that are not fragments stay as they are.
pub(super) fn merge(segments: &[Segment], pens: &[Pen]) -> Vec<Segment> {
    let (fragments, mut segments): (Vec<Segment>, Vec<Segment>) =
        segments.iter().copied().partition(Segment::is_fragment);
    let (fallbacks, preferred) = fragments.into_iter().partition(|each| each.is_fallback);
    let mut chains = ranked_chains(preferred, pens);
    chains.extend(ranked_chains(fallbacks, pens));

    let mut kept = Links::for_chains(&chains, SPUR_RADII * Pen::greatest_merge_radius(pens));
    for chain in &mut chains {
        let radius = pens[chain.pen].merge_radius();
        cut_back(chain, &kept, radius);
        kept.add(chain, radius);
        add_segments(chain, &mut segments);
    }
    segments
}

/// The longest come first, and the outer contour counts double, so that no inner line takes its place.
fn ranked_chains(mut segments: Vec<Segment>, pens: &[Pen]) -> Vec<Chain> {
    // Wide gaps are bridged only once the fragments are cut back.
    for segment in &mut segments {
        segment.is_noisy = false;
    }
    let mut chains = chain::chains(&segments, &Joints::find(&segments, pens), |_| STEP);
    let rank = |chain: &Chain| chain.samples.iter().map(|sample| sample.stride * (1.0 + sample.outer)).sum::<f32>();
    chains.sort_by_cached_key(|chain| std::cmp::Reverse(rank(chain).to_bits()));
    chains
}

fn cut_back(chain: &mut Chain, kept: &Links, radius: f32) {
    let distances: Vec<f32> = (0..chain.samples.len()).map(|index| distance_beside(chain, index, kept)).collect();
    for (sample, [before, own]) in chain.samples[1..].iter_mut().zip(distances.array_windows()) {
        sample.is_doubled = before.max(*own) < radius;
    }

    // A short leftover that barely stands out from another line would be a spur on it.
    let mut first = 0;
    for run in chain.samples[1..].chunk_by_mut(|a, b| a.is_doubled == b.is_doubled) {
        let is_close = distances[first..=first + run.len()].iter().all(|&distance| distance < SPUR_RADII * radius);
        first += run.len();
        if is_close && length_of(run) < 2.0 * SPUR_RADII * radius {
            mark_doubled(run);
        }
    }
}

/// The distance from a sample to the nearest line that runs beside it. A line that has ended does not count.
fn distance_beside(chain: &Chain, index: usize, kept: &Links) -> f32 {
    /// Lines that meet at more than 50 degrees cross.
    const ALONGSIDE_COSINE: f32 = 0.64;
    let sample = &chain.samples[index];
    let [arriving, leaving] = chain.directions(index);
    let direction = (arriving + leaving).normalize_or_zero();
    let has_direction = chain.length > 2.0 * STEP;

    let mut nearest = f32::INFINITY;
    for link in kept.near(sample.at.position) {
        let Nearest { along, distance, .. } = link.nearest_to(sample.at.position);
        let crosses = has_direction && link.direction.dot(direction).abs() < ALONGSIDE_COSINE;
        let is_lesser = sample.outer > 0.0 && !link.is_outer;
        let is_past = along < -CORNER_SLACK || along > link.length + CORNER_SLACK;
        if !crosses && !is_lesser && !is_past {
            nearest = nearest.min(distance);
        }
    }
    nearest
}

/// Adds the parts of a chain that are not doubled, and smooths out the jitter between its ends.
fn add_segments(chain: &Chain, segments: &mut Vec<Segment>) {
    let places: Vec<_> = chain.samples.iter().map(|sample| sample.at.position).collect();
    let end = |index: usize| {
        let mut end = chain.samples[index].at;
        if index > 0 && index + 1 < places.len() {
            end.position = places[index - 1].midpoint(places[index + 1]).midpoint(end.position);
        }
        end
    };
    for (index, [before, sample]) in chain.samples.array_windows::<2>().enumerate() {
        let ChainSample { color, shade, is_doubled, .. } = *sample;
        if !is_doubled {
            segments.push(Segment {
                ends: [end(index), end(index + 1)],
                kind: chain.kind,
                pen: chain.pen,
                color,
                shade,
                is_outer: before.is_outer_until(sample),
                is_noisy: true,
                is_fallback: false,
                significance: before.weight.midpoint(sample.weight),
            });
        }
    }
}
