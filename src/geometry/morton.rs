//! A grid whose cells are numbered along a Morton curve, so that those with near numbers lie near each other.

use glam::{UVec3, Vec3};

use super::bounds::Bounds;

pub(super) struct MortonGrid {
    min: Vec3,
    cells_per_unit: f32,
    /// For each cell along an axis, its number with the bits spread to every third place.
    spreads: Vec<u32>,
}

impl MortonGrid {
    /// The grid has 2 to the power of `bits` cells along each axis.
    pub fn new(bounds: Bounds, bits: u32) -> Self {
        let last_cell = (1 << bits) - 1;
        let spread = |cell: u32| (0..bits).map(|bit| (cell >> bit & 1) << (3 * bit)).sum();
        Self {
            min: bounds.min.as_vec3(),
            cells_per_unit: last_cell as f32 / (bounds.max - bounds.min).max_element() as f32,
            spreads: (0..=last_cell).map(spread).collect(),
        }
    }

    pub fn cell_count(&self) -> usize {
        self.spreads.len().pow(3)
    }

    pub fn cell(&self, position: Vec3) -> u32 {
        let last_cell = UVec3::splat(self.spreads.len() as u32 - 1);
        let cell = ((position - self.min) * self.cells_per_unit).as_uvec3().min(last_cell);
        let [x, y, z] = cell.to_array().map(|index| self.spreads[index as usize]);
        x << 2 | z << 1 | y
    }
}
