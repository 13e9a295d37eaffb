//! The kinds of picture file, which a name's extension picks.

use std::path::Path;

use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Png,
    /// Differs from `Png` only in that its name asks for an animation.
    Apng,
    Jpeg,
    WebP,
    Gif,
    Mp4,
    WebM,
    Svg,
    Exr,
    Psd,
    Ora,
}

impl Format {
    pub fn of(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        Ok(match extension.as_str() {
            "png" => Self::Png,
            "apng" => Self::Apng,
            "jpg" | "jpeg" => Self::Jpeg,
            "webp" => Self::WebP,
            "gif" => Self::Gif,
            "mp4" => Self::Mp4,
            "webm" => Self::WebM,
            "svg" => Self::Svg,
            "exr" => Self::Exr,
            "psd" => Self::Psd,
            "ora" => Self::Ora,
            _ => {
                let cure = "the name picks the format, so end it in .png, .jpg, .webp, .svg, .psd, .ora, .exr, .gif, .apng, .mp4 or .webm";
                return Err(Error::usage(cure).about(path.display()));
            }
        })
    }

    /// Whether such a file is expected to move.
    pub fn is_animation(self) -> bool {
        matches!(self, Self::Apng | Self::Gif) || self.is_video()
    }

    pub fn is_video(self) -> bool {
        matches!(self, Self::Mp4 | Self::WebM)
    }

    pub fn has_layers(self) -> bool {
        matches!(self, Self::Psd | Self::Ora)
    }

    /// Whether a still can be written a band of rows at a time.
    pub fn takes_bands(self) -> bool {
        matches!(self, Self::Png | Self::Apng | Self::Exr)
    }

    pub fn has_alpha(self) -> bool {
        !matches!(self, Self::Jpeg | Self::Mp4)
    }

    /// Fails unless such a file can be this large, and can move if it must.
    pub fn check(self, [width, height]: [u32; 2], moves: bool) -> Result<()> {
        let longest = self.longest_side();
        if width.max(height) > longest {
            let cure = if self == Self::Psd { "use .ora, or write passes as PNGs" } else { "use .png" };
            return Err(Error::usage(format!("this format holds at most {longest} pixels a side; {cure}")));
        }
        if moves && matches!(self, Self::Jpeg | Self::Svg | Self::Exr | Self::Psd | Self::Ora) {
            return Err(Error::usage(
                "this format is written as stills; put {frame} in the name, or use .gif, .apng, .webp, .mp4 or .webm",
            ));
        }
        if !moves && self.is_video() {
            return Err(Error::usage(
                "a video needs motion, and this is a still; add a turntable or an animation, or use .png",
            ));
        }
        Ok(())
    }

    fn longest_side(self) -> u32 {
        const LARGEST_IN_14_BITS: u32 = (1 << 14) - 1;
        match self {
            Self::Png | Self::Apng | Self::Svg | Self::Exr | Self::Ora => u32::MAX,
            Self::Psd => 30_000,
            Self::Jpeg | Self::Gif => u16::MAX.into(),
            Self::WebP | Self::Mp4 | Self::WebM => LARGEST_IN_14_BITS,
        }
    }
}
