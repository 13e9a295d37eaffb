//! Mipmaps.

use std::sync::LazyLock;

use glam::Vec4;

use super::Image;
use crate::color::{LINEAR_OF_BYTE, to_byte, to_display};

/// What an image's bytes mean, which decides how they are averaged and sampled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Encoding {
    /// sRGB colour.
    Color,
    /// Numbers: normals, masks, angles.
    Data,
}

/// Enough steps that the darkest sRGB bytes stay apart.
const LINEAR_STEPS: usize = 16383;
static BYTE_OF_LINEAR: LazyLock<Vec<u8>> =
    LazyLock::new(|| (0..=LINEAR_STEPS).map(|step| to_byte(to_display(step as f32 / LINEAR_STEPS as f32))).collect());

impl Image {
    /// Every level below this one, down to a single texel.
    pub(crate) fn smaller_levels(&self, encoding: Encoding) -> Vec<Self> {
        std::iter::successors(self.halved(encoding), |level| level.halved(encoding)).collect()
    }

    fn halved(&self, encoding: Encoding) -> Option<Self> {
        if self.pixels.len() <= 1 {
            return None;
        }
        let (width, height) = ((self.width / 2).max(1), (self.height / 2).max(1));
        // Spreading the pairs over an odd size keeps the level centred on the one above.
        let pair = |index: u32, from: u32, to: u32| {
            let first = index * 2 + u32::from(from > to * 2 && index * 2 >= to);
            [first.min(from - 1) as usize, (first + 1).min(from - 1) as usize]
        };
        let (linear_of_byte, byte_of_linear) = (&*LINEAR_OF_BYTE, &*BYTE_OF_LINEAR);
        let mut pixels = Vec::with_capacity(width as usize * height as usize);
        for y in 0..height {
            let [upper, lower] = pair(y, self.height, height).map(|y| self.row(y as u32));
            pixels.extend((0..width).map(|x| {
                let [left, right] = pair(x, self.width, width);
                let texels = [upper[left], upper[right], lower[left], lower[right]];
                let mean = |channel: usize| {
                    ((texels.iter().map(|texel| u32::from(texel[channel])).sum::<u32>() + 2) / 4) as u8
                };
                if encoding == Encoding::Data {
                    return [mean(0), mean(1), mean(2), mean(3)];
                }
                let linear = |texel: [u8; 4]| Vec4::from_array(texel.map(|byte| linear_of_byte[usize::from(byte)]));
                let steps = texels.into_iter().map(linear).sum::<Vec4>() * (LINEAR_STEPS as f32 / 4.0) + 0.5;
                let byte = |steps: f32| byte_of_linear[steps as usize];
                [byte(steps.x), byte(steps.y), byte(steps.z), mean(3)]
            }));
        }
        Some(Self { width, height, pixels })
    }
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
