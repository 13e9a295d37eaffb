//! Small pictures that the page holds within itself.

use image::codecs::png::PngEncoder;
use image::{ExtendedColorType, ImageEncoder, RgbaImage, imageops};

use crate::{Error, Image, Result};

const LONGEST_SIDE: u32 = 192;

pub(super) fn shrink(picture: &Image) -> Option<Image> {
    let longest = picture.width.max(picture.height);
    let shrunk = |side: u32| (side * LONGEST_SIDE.min(longest) / longest).max(1);
    let width = shrunk(picture.width);
    let height = shrunk(picture.height);

    let whole = RgbaImage::from_raw(picture.width, picture.height, picture.as_bytes().to_vec())?;
    let small = imageops::thumbnail(&whole, width, height);
    Some(Image::from_fn(width, height, |x, y| small.get_pixel(x, y).0))
}

pub(super) fn data_url(picture: &Image) -> Result<String> {
    let mut png = Vec::new();
    let encoder = PngEncoder::new(&mut png);
    encoder
        .write_image(picture.as_bytes(), picture.width, picture.height, ExtendedColorType::Rgba8)
        .map_err(Error::output)?;
    Ok(format!("data:image/png;base64,{}", base64(&png)))
}

fn base64(bytes: &[u8]) -> String {
    const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const BITS_PER_DIGIT: usize = 6;

    let mut text = String::new();
    for group in bytes.chunks(3) {
        let mut word = [0; 4];
        word[1..=group.len()].copy_from_slice(group);
        let bits = u32::from_be_bytes(word) as usize;

        for place in 0..4 {
            let digit = (bits >> (BITS_PER_DIGIT * (3 - place))) % DIGITS.len();
            text.push(if place <= group.len() { DIGITS[digit].into() } else { '=' });
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn base64_is_padded() {
        assert_eq!(
            [&b"cel"[..], b"toon", b"strip", &[0xfb, 0xff]].map(base64),
            ["Y2Vs", "dG9vbg==", "c3RyaXA=", "+/8="]
        );
    }
}
