//! Images whose pixels are distances, each an `f32` in four bytes, and how they are shown as greys.

use super::Image;

/// Infinite where there is no surface.
pub(crate) fn distance_of(pixel: [u8; 4]) -> f32 {
    f32::from_ne_bytes(pixel)
}

/// The distances that white and the darkest grey stand for. Black is kept for where there is no surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DepthRange {
    pub near: f32,
    pub far: f32,
}

impl DepthRange {
    pub const EMPTY: Self = Self { near: f32::INFINITY, far: f32::NEG_INFINITY };

    /// Grown to hold every surface of an image.
    pub fn including(mut self, distances: &Image) -> Self {
        for distance in distances.pixels.iter().copied().map(distance_of).filter(|distance| distance.is_finite()) {
            self.near = self.near.min(distance);
            self.far = self.far.max(distance);
        }
        self
    }

    /// Longer at each end by a share of its length.
    pub fn widened(self, share: f32) -> Self {
        let margin = (self.far - self.near).max(0.0) * share;
        Self { near: self.near - margin, far: self.far + margin }
    }

    /// From 1 at the far end to `white` at the near end.
    pub fn level(self, pixel: [u8; 4], white: u16) -> u16 {
        /// A range shorter than this share of its distance is one plane, and only rounding.
        const LEAST_LENGTH: f32 = 1e-6;
        let distance = distance_of(pixel);
        if !distance.is_finite() {
            return 0;
        }
        let length = self.far - self.near;
        let is_flat = length <= LEAST_LENGTH * self.far.abs();
        let nearness = if is_flat { 1.0 } else { ((self.far - distance) / length).clamp(0.0, 1.0) };
        1 + (nearness * f32::from(white - 1)).round() as u16
    }

    /// An opaque picture.
    pub fn greys(self, distances: &Image) -> Image {
        Image::from_fn(distances.width, distances.height, |x, y| {
            let grey = self.level(distances.pixel(x, y), u8::MAX.into()) as u8;
            [grey, grey, grey, u8::MAX]
        })
    }
}
