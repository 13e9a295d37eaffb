//! Polygons to triangles.

use earcut::Earcut;
use glam::{DVec3, Vec3};

use crate::geometry::normals::area_normal;

/// Ear clipping takes cubic time on an outline that keeps crossing itself.
pub(super) const MOST_CONCAVE_CORNERS: usize = 10_000;

/// Cuts polygons again where a fan from the first corner does not cover them. It keeps its buffers between them.
#[derive(Default)]
pub(super) struct Triangulator {
    earcut: Earcut<f64>,
    /// The polygon's vertices.
    outline: Vec<u32>,
    /// Triangles, as places in `outline`.
    ears: Vec<u32>,
}

impl Triangulator {
    /// Rewrites the triangles of one polygon's `fan`, keeping its winding. False if it has too many corners for that.
    pub fn recut(&mut self, fan: &mut [[u32; 3]], positions: &[Vec3]) -> bool {
        let area = |triangle: &[u32; 3]| area_normal(triangle.map(|vertex| positions[vertex as usize]));
        let Some(normal) = fan.iter().map(area).sum::<DVec3>().try_normalize() else { return true };
        if fan.iter().all(|triangle| area(triangle).dot(normal) > 0.0) {
            return true;
        }
        if fan.len() + 2 > MOST_CONCAVE_CORNERS {
            return false;
        }

        self.outline.clear();
        self.outline.extend(&fan[0][..2]);
        self.outline.extend(fan.iter().map(|triangle| triangle[2]));

        // Onto the nearest coordinate plane, where points that coincide or line up still do so exactly.
        let axis = normal.abs().max_position();
        let origin = positions[self.outline[0] as usize].as_dvec3();
        let flatten = |&vertex: &u32| {
            let offset = positions[vertex as usize].as_dvec3() - origin;
            [offset[(axis + 1) % 3], offset[(axis + 2) % 3]]
        };
        self.earcut.earcut(self.outline.iter().map(flatten), &[], &mut self.ears);

        // Corners in a straight line may be skipped, which leaves fewer triangles.
        fan.fill([self.outline[0]; 3]);
        for (triangle, ear) in fan.iter_mut().zip(self.ears.as_chunks::<3>().0) {
            *triangle = ear.map(|corner| self.outline[corner as usize]);
            if area(triangle).dot(normal) < 0.0 {
                triangle.swap(1, 2);
            }
        }
        true
    }
}

/// The triangles of a strip, all wound like the first.
pub(super) fn strip_triangles(strip: &[u32]) -> impl Iterator<Item = [u32; 3]> {
    strip
        .windows(3)
        .enumerate()
        .map(|(index, run)| if index % 2 == 0 { [run[0], run[1], run[2]] } else { [run[0], run[2], run[1]] })
}
