//! From the pictures that were drawn for a cell to the images that the sheet holds.

use super::maps;
use super::options::SpriteOptions;
use super::subset::{Subset, image_of};
use crate::Image;
use crate::export::Region;
use crate::export::sheet::{Cell, Layer, Map};
use crate::render::NamedImages;
use crate::studio::compositing;

/// All that was drawn for one cell.
#[derive(Default)]
pub(super) struct CellPictures(pub Vec<(Subset, NamedImages)>);

impl CellPictures {
    fn find_map(&self, wanted: Subset, map: Map) -> Option<&Image> {
        let (_, images) = self.0.iter().find(|(subset, _)| *subset == wanted)?;
        images.find(image_of(map))
    }

    fn find(&self, subset: Subset) -> Option<&Image> {
        self.find_map(subset, Map::Color)
    }

    fn get(&self, subset: Subset, map: Map) -> &Image {
        self.find_map(subset, map).expect("the pictures and the planes follow from the same options")
    }
}

pub(super) struct CellBuilder<'a> {
    pub options: &'a SpriteOptions,
    /// How many pixels outlines may stand out from the surfaces.
    pub outline_reach: u32,
    pub is_pixel_art: bool,
}

impl CellBuilder<'_> {
    /// The cell has no bones yet.
    pub fn build(&self, pictures: &CellPictures) -> Cell {
        let layers = self.options.all_layers();
        let colors: Vec<Image> = layers.iter().map(|&layer| self.colors(layer, pictures)).collect();
        let kept = if self.options.trim { Region::visible(&colors) } else { Region::whole(&colors[0]) };

        let mut images = Vec::new();
        let mut named_layers = Vec::new();
        for (&layer, color) in layers.iter().zip(&colors) {
            for map in self.options.maps_of(layer) {
                images.push(match map {
                    Map::Color => kept.crop(color),
                    Map::Normal | Map::Depth => kept.crop(&self.data_map(layer, map, color, pictures)),
                });
            }
            if matches!(layer, Layer::Named(_)) {
                named_layers.push(color);
            }
        }

        let layer_order = match pictures.find(Subset::Everything) {
            Some(whole) => compositing::stacking_order(&named_layers, whole),
            None => (0..named_layers.len()).collect(),
        };
        Cell { kept, images, layer_order, bone_positions: Vec::new() }
    }

    /// A named layer is all that its nodes change in the picture: themselves, and the shadows that they cast.
    fn colors(&self, layer: Layer, pictures: &CellPictures) -> Image {
        let main = pictures.get(Subset::Main, Map::Color);
        let index = match layer {
            Layer::Main => return main.clone(),
            Layer::GroundShadow => return pictures.get(Subset::GroundShadow, Map::Color).clone(),
            Layer::Named(index) => index,
        };

        let base = match pictures.find(Subset::GroundShadow) {
            Some(shadow) => &compositing::over(main, shadow),
            None => main,
        };
        let result = pictures.get(Subset::MainWith(index), Map::Color);
        compositing::extract(result, base, pictures.get(Subset::Matte(index), Map::Color), self.is_pixel_art)
    }

    fn data_map(&self, layer: Layer, map: Map, color: &Image, pictures: &CellPictures) -> Image {
        let subset = match layer {
            Layer::Named(index) => Subset::MainWith(index),
            Layer::Main | Layer::GroundShadow => Subset::Main,
        };
        maps::match_alpha(pictures.get(subset, map).clone(), color, self.outline_reach, map.blank())
    }
}
