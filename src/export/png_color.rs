//! What still and animated PNGs share: how pixels are stored, and the header that says so.

use std::borrow::Cow;
use std::io::{self, Write};

use crate::Image;

/// How a PNG stores its pixels.
#[derive(Clone, Debug)]
pub(crate) enum PngColor {
    Rgb,
    Rgba,
}

impl PngColor {
    /// With `opaque`, alpha is not stored.
    pub fn direct(opaque: bool) -> Self {
        if opaque { Self::Rgb } else { Self::Rgba }
    }

    pub(super) fn encoder<W: Write>(&self, out: W, [width, height]: [u32; 2]) -> png::Encoder<'static, W> {
        let mut encoder = png::Encoder::new(out, width, height);
        encoder.set_compression(png::Compression::Fast);
        match self {
            Self::Rgb => encoder.set_color(png::ColorType::Rgb),
            Self::Rgba => encoder.set_color(png::ColorType::Rgba),
        }
        encoder
    }

    pub(super) fn samples<'a>(&self, image: &'a Image) -> Cow<'a, [u8]> {
        match self {
            Self::Rgb => image.rgb_over_white().into(),
            Self::Rgba => image.as_bytes().into(),
        }
    }

    pub fn encode(&self, image: &Image) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut writer = self.encoder(&mut bytes, [image.width, image.height]).write_header().map_err(io_error)?;
        writer.write_image_data(&self.samples(image)).map_err(io_error)?;
        writer.finish().map_err(io_error)?;
        Ok(bytes)
    }
}

/// Keeps the kind of an error that came from the file, such as a full disk.
pub(super) fn io_error(error: png::EncodingError) -> io::Error {
    match error {
        png::EncodingError::IoError(error) => error,
        other => io::Error::other(other),
    }
}
