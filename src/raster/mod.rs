//! Pixels in memory: rendered pictures and decoded textures.

mod blank;
mod dds;
mod decode;
pub(crate) mod depth;
mod downsample;
mod errors;
mod ktx2;
pub(crate) mod mips;
pub(crate) mod pixel_art;
pub(crate) mod relief;
#[cfg(test)]
pub(crate) mod samples;

use std::path::Path;

use crate::sources::Sources;
use crate::{Error, Result, text};

/// A picture: 8-bit sRGB RGBA with straight alpha, top row first.
#[derive(Clone, PartialEq, Eq)]
pub struct Image {
    pub(crate) width: u32,
    pub(crate) height: u32,
    pub(crate) pixels: Vec<[u8; 4]>,
    /// The files that a rendered picture was drawn from, which saving it must not replace.
    pub(crate) sources: Sources,
}

impl Image {
    pub(crate) fn new(width: u32, height: u32, pixels: Vec<[u8; 4]>) -> Self {
        Self { width, height, pixels, sources: Sources::default() }
    }

    /// A picture from bytes in the layout of [`as_bytes`](Self::as_bytes).
    ///
    /// ```
    /// let flag = acetate::Image::from_rgba(2, 1, &[255, 0, 0, 255, 0, 0, 255, 255])?;
    /// assert_eq!(flag.pixel(1, 0), [0, 0, 255, 255]);
    /// assert!(acetate::Image::from_rgba(2, 2, flag.as_bytes()).is_err());
    /// # acetate::Result::Ok(())
    /// ```
    pub fn from_rgba(width: u32, height: u32, bytes: &[u8]) -> Result<Self> {
        if width == 0 || height == 0 {
            return Err(Error::usage(format!("an image must be at least 1x1, not {width}x{height}")));
        }
        let expected = 4 * u128::from(width) * u128::from(height);
        if bytes.len() as u128 != expected {
            let cause = format!("a {width}x{height} RGBA image has {expected} bytes, not {}", bytes.len());
            return Err(Error::usage(cause));
        }
        Ok(Self::new(width, height, bytes.as_chunks().0.to_vec()))
    }

    /// Reads an image file, in any format that a model's textures may have.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::decode(&text::read_file(path)?).map_err(|error| error.in_file(path))
    }

    /// The width in pixels.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The height in pixels.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// Four bytes for each pixel, row after row with no padding.
    pub fn as_bytes(&self) -> &[u8] {
        self.pixels.as_flattened()
    }

    /// The pixel in column `x` of row `y`.
    ///
    /// # Panics
    /// If it lies outside the picture.
    pub fn pixel(&self, x: u32, y: u32) -> [u8; 4] {
        self.row(y)[x as usize]
    }

    pub(crate) fn filled(width: u32, height: u32, pixel: [u8; 4]) -> Self {
        Self::new(width, height, vec![pixel; width as usize * height as usize])
    }

    pub(crate) fn from_fn(width: u32, height: u32, mut pixel: impl FnMut(u32, u32) -> [u8; 4]) -> Self {
        let mut pixels = Vec::with_capacity(width as usize * height as usize);
        for y in 0..height {
            for x in 0..width {
                pixels.push(pixel(x, y));
            }
        }
        Self::new(width, height, pixels)
    }

    pub(crate) fn has_alpha(&self) -> bool {
        self.pixels.iter().any(|&[.., alpha]| alpha < u8::MAX)
    }

    pub(crate) fn row(&self, y: u32) -> &[[u8; 4]] {
        &self.pixels[y as usize * self.width as usize..][..self.width as usize]
    }

    /// Copies `other` in with its top left corner at (`x`, `y`). It must fit.
    pub(crate) fn paste(&mut self, other: &Self, x: u32, y: u32) {
        for row in 0..other.height {
            let start = (y + row) as usize * self.width as usize + x as usize;
            self.pixels[start..start + other.width as usize].copy_from_slice(other.row(row));
        }
    }
}

impl std::fmt::Debug for Image {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Image({}x{})", self.width, self.height)
    }
}
