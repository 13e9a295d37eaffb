//! The steps in their order.

use std::collections::HashMap;
use std::sync::Arc;

use glam::Vec4;

use super::grid::PixelGrid;
use super::histogram::Histogram;
use super::oklab::{self, Rgba};
use super::{noise, outline, palette};
use crate::Image;

const CLEAR: Rgba = [0; 4];
/// Ink is tinted by the surface that it outlines, so a pixel this near to the ink's colour counts as ink.
const INK_TOLERANCE: f32 = 0.12;

#[derive(Clone, Debug)]
pub(crate) struct PixelArtOptions {
    /// The colours that the pictures have already been limited to. Empty if they have not.
    pub given_palette: Arc<[Rgba]>,
    /// How many colours to choose otherwise, the background among them. With 0, they stay as they are.
    pub most_colors: usize,
    pub clean: bool,
    pub background: Rgba,
    /// Of one-pixel outlines, if there are any.
    pub ink: Option<Rgba>,
}

impl PixelArtOptions {
    pub fn chooses_palette(&self) -> bool {
        self.most_colors > 0 && self.given_palette.is_empty()
    }

    /// A device may round the background's colour either way.
    fn is_background(&self, color: Rgba) -> bool {
        let is_near = color.iter().zip(self.background).all(|(level, wanted)| level.abs_diff(wanted) <= 1);
        is_near || color[3] == 0
    }
}

/// Finishes any number of pictures with one palette.
pub(crate) struct PixelArt {
    options: PixelArtOptions,
    /// The palette that was chosen, without the background. Empty if none was.
    chosen: Vec<Rgba>,
}

impl PixelArt {
    /// `histogram` is read only if the options choose a palette.
    pub fn new(mut options: PixelArtOptions, histogram: &Histogram) -> Self {
        if options.background[3] == 0 {
            options.background = CLEAR;
        } else if !options.given_palette.is_empty() {
            let [red, green, blue, _] = nearest_given(&options.given_palette, options.background);
            options.background = [red, green, blue, options.background[3]];
        }
        if !options.given_palette.is_empty() {
            options.ink = options.ink.map(|ink| nearest_given(&options.given_palette, ink));
        }

        let mut chosen = Vec::new();
        if options.chooses_palette() {
            let bins = histogram.bins(|color| !options.is_background(color));
            chosen = palette::choose(&bins, (options.most_colors - 1).max(1));
        }
        Self { options, chosen }
    }

    /// The entries of an indexed file, in order. `None` if the colours are not limited.
    pub fn palette(&self) -> Option<Arc<[Rgba]>> {
        if self.options.chooses_palette() {
            let mut entries = vec![self.options.background];
            entries.extend(&self.chosen);
            return Some(entries.into());
        }
        if self.options.given_palette.is_empty() {
            return None;
        }
        Some(self.options.given_palette.clone())
    }

    /// The palette, if a finished picture can have no other colour. One that was given says nothing of alpha.
    pub fn complete_palette(&self) -> Option<Arc<[Rgba]>> {
        if self.options.chooses_palette() { self.palette() } else { None }
    }

    pub fn apply(&self, image: &mut Image) {
        let ink = self.recolor(image);
        if !self.options.clean {
            return;
        }

        let mut grid = PixelGrid { image, background: self.options.background, ink };
        outline::flatten_bumps(&mut grid);
        outline::thin_corners(&mut grid);
        noise::smooth_tones(&mut grid);
        noise::merge_specks(&mut grid);
    }

    /// Gives each pixel its colour in the palette, and returns which were ink.
    fn recolor(&self, image: &mut Image) -> Vec<bool> {
        let points: Vec<Vec4> = self.chosen.iter().map(|&color| oklab::palette_point(color)).collect();
        let mut known = HashMap::new();
        let mut ink = Vec::with_capacity(image.pixels.len());
        for run in image.pixels.chunk_by_mut(|a, b| a == b) {
            let color = run[0];
            let (entry, is_ink) =
                *known.entry(color).or_insert_with(|| (self.entry(color, &points), self.is_ink(color)));
            run.fill(entry);
            ink.resize(ink.len() + run.len(), is_ink);
        }
        ink
    }

    fn entry(&self, color: Rgba, chosen_points: &[Vec4]) -> Rgba {
        if self.options.is_background(color) {
            return self.options.background;
        }
        if !self.options.chooses_palette() {
            return color;
        }
        let nearest = oklab::nearest(chosen_points.iter().copied(), oklab::palette_point(color));
        self.chosen.get(nearest).copied().unwrap_or(self.options.background)
    }

    fn is_ink(&self, color: Rgba) -> bool {
        let Some(ink) = self.options.ink else { return false };
        !self.options.is_background(color) && oklab::distance(color, ink) < INK_TOLERANCE
    }
}

/// The entry that the `finish` pass turns a colour into.
fn nearest_given(palette: &[Rgba], color: Rgba) -> Rgba {
    const SENSITIVITY: Vec4 = Vec4::new(3.0, 4.0, 2.0, 0.0);
    let weighted = |color: Rgba| Vec4::from_array(color.map(f32::from)) * SENSITIVITY.map(f32::sqrt);
    palette[oklab::nearest(palette.iter().map(|&entry| weighted(entry)), weighted(color))]
}
