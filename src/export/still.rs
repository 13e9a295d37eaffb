//! One picture as a file.

use std::path::Path;

use image::codecs::jpeg::JpegEncoder;
use image::codecs::webp::WebPEncoder;
use image::{ExtendedColorType, ImageResult};

use super::draft::write_file;
use super::format::Format;
use super::gif::Gif;
use super::png_color::PngColor;
use crate::{Error, Image, Result};

/// High, as ink lines ring at the usual 75.
const JPEG_QUALITY: u8 = 92;

/// A kind of file that holds one picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ImageFormat {
    /// Lossless.
    Png,
    /// Lossy, and without alpha.
    Jpeg,
    /// Lossless.
    WebP,
    /// At most 255 colours.
    Gif,
}

impl Image {
    /// Writes the picture in the format that the extension names: PNG, JPEG, lossless WebP or GIF.
    ///
    /// Missing folders are made, and a failure leaves any old file whole. JPEG has no alpha, so it shows the picture
    /// over white; GIF has 255 colours, and keeps the pixels that are at least half opaque.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let bytes = self.encode_as(Format::of(path)?).map_err(|error| error.about(path.display()))?;
        write_file(path, &bytes)
    }

    /// The bytes of the file that [`save`](Self::save) would write.
    ///
    /// ```
    /// use acetate::{Image, ImageFormat};
    ///
    /// let image = Image::from_rgba(1, 1, &[255, 128, 0, 64])?;
    /// let png = image.encode(ImageFormat::Png)?;
    /// assert_eq!(Image::decode(&png)?, image);
    /// # acetate::Result::Ok(())
    /// ```
    pub fn encode(&self, format: ImageFormat) -> Result<Vec<u8>> {
        self.encode_as(match format {
            ImageFormat::Png => Format::Png,
            ImageFormat::Jpeg => Format::Jpeg,
            ImageFormat::WebP => Format::WebP,
            ImageFormat::Gif => Format::Gif,
        })
    }

    pub(crate) fn encode_as(&self, format: Format) -> Result<Vec<u8>> {
        format.check([self.width, self.height], false)?;
        match format {
            Format::Jpeg => jpeg(self).map_err(Error::output),
            Format::WebP => webp(self).map_err(Error::output),
            Format::Gif => gif(self).map_err(Error::output),
            _ => PngColor::direct(self.is_opaque()).encode(self).map_err(Error::output),
        }
    }
}

fn jpeg(image: &Image) -> ImageResult<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY);
    encoder.encode(&image.rgb_over_white(), image.width, image.height, ExtendedColorType::Rgb8)?;
    Ok(bytes)
}

fn webp(image: &Image) -> ImageResult<Vec<u8>> {
    let mut bytes = Vec::new();
    let encoder = WebPEncoder::new_lossless(&mut bytes);
    if image.is_opaque() {
        encoder.encode(&image.rgb_over_white(), image.width, image.height, ExtendedColorType::Rgb8)?;
    } else {
        encoder.encode(image.as_bytes(), image.width, image.height, ExtendedColorType::Rgba8)?;
    }
    Ok(bytes)
}

fn gif(image: &Image) -> std::io::Result<Vec<u8>> {
    let mut gif = Gif::default();
    gif.add(image)?;

    let mut bytes = Vec::new();
    gif.write(&mut bytes, None)?;
    Ok(bytes)
}
