//! Choosing a palette, by k-means from seeds that are far apart.

use glam::Vec4;

use super::histogram::{Bin, Histogram};
use super::oklab::{self, Rgba};

/// A colour this near to an entry gets none of its own, so that a gradient becomes a few flat tones.
const TONE_SPACING: f32 = 0.085;
/// The size of palette that the spacing suits. A larger one has its tones closer together.
const USUAL_COLORS: f32 = 32.0;
/// A colour that covers this share of the pixels exactly is a band of shading or a flat paint, and no gradient.
const FLAT_SHARE: f32 = 0.02;
/// Such colours were meant to differ, so they may be this near.
const FLAT_SPACING: f32 = 0.04;
const REFINEMENTS: usize = 3;

impl Histogram {
    /// At most `most` of its colours, which stand for all.
    pub fn palette(&self, most: usize) -> Vec<Rgba> {
        choose(&self.bins(|_| true), most)
    }
}

/// At most `most` of the bins' own colours, darkest first.
pub(super) fn choose(bins: &[Bin], most: usize) -> Vec<Rgba> {
    let mut centres = seeds(bins, most);
    for _ in 0..REFINEMENTS {
        centres = clusters(bins, &centres).iter().map(|cluster| mean(cluster)).collect();
    }

    let mut colors: Vec<Rgba> = clusters(bins, &centres).iter().map(|cluster| representative(cluster)).collect();
    colors.sort_by(|a, b| oklab::point(*a).x.total_cmp(&oklab::point(*b).x));
    colors
}

/// Each seed is the bin that those before it serve worst.
fn seeds(bins: &[Bin], most: usize) -> Vec<Vec4> {
    // Further than any two colours are apart.
    const UNSERVED: f32 = 10.0;
    let total_pixels: u64 = bins.iter().map(|bin| bin.pixels).sum();
    let tone_spacing = TONE_SPACING * (USUAL_COLORS / most as f32).sqrt().min(1.0);

    let mut seeds = Vec::new();
    let mut distances = vec![UNSERVED; bins.len()];
    while seeds.len() < most {
        let mut worst_served = None;
        let mut greatest_need = 0.0;
        for (bin, &distance) in bins.iter().zip(&distances) {
            let is_flat = bin.exact_pixels as f32 >= FLAT_SHARE * total_pixels as f32;
            let spacing = if is_flat { FLAT_SPACING.min(tone_spacing) } else { tone_spacing };
            // Area counts for little, so that two pixels of an eye outweigh one more tone of a cloak.
            let need = distance * distance * (bin.pixels as f32).sqrt();
            if distance > spacing && need > greatest_need {
                worst_served = Some(bin.point);
                greatest_need = need;
            }
        }

        let Some(seed) = worst_served else { break };
        for (bin, distance) in bins.iter().zip(&mut distances) {
            *distance = distance.min(bin.point.distance(seed));
        }
        seeds.push(seed);
    }
    seeds
}

/// The bins nearest to each centre. None is empty.
fn clusters<'a>(bins: &'a [Bin], centres: &[Vec4]) -> Vec<Vec<&'a Bin>> {
    let mut clusters = vec![Vec::new(); centres.len()];
    for bin in bins {
        clusters[oklab::nearest(centres.iter().copied(), bin.point)].push(bin);
    }
    clusters.retain(|cluster| !cluster.is_empty());
    clusters
}

fn mean(cluster: &[&Bin]) -> Vec4 {
    let mut sum = Vec4::ZERO;
    let mut pixels = 0.0;
    for bin in cluster {
        sum += bin.point * bin.pixels as f32;
        pixels += bin.pixels as f32;
    }
    sum / pixels
}

/// A colour that the pictures really have, as an average of several would be duller than any.
fn representative(cluster: &[&Bin]) -> Rgba {
    let pixels: u64 = cluster.iter().map(|bin| bin.pixels).sum();
    if let Some(majority) = cluster.iter().find(|bin| 2 * bin.exact_pixels > pixels) {
        return majority.color;
    }
    cluster[oklab::nearest(cluster.iter().map(|bin| bin.point), mean(cluster))].color
}
