//! Small pictures that the page holds within itself.

use image::codecs::png::PngEncoder;
use image::{ExtendedColorType, ImageEncoder, RgbaImage, imageops};

use crate::export::markup::png_data_url;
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
    Ok(png_data_url(&png))
}
