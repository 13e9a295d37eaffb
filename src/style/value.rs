//! The types that settings have.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::list;
pub(crate) use super::loaded::Loaded;
pub(crate) use super::ramp::{Ramp, RampSource, Texels};
use crate::Color;
use crate::asset::TextureImage;
use crate::raster::relief::ReliefMap;

/// The value of any setting. It prints as `--set` takes it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Switch(bool),
    Integer(u32),
    Number(f32),
    Thresholds(Thresholds),
    Length(Length),
    Color(Color),
    Colors(Vec<Color>),
    Choice(&'static str),
    Ramp(Ramp),
    Map(MapFile),
    Image(ImageFile),
}

/// Which variant of [`Value`] a setting holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Switch,
    Integer,
    Number,
    Thresholds,
    Length,
    Color,
    Colors,
    Choice(&'static [&'static str]),
    Ramp,
    Map,
    Image,
}

impl Value {
    /// The file that it was read from.
    pub fn file(&self) -> Option<&Path> {
        match self {
            Self::Ramp(Ramp { source: RampSource::File(path), .. }) => Some(path),
            Self::Map(Some(map)) => Some(&map.path),
            Self::Image(Some(image)) => Some(&image.path),
            _ => None,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Switch(is_on) => write!(out, "{is_on}"),
            Self::Integer(number) => write!(out, "{number}"),
            Self::Number(number) => write!(out, "{number}"),
            Self::Thresholds(thresholds) => out.write_str(&list::join(&thresholds.0)),
            Self::Length(Length::Pixels(pixels)) => write!(out, "{pixels}"),
            Self::Length(Length::Percent(percent)) => write!(out, "{percent}%"),
            Self::Color(color) => write!(out, "{color}"),
            Self::Colors(colors) => out.write_str(&list::join(colors)),
            Self::Choice(name) => out.write_str(name),
            Self::Ramp(ramp) => write!(out, "{ramp}"),
            Self::Map(Some(map)) => write!(out, "{}", map.path.display()),
            Self::Image(Some(image)) => write!(out, "{}", image.path.display()),
            Self::Map(None) | Self::Image(None) => out.write_str(list::NONE),
        }
    }
}

/// Band thresholds, in rising order.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Thresholds(pub Vec<f32>);

impl Thresholds {
    pub const MOST: usize = 7;
}

/// A distance in the picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Length {
    Pixels(f32),
    /// A percentage of the picture's shorter side. It never gives less than a pixel.
    Percent(f32),
}

impl Length {
    pub const MOST_PERCENT: f32 = 10.0;

    pub fn pixels(self, [width, height]: [u32; 2]) -> f32 {
        match self {
            Self::Pixels(pixels) => pixels,
            Self::Percent(0.0) => 0.0,
            Self::Percent(percent) => (percent / 100.0 * width.min(height) as f32).max(1.0),
        }
    }
}

/// A self-shadow map.
pub(crate) type MapFile = Option<Arc<Loaded<ReliefMap>>>;

pub(crate) type ImageFile = Option<Arc<Loaded<Arc<TextureImage>>>>;

/// A type that a field of `Settings` can have.
pub(super) trait Field: Sized {
    const KIND: Kind;

    fn to_value(&self) -> Value;

    /// `None` for a value of another kind.
    fn from_value(value: &Value) -> Option<Self>;
}

/// Pairs each type with its variant of `Value` and of `Kind`.
macro_rules! fields {
    ($($type:ty => $variant:ident,)*) => {$(
        impl Field for $type {
            const KIND: Kind = Kind::$variant;

            fn to_value(&self) -> Value {
                Value::$variant(Clone::clone(self))
            }

            fn from_value(value: &Value) -> Option<Self> {
                match value {
                    Value::$variant(inner) => Some(Clone::clone(inner)),
                    _ => None,
                }
            }
        }
    )*};
}

fields! {
    bool => Switch,
    u32 => Integer,
    f32 => Number,
    Thresholds => Thresholds,
    Length => Length,
    Color => Color,
    Vec<Color> => Colors,
    Ramp => Ramp,
    MapFile => Map,
    ImageFile => Image,
}

/// Declares an enum whose variants are chosen by name.
macro_rules! choice {
    ($(#[$about:meta])* $name:ident { $($variant:ident = $text:literal),* $(,)? }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum $name { $($variant),* }

        impl $name {
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $text),* }
            }

            pub fn from_name(name: &str) -> Option<Self> {
                match name {
                    $($text => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }

        impl Field for $name {
            const KIND: Kind = Kind::Choice(&[$($text),*]);

            fn to_value(&self) -> Value {
                Value::Choice(self.name())
            }

            fn from_value(value: &Value) -> Option<Self> {
                match value {
                    Value::Choice(name) => Self::from_name(name),
                    _ => None,
                }
            }
        }
    };
}
pub(super) use choice;
