//! Counting the colours of many pictures.

use std::collections::{BTreeMap, HashMap};

use glam::Vec4;

use super::oklab::{self, Rgba};
use crate::Image;

/// Colours this near look alike. It also bounds the number of bins, and so the time to choose a palette.
const BIN_WIDTH: f32 = 0.025;

/// How many pixels have each colour.
#[derive(Default)]
pub(crate) struct Histogram {
    counts: HashMap<Rgba, u64>,
}

/// Colours that look alike.
pub(super) struct Bin {
    pub pixels: u64,
    /// The commonest of them, which stands for all.
    pub color: Rgba,
    /// How many pixels have exactly that colour.
    pub exact_pixels: u64,
    pub point: Vec4,
}

impl Histogram {
    pub fn add(&mut self, image: &Image) {
        for run in image.pixels.chunk_by(|a, b| a == b) {
            *self.counts.entry(run[0]).or_default() += run.len() as u64;
        }
    }

    /// The bins come in an order that depends only on the counts.
    pub(super) fn bins(&self, is_counted: impl Fn(Rgba) -> bool) -> Vec<Bin> {
        let mut bins = BTreeMap::new();
        for (&color, &count) in &self.counts {
            if !is_counted(color) {
                continue;
            }
            let point = oklab::palette_point(color);
            let key = (point / BIN_WIDTH).floor().as_ivec4().to_array();
            let bin = bins.entry(key).or_insert(Bin { pixels: 0, color, exact_pixels: 0, point });
            let pixels = bin.pixels + count;
            if (count, color) > (bin.exact_pixels, bin.color) {
                *bin = Bin { pixels, color, exact_pixels: count, point };
            }
            bin.pixels = pixels;
        }
        bins.into_values().collect()
    }
}
