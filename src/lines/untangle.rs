//! Makes one line of the overlapping scraps that a contour falls into on a rough surface.
//!
//! There it folds back and forth in depth, so each scrap alone would be pruned as a speck. The longest are kept whole,
//! and the rest are cut back to where they add something. That leaves ends which face each other, and can be bridged.

use super::chain::{self, Chain, Sample};
use super::joints::Joints;
use super::links::Links;
use super::pen::Pen;
use super::segment::{Kind, Segment};

/// In pixels.
const STEP: f32 = 2.0;
/// How far past its ends a link reaches, to fill the outside of a bend.
const CORNER_SLACK: f32 = 0.5;
/// In tangle radii.
const BURR_RADII: f32 = 2.0;

/// Segments that are not rough silhouettes stay as they are.
pub(super) fn untangled(segments: &[Segment], pens: &[Pen]) -> Vec<Segment> {
    let is_tangled = |each: &Segment| each.is_rough && each.kind == Kind::Silhouette;
    let (rough, mut segments): (Vec<Segment>, Vec<Segment>) = segments.iter().copied().partition(is_tangled);
    let (spare, wanted) = rough.into_iter().partition(|each| each.is_spare);
    let mut chains = scraps(wanted, pens);
    chains.extend(scraps(spare, pens));

    let mut kept = Links::for_chains(&chains, BURR_RADII * pens.iter().map(Pen::tangle_radius).fold(1.0, f32::max));
    for chain in &mut chains {
        let radius = pens[chain.pen].tangle_radius();
        cut_back(chain, &kept, radius);
        kept.add(chain, radius);
        add_segments(chain, &mut segments);
    }
    segments
}

/// The longest come first, and the outer contour counts double, so that no inner line takes its place.
fn scraps(mut segments: Vec<Segment>, pens: &[Pen]) -> Vec<Chain> {
    // Wide gaps are bridged only once the scraps are cut back.
    for segment in &mut segments {
        segment.is_rough = false;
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

    // A short leftover that barely stands out from another line would be a burr on it.
    let mut first = 0;
    for run in chain.samples[1..].chunk_by_mut(|a, b| a.is_doubled == b.is_doubled) {
        let length: f32 = run.iter().map(|sample| sample.stride).sum();
        let is_close = distances[first..=first + run.len()].iter().all(|&distance| distance < BURR_RADII * radius);
        first += run.len();
        if is_close && length < 2.0 * BURR_RADII * radius {
            for sample in run {
                sample.is_doubled = true;
            }
        }
    }
}

/// From a sample to the nearest line that runs beside it. Nothing lies beside a line's end, so no gap is cut there.
fn distance_beside(chain: &Chain, index: usize, kept: &Links) -> f32 {
    /// Lines that meet at more than 50 degrees cross.
    const ALONGSIDE_COSINE: f32 = 0.64;
    let sample = &chain.samples[index];
    let [arriving, leaving] = chain.directions(index);
    let direction = (arriving + leaving).normalize_or_zero();
    let has_direction = chain.length > 2.0 * STEP;

    let mut nearest = f32::INFINITY;
    for link in kept.near(sample.at.position) {
        let (along, distance) = link.measure(sample.at.position);
        let crosses = has_direction && link.direction.dot(direction).abs() < ALONGSIDE_COSINE;
        let is_lesser = sample.outer > 0.0 && !link.is_outer;
        let is_past = along < -CORNER_SLACK || along > link.length + CORNER_SLACK;
        if !crosses && !is_lesser && !is_past {
            nearest = nearest.min(distance);
        }
    }
    nearest
}

/// It evens out the jitter between the chain's ends.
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
        let Sample { color, shade, is_doubled, .. } = *sample;
        if !is_doubled {
            segments.push(Segment {
                ends: [end(index), end(index + 1)],
                kind: chain.kind,
                pen: chain.pen,
                color,
                shade,
                is_outer: before.outer + sample.outer >= 1.0,
                is_rough: true,
                is_spare: false,
                significance: before.weight.midpoint(sample.weight),
            });
        }
    }
}
