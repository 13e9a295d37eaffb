//! A texture's pixels, of which the host keeps only a small copy once the device has them.

use std::borrow::Cow;
use std::sync::{Arc, Mutex};

use crate::lock::locked;
use crate::{Image, Result};

/// An image with more pixels than a square of this side has a small copy.
const SMALL_SIDE: u32 = 512;

#[derive(Debug)]
pub(crate) struct TextureImage {
    pub width: u32,
    pub height: u32,
    pub least_alpha: u8,
    pub greatest_alpha: u8,
    /// What the CPU reads a surface's colour from. It is the image itself, unless that is large.
    pub small: Image,
    full_size: FullSize,
}

#[derive(Debug)]
enum FullSize {
    IsSmall,
    Kept(Image),
    /// The first to ask takes what is decoded, and anyone later decodes the file again.
    InFile {
        file: Vec<u8>,
        decoded: Mutex<Option<Image>>,
    },
}

impl TextureImage {
    /// `file` is what `image` was decoded from, if anything.
    pub fn new(image: Image, file: Option<&[u8]>) -> Self {
        let Image { width, height, .. } = image;
        let mut least_alpha = u8::MAX;
        let mut greatest_alpha = 0;
        for &[.., alpha] in &image.pixels {
            least_alpha = least_alpha.min(alpha);
            greatest_alpha = greatest_alpha.max(alpha);
        }
        if image.pixels.len() <= (SMALL_SIDE * SMALL_SIDE) as usize {
            return Self { width, height, least_alpha, greatest_alpha, small: image, full_size: FullSize::IsSmall };
        }

        let small = small_copy(&image);
        let full_size = match file {
            Some(file) if 2 * file.len() < image.as_bytes().len() => {
                FullSize::InFile { file: file.to_vec(), decoded: Mutex::new(Some(image)) }
            }
            _ => FullSize::Kept(image),
        };
        Self { width, height, least_alpha, greatest_alpha, small, full_size }
    }

    /// Every call but the first may have to decode a file.
    pub fn full_size(&self) -> Result<Cow<'_, Image>> {
        match &self.full_size {
            FullSize::IsSmall => Ok(Cow::Borrowed(&self.small)),
            FullSize::Kept(image) => Ok(Cow::Borrowed(image)),
            FullSize::InFile { file, decoded } => {
                let decoded = locked(decoded).take();
                match decoded {
                    Some(image) => Ok(Cow::Owned(image)),
                    None => Image::decode(file).map(Cow::Owned),
                }
            }
        }
    }
}

impl PartialEq for TextureImage {
    fn eq(&self, other: &Self) -> bool {
        matches!((self.full_size(), other.full_size()), (Ok(ours), Ok(theirs)) if ours == theirs)
    }
}

impl From<Image> for Arc<TextureImage> {
    fn from(image: Image) -> Self {
        Arc::new(TextureImage::new(image, None))
    }
}

/// It picks texels and does not average them, so that the swatches of a palette stay apart.
fn small_copy(image: &Image) -> Image {
    let width = image.width.min(SMALL_SIDE);
    let height = image.height.min(SMALL_SIDE);
    let middle = |index: u32, side: u32, full_side: u32| (2 * index + 1) * full_side / (2 * side);
    Image::from_fn(width, height, |x, y| image.pixel(middle(x, width, image.width), middle(y, height, image.height)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_image_is_given_up_when_first_used_and_comes_back_whole() {
        let image = Image::from_fn(1024, 600, |x, y| [(x / 256) as u8, (y / 300) as u8, 0, 200 - u8::from(x + y == 0)]);
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, image.width, image.height);
        encoder.set_color(png::ColorType::Rgba);
        encoder.write_header().unwrap().write_image_data(image.as_bytes()).unwrap();

        let texture = TextureImage::new(image.clone(), Some(&file));
        assert_eq!(texture.small, Image::from_fn(512, 512, |x, y| [(x / 128) as u8, (y / 256) as u8, 0, 200]));
        assert_eq!([texture.least_alpha, texture.greatest_alpha], [199, 200]);
        for _ in 0..2 {
            assert_eq!(*texture.full_size().unwrap(), image);
            let FullSize::InFile { decoded, .. } = &texture.full_size else { panic!("the file is not kept") };
            assert!(decoded.lock().unwrap().is_none());
        }
    }
}
