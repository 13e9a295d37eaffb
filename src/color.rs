//! Colours as people write them, and the sRGB transfer function.

use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;

use glam::{Vec3, Vec4};

use crate::{Error, Result};

/// A colour as displayed (sRGB), with straight alpha.
///
/// It parses from `#rrggbb`, `#rrggbbaa`, a CSS name, `transparent`, or `r,g,b` in 0..1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Color(Vec4);

impl Color {
    /// Opaque white.
    pub const WHITE: Self = Self(Vec4::ONE);
    /// Opaque black.
    pub const BLACK: Self = Self(Vec4::W);
    /// No colour at all.
    pub const TRANSPARENT: Self = Self(Vec4::ZERO);

    /// An opaque colour from `0xrrggbb`.
    pub const fn hex(rgb: u32) -> Self {
        let [_, red, green, blue] = rgb.to_be_bytes();
        Self::rgb(red as f32 / 255.0, green as f32 / 255.0, blue as f32 / 255.0)
    }

    pub(crate) const fn rgb(red: f32, green: f32, blue: f32) -> Self {
        Self(Vec4::new(red, green, blue, 1.0))
    }

    pub(crate) fn from_bytes(rgba: [u8; 4]) -> Self {
        Self(Vec4::from_array(rgba.map(|byte| f32::from(byte) / 255.0)))
    }

    pub(crate) fn display(self) -> Vec3 {
        self.0.truncate()
    }

    pub(crate) fn linear(self) -> Vec3 {
        self.display().map(to_linear)
    }

    pub(crate) fn alpha(self) -> f32 {
        self.0.w
    }

    pub(crate) fn premultiplied(self) -> Vec4 {
        (self.display() * self.alpha()).extend(self.alpha())
    }

    pub(crate) fn bytes(self) -> [u8; 4] {
        self.0.to_array().map(to_byte)
    }
}

impl FromStr for Color {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        let numbers: Option<Vec<f32>> = text.split(',').map(|part| part.trim().parse().ok()).collect();
        let is_unit = |numbers: &[f32]| numbers.iter().all(|number| (0.0..=1.0).contains(number));
        let color = match numbers.as_deref() {
            Some(numbers @ &[grey]) if is_unit(numbers) => Some(Self::rgb(grey, grey, grey)),
            Some(numbers @ &[red, green, blue]) if is_unit(numbers) => Some(Self::rgb(red, green, blue)),
            Some(numbers @ &[_, _, _, _]) if is_unit(numbers) => Some(Self(Vec4::from_slice(numbers))),
            // A shell may eat the `#`, so six bare digits are hexadecimal; `255` is more likely a mistake.
            Some(_) if text.len() != 6 => None,
            _ => csscolorparser::parse(text).ok().map(|color| Self::from_bytes(color.to_rgba8())),
        };
        color.ok_or_else(|| {
            Error::usage(format!("`{text}` is not a colour; write #rrggbb, a CSS name, or r,g,b in 0..1"))
        })
    }
}

impl fmt::Display for Color {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let [red, green, blue, alpha] = self.bytes();
        if *self == Self::TRANSPARENT {
            out.write_str("transparent")
        } else if Self::from_bytes(self.bytes()) != *self {
            let count = if self.alpha() == 1.0 { 3 } else { 4 };
            out.write_str(&self.0.to_array().map(|channel| channel.to_string())[..count].join(","))
        } else if alpha == u8::MAX {
            write!(out, "#{red:02x}{green:02x}{blue:02x}")
        } else {
            write!(out, "#{red:02x}{green:02x}{blue:02x}{alpha:02x}")
        }
    }
}

pub(crate) fn to_linear(encoded: f32) -> f32 {
    if encoded <= 0.04045 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) }
}

pub(crate) fn to_display(linear: f32) -> f32 {
    if linear <= 0.003_130_8 { linear * 12.92 } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }
}

pub(crate) fn to_byte(unit: f32) -> u8 {
    (unit * 255.0 + 0.5) as u8
}

/// `to_linear` of every byte.
pub(crate) static LINEAR_OF_BYTE: LazyLock<[f32; 256]> =
    LazyLock::new(|| std::array::from_fn(|byte| to_linear(byte as f32 / 255.0)));

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_parses_and_prints_back() {
        for (text, bytes) in [
            ("#ff8000", [255, 128, 0, 255]),
            ("112233", [0x11, 0x22, 0x33, 255]),
            ("Teal", [0, 128, 128, 255]),
            ("1, 0.2,0", [255, 51, 0, 255]),
            ("0.123", [31, 31, 31, 255]),
            ("#00000080", [0, 0, 0, 128]),
            ("transparent", [0; 4]),
        ] {
            let color: Color = text.parse().unwrap();
            assert_eq!(color.bytes(), bytes, "{text}");
            assert_eq!(color.to_string().parse::<Color>().unwrap(), color);
        }
    }

    #[test]
    fn numbers_outside_the_unit_range_are_refused() {
        for text in ["255,0,0", "nan,0,0", "1,1", "255", "", "bleu"] {
            assert!(text.parse::<Color>().is_err(), "{text}");
        }
    }
}
