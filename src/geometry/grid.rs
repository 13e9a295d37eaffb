//! Values on a regular grid round a mesh, for blurring what lies on its surface whatever its triangles are like.

use std::ops::{AddAssign, Mul};

use glam::{USizeVec3, Vec3};

use super::Bounds;

/// Binomial weights, whose standard deviation is about 1.2 cells.
const BLUR: [f32; 7] = [1.0 / 64.0, 6.0 / 64.0, 15.0 / 64.0, 20.0 / 64.0, 15.0 / 64.0, 6.0 / 64.0, 1.0 / 64.0];
const BLUR_REACH: usize = BLUR.len() / 2;
/// The grid has this many empty cells on each side, into which the blur spreads.
const MARGIN: usize = BLUR_REACH + 2;
/// Cells are made larger where there would be more than this along a side.
const MOST_CELLS: f32 = 160.0;
/// The samples of a large triangle are this many cells apart.
const SAMPLE_SPACING: f32 = 0.7;

pub(crate) struct VoxelGrid<T> {
    /// Where the first value lies.
    origin: Vec3,
    pub cell: f32,
    pub size: USizeVec3,
    /// X runs fastest, then Y.
    pub values: Vec<T>,
}

impl<T: Copy + Default + AddAssign + Mul<f32, Output = T>> VoxelGrid<T> {
    pub fn around(bounds: Bounds, cell: f32) -> Self {
        let extent = (bounds.max - bounds.min).as_vec3();
        let cell = cell.max(extent.max_element() / MOST_CELLS).max(f32::MIN_POSITIVE);
        let size = (extent / cell).min(Vec3::splat(MOST_CELLS)).ceil().as_usizevec3() + 2 * MARGIN + 1;
        let origin = bounds.min.as_vec3() - cell * MARGIN as f32;
        Self { origin, cell, size, values: vec![T::default(); size.element_product()] }
    }

    /// A position, counted in cells from the first value.
    pub fn place(&self, position: Vec3) -> Vec3 {
        (position - self.origin) / self.cell
    }

    /// Spreads a value over a triangle: this much for each square cell of its area.
    pub fn add_triangle(&mut self, corners: [Vec3; 3], density: T) {
        let [start, end, apex] = longest_side_first(corners.map(|corner| self.place(corner)));
        let base = start.distance(end);
        let area = (end - start).cross(apex - start).length() / 2.0;
        if !area.is_normal() {
            return;
        }
        if base < SAMPLE_SPACING {
            return self.add((start + end + apex) / 3.0, density * area);
        }

        // Rows along the longest side, so that a sliver takes few samples.
        let rows = (2.0 * area / base / SAMPLE_SPACING).ceil();
        for row in 0..rows as usize {
            let rise = (row as f32 + 0.5) / rows;
            let from = start.lerp(apex, rise);
            let to = end.lerp(apex, rise);
            let samples = (base * (1.0 - rise) / SAMPLE_SPACING).ceil();
            let value = density * (2.0 * area * (1.0 - rise) / rows / samples);
            for sample in 0..samples as usize {
                self.add(from.lerp(to, (sample as f32 + 0.5) / samples), value);
            }
        }
    }

    fn add(&mut self, place: Vec3, value: T) {
        for (index, weight) in self.neighbours(place) {
            self.values[index] += value * weight;
        }
    }

    pub fn blur(&mut self) {
        let mut blurred = self.values.clone();
        // The margins are empty, so nothing spreads from the end of one row to the start of the next.
        for stride in [1, self.size.x, self.size.x * self.size.y] {
            blurred.fill(T::default());
            let reach = BLUR_REACH * stride;
            for (tap, weight) in BLUR.into_iter().enumerate() {
                let sources = &self.values[reach..self.values.len() - reach];
                for (target, &source) in blurred[tap * stride..].iter_mut().zip(sources) {
                    *target += source * weight;
                }
            }
            std::mem::swap(&mut self.values, &mut blurred);
        }
    }

    pub fn at(&self, position: Vec3) -> T {
        let mut sum = T::default();
        for (index, weight) in self.neighbours(self.place(position)) {
            sum += self.values[index] * weight;
        }
        sum
    }

    /// The eight values round a place, with their trilinear weights.
    fn neighbours(&self, place: Vec3) -> [(usize, f32); 8] {
        let corner = place.as_usizevec3().min(self.size - 2);
        let far = (place - corner.as_vec3()).clamp(Vec3::ZERO, Vec3::ONE);
        let near = 1.0 - far;
        let row = self.size.x;
        let layer = row * self.size.y;
        let first = corner.x + corner.y * row + corner.z * layer;
        [
            (first, near.x * near.y * near.z),
            (first + 1, far.x * near.y * near.z),
            (first + row, near.x * far.y * near.z),
            (first + row + 1, far.x * far.y * near.z),
            (first + layer, near.x * near.y * far.z),
            (first + layer + 1, far.x * near.y * far.z),
            (first + layer + row, near.x * far.y * far.z),
            (first + layer + row + 1, far.x * far.y * far.z),
        ]
    }
}

fn longest_side_first([a, b, c]: [Vec3; 3]) -> [Vec3; 3] {
    let [ab, bc, ca] = [a.distance_squared(b), b.distance_squared(c), c.distance_squared(a)];
    if ab >= bc.max(ca) {
        [a, b, c]
    } else if bc >= ca {
        [b, c, a]
    } else {
        [c, a, b]
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;

    #[test]
    fn a_triangle_of_any_shape_adds_its_area_and_the_blur_keeps_it() {
        for height in [1.0, 0.01] {
            let mut grid = VoxelGrid::<f32>::around(Bounds::of([DVec3::ZERO, DVec3::ONE]), 0.1);
            grid.add_triangle([Vec3::ZERO, Vec3::Y * height, Vec3::X], 1.0);
            grid.blur();
            let square_cells: f32 = grid.values.iter().sum();
            assert!((square_cells / (50.0 * height) - 1.0).abs() < 1e-3, "{square_cells}");
        }
    }
}
