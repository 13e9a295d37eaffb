//! What a sprite sheet holds.

use std::sync::Arc;

use super::cells::{Cell, Layer, Map, Plane, Tag};
use super::packing::{Page, PlacedCell};
use crate::Color;
use crate::sources::Sources;

/// The frames of a model, packed into pages. [`Renderer::render_sprites`](crate::Renderer::render_sprites) makes one.
pub struct SpriteSheet {
    pub(crate) tags: Vec<Tag>,
    pub(crate) pages: Vec<Page>,
    pub(crate) planes: Vec<Plane>,
    pub(crate) layer_names: Vec<String>,
    pub(crate) bone_names: Vec<String>,
    pub(crate) cell_size: [u32; 2],
    pub(crate) pivot: [u32; 2],
    pub(crate) pixels_per_unit: f64,
    /// How far black and white in the depth map are in front of the pivot.
    pub(crate) depth_range: [f64; 2],
    /// The palette of pixel art, whose colour pages are then saved as indexed PNGs.
    pub(crate) palette: Option<Arc<[[u8; 4]]>>,
    pub(crate) godot: bool,
    pub(crate) sources: Sources,
}

impl SpriteSheet {
    /// The main layer's colours come first.
    pub(super) const MAIN_PLANE: usize = 0;

    /// The width and height of a frame before any trimming, in pixels.
    pub fn cell_size(&self) -> [u32; 2] {
        self.cell_size
    }

    /// Where the model stands, in pixels from a cell's top left corner.
    pub fn pivot(&self) -> [u32; 2] {
        self.pivot
    }

    /// The scale.
    pub fn pixels_per_unit(&self) -> f64 {
        self.pixels_per_unit
    }

    /// Whether no colour image of any layer holds more than `background`.
    pub(crate) fn is_blank(&self, background: Color) -> bool {
        let cells = self.tags.iter().flat_map(|tag| &tag.cells);
        let mut images = cells.flat_map(|cell| self.planes.iter().zip(&cell.images));
        images.all(|(plane, image)| plane.map != Map::Color || image.is_blank(background))
    }

    /// A tag that is too long for one page, and so goes on over the next.
    pub(crate) fn split_tag(&self) -> Option<&str> {
        for page in &self.pages {
            if let Some(first) = page.cells.first()
                && first.frame > 0
            {
                return Some(&self.tags[first.tag].name);
            }
        }
        None
    }

    pub(super) fn plane_index(&self, layer: Layer, map: Map) -> Option<usize> {
        self.planes.iter().position(|plane| *plane == layer.plane(map))
    }

    pub(super) fn cell(&self, placed: &PlacedCell) -> &Cell {
        &self.tags[placed.tag].cells[placed.frame]
    }
}

impl std::fmt::Debug for SpriteSheet {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "SpriteSheet({} tags on {} pages)", self.tags.len(), self.pages.len())
    }
}
