//! Mipmaps.

use std::sync::LazyLock;

use glam::Vec4;

use super::Image;
use crate::color::{LINEAR_OF_BYTE, to_byte, to_display};

/// What an image's bytes mean, which decides how they are averaged and sampled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Encoding {
    /// The bytes are sRGB colour.
    Color,
    /// The bytes are numbers, such as normals, masks or angles.
    Data,
}

/// The table has enough steps that the darkest sRGB bytes stay apart.
const LINEAR_STEPS: usize = 16383;
static BYTE_OF_LINEAR: LazyLock<Vec<u8>> =
    LazyLock::new(|| (0..=LINEAR_STEPS).map(|step| to_byte(to_display(step as f32 / LINEAR_STEPS as f32))).collect());

impl Image {
    /// Every level below this one, down to a single texel.
    pub(crate) fn smaller_levels(&self, encoding: Encoding) -> Vec<Self> {
        std::iter::successors(self.halved(encoding), |level| level.halved(encoding)).collect()
    }

    /// `None` for a single texel.
    pub(crate) fn halved(&self, encoding: Encoding) -> Option<Self> {
        if self.pixels.len() <= 1 {
            return None;
        }
        let width = (self.width / 2).max(1);
        let height = (self.height / 2).max(1);
        let linear_of_byte = &*LINEAR_OF_BYTE;
        let byte_of_linear = &*BYTE_OF_LINEAR;

        let mut pixels = Vec::with_capacity(width as usize * height as usize);
        for y in 0..height {
            let [upper, lower] = source_pair(y, self.height, height).map(|y| self.row(y as u32));
            for x in 0..width {
                let [left, right] = source_pair(x, self.width, width);
                let texels = [upper[left], upper[right], lower[left], lower[right]];
                pixels.push(match encoding {
                    Encoding::Color => mean_color(texels, linear_of_byte, byte_of_linear),
                    Encoding::Data => std::array::from_fn(|channel| mean(texels, channel)),
                });
            }
        }
        Some(Self::new(width, height, pixels))
    }
}

/// The two rows or columns that one of the next level averages.
fn source_pair(index: u32, source_size: u32, size: u32) -> [usize; 2] {
    // Skipping the middle one of an odd size keeps the level centred on the one above.
    let is_past_odd_middle = source_size > size * 2 && index * 2 >= size;
    let first = index * 2 + u32::from(is_past_odd_middle);
    let last = source_size - 1;
    [first.min(last) as usize, (first + 1).min(last) as usize]
}

fn mean(texels: [[u8; 4]; 4], channel: usize) -> u8 {
    let sum: u32 = texels.iter().map(|texel| u32::from(texel[channel])).sum();
    ((sum + 2) / 4) as u8
}

/// Colour is averaged as light, and alpha as a number.
fn mean_color(texels: [[u8; 4]; 4], linear_of_byte: &[f32; 256], byte_of_linear: &[u8]) -> [u8; 4] {
    let mut sum = Vec4::ZERO;
    for texel in texels {
        sum += Vec4::from_array(texel.map(|byte| linear_of_byte[usize::from(byte)]));
    }
    let steps = sum * (LINEAR_STEPS as f32 / 4.0) + 0.5;
    let byte = |steps: f32| byte_of_linear[steps as usize];
    [byte(steps.x), byte(steps.y), byte(steps.z), mean(texels, 3)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colour_is_averaged_as_light_and_data_as_numbers() {
        let stripes = Image::from_fn(4, 1, |x, _| [[0, 0, 0, 255], [255; 4]][x as usize % 2]);
        assert_eq!(stripes.smaller_levels(Encoding::Color)[1].pixels, [[188, 188, 188, 255]]);
        assert_eq!(stripes.smaller_levels(Encoding::Data)[1].pixels, [[128, 128, 128, 255]]);
    }

    #[test]
    fn a_flat_colour_survives_every_level_of_an_odd_size() {
        for byte in 0..=255 {
            let levels = Image::filled(7, 3, [byte; 4]).smaller_levels(Encoding::Color);
            assert_eq!(levels, [Image::filled(3, 1, [byte; 4]), Image::filled(1, 1, [byte; 4])]);
        }
    }
}
