//! The camera angles that have names.

use std::str::FromStr;

use crate::options::{OptionValue, choices};
use crate::scene::viewpoint::ISOMETRIC_ELEVATION;
use crate::{Error, Result};

/// The usual cameras of 2D games. All are orthographic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SpriteView {
    /// From 30 degrees above; the model first faces the viewer.
    #[default]
    ThreeQuarter,
    /// Level; the model first faces right.
    Side,
    /// From straight above; the model first faces down the picture.
    TopDown,
    /// All three axes at one scale; the model first faces down and left.
    Isometric,
    /// Pixel art's isometric, in which a square tile is twice as wide as high; the model first faces down and left.
    TwoToOne,
}

choices!(SpriteView, "view", {
    "three-quarter" => ThreeQuarter,
    "side" => Side,
    "top-down" => TopDown,
    "isometric" => Isometric,
    "2:1" => TwoToOne,
});

impl SpriteView {
    pub(super) fn azimuth(self) -> f64 {
        match self {
            Self::ThreeQuarter | Self::TopDown => 0.0,
            Self::Side => -90.0,
            Self::Isometric | Self::TwoToOne => 45.0,
        }
    }

    pub(super) fn elevation(self) -> f64 {
        match self {
            Self::ThreeQuarter | Self::TwoToOne => 30.0,
            Self::Side => 0.0,
            Self::TopDown => 90.0,
            Self::Isometric => ISOMETRIC_ELEVATION,
        }
    }
}

impl FromStr for SpriteView {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}
