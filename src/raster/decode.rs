//! Image files to pixels.

use std::io::Cursor;

use image::{ImageError, ImageFormat, ImageReader};

use super::errors::{damaged, unknown_format};
use super::{Image, dds, ktx2};
use crate::{Error, Result, memory};

const LONGEST_SIDE: u32 = 32_768;
const LARGEST_SQUARE: u64 = 16_384;
const MOST_PIXELS: u64 = LARGEST_SQUARE * LARGEST_SQUARE;
/// An image up to this size is believed however small its file is.
const ALWAYS_BELIEVED: u64 = 4096 * 4096;
/// What Deflate reaches on a blank image of one bit a pixel.
const MOST_PIXELS_A_BYTE: u64 = 8192;
/// What a decoder's own pixel may take: four channels of 16 bits.
const DECODER_PIXEL_BYTES: u64 = 8;

impl Image {
    /// Decodes an image file, whose format is recognised by its content. Alpha is never multiplied in.
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let (width, height) = Self::measure(bytes)?;
        Self::check_size(width, height, bytes.len())?;

        let rgba = if ktx2::is_ktx2(bytes) {
            ktx2::decode(bytes)?
        } else if dds::is_dds(bytes) {
            dds::decode(bytes)?
        } else {
            decode_common(bytes)?
        };
        if rgba.len() != width as usize * height as usize * 4 {
            return Err(damaged("its pixels do not fill its size"));
        }
        Ok(Self::new(width, height, rgba.as_chunks().0.to_vec()))
    }

    /// The width and height that an image file's header states.
    pub(crate) fn measure(bytes: &[u8]) -> Result<(u32, u32)> {
        let (width, height) = if ktx2::is_ktx2(bytes) {
            ktx2::measure(bytes)?
        } else if dds::is_dds(bytes) {
            dds::measure(bytes)?
        } else {
            reader(bytes)?.into_dimensions().map_err(explain)?
        };
        if width == 0 || height == 0 {
            return Err(damaged("it has no pixels"));
        }
        Ok((width, height))
    }

    /// Refuses a size beyond the limits, or beyond what a file of `file_bytes` can hold.
    pub(crate) fn check_size(width: u32, height: u32, file_bytes: usize) -> Result<()> {
        let pixels = u64::from(width) * u64::from(height);
        let stated = format!("the image states {width}x{height} pixels");
        if width.max(height) > LONGEST_SIDE || pixels > MOST_PIXELS {
            let limit = format!("{LONGEST_SIDE} a side and {LARGEST_SQUARE}x{LARGEST_SQUARE} in all");
            return Err(Error::input(format!("{stated}, over the limit of {limit}; scale it down")));
        }
        if pixels > ALWAYS_BELIEVED.max(file_bytes as u64 * MOST_PIXELS_A_BYTE) {
            return Err(Error::input(format!(
                "{stated}, far more than its {file_bytes} bytes can hold; save it again"
            )));
        }
        memory::ensure_room(pixels * (DECODER_PIXEL_BYTES + size_of::<[u8; 4]>() as u64))
    }
}

fn explain(error: ImageError) -> Error {
    match error {
        ImageError::Unsupported(kind) => {
            Error::input(format!("this kind of image is not read ({kind}); convert it to PNG"))
        }
        other => damaged(other),
    }
}

fn reader(bytes: &[u8]) -> Result<ImageReader<Cursor<&[u8]>>> {
    let format = match image::guess_format(bytes) {
        Ok(format) if format.reading_enabled() => format,
        _ if is_tga(bytes) => ImageFormat::Tga,
        _ => return Err(unknown_format()),
    };
    let mut limits = image::Limits::no_limits();
    limits.max_alloc = Some(MOST_PIXELS * DECODER_PIXEL_BYTES);

    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.limits(limits);
    Ok(reader)
}

/// TGA has no signature: it is known by a valid palette flag, image type and depth.
fn is_tga(bytes: &[u8]) -> bool {
    let Some(&[_, has_palette, image_type, .., depth]) = bytes.first_chunk::<17>() else { return false };
    has_palette <= 1 && matches!(image_type, 1..=3 | 9..=11) && matches!(depth, 8 | 15 | 16 | 24 | 32)
}

fn decode_common(bytes: &[u8]) -> Result<Vec<u8>> {
    let reader = reader(bytes)?;
    let may_pad_with_zero = matches!(reader.format(), Some(ImageFormat::Tga | ImageFormat::Bmp));
    let mut rgba = reader.decode().map_err(explain)?.into_rgba8().into_raw();

    // Old tools write 32-bit TGA and BMP whose fourth byte is unused.
    let pixels = rgba.as_chunks_mut::<4>().0;
    if may_pad_with_zero && pixels.iter().all(|&[.., alpha]| alpha == 0) {
        for [.., alpha] in pixels {
            *alpha = u8::MAX;
        }
    }
    Ok(rgba)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::raster::samples::{self, GREY, encode};

    #[test]
    fn every_format_gives_the_same_pixels() {
        for (format, bytes) in samples::all() {
            assert_eq!(
                Image::decode(&bytes).map_err(|error| error.to_string()),
                Ok(Image::filled(4, 4, GREY)),
                "{format}"
            );
        }
    }

    #[test]
    fn alpha_is_kept_apart_unless_it_is_padding() {
        let decoded = |format| Image::decode(&encode(image::RgbaImage::from_pixel(1, 1, [9, 8, 7, 0].into()), format));
        assert_eq!(decoded(ImageFormat::Png).unwrap().pixels, [[9, 8, 7, 0]]);
        assert_eq!(decoded(ImageFormat::Tga).unwrap().pixels, [[9, 8, 7, 255]]);
    }

    #[test]
    fn bad_images_are_refused_before_they_are_allocated() {
        let cause = |bytes: &[u8]| Image::decode(bytes).unwrap_err().to_string();
        let tga = |side: u16| {
            [&[0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0][..], &side.to_le_bytes(), &side.to_le_bytes(), &[24, 0]].concat()
        };
        assert!(cause(&tga(60_000)).contains("over the limit"));
        assert!(cause(&tga(16_000)).contains("far more than its 18 bytes"));
        assert!(cause(&tga(16)).contains("cut off"));
        assert!(cause(b"DDS |").contains("cut off"));
        assert!(cause(b"8BPS").contains("convert it"));
    }
}
