//! One picture as a file.

use std::borrow::Cow;
use std::io::Write;
use std::path::Path;

use image::ExtendedColorType;
use image::codecs::jpeg::JpegEncoder;
use image::codecs::webp::WebPEncoder;

use super::gif::Gif;
use super::{Format, write_file};
use crate::{Error, Image, Result};

/// High, as ink lines ring at the usual 75.
const JPEG_QUALITY: u8 = 92;

impl Image {
    /// Writes the picture in the format that the extension names: PNG, JPEG, lossless WebP or GIF.
    ///
    /// Missing folders are made, and a failure leaves any old file whole. JPEG has no alpha, so it shows the picture
    /// over white; GIF has 255 colours, and keeps the pixels that are at least half opaque.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        write_file(path, &self.encode(Format::of(path)?).map_err(|error| error.about(path.display()))?)
    }

    pub(crate) fn encode(&self, format: Format) -> Result<Vec<u8>> {
        let Self { width, height, .. } = *self;
        format.check([width, height], false)?;
        let mut bytes = Vec::new();
        let opaque = self.is_opaque();
        match format {
            Format::Jpeg => JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY)
                .encode(&self.channels(true), width, height, ExtendedColorType::Rgb8)
                .map_err(Error::output)?,
            Format::WebP => {
                let color = if opaque { ExtendedColorType::Rgb8 } else { ExtendedColorType::Rgba8 };
                WebPEncoder::new_lossless(&mut bytes)
                    .encode(&self.channels(opaque), width, height, color)
                    .map_err(Error::output)?;
            }
            Format::Gif => {
                let mut gif = Gif::default();
                gif.add(self)?;
                gif.write(&mut bytes, None).map_err(Error::output)?;
            }
            _ => png_encoder(&mut bytes, [width, height], opaque)
                .write_header()
                .and_then(|mut writer| writer.write_image_data(&self.channels(opaque)).and_then(|()| writer.finish()))
                .map_err(Error::output)?,
        }
        Ok(bytes)
    }

    fn is_opaque(&self) -> bool {
        self.pixels.iter().all(|pixel| pixel[3] == u8::MAX)
    }

    /// RGBA, or if `opaque`, RGB over white.
    pub(super) fn channels(&self, opaque: bool) -> Cow<'_, [u8]> {
        if !opaque {
            return self.as_bytes().into();
        }
        let over_white = |&[red, green, blue, alpha]: &[u8; 4]| match alpha {
            u8::MAX => [red, green, blue],
            _ => [red, green, blue].map(|level| 255 - ((u32::from(255 - level) * u32::from(alpha) + 127) / 255) as u8),
        };
        self.pixels.iter().map(over_white).collect::<Vec<_>>().into_flattened().into()
    }
}

pub(super) fn png_encoder<W: Write>(out: W, [width, height]: [u32; 2], opaque: bool) -> png::Encoder<'static, W> {
    let mut encoder = png::Encoder::new(out, width, height);
    encoder.set_color(if opaque { png::ColorType::Rgb } else { png::ColorType::Rgba });
    encoder.set_compression(png::Compression::Fast);
    encoder
}
