//! The mean of each square of pixels, for supersampling.

use rayon::prelude::*;

use super::Image;

impl Image {
    /// A picture of `size`, from the squares of `factor` pixels that start at `corner`.
    ///
    /// As in a multisample resolve, it is premultiplied display values that are averaged.
    pub(crate) fn downsampled(&self, corner: [u32; 2], size: [u32; 2], factor: u32) -> Self {
        let [width, height] = size;
        let mut result = Self::filled(width, height, [0; 4]);
        result.pixels.par_chunks_mut(width as usize).zip(0..height).for_each(|(row, y)| {
            let top = corner[1] + y * factor;
            if factor == 1 {
                row.copy_from_slice(&self.row(top)[corner[0] as usize..][..width as usize]);
                return;
            }
            for (pixel, x) in row.iter_mut().zip(0..) {
                *pixel = self.mean_of_square(corner[0] + x * factor, top, factor);
            }
        });
        result
    }

    /// The same, from the middle pixel of each square, for values that must not be mixed.
    pub(crate) fn decimated(&self, corner: [u32; 2], [width, height]: [u32; 2], factor: u32) -> Self {
        let middle = |start: u32, index: u32| start + index * factor + factor / 2;
        Self::from_fn(width, height, |x, y| self.pixel(middle(corner[0], x), middle(corner[1], y)))
    }

    fn mean_of_square(&self, left: u32, top: u32, side: u32) -> [u8; 4] {
        let mut weighted = [0_u32; 3];
        let mut total_alpha = 0;
        for y in top..top + side {
            for &[red, green, blue, alpha] in &self.row(y)[left as usize..][..side as usize] {
                for (sum, channel) in weighted.iter_mut().zip([red, green, blue]) {
                    *sum += u32::from(channel) * u32::from(alpha);
                }
                total_alpha += u32::from(alpha);
            }
        }
        let alpha = rounded_ratio(total_alpha, side * side);
        if alpha == 0 {
            return [0; 4];
        }
        let [red, green, blue] = weighted.map(|sum| rounded_ratio(sum, total_alpha));
        [red, green, blue, alpha]
    }

    /// Gives each pixel that shows the nearest of `palette`'s colours, by the measure of `finish.frag`.
    pub(crate) fn snap_to_palette(&mut self, palette: &[[u8; 4]]) {
        const ERROR_WEIGHTS: [u32; 3] = [3, 4, 2];
        self.pixels.par_iter_mut().filter(|[.., alpha]| *alpha > 0).for_each(|pixel| {
            let error = |entry: &&[u8; 4]| -> u32 {
                (0..3)
                    .map(|channel| ERROR_WEIGHTS[channel] * u32::from(entry[channel].abs_diff(pixel[channel])).pow(2))
                    .sum()
            };
            if let Some(nearest) = palette.iter().min_by_key(error) {
                pixel[..3].copy_from_slice(&nearest[..3]);
            }
        });
    }
}

fn rounded_ratio(numerator: u32, denominator: u32) -> u8 {
    ((numerator + denominator / 2) / denominator) as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clear_pixels_thin_a_colour_without_darkening_it() {
        let image = Image::from_fn(5, 3, |x, y| if (x, y) == (1, 1) { [200, 100, 0, 255] } else { [0; 4] });
        assert_eq!(image.downsampled([1, 1], [2, 1], 2).pixels, [[200, 100, 0, 64], [0; 4]]);
    }
}
