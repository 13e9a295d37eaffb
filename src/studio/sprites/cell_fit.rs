//! The size of a cell, its pivot and its scale, of which the options may fix any.

use std::ops::RangeInclusive;

use glam::{DVec2, UVec2};

use super::options::SpriteOptions;
use crate::{Error, Result};

const DEFAULT_CELL: UVec2 = UVec2::splat(128);
/// Lets a scale that was worked out to fit exactly pass the test of fitting.
const ROUNDING: f64 = 1e-9;

/// How far the frames reach from the pivot, in world units: x to the right and y down.
#[derive(Clone, Copy)]
pub(super) struct Extents {
    pub before: DVec2,
    pub after: DVec2,
}

pub(super) struct CellFit {
    pub size: UVec2,
    pub pivot: UVec2,
    pub pixels_per_unit: f64,
}

impl CellFit {
    /// `margin` gives the pixels that must stay free at each edge of a cell of some size.
    pub fn new(extents: Extents, options: &SpriteOptions, margin: impl Fn(UVec2) -> f64) -> Result<Self> {
        let needed_size = options.pixels_per_unit.map(|scale| smallest_cell(extents, scale, options, &margin));
        let size = options.size.map(UVec2::from).or(needed_size).unwrap_or(DEFAULT_CELL);
        let page = UVec2::from(options.max_size);
        if size.cmpgt(page).any() {
            return Err(Error::usage(format!(
                "a cell of {} is larger than a page of {}; change either",
                size_text(size),
                size_text(page)
            )));
        }

        let [across, down] = [0, 1].map(|axis| CellAxis {
            pixels: size[axis],
            margin: margin(size),
            before: extents.before[axis],
            after: extents.after[axis],
            fixed_pivot: options.pivot.map(|pivot| pivot[axis]),
        });
        let largest_scale = across.largest_scale().min(down.largest_scale());
        let automatic_scale = if largest_scale.is_finite() { largest_scale } else { 1.0 };
        let scale = options.pixels_per_unit.unwrap_or(automatic_scale);

        // Centred across if it can be, so that a flipped sprite stays put; and as low as it can stand.
        let x = across.pivots_that_fit(scale).min_by_key(|&pivot| (2 * u64::from(pivot)).abs_diff(size.x.into()));
        let y = down.pivots_that_fit(scale).max();
        match (x, y) {
            (Some(x), Some(y)) if scale > 0.0 => Ok(Self { size, pivot: UVec2::new(x, y), pixels_per_unit: scale }),
            _ => Err(does_not_fit(size, needed_size, largest_scale, options)),
        }
    }
}

/// A cell's width or its height, and what must fit along it.
struct CellAxis {
    pixels: u32,
    margin: f64,
    before: f64,
    after: f64,
    fixed_pivot: Option<u32>,
}

impl CellAxis {
    fn pivots(&self) -> RangeInclusive<u32> {
        match self.fixed_pivot {
            Some(pivot) => pivot..=pivot,
            None => 0..=self.pixels,
        }
    }

    fn pivots_that_fit(&self, scale: f64) -> impl Iterator<Item = u32> {
        self.pivots().filter(move |&pivot| self.largest_scale_about(pivot) >= scale * (1.0 - ROUNDING))
    }

    fn largest_scale(&self) -> f64 {
        self.pivots().map(|pivot| self.largest_scale_about(pivot)).fold(0.0, f64::max)
    }

    fn largest_scale_about(&self, pivot: u32) -> f64 {
        let room_before = f64::from(pivot) - self.margin;
        let room_after = f64::from(self.pixels) - self.margin - f64::from(pivot);
        scale_to_fill(room_before, self.before).min(scale_to_fill(room_after, self.after))
    }
}

/// The scale at which `units` take up `pixels`. It is negative if the margin alone does not fit.
fn scale_to_fill(pixels: f64, units: f64) -> f64 {
    if units > 0.0 || pixels < 0.0 { pixels / units } else { f64::INFINITY }
}

/// The smallest cell that holds the frames at a scale. Ink may widen with the cell, which must then grow again.
fn smallest_cell(extents: Extents, scale: f64, options: &SpriteOptions, margin: impl Fn(UVec2) -> f64) -> UVec2 {
    let mut size = UVec2::ONE;
    loop {
        let before = match options.pivot {
            Some(pivot) => UVec2::from(pivot).as_dvec2(),
            None => (extents.before * scale + margin(size)).ceil(),
        };
        let after = (extents.after * scale + margin(size)).ceil();
        let needed = (before + after).as_uvec2().max(size);
        if needed == size || needed.cmpgt(options.max_size.into()).any() {
            return needed;
        }
        size = needed;
    }
}

fn does_not_fit(size: UVec2, needed_size: Option<UVec2>, largest_scale: f64, options: &SpriteOptions) -> Error {
    let cure = match needed_size {
        Some(needed) if options.pivot.is_none() => format!("it needs {} at this scale", size_text(needed)),
        Some(_) if largest_scale > 0.0 => format!("move the pivot, or use at most {largest_scale:.2} pixels per unit"),
        _ if options.pivot.is_some() => "move the pivot further inside".to_owned(),
        _ => "make the cell larger or the ink thinner".to_owned(),
    };
    Error::usage(format!("the model and its outline do not fit a cell of {}; {cure}", size_text(size)))
}

fn size_text(size: UVec2) -> String {
    format!("{}x{}", size.x, size.y)
}
