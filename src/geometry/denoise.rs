//! Smoother normals for a scan, whose small bumps would break each band of light into flecks.

use glam::{FloatExt, Vec3, Vec4};

use super::Bounds;
use super::grid::VoxelGrid;
use super::mesh::{Primitive, longest_side};

/// A mesh with fewer triangles has no bumps that were not meant.
pub(crate) const FEWEST_TRIANGLES: usize = 8_000;
/// About this many triangles are asked whether the mesh is noisy.
const JUDGED_TRIANGLES: usize = 4_000;
/// A normal that is between 6 and 35 degrees off the mean lies on a bump. Further off, it lies on a feature.
const BUMP_COSINES: std::ops::Range<f32> = 0.82..0.9945;
/// A mesh is noisy if bumps cover this share of it.
const NOISY_SHARE: f32 = 0.3;
/// The mean normal comes to be trusted over this range of its length. It is short on thin parts and at sharp edges.
const TRUSTED_LENGTHS: (f32, f32) = (0.35, 0.7);
/// The mean normal also comes to be trusted over this range of its cosine with the vertex's own normal.
const TRUSTED_COSINES: (f32, f32) = (0.1, 0.6);
/// The height of a bump, as a share of the radius.
const BUMP_HEIGHT: f32 = 0.6;

/// The mean direction of the surface round each point.
pub(crate) struct MeanNormals {
    /// The sum of the normals by area, and the area.
    grid: VoxelGrid<Vec4>,
}

impl MeanNormals {
    /// Averages the normals over about `radius`. Returns `None` unless the mesh is covered in bumps smaller than that.
    ///
    /// `drawn` is the same surface as `primitives`, but may have fewer triangles.
    pub fn if_noisy(primitives: &[&Primitive], drawn: &[&Primitive], bounds: Bounds, radius: f32) -> Option<Self> {
        let mut grid = VoxelGrid::around(bounds, radius);
        // A modelled object has few fine triangles, and is told apart here before the grid is filled.
        let fine_share = share_of_area(primitives, |primitive, triangle| is_fine(primitive, triangle, grid.cell));
        if fine_share < NOISY_SHARE {
            return None;
        }

        for primitive in drawn {
            for triangle in primitive.triangles() {
                let normal: Vec3 = triangle.iter().map(|&corner| primitive.normals[corner as usize]).sum();
                grid.add_triangle(primitive.corners(triangle), (normal / 3.0).extend(1.0));
            }
        }
        grid.blur();

        let mean = Self { grid };
        let bumpy_share = share_of_area(primitives, |primitive, triangle| {
            let vertex = triangle[0] as usize;
            let cosine = mean.at(primitive.positions[vertex]).normalize_or_zero().dot(primitive.normals[vertex]);
            is_fine(primitive, triangle, mean.grid.cell) && BUMP_COSINES.contains(&cosine)
        });
        (bumpy_share >= NOISY_SHARE).then_some(mean)
    }

    fn at(&self, position: Vec3) -> Vec3 {
        let sum = self.grid.at(position);
        sum.truncate() / sum.w.max(f32::MIN_POSITIVE)
    }

    /// The normal that a vertex is shaded by: the mean where that is trusted, and otherwise the vertex's own.
    pub fn smoothed(&self, position: Vec3, normal: Vec3) -> Vec3 {
        let mean = self.at(position);
        let direction = mean.normalize_or(normal);
        let trust = ramp(TRUSTED_LENGTHS, mean.length()) * ramp(TRUSTED_COSINES, direction.dot(normal));
        normal.lerp(direction, trust).normalize_or(normal)
    }

    /// How far the bumps that were smoothed away may stand up. They should cast no shadows either.
    pub fn bump_height(&self) -> f32 {
        BUMP_HEIGHT * self.grid.cell
    }
}

fn ramp((from, to): (f32, f32), value: f32) -> f32 {
    f32::inverse_lerp(from, to, value).clamp(0.0, 1.0)
}

fn is_fine(primitive: &Primitive, triangle: &[u32; 3], radius: f32) -> bool {
    longest_side(primitive.corners(triangle)) < radius
}

/// Estimated from a sample of the triangles.
fn share_of_area(primitives: &[&Primitive], counts: impl Fn(&Primitive, &[u32; 3]) -> bool) -> f32 {
    let triangle_count: usize = primitives.iter().map(|primitive| primitive.triangles().len()).sum();
    // An odd step takes both halves of quads.
    let step = (triangle_count / JUDGED_TRIANGLES) | 1;
    let mut counted = 0.0;
    let mut whole = f32::MIN_POSITIVE;
    for primitive in primitives {
        for triangle in primitive.triangles().iter().step_by(step) {
            let area = primitive.area(triangle);
            whole += area;
            if counts(primitive, triangle) {
                counted += area;
            }
        }
    }
    counted / whole
}
