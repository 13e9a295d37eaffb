//! Patches of triangles that face about the same way, so that those turned from the viewer need not be drawn at all.
//!
//! The test runs on the CPU, which can join neighbouring patches into one draw. A few hundred tests cost microseconds.

use std::ops::Range;

use glam::{Vec3, Vec4};
use rayon::prelude::*;

use crate::geometry::Bounds;
use crate::geometry::mesh::Primitive;

const TRIANGLES: usize = 96;

#[derive(Clone, Copy)]
struct Cluster {
    centre: Vec3,
    radius: f32,
    axis: Vec3,
    /// Of the widest angle between the axis and a face's normal; more than 1 where that passes 90 degrees.
    sine: f32,
}

/// The clusters of a run of triangles, in order.
#[derive(Default)]
pub(crate) struct Clusters {
    clusters: Vec<Cluster>,
    triangles: usize,
}

/// Spreads 9 bits out to every third bit.
fn spread(bits: u32) -> u32 {
    (0..9).map(|bit| (bits >> bit & 1) << (3 * bit)).sum()
}

/// Sorts triangles by the way they face and then along a Z-order curve, so that each run of them makes a good cluster.
/// The runs keep the order that they had among themselves.
pub(crate) fn gather(primitive: &Primitive, triangles: &[[u32; 3]]) -> Vec<[u32; 3]> {
    let bounds = Bounds::of(primitive.positions.iter().map(|position| position.as_dvec3()));
    let (min, scale) = (bounds.min.as_vec3(), 511.0 / (bounds.max - bounds.min).max_element() as f32);
    let spreads: [u32; 512] = std::array::from_fn(|bits| spread(bits as u32));
    let key = |corners: &[u32; 3]| {
        let sum = |values: &[Vec3]| corners.iter().map(|&corner| values[corner as usize]).sum::<Vec3>();
        let (normal, cell) = (
            sum(&primitive.normals),
            ((sum(&primitive.positions) / 3.0 - min) * scale).as_uvec3().min(glam::UVec3::splat(511)),
        );
        let axis = normal.abs().max_position();
        let side = 2 * axis as u32 + u32::from(normal[axis] < 0.0);
        side << 27 | spreads[cell.x as usize] << 2 | spreads[cell.z as usize] << 1 | spreads[cell.y as usize]
    };
    let mut order: Vec<(u32, u32)> =
        triangles.par_iter().enumerate().map(|(index, corners)| (key(corners), index as u32)).collect();
    order.par_sort_unstable();
    order.par_chunks_mut(TRIANGLES).for_each(|cluster| cluster.sort_unstable_by_key(|&(_, index)| index));
    order.into_iter().map(|(_, index)| triangles[index as usize]).collect()
}

impl Clusters {
    /// Positions are measured from `origin`.
    pub fn of(primitive: &Primitive, triangles: &[[u32; 3]], origin: Vec3) -> Self {
        let cluster = |triangles: &[[u32; 3]]| {
            let faces =
                || triangles.iter().map(|corners| corners.map(|corner| primitive.positions[corner as usize] - origin));
            let normals: Vec<Vec3> = faces()
                .filter_map(|[a, b, c]| (b - a).as_dvec3().cross((c - a).into()).try_normalize())
                .map(|normal| normal.as_vec3())
                .collect();
            let axis = normals.iter().sum::<Vec3>().normalize_or_zero();
            let cosine = normals.iter().map(|normal| normal.dot(axis)).fold(1.0, f32::min);
            let bounds = Bounds::of(faces().flatten().map(|corner| corner.as_dvec3()));
            let sine = if cosine > 0.0 { (1.0 - cosine * cosine).sqrt() + 1e-3 } else { 2.0 };
            Cluster { centre: bounds.centre().as_vec3(), radius: bounds.radius() as f32, axis, sine }
        };
        Self { clusters: triangles.par_chunks(TRIANGLES).map(cluster).collect(), triangles: triangles.len() }
    }

    /// The ranges of indices that hold every triangle facing `viewer`: a position with w = 1, or a direction towards it.
    /// `None` where there are no clusters, or so many tests and draws that the CPU would hold a GPU up.
    pub fn facing(&self, viewer: Vec4, instances: usize) -> Option<Vec<Range<u32>>> {
        const MOST_TESTS: usize = 1 << 16;
        if !(1..=MOST_TESTS).contains(&(self.clusters.len() * instances)) || !viewer.is_finite() {
            return None;
        }
        let mut ranges: Vec<Range<u32>> = Vec::new();
        for (index, cluster) in self.clusters.iter().enumerate() {
            let away = cluster.centre * viewer.w - viewer.truncate();
            if away.dot(cluster.axis) > cluster.sine * away.length() + cluster.radius * viewer.w {
                continue;
            }
            let [start, end] = [index, index + 1].map(|index| 3 * (index * TRIANGLES).min(self.triangles) as u32);
            match ranges.last_mut() {
                Some(last) if last.end == start => last.end = end,
                _ => ranges.push(start..end),
            }
        }
        Some(ranges)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_triangle_that_faces_the_viewer_is_lost_and_many_others_are() {
        let knot = crate::asset::shapes::build("knot:512").unwrap().meshes.remove(0).primitives.remove(0);
        let triangles = gather(&knot, knot.triangles());
        let clusters = Clusters::of(&knot, &triangles, Vec3::ZERO);
        for viewer in [Vec4::new(3.0, 1.0, 5.0, 1.0), Vec4::new(0.1, 0.0, 0.2, 1.0), Vec4::new(0.0, -2.0, 0.0, 0.0)] {
            let ranges = clusters.facing(viewer, 1).unwrap();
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
