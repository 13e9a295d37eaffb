//! One picture as a file.

use std::io::Cursor;
use std::path::Path;
use std::sync::Arc;

use image::codecs::jpeg::{JpegEncoder, PixelDensity};
use image::{ExtendedColorType, ImageResult};

use super::dpi::Dpi;
use super::draft::write_file;
use super::exr::Exr;
use super::format::Format;
use super::gif::Gif;
use super::meaning::Meaning;
use super::png_color::PngColor;
use super::webp;
use crate::raster::depth::DepthRange;
use crate::{Error, Image, Result};

/// The quality is high because ink lines get ringing artefacts at the usual 75.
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

#[derive(Clone, Default)]
pub(crate) struct StillOptions {
    /// A PNG is then indexed, with these entries in their order.
    pub palette: Option<Arc<[[u8; 4]]>>,
    pub dpi: Option<Dpi>,
    pub meaning: Meaning,
    /// What the greys of distances span. By default, all that the image holds.
    pub depth_range: Option<DepthRange>,
}

impl Image {
    /// Writes the picture in the format that the extension names: PNG, JPEG, lossless WebP, GIF or EXR.
    ///
    /// Missing folders are made, and a failure leaves any old file whole. JPEG has no alpha, so it shows the picture
    /// over white; GIF has 255 colours, and keeps the pixels that are at least half opaque. A rendered picture refuses
    /// to replace a file that it was drawn from, such as its model's texture.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.save_with(path.as_ref(), &StillOptions::default())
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
        let format = match format {
            ImageFormat::Png => Format::Png,
            ImageFormat::Jpeg => Format::Jpeg,
            ImageFormat::WebP => Format::WebP,
            ImageFormat::Gif => Format::Gif,
        };
        self.encode_with(format, &StillOptions::default())
    }

    pub(crate) fn save_with(&self, path: &Path, options: &StillOptions) -> Result<()> {
        let Ok(format) = Format::of(path) else {
            let cure = "the name picks the format, so end it in .png, .jpg, .webp, .gif or .exr";
            return Err(Error::usage(cure).about(path.display()));
        };
        self.sources.check_output(path)?;
        let bytes = self.encode_with(format, options).map_err(|error| error.about(path.display()))?;
        write_file(path, &bytes)
    }

    pub(crate) fn encode_with(&self, format: Format, options: &StillOptions) -> Result<Vec<u8>> {
        format.check([self.width, self.height], false)?;
        if options.meaning == Meaning::Distances && format != Format::Exr {
            let range = options.depth_range.unwrap_or_else(|| DepthRange::EMPTY.including(self));
            if format.takes_bands() {
                return PngColor::Depth(range).encode(self, options.dpi).map_err(Error::output);
            }
            return range
                .greys(self)
                .encode_with(format, &StillOptions { dpi: options.dpi, ..StillOptions::default() });
        }

        match format {
            Format::Exr => exr(self, options.meaning).map_err(Error::output),
            Format::Psd | Format::Ora => {
                Err(Error::usage("an image has no layers; render the scene to this file, or use .png"))
            }
            Format::Jpeg => jpeg(self, options.dpi).map_err(Error::output),
            Format::WebP => webp::encode(self, options.dpi).map_err(Error::output),
            Format::Gif => gif(self).map_err(Error::output),
            Format::Svg => Err(Error::usage("an image has no strokes to write as SVG; render a drawing, or use .png")),
            _ => png(self, options).map_err(Error::output),
        }
    }
}

fn png(image: &Image, options: &StillOptions) -> std::io::Result<Vec<u8>> {
    let color = match &options.palette {
        Some(palette) => PngColor::indexed_for(image, palette),
        None => PngColor::direct(image.is_opaque()),
    };
    color.encode(image, options.dpi)
}

fn exr(image: &Image, meaning: Meaning) -> std::io::Result<Vec<u8>> {
    let mut exr = Exr::new(Cursor::new(Vec::new()), [image.width, image.height], meaning)?;
    exr.add(image)?;
    Ok(exr.finish()?.into_inner())
}

fn jpeg(image: &Image, dpi: Option<Dpi>) -> ImageResult<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY);
    if let Some(dpi) = dpi {
        encoder.set_pixel_density(PixelDensity::dpi(dpi.value()));
    }
    encoder.encode(&image.rgb_over_white(), image.width, image.height, ExtendedColorType::Rgb8)?;
    Ok(bytes)
}

fn gif(image: &Image) -> std::io::Result<Vec<u8>> {
    let mut gif = Gif::default();
    gif.add(image)?;

    let mut bytes = Vec::new();
    gif.write(&mut bytes, None)?;
    Ok(bytes)
}
