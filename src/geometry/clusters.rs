//! Patches of triangles that face about the same way, so that those turned from the viewer need not be drawn at all.
//!
//! That leaves a quarter fewer triangles to set up. The test runs on the CPU, which can join neighbouring clusters into
//! one draw; with smaller clusters, the draws cost all that is saved.

use std::ops::Range;

use glam::{Vec3, Vec4};
use rayon::prelude::*;

use super::bounds::Bounds;
use super::mesh::Primitive;
use super::morton::MortonGrid;

const TRIANGLES: usize = 96;
/// The grid that triangles are sorted in has 2 to this power cells along each axis.
const CELL_BITS: u32 = 9;

/// A bounding sphere and a cone of normals.
#[derive(Clone, Copy)]
struct Cluster {
    centre: Vec3,
    radius: f32,
    axis: Vec3,
    /// The sine of the widest angle between the axis and a face's normal.
    sine: f32,
}

/// The clusters of a run of triangles, in order.
#[derive(Default)]
pub(crate) struct Clusters {
    clusters: Vec<Cluster>,
    triangles: usize,
}

/// Sorts triangles by the way they face and then along a Morton curve, so that each run of them makes a good cluster.
/// Within a run they keep the order that they had.
pub(super) fn sorted(primitive: &Primitive, triangles: &[[u32; 3]]) -> Vec<[u32; 3]> {
    let bounds = Bounds::of_positions(&primitive.positions);
    let grid = MortonGrid::new(bounds, CELL_BITS);

    let key = |corners: &[u32; 3]| {
        let sum = |values: &[Vec3]| corners.iter().map(|&corner| values[corner as usize]).sum::<Vec3>();
        let normal = sum(&primitive.normals);
        let axis = normal.abs().max_position();
        let cube_face = 2 * axis as u32 + u32::from(normal[axis] < 0.0);

        let centre = sum(&primitive.positions) / 3.0;
        cube_face << (3 * CELL_BITS) | grid.cell(centre)
    };
    let mut order: Vec<(u32, u32)> =
        triangles.par_iter().enumerate().map(|(index, corners)| (key(corners), index as u32)).collect();
    order.par_sort_unstable();
    order.par_chunks_mut(TRIANGLES).for_each(|cluster| cluster.sort_unstable_by_key(|&(_, index)| index));
    order.into_iter().map(|(_, index)| triangles[index as usize]).collect()
}

impl Cluster {
    fn of(primitive: &Primitive, triangles: &[[u32; 3]], origin: Vec3) -> Self {
        /// This exceeds any sine, which suits a cone that opens past 90 degrees and so never faces away.
        const NEVER_CULLED: f32 = 2.0;
        const ROUNDING: f32 = 1e-3;
        let mut bounds = Bounds::EMPTY;
        let mut normals = Vec::with_capacity(triangles.len());
        for triangle in triangles {
            let [a, b, c] = primitive.corners(triangle).map(|corner| corner - origin);
            for corner in [a, b, c] {
                bounds.include(corner.as_dvec3());
            }
            if let Some(normal) = (b - a).as_dvec3().cross((c - a).as_dvec3()).try_normalize() {
                normals.push(normal.as_vec3());
            }
        }

        let axis = normals.iter().sum::<Vec3>().normalize_or_zero();
        let cosine = normals.iter().map(|normal| normal.dot(axis)).fold(1.0, f32::min);
        let sine = if cosine > 0.0 { (1.0 - cosine * cosine).sqrt() + ROUNDING } else { NEVER_CULLED };
        Self { centre: bounds.centre().as_vec3(), radius: bounds.radius() as f32, axis, sine }
    }

    fn faces_away_from(&self, viewer: Vec4) -> bool {
        let away = self.centre * viewer.w - viewer.truncate();
        away.dot(self.axis) > self.sine * away.length() + self.radius * viewer.w
    }
}

impl Clusters {
    /// Positions are measured from `origin`.
    pub fn of(primitive: &Primitive, triangles: &[[u32; 3]], origin: Vec3) -> Self {
        let clusters = triangles.par_chunks(TRIANGLES).map(|run| Cluster::of(primitive, run, origin)).collect();
        Self { clusters, triangles: triangles.len() }
    }

    pub fn count(&self) -> usize {
        self.clusters.len()
    }

    /// The ranges of indices that hold every triangle facing `viewer`, which is homogeneous.
    pub fn facing(&self, viewer: Vec4) -> Vec<Range<u32>> {
        let first_index = |cluster: usize| 3 * (cluster * TRIANGLES).min(self.triangles) as u32;
        let mut ranges: Vec<Range<u32>> = Vec::new();
        for (index, cluster) in self.clusters.iter().enumerate() {
            // A model that is scaled flat has no viewer in its own space.
            if viewer.is_finite() && cluster.faces_away_from(viewer) {
                continue;
            }
            let range = first_index(index)..first_index(index + 1);
            match ranges.last_mut() {
                Some(last) if last.end == range.start => last.end = range.end,
                _ => ranges.push(range),
            }
        }
        ranges
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_triangle_that_faces_the_viewer_is_lost_and_many_others_are() {
        let knot = crate::asset::shapes::build("knot:512").unwrap().meshes.remove(0).primitives.remove(0);
        let triangles = sorted(&knot, knot.triangles());
        let clusters = Clusters::of(&knot, &triangles, Vec3::ZERO);
        for viewer in [Vec4::new(3.0, 1.0, 5.0, 1.0), Vec4::new(0.1, 0.0, 0.2, 1.0), Vec4::new(0.0, -2.0, 0.0, 0.0)] {
            let ranges = clusters.facing(viewer);
            for (corners, index) in triangles.iter().zip((0..).step_by(3)) {
                let [a, b, c] = corners.map(|corner| knot.positions[corner as usize]);
                assert!(
                    (b - a).cross(c - a).dot(viewer.truncate() - a * viewer.w) <= 0.0
                        || ranges.iter().any(|range| range.contains(&index))
                );
            }
            assert!(ranges.iter().map(Range::len).sum::<usize>() < knot.indices.len() * 9 / 10);
        }
    }
}
