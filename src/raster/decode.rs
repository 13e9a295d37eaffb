//! Image files to pixels.

use std::io::Cursor;

use image::{ImageError, ImageFormat, ImageReader};

use super::Image;
use crate::{Error, Result, memory};

const LONGEST_SIDE: u32 = 32_768;
const MOST_PIXELS: u64 = 16_384 * 16_384;
/// An image up to this size is believed however small its file is.
const ALWAYS_BELIEVED: u64 = 4096 * 4096;
/// What Deflate reaches on a blank image of one bit a pixel.
const MOST_PIXELS_A_BYTE: u64 = 8192;

const KTX2_MAGIC: &[u8] = b"\xabKTX 20\xbb\r\n\x1a\n";

impl Image {
    /// Decodes an image file, whose format is recognised by its content. Alpha is never multiplied in.
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let (width, height) = Self::measure(bytes)?;
        Self::check_size(width, height, bytes.len())?;
        let rgba = if bytes.starts_with(KTX2_MAGIC) { decode_ktx2(bytes)? } else { decode_common(bytes)? };
        if rgba.len() != width as usize * height as usize * 4 {
            return Err(damaged("its pixels do not fill its size"));
        }
        Ok(Self { width, height, pixels: rgba.as_chunks().0.to_vec() })
    }

    /// The width and height that an image file's header states.
    pub(crate) fn measure(bytes: &[u8]) -> Result<(u32, u32)> {
        let size = if bytes.starts_with(KTX2_MAGIC) {
            (ktx2_field(bytes, 20)?, ktx2_field(bytes, 24)?)
        } else {
            reader(bytes)?.into_dimensions().map_err(explain)?
        };
        if size.0 == 0 || size.1 == 0 { Err(damaged("it has no pixels")) } else { Ok(size) }
    }

    /// Refuses a size beyond the limits, or beyond what a file of `file_bytes` can hold.
    pub(crate) fn check_size(width: u32, height: u32, file_bytes: usize) -> Result<()> {
        let pixels = u64::from(width) * u64::from(height);
        let refuse = |cause: String| Err(Error::input(format!("the image states {width}x{height} pixels, {cause}")));
        if width.max(height) > LONGEST_SIDE || pixels > MOST_PIXELS {
            refuse(format!(
                "over the limit of {LONGEST_SIDE} a side and {0}x{0} in all; scale it down",
                MOST_PIXELS.isqrt()
            ))
        } else if pixels > ALWAYS_BELIEVED.max(file_bytes as u64 * MOST_PIXELS_A_BYTE) {
            refuse(format!("far more than its {file_bytes} bytes can hold; save it again"))
        } else {
            // The decoder's own pixels, of up to 8 bytes, and ours.
            memory::ensure_room(pixels * 12)
        }
    }
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("the image is damaged or cut off ({cause}); save it again"))
}

fn unknown_format() -> Error {
    Error::input("not a PNG, JPEG, WebP, TGA, BMP or KTX2 (Basis Universal) image; convert it to one of these")
}

fn explain(error: ImageError) -> Error {
    match error {
        ImageError::Unsupported(_) => unknown_format(),
        other => damaged(other.to_string().split_whitespace().collect::<Vec<_>>().join(" ")),
    }
}

fn reader(bytes: &[u8]) -> Result<ImageReader<Cursor<&[u8]>>> {
    // TGA has no signature: it is known by a valid palette flag, image type and depth.
    let is_tga =
        matches!(bytes, [_, 0 | 1, 1..=3 | 9..=11, ..]) && matches!(bytes.get(16), Some(8 | 15 | 16 | 24 | 32));
    let by_signature = image::guess_format(bytes).ok().filter(ImageFormat::reading_enabled);
    let format = by_signature.or(is_tga.then_some(ImageFormat::Tga)).ok_or_else(unknown_format)?;
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    let mut limits = image::Limits::no_limits();
    limits.max_alloc = Some(MOST_PIXELS * 8);
    reader.limits(limits);
    Ok(reader)
}

fn decode_common(bytes: &[u8]) -> Result<Vec<u8>> {
    let reader = reader(bytes)?;
    let may_pad_with_zero = matches!(reader.format(), Some(ImageFormat::Tga | ImageFormat::Bmp));
    let mut rgba = reader.decode().map_err(explain)?.into_rgba8().into_raw();
    let pixels = rgba.as_chunks_mut::<4>().0;
    // Old tools write 32-bit TGA and BMP whose fourth byte is unused.
    if may_pad_with_zero && pixels.iter().all(|pixel| pixel[3] == 0) {
        pixels.iter_mut().for_each(|pixel| pixel[3] = 255);
    }
    Ok(rgba)
}

fn ktx2_field(bytes: &[u8], offset: usize) -> Result<u32> {
    let field = bytes.get(offset..).and_then(<[u8]>::first_chunk).ok_or_else(|| damaged("its header is incomplete"))?;
    Ok(u32::from_le_bytes(*field))
}

fn decode_ktx2(bytes: &[u8]) -> Result<Vec<u8>> {
    let [vulkan_format, width, height, layers, faces] = [12, 20, 24, 32, 36].map(|offset| ktx2_field(bytes, offset));
    if vulkan_format? != 0 || layers? > 1 || faces? > 1 {
        return Err(unknown_format());
    }
    // The transcoder trusts these: where the codebooks and the first level lie, and what that level inflates to.
    let long =
        |offset| Result::Ok(u64::from(ktx2_field(bytes, offset)?) | u64::from(ktx2_field(bytes, offset + 4)?) << 32);
    if long(64)?.saturating_add(long(72)?).max(long(80)?.saturating_add(long(88)?)) > bytes.len() as u64 {
        return Err(damaged("its data lies past its end"));
    }
    let inflated = long(96)?;
    if inflated > u64::from(width?.div_ceil(4)) * u64::from(height?.div_ceil(4)) * 16 {
        return Err(damaged("it states more data than its size needs"));
    }
    basisu::Transcoder::new(bytes)
        .and_then(|texture| texture.transcode(0, basisu::TargetFormat::Rgba32, basisu::DecodeFlags::NONE))
        .map_err(|_| damaged("its Basis Universal data cannot be transcoded"))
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
        assert!(cause(b"DDS |").contains("convert it"));
    }
}
