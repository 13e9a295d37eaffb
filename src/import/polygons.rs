//! Polygons to triangles.

use earcut::Earcut;
use glam::{DVec3, Vec3};

use crate::geometry::normals::area_normal;

/// Ear clipping takes cubic time on an outline that keeps crossing itself.
pub(super) const MOST_CONCAVE_CORNERS: usize = 10_000;

/// Cuts polygons again where a fan from the first corner does not cover them.
#[derive(Default)]
pub(super) struct Cutter {
    earcut: Earcut<f64>,
    outline: Vec<u32>,
    cut: Vec<u32>,
}

impl Cutter {
    /// Rewrites the triangles of one polygon's `fan`, keeping its winding. False if it has too many corners for that.
    pub fn recut(&mut self, fan: &mut [[u32; 3]], positions: &[Vec3]) -> bool {
        let area = |triangle: &[u32; 3]| area_normal(triangle.map(|vertex| positions[vertex as usize]));
        let Some(normal) = fan.iter().map(area).sum::<DVec3>().try_normalize() else { return true };
        if fan.iter().all(|triangle| area(triangle).dot(normal) > 0.0) {
            return true;
        } else if fan.len() + 2 > MOST_CONCAVE_CORNERS {
            return false;
        }
        self.outline.clear();
        self.outline.extend(fan[0][..2].iter().chain(fan.iter().map(|triangle| &triangle[2])));
        let first = positions[self.outline[0] as usize].as_dvec3();
        let offsets = self.outline.iter().map(|&vertex| positions[vertex as usize].as_dvec3() - first);
        // Onto the nearest coordinate plane, where points that coincide or line up still do so exactly.
        let axis = normal.abs().max_position();
        self.earcut.earcut(offsets.map(|offset| [offset[(axis + 1) % 3], offset[(axis + 2) % 3]]), &[], &mut self.cut);
        // Corners in a straight line may be skipped, which leaves fewer triangles.
        fan.fill([self.outline[0]; 3]);
        for (triangle, corners) in fan.iter_mut().zip(self.cut.as_chunks::<3>().0) {
            *triangle = corners.map(|corner| self.outline[corner as usize]);
            if area(triangle).dot(normal) < 0.0 {
                triangle.swap(1, 2);
            }
        }
        true
    }
}
