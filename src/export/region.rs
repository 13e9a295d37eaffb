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
    pub fn whole(image: &Image) -> Self {
        Self { x: 0, y: 0, w: image.width, h: image.height }
    }

    /// What is not transparent.
    pub fn visible(image: &Image) -> Self {
        Self::around(image, |index| image.pixels[index][3] > 0)
    }

    /// What differs between two pictures of one size.
    pub fn changed(before: &Image, after: &Image) -> Self {
        Self::around(after, |index| before.pixels[index] != after.pixels[index])
    }

    /// No format takes an empty region, so where no pixel counts, the first one does.
    fn around(image: &Image, counts: impl Fn(usize) -> bool) -> Self {
        let spans = (0..image.height).filter_map(|y| {
            let counts = |x: &u32| counts(y as usize * image.width as usize + *x as usize);
            Some([(0..image.width).find(counts)?, y, (0..image.width).rfind(counts)?, y])
        });
        let [left, top, right, bottom] =
            spans.reduce(|all, row| [all[0].min(row[0]), all[1], all[2].max(row[2]), row[3]]).unwrap_or_default();
        Self { x: left, y: top, w: right - left + 1, h: bottom - top + 1 }
    }

    pub fn of(self, image: &Image) -> Image {
        let rows: Vec<_> =
            (self.y..self.y + self.h).map(|y| &image.row(y)[self.x as usize..][..self.w as usize]).collect();
        Image { width: self.w, height: self.h, pixels: rows.concat() }
    }
}
