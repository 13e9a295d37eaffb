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

    /// Makes a colour of a grey, `r,g,b` or `r,g,b,a`, each in 0..1.
    pub(crate) fn from_channels(channels: &[f32]) -> Option<Self> {
        if !channels.iter().all(|channel| (0.0..=1.0).contains(channel)) {
            return None;
        }
        match *channels {
            [grey] => Some(Self::rgb(grey, grey, grey)),
            [red, green, blue] => Some(Self::rgb(red, green, blue)),
            [red, green, blue, alpha] => Some(Self(Vec4::new(red, green, blue, alpha))),
            _ => None,
        }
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
        if let Some(color) = numbers.as_deref().and_then(Self::from_channels) {
            return Ok(color);
        }

        // A shell may eat the `#`, so six bare digits are hexadecimal; `255` is more likely a mistake.
        let may_be_css = numbers.is_none() || text.len() == "rrggbb".len();
        if may_be_css && let Ok(color) = csscolorparser::parse(text) {
            return Ok(Self::from_bytes(color.to_rgba8()));
        }
        Err(Error::usage(format!("`{text}` is not a colour; write #rrggbb, a CSS name, or r,g,b in 0..1")))
    }
}

/// A colour is written in hexadecimal, unless that would round it.
impl fmt::Display for Color {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if *self == Self::TRANSPARENT {
            return out.write_str("transparent");
        }

        let channel_count = if self.alpha() == 1.0 { 3 } else { 4 };
        let fits_in_bytes = Self::from_bytes(self.bytes()) == *self;
        if fits_in_bytes {
            let digits = self.bytes().map(|byte| format!("{byte:02x}"));
            write!(out, "#{}", digits[..channel_count].concat())
        } else {
            let numbers = self.0.to_array().map(|channel| channel.to_string());
            out.write_str(&numbers[..channel_count].join(","))
        }
    }
}

/// The sRGB transfer function is a straight line near black, and a power curve above that.
mod srgb {
    pub const SLOPE: f32 = 12.92;
    pub const LINE_END_ENCODED: f32 = 0.04045;
    pub const LINE_END_LINEAR: f32 = 0.003_130_8;
    pub const EXPONENT: f32 = 2.4;
    pub const SCALE: f32 = 1.055;
    pub const OFFSET: f32 = 0.055;
}

pub(crate) fn to_linear(encoded: f32) -> f32 {
    if encoded <= srgb::LINE_END_ENCODED {
        return encoded / srgb::SLOPE;
    }
    ((encoded + srgb::OFFSET) / srgb::SCALE).powf(srgb::EXPONENT)
}

pub(crate) fn to_display(linear: f32) -> f32 {
    if linear <= srgb::LINE_END_LINEAR {
        return linear * srgb::SLOPE;
    }
    srgb::SCALE * linear.powf(1.0 / srgb::EXPONENT) - srgb::OFFSET
}

/// The luminance of a linear colour, by the weights of Rec. 709.
pub(crate) fn luminance(linear: Vec3) -> f32 {
    linear.dot(Vec3::new(0.2126, 0.7152, 0.0722))
}

pub(crate) fn to_byte(unit: f32) -> u8 {
    (unit * 255.0 + 0.5) as u8
}

/// The linear colour of an sRGB pixel, without its alpha.
pub(crate) fn linear_rgb([red, green, blue, _]: [u8; 4]) -> Vec3 {
    Vec3::from_array([red, green, blue].map(|byte| LINEAR_OF_BYTE[usize::from(byte)]))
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
