//! Telling a picture that shows nothing.

use super::Image;
use crate::Color;

impl Image {
    /// Whether it holds nothing but `background`, give or take rounding.
    pub(crate) fn is_blank(&self, background: Color) -> bool {
        let background = background.bytes();
        let is_background = |pixel: &[u8; 4]| {
            let [.., alpha] = *pixel;
            alpha == 0 || pixel.iter().zip(background).all(|(found, expected)| found.abs_diff(expected) <= 1)
        };
        self.pixels.iter().all(is_background)
    }
}
