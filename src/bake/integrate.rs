//! Heights from slopes: the least-squares fit, which is a Poisson equation, solved exactly in the frequency domain.

use std::f32::consts::PI;

use glam::Vec2;
use rayon::prelude::*;
use rustfft::FftPlanner;
use rustfft::num_complex::Complex32;

/// The texels before and after one along an axis. Without tiling, an end is its own neighbour.
pub(super) fn neighbours(index: u32, count: u32, tiles: bool) -> [u32; 2] {
    if tiles {
        [(index + count - 1) % count, (index + 1) % count]
    } else {
        [index.saturating_sub(1), (index + 1).min(count - 1)]
    }
}

/// `slopes` are rises for each texel, rightwards and downwards. The heights' mean is 0.
pub(super) fn heights(slopes: &[Vec2], size: [u32; 2], tiles: bool) -> Vec<f32> {
    let [width, height] = size.map(|side| side as usize);
    let (forward, inverse) = if tiles {
        (Transform::Hartley, Transform::InverseHartley)
    } else {
        (Transform::Cosine, Transform::InverseCosine)
    };

    let mut rows = divergence(slopes, size, tiles);
    forward.apply_to_rows(&mut rows, width);
    let mut columns = transposed(&rows, width);
    forward.apply_to_rows(&mut columns, height);

    columns[0] = 0.0;
    for (index, value) in columns.iter_mut().enumerate().skip(1) {
        *value /= forward.eigenvalue(index / height, width) + forward.eigenvalue(index % height, height);
    }

    inverse.apply_to_rows(&mut columns, height);
    rows = transposed(&columns, height);
    inverse.apply_to_rows(&mut rows, width);
    rows
}

fn divergence(slopes: &[Vec2], [width, height]: [u32; 2], tiles: bool) -> Vec<f32> {
    let at = |(x, y): (u32, u32)| slopes[y as usize * width as usize + x as usize];
    let mut values = Vec::with_capacity(slopes.len());
    for y in 0..height {
        for x in 0..width {
            let [left, right] = neighbours(x, width, tiles);
            let [above, below] = neighbours(y, height, tiles);
            // The slope at the wall between two texels; nothing crosses the map's edge.
            let towards = |other| if other == (x, y) { Vec2::ZERO } else { (at((x, y)) + at(other)) / 2.0 };
            values.push(towards((right, y)).x - towards((left, y)).x + towards((x, below)).y - towards((x, above)).y);
        }
    }
    values
}

fn transposed(values: &[f32], width: usize) -> Vec<f32> {
    (0..width).flat_map(|x| values[x..].iter().step_by(width).copied()).collect()
}

/// The real transforms in which the second difference is diagonal: Hartley's if the rows tile, else the cosine transform.
#[derive(Clone, Copy)]
enum Transform {
    Hartley,
    InverseHartley,
    Cosine,
    InverseCosine,
}

impl Transform {
    /// A cosine transform is of the row followed by its mirror image.
    fn period(self, width: usize) -> usize {
        match self {
            Self::Hartley | Self::InverseHartley => width,
            Self::Cosine | Self::InverseCosine => 2 * width,
        }
    }

    /// Returns the second difference's eigenvalue at a frequency.
    fn eigenvalue(self, frequency: usize, width: usize) -> f32 {
        -4.0 * (PI * frequency as f32 / self.period(width) as f32).sin().powi(2)
    }

    fn apply_to_rows(self, values: &mut [f32], width: usize) {
        let period = self.period(width);
        let fft = FftPlanner::new().plan_fft_forward(period);
        let half_texel: Vec<Complex32> =
            (0..width).map(|frequency| Complex32::cis(-PI * frequency as f32 / period as f32)).collect();
        let scale = 1.0 / width as f32;
        values.par_chunks_mut(width).for_each(|row| {
            let mut buffer = vec![Complex32::ZERO; period];
            for (index, &value) in row.iter().enumerate() {
                buffer[index] = match self {
                    Self::InverseCosine if index > 0 => half_texel[index] * value * 2.0,
                    _ => value.into(),
                };
            }
            fft.process(&mut buffer);
            for (index, value) in row.iter_mut().enumerate() {
                let result = buffer[index];
                *value = match self {
                    Self::Hartley => result.re - result.im,
                    Self::InverseHartley => scale * (result.re - result.im),
                    Self::Cosine => (result * half_texel[index]).re,
                    Self::InverseCosine => scale * result.re,
                };
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn worst_error(size: [u32; 2], tiles: bool, field: impl Fn(f32, f32) -> f32) -> f32 {
        let places: Vec<(f32, f32)> =
            (0..size[1]).flat_map(|y| (0..size[0]).map(move |x| (x as f32, y as f32))).collect();
        let slope = |&(x, y): &(f32, f32)| {
            Vec2::new(field(x + 0.05, y) - field(x - 0.05, y), field(x, y + 0.05) - field(x, y - 0.05)) / 0.1
        };
        let found = heights(&places.iter().map(slope).collect::<Vec<_>>(), size, tiles);
        let mean = places.iter().map(|&(x, y)| field(x, y)).sum::<f32>() / places.len() as f32;
        places.iter().zip(found).map(|(&(x, y), found)| (found - (field(x, y) - mean)).abs()).fold(0.0, f32::max)
    }

    #[test]
    fn tiling_waves_come_back_at_any_size() {
        assert!(
            worst_error([75, 47], true, |x, y| 5.0 * (x / 75.0 * 2.0 * PI).sin()
                + 3.0 * (y / 47.0 * 4.0 * PI + 1.0).cos())
                < 0.03
        );
    }

    #[test]
    fn a_tilted_bowl_comes_back_without_tiling() {
        assert!(worst_error([40, 33], false, |x, y| 0.5 * x - 0.01 * (y - 9.0) * (y - 9.0) + 0.004 * x * y) < 0.01);
    }
}
