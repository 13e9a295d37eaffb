//! What the renderer is asked for.

use std::sync::Arc;

use super::images::ImageName;
use super::shot::Shot;
use crate::raster::pixel_art::PixelArt;
use crate::{Scene, Style};

/// On a sample grid, the samples along each side of a pixel.
pub(super) const SAMPLE_GRID_SIDE: u32 = 2;

/// Everything that decides one picture.
#[derive(Clone)]
pub(crate) struct Job<'a> {
    pub scene: Scene,
    pub style: &'a Style,
    pub shot: Shot,
    /// No name is there twice.
    pub images: Vec<ImageName>,
    /// For pixel art that shares its palette with other pictures. Otherwise it gets a palette of its own.
    pub pixel_art: Option<Arc<PixelArt>>,
}

impl<'a> Job<'a> {
    /// Makes a job that asks for the colour alone.
    pub fn new(scene: Scene, style: &'a Style, shot: Shot) -> Self {
        Self { scene, style, shot, images: vec![ImageName::Color], pixel_art: None }
    }

    /// The time that boiling ink follows.
    pub(super) fn seconds(&self) -> f64 {
        self.scene.film_time.unwrap_or(self.scene.time)
    }

    pub(super) fn has_point_light(&self) -> bool {
        self.shot.light.w != 0.0
    }

    pub(super) fn wants_normals(&self) -> bool {
        self.images.contains(&ImageName::Normal) || self.images.contains(&ImageName::Nearness)
    }

    /// Whether the picture is small enough to be drawn on a sample grid.
    pub(super) fn is_small(&self) -> bool {
        const MOST_PIXELS: u32 = 160 * 160;
        let [width, height] = self.shot.size;
        width.saturating_mul(height) <= MOST_PIXELS
    }
}
