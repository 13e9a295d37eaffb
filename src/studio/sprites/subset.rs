//! The pictures that are drawn for each cell, each of some of the layers.

use super::options::SpriteOptions;
use crate::export::sheet::{Layer, Map};
use crate::render::ImageName;
use crate::scene::instance::Visibility;
use crate::{Color, Style};

/// What one picture shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Subset {
    /// The main layer alone.
    Main,
    /// The main layer and this named one.
    MainWith(usize),
    /// This named layer where the main one does not hide it. Only its alpha is used.
    Matte(usize),
    /// The main layer's shadow on the ground.
    GroundShadow,
    /// Every layer, which shows which is in front of which.
    Everything,
}

impl Subset {
    pub fn all(options: &SpriteOptions) -> Vec<Self> {
        let mut subsets = vec![Self::Main];
        for layer in 0..options.layers.len() {
            subsets.extend([Self::MainWith(layer), Self::Matte(layer)]);
        }
        if options.shadow_layer {
            subsets.push(Self::GroundShadow);
        }
        if options.layers.len() > 1 {
            subsets.push(Self::Everything);
        }
        subsets
    }

    pub fn visibility(self, layer: Layer) -> Visibility {
        match (self, layer) {
            (Self::Everything, _) => Visibility::Shown,
            (Self::Main | Self::MainWith(_), Layer::Main) => Visibility::Shown,
            (Self::Matte(_), Layer::Main) => Visibility::Holdout,
            (Self::GroundShadow, Layer::Main) => Visibility::ShadowOnly,
            (Self::MainWith(own) | Self::Matte(own), Layer::Named(index)) if index == own => Visibility::Shown,
            _ => Visibility::Hidden,
        }
    }

    /// `whole` is the style of the picture that all the layers make together.
    pub fn style(self, whole: &Style, options: &SpriteOptions) -> Style {
        let mut style = whole.clone();
        let settings = &mut style.settings;
        match self {
            Self::Main if options.shadow_layer => settings.shadow.ground = false,
            Self::Matte(_) => {
                settings.background = Color::TRANSPARENT;
                settings.shadow.enabled = false;
                settings.shadow.ground = false;
            }
            Self::Main | Self::MainWith(_) | Self::GroundShadow | Self::Everything => {}
        }

        // The colours of these do not go on the sheet, and so must not count towards its palette.
        if matches!(self, Self::Matte(_) | Self::Everything) {
            settings.pixel_art.colors = 0;
            settings.pixel_art.clean = false;
        }
        style
    }

    pub fn images(self, options: &SpriteOptions) -> Vec<ImageName> {
        match self {
            Self::Main | Self::MainWith(_) => options.maps().into_iter().map(image_of).collect(),
            Self::Matte(_) | Self::GroundShadow | Self::Everything => vec![ImageName::Color],
        }
    }
}

pub(super) fn image_of(map: Map) -> ImageName {
    match map {
        Map::Color => ImageName::Color,
        Map::Normal => ImageName::Normal,
        Map::Depth => ImageName::Nearness,
    }
}
