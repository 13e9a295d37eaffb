//! The camera angles that have names.

use std::str::FromStr;

use crate::{Error, Result, names};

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

impl SpriteView {
    pub(crate) const NAMED: [(&str, Self); 5] = [
        ("three-quarter", Self::ThreeQuarter),
        ("side", Self::Side),
        ("top-down", Self::TopDown),
        ("isometric", Self::Isometric),
        ("2:1", Self::TwoToOne),
    ];

    pub(crate) fn name(self) -> &'static str {
        Self::NAMED.into_iter().find(|(_, view)| *view == self).map_or("", |(name, _)| name)
    }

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
            // Along a cube's diagonal.
            Self::Isometric => 0.5_f64.sqrt().atan().to_degrees(),
        }
    }
}

impl FromStr for SpriteView {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        for (name, view) in Self::NAMED {
            if name.eq_ignore_ascii_case(text) {
                return Ok(view);
            }
        }
        Err(names::unknown("view", text, Self::NAMED.map(|(name, _)| name)))
    }
}
