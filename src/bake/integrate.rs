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
pub(super) fn heights(slopes: &[Vec2], [width, height]: [u32; 2], tiles: bool) -> Vec<f32> {
    let at = |x: u32, y: u32| slopes[y as usize * width as usize + x as usize];
    let divergence = |x: u32, y: u32| {
        let ([left, right], [above, below]) = (neighbours(x, width, tiles), neighbours(y, height, tiles));
        // The slope across the wall between two texels; nothing crosses the map's edge.
        let across = |other: (u32, u32), axis: usize| {
            if other == (x, y) { 0.0 } else { (at(x, y)[axis] + at(other.0, other.1)[axis]) / 2.0 }
        };
        across((right, y), 0) - across((left, y), 0) + across((x, below), 1) - across((x, above), 1)
    };
    let mut values: Vec<f32> = (0..height).flat_map(|y| (0..width).map(move |x| divergence(x, y))).collect();
    let (width, height) = (width as usize, height as usize);

    transform_rows(&mut values, width, tiles, false);
    let mut columns = transposed(&values, width);
    transform_rows(&mut columns, height, tiles, false);
    let eigenvalue = |frequency: usize, count: usize| {
        -4.0 * (PI * frequency as f32 / count as f32 / if tiles { 1.0 } else { 2.0 }).sin().powi(2)
    };
    for (index, value) in columns.iter_mut().enumerate() {
        *value = if index == 0 {
            0.0
        } else {
            *value / (eigenvalue(index / height, width) + eigenvalue(index % height, height))
        };
    }
    transform_rows(&mut columns, height, tiles, true);
    values = transposed(&columns, height);
    transform_rows(&mut values, width, tiles, true);
    values
}

fn transposed(values: &[f32], width: usize) -> Vec<f32> {
    (0..width).flat_map(|x| values[x..].iter().step_by(width).copied()).collect()
}

/// The real transform in which the second difference is diagonal: Hartley's if the rows tile, else the cosine transform.
fn transform_rows(values: &mut [f32], width: usize, tiles: bool, inverse: bool) {
    let length = if tiles { width } else { 2 * width };
    let fft = FftPlanner::new().plan_fft_forward(length);
    let half_texel: Vec<Complex32> =
        (0..width).map(|frequency| Complex32::cis(-PI * frequency as f32 / length as f32)).collect();
    let scale = if inverse { 1.0 / width as f32 } else { 1.0 };
    values.par_chunks_mut(width).for_each(|row| {
        let mut buffer = vec![Complex32::ZERO; length];
        for (index, &value) in row.iter().enumerate() {
            buffer[index] = if inverse && !tiles {
                half_texel[index] * value * if index == 0 { 1.0 } else { 2.0 }
            } else {
                value.into()
            };
        }
        fft.process(&mut buffer);
        for ((value, result), shift) in row.iter_mut().zip(buffer).zip(&half_texel) {
            *value = scale
                * if tiles {
                    result.re - result.im
                } else if inverse {
                    result.re
                } else {
                    (result * shift).re
                };
        }
    });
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
