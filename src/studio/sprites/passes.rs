//! The pictures that are drawn for each cell.

use super::options::SpriteOptions;
use crate::export::sheet::{Layer, Map};
use crate::scene::instance::Visibility;
use crate::{Color, Result, Style};

/// What one picture shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pass {
    /// The main layer alone.
    Main(Map),
    /// The main layer and this named one.
    MainWith(usize, Map),
    /// This named layer where the main one does not hide it. Only its alpha is used.
    Matte(usize),
    /// The main layer's shadow on the ground.
    GroundShadow,
    /// Every layer, which shows which is in front of which.
    Everything,
}

impl Pass {
    pub fn all(options: &SpriteOptions) -> Vec<Self> {
        let maps = options.maps();
        let mut passes: Vec<Self> = maps.iter().map(|&map| Self::Main(map)).collect();
        for layer in 0..options.layers.len() {
            passes.extend(maps.iter().map(|&map| Self::MainWith(layer, map)));
            passes.push(Self::Matte(layer));
        }
        if options.shadow_layer {
            passes.push(Self::GroundShadow);
        }
        if options.layers.len() > 1 {
            passes.push(Self::Everything);
        }
        passes
    }

    pub fn visibility(self, layer: Layer) -> Visibility {
        match (self, layer) {
            (Self::Everything, _) => Visibility::Shown,
            (Self::Main(_) | Self::MainWith(..), Layer::Main) => Visibility::Shown,
            (Self::Matte(_), Layer::Main) => Visibility::Holdout,
            (Self::GroundShadow, Layer::Main) => Visibility::ShadowOnly,
            (Self::MainWith(own, _) | Self::Matte(own), Layer::Named(index)) if index == own => Visibility::Shown,
            _ => Visibility::Hidden,
        }
    }

    /// `whole` is the style of the picture that all the layers make together.
    pub fn style(self, whole: &Style, options: &SpriteOptions) -> Result<Style> {
        let mut style = whole.clone();
        match self {
            Self::Main(Map::Normal) | Self::MainWith(_, Map::Normal) => return map_style("normals", whole),
            Self::Main(Map::Depth) | Self::MainWith(_, Map::Depth) => return map_style("depth", whole),
            Self::Main(Map::Color) if options.shadow_layer => style.settings.shadow.ground = false,
            Self::Matte(_) => {
                style.settings.background = Color::TRANSPARENT;
                style.settings.shadow.enabled = false;
                style.settings.shadow.ground = false;
            }
            Self::Main(Map::Color) | Self::MainWith(_, Map::Color) | Self::GroundShadow | Self::Everything => {}
        }
        Ok(style)
    }

    /// Whether the picture's colours go on the sheet.
    pub fn gives_colors(self) -> bool {
        matches!(self, Self::Main(Map::Color) | Self::MainWith(_, Map::Color) | Self::GroundShadow)
    }
}

fn map_style(name: &str, color_style: &Style) -> Result<Style> {
    let mut style = Style::named(name)?;
    style.settings.background = Color::TRANSPARENT;
    style.settings.samples = color_style.settings.samples;
    style.settings.detail = color_style.settings.detail;
    Ok(style)
}
