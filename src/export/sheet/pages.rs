//! A sheet's pages as images in memory.

use std::path::Path;

use super::aseprite;
use super::bleed::bleed_colors;
use super::cells::{Layer, Map};
use super::contents::SpriteSheet;
use super::file_names::FileNames;
use crate::{Image, Result, memory};

/// One page of a [`SpriteSheet`]. All its images have one layout.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SpritePage {
    /// The main sheet's colours.
    pub image: Image,
    /// Where each frame is, in Aseprite's format.
    pub json: String,
    /// Present if [`SpriteOptions::normals`](crate::SpriteOptions::normals) asked for it.
    pub normals: Option<Image>,
    /// Present if [`SpriteOptions::depth`](crate::SpriteOptions::depth) asked for it.
    pub depth: Option<Image>,
    /// What lies over the main sheet: one for each of [`SpriteOptions::layers`](crate::SpriteOptions::layers).
    pub layers: Vec<SpriteLayerPage>,
    /// What lies under it, if [`SpriteOptions::shadow_layer`](crate::SpriteOptions::shadow_layer) asked for it.
    pub shadow: Option<Image>,
}

/// One layer's images on a [`SpritePage`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SpriteLayerPage {
    /// The layer's name.
    pub name: String,
    /// The layer's colours.
    pub image: Image,
    /// Present if the page has normals.
    pub normals: Option<Image>,
    /// Present if the page has depth.
    pub depth: Option<Image>,
}

impl SpriteSheet {
    /// The pages, with nothing written. The JSON names the files as [`save`](Self::save) would for `file_name`.
    ///
    /// ```
    /// use acetate::{Renderer, Scene, SpriteOptions, Style};
    ///
    /// let scene = Scene::load("builtin:teapot")?;
    /// let mut options = SpriteOptions::default();
    /// options.size = Some([32, 32]);
    /// let sheet = Renderer::new()?.render_sprites(&scene, &Style::default(), &options, |_progress| {})?;
    ///
    /// let pages = sheet.pages("teapot.png")?;
    /// assert_eq!(pages[0].image.width(), 8 * 32);
    /// assert!(pages[0].json.contains("rest_SW"));
    /// # acetate::Result::Ok(())
    /// ```
    pub fn pages(&self, file_name: impl AsRef<Path>) -> Result<Vec<SpritePage>> {
        let names = FileNames { first_page: file_name.as_ref(), layer_names: &self.layer_names };
        (0..self.pages.len()).map(|page| self.page(page, &names)).collect()
    }

    fn page(&self, page: usize, names: &FileNames) -> Result<SpritePage> {
        let optional = |layer: Layer, map: Map| match self.plane_index(layer, map) {
            Some(plane) => self.page_image(page, plane).map(Some),
            None => Ok(None),
        };

        let mut layers = Vec::new();
        for (plane_index, plane) in self.planes.iter().enumerate() {
            if let (Layer::Named(index), Map::Color) = (plane.layer, plane.map) {
                layers.push(SpriteLayerPage {
                    name: self.layer_names[index].clone(),
                    image: self.page_image(page, plane_index)?,
                    normals: optional(plane.layer, Map::Normal)?,
                    depth: optional(plane.layer, Map::Depth)?,
                });
            }
        }
        Ok(SpritePage {
            image: self.page_image(page, Self::MAIN_PLANE)?,
            json: aseprite::json(self, page, names)?,
            normals: optional(Layer::Main, Map::Normal)?,
            depth: optional(Layer::Main, Map::Depth)?,
            layers,
            shadow: optional(Layer::GroundShadow, Map::Color)?,
        })
    }

    pub(super) fn page_image(&self, page: usize, plane: usize) -> Result<Image> {
        // Encoding may take as much again as the pixels.
        const BYTES_PER_PIXEL: u64 = 8;
        let page = &self.pages[page];
        let [width, height] = page.size;
        memory::ensure_room(BYTES_PER_PIXEL * u64::from(width) * u64::from(height))?;

        let [red, green, blue] = self.planes[plane].map.blank();
        let mut image = Image::filled(width, height, [red, green, blue, 0]);
        for placed in &page.cells {
            image.paste(&self.cell(placed).images[plane], placed.region.x, placed.region.y);
        }
        // Pixel art is shown without filtering, and its palette has one clear entry.
        if self.palette.is_none() {
            bleed_colors(&mut image);
        }
        image.sources = self.sources.clone();
        Ok(image)
    }
}
