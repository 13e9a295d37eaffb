//! Rectangles of pixels.

use serde::Serialize;

use crate::Image;

/// The fields have the names that Aseprite's JSON gives them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct Region {
    pub x: u32,
    pub y: u32,
    pub w: u32,
    pub h: u32,
}

impl Region {
    /// No format takes an empty region, so this stands for one.
    const FIRST_PIXEL: Self = Self { x: 0, y: 0, w: 1, h: 1 };

    pub fn whole(image: &Image) -> Self {
        Self { x: 0, y: 0, w: image.width, h: image.height }
    }

    /// What is not transparent in some pictures of one size. There must be at least one.
    pub fn visible(images: &[Image]) -> Self {
        Self::around(&images[0], |index| images.iter().any(|image| image.pixels[index][3] > 0))
    }

    /// What a frame changes in the one before it, which has the same size. A first frame changes everything.
    pub fn changed(before: Option<&Image>, after: &Image) -> Self {
        let Some(before) = before else { return Self::whole(after) };
        Self::around(after, |index| before.pixels[index] != after.pixels[index])
    }

    fn around(image: &Image, counts: impl Fn(usize) -> bool) -> Self {
        let mut bounds: Option<Self> = None;
        for y in 0..image.height {
            let row_start = y as usize * image.width as usize;
            let counts_in_row = |x: &u32| counts(row_start + *x as usize);
            let Some(left) = (0..image.width).find(counts_in_row) else { continue };
            let right = (0..image.width).rfind(counts_in_row).unwrap_or(left);

            let span = Self { x: left, y, w: right - left + 1, h: 1 };
            bounds = Some(bounds.unwrap_or(span).union(span));
        }
        bounds.unwrap_or(Self::FIRST_PIXEL)
    }

    fn union(self, other: Self) -> Self {
        let x = self.x.min(other.x);
        let y = self.y.min(other.y);
        let right = (self.x + self.w).max(other.x + other.w);
        let bottom = (self.y + self.h).max(other.y + other.h);
        Self { x, y, w: right - x, h: bottom - y }
    }

    pub fn crop(self, image: &Image) -> Image {
        let columns = self.x as usize..(self.x + self.w) as usize;
        let mut pixels = Vec::with_capacity(self.w as usize * self.h as usize);
        for y in self.y..self.y + self.h {
            pixels.extend_from_slice(&image.row(y)[columns.clone()]);
        }
        Image::new(self.w, self.h, pixels)
    }
}
