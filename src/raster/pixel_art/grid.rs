//! A picture whose pixels know their neighbours, and which of them are ink.

use glam::IVec2;

use super::oklab::Rgba;
use crate::Image;

pub(super) const SIDES: [IVec2; 4] = [IVec2::NEG_Y, IVec2::NEG_X, IVec2::X, IVec2::Y];
pub(super) const SIDES_AND_CORNERS: [IVec2; 8] = [
    IVec2::NEG_Y,
    IVec2::NEG_X,
    IVec2::X,
    IVec2::Y,
    IVec2::new(-1, -1),
    IVec2::new(1, -1),
    IVec2::new(-1, 1),
    IVec2::new(1, 1),
];

/// Beyond the picture's edges there is background.
pub(super) struct PixelGrid<'a> {
    pub image: &'a mut Image,
    pub background: Rgba,
    /// Whether each pixel is ink.
    pub ink: Vec<bool>,
}

impl PixelGrid<'_> {
    /// The place of every pixel, row by row.
    pub fn places(&self) -> impl Iterator<Item = IVec2> + use<> {
        let width = self.image.width as i32;
        let height = self.image.height as i32;
        (0..height).flat_map(move |y| (0..width).map(move |x| IVec2::new(x, y)))
    }

    pub fn color(&self, place: IVec2) -> Rgba {
        self.index(place).map_or(self.background, |index| self.image.pixels[index])
    }

    pub fn is_background(&self, place: IVec2) -> bool {
        self.color(place) == self.background
    }

    pub fn is_ink(&self, place: IVec2) -> bool {
        self.index(place).is_some_and(|index| self.ink[index])
    }

    pub fn is_surface(&self, place: IVec2) -> bool {
        !self.is_ink(place) && !self.is_background(place)
    }

    /// Makes the pixel at `to` what the one at `from` is.
    pub fn copy(&mut self, from: IVec2, to: IVec2) {
        let Some(index) = self.index(to) else { return };
        self.image.pixels[index] = self.color(from);
        self.ink[index] = self.is_ink(from);
    }

    pub fn paint(&mut self, place: IVec2, color: Rgba) {
        if let Some(index) = self.index(place) {
            self.image.pixels[index] = color;
        }
    }

    pub fn erase(&mut self, place: IVec2) {
        let Some(index) = self.index(place) else { return };
        self.image.pixels[index] = self.background;
        self.ink[index] = false;
    }

    fn index(&self, place: IVec2) -> Option<usize> {
        let x = u32::try_from(place.x).ok()?;
        let y = u32::try_from(place.y).ok()?;
        if x >= self.image.width || y >= self.image.height {
            return None;
        }
        Some(y as usize * self.image.width as usize + x as usize)
    }
}
