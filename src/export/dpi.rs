//! The size at which a picture prints.

use super::format::Format;
use crate::{Error, Result};

const METRES_AN_INCH: f64 = 0.0254;

/// Pixels an inch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Dpi(u16);

impl Dpi {
    /// Checks the dpi that was asked for, if any was.
    pub fn for_format(dpi: Option<u32>, format: Format) -> Result<Option<Self>> {
        let Some(dpi) = dpi else { return Ok(None) };
        if matches!(format, Format::Gif | Format::Exr) || format.is_video() {
            return Err(Error::usage("this format has no place for a dpi; use .png, .jpg, .webp, .svg, .psd or .ora"));
        }
        match u16::try_from(dpi) {
            Ok(dpi @ 1..) => Ok(Some(Self(dpi))),
            _ => Err(Error::usage(format!("the dpi must be from 1 to {}, not {dpi}", u16::MAX))),
        }
    }

    pub(super) fn value(self) -> u16 {
        self.0
    }

    /// How long this many pixels print, to a tenth of a micrometre.
    pub(super) fn millimetres(self, pixels: u32) -> f64 {
        let millimetres = f64::from(pixels) / f64::from(self.0) * METRES_AN_INCH * 1e3;
        (millimetres * 1e4).round() / 1e4
    }

    pub(super) fn for_png(self) -> png::PixelDimensions {
        let per_metre = (f64::from(self.0) / METRES_AN_INCH).round() as u32;
        png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }
    }

    /// Exif data that holds nothing else. Its unit is the inch unless it says otherwise.
    pub(super) fn exif(self) -> Vec<u8> {
        const X_RESOLUTION: u16 = 0x011a;
        const Y_RESOLUTION: u16 = 0x011b;
        const RATIONAL: u16 = 5;
        const DIRECTORY_OFFSET: u32 = 8;
        /// After the directory's count, its two entries, and the offset of the next directory.
        const VALUE_OFFSET: u32 = DIRECTORY_OFFSET + 2 + 2 * 12 + 4;
        const NO_NEXT_DIRECTORY: u32 = 0;

        let mut bytes = b"II*\0".to_vec();
        bytes.extend(DIRECTORY_OFFSET.to_le_bytes());
        let tags = [X_RESOLUTION, Y_RESOLUTION];
        bytes.extend((tags.len() as u16).to_le_bytes());
        for tag in tags {
            let count = 1_u32;
            bytes.extend(tag.to_le_bytes());
            bytes.extend(RATIONAL.to_le_bytes());
            bytes.extend(count.to_le_bytes());
            bytes.extend(VALUE_OFFSET.to_le_bytes());
        }
        bytes.extend(NO_NEXT_DIRECTORY.to_le_bytes());

        let numerator = u32::from(self.0);
        let denominator = 1_u32;
        bytes.extend(numerator.to_le_bytes());
        bytes.extend(denominator.to_le_bytes());
        bytes
    }
}
