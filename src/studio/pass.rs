//! The images that a picture can be written as, apart from each other.

use std::fmt;
use std::str::FromStr;

use super::compositing::{self, premultiplied, straight};
use crate::export::Meaning;
use crate::options::{Notation, OptionValue};
use crate::render::ImageName;
use crate::{Error, Image, Result, names};

/// One aspect of a picture, for compositing. All come from one drawing.
///
/// Apart from the colour and the depth, each is clear where it has nothing to show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pass {
    /// The picture itself.
    Color,
    /// The surfaces' own colours, which reach under the lines.
    Flats,
    /// What multiplies the flats where a surface turns from the light.
    Shade,
    /// What multiplies them further where a shadow is cast.
    Shadow,
    /// What is then screened over them: highlights, rim light and emission.
    Light,
    /// Halftone and hatching.
    Tone,
    /// The ink.
    Lines,
    /// The camera's right, up and back as red, green and blue.
    Normal,
    /// White at the nearest surface in view, nearly black at the furthest, and black where there is none.
    Depth,
    /// One flat colour for each node, with no blending at edges.
    Object,
    /// The same for each material.
    Material,
}

impl Pass {
    /// Every pass.
    pub const ALL: &[Self] = &[
        Self::Color,
        Self::Flats,
        Self::Shade,
        Self::Shadow,
        Self::Light,
        Self::Tone,
        Self::Lines,
        Self::Normal,
        Self::Depth,
        Self::Object,
        Self::Material,
    ];

    /// What it parses from, and what `{pass}` stands for in an output's name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Color => "color",
            Self::Flats => "flats",
            Self::Shade => "shade",
            Self::Shadow => "shadow",
            Self::Light => "light",
            Self::Tone => "tone",
            Self::Lines => "lines",
            Self::Normal => "normal",
            Self::Depth => "depth",
            Self::Object => "object",
            Self::Material => "material",
        }
    }

    pub(crate) fn image(self) -> ImageName {
        match self {
            Self::Color => ImageName::Color,
            Self::Flats => ImageName::Flats,
            Self::Shade => ImageName::Shade,
            Self::Shadow => ImageName::Shadow,
            Self::Light => ImageName::Light,
            Self::Tone => ImageName::Tone,
            Self::Lines => ImageName::Lines,
            Self::Normal => ImageName::Normal,
            Self::Depth => ImageName::Distance,
            Self::Object => ImageName::Object,
            Self::Material => ImageName::Material,
        }
    }

    pub(super) fn meaning(self) -> Meaning {
        match self {
            Self::Normal => Meaning::Directions,
            Self::Depth => Meaning::Distances,
            Self::Object | Self::Material => Meaning::Labels,
            _ => Meaning::Colors,
        }
    }

    /// Gives clear pixels the colour that changes nothing, for programs that ignore alpha. Without `keeps_alpha`, the
    /// image is laid over that colour.
    pub(super) fn fill_clear(self, image: &mut Image, keeps_alpha: bool) {
        const FACING_THE_CAMERA: [u8; 3] = [128, 128, 255];
        let neutral = match self {
            Self::Color | Self::Depth => return,
            Self::Flats | Self::Shade | Self::Shadow | Self::Tone | Self::Lines => [u8::MAX; 3],
            Self::Light | Self::Object | Self::Material => [0; 3],
            Self::Normal => FACING_THE_CAMERA,
        };

        let [red, green, blue] = neutral;
        let clear = [red, green, blue, if keeps_alpha { 0 } else { u8::MAX }];
        for pixel in &mut image.pixels {
            if pixel[3] == 0 {
                *pixel = clear;
            } else if !keeps_alpha && pixel[3] < u8::MAX {
                *pixel = straight(compositing::blend_over(premultiplied(*pixel), premultiplied(clear)));
            }
        }
    }

    /// Each once, in the order of their first mention.
    pub(super) fn distinct(passes: &[Self]) -> Vec<Self> {
        let mut distinct = Vec::new();
        for &pass in passes {
            if !distinct.contains(&pass) {
                distinct.push(pass);
            }
        }
        distinct
    }
}

impl FromStr for Pass {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let found = Self::ALL.iter().find(|pass| pass.name().eq_ignore_ascii_case(text.trim()));
        found.copied().ok_or_else(|| names::unknown("pass", text, Self::ALL.iter().map(|pass| pass.name())))
    }
}

impl fmt::Display for Pass {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.name())
    }
}

impl OptionValue for Pass {
    const NOTATION: Notation = Notation::new("NAME", "depth", "str");

    fn parse(text: &str) -> Result<Self> {
        text.parse()
    }

    fn text(&self) -> String {
        self.to_string()
    }
}
