//! Some triangles in the world, and which way they face.

use std::borrow::Cow;
use std::collections::BTreeMap;

use glam::{DMat4, DVec3, Vec3};

use crate::geometry::Bounds;
use crate::geometry::normals::area_normal;
use crate::geometry::union_find::UnionFind;
use crate::geometry::weld::Fans;

/// A patch faces inwards if its flux is below this.
const INWARD_FLUX: f64 = -0.05;
/// A surface and its shell nearly cancel, so a patch of more flux than this does not hold both.
const MIXED_FLUX: f64 = 0.25;
/// Where a patch holds a surface and its shell, each has at least this share of the area.
const LEAST_SHARE: f64 = 0.25;
/// A larger patch is a scan, which has no shell and would be slow to weld.
const MOST_DIVIDED: usize = 200_000;
/// A patch is flat if its volume is below this share of its area times its radius, as that is only rounding error.
const FLAT: f64 = 1e-5;

/// Triangles of one material.
#[derive(Clone)]
pub(in crate::import) struct MaterialPatch<'a> {
    pub positions: &'a [Vec3],
    pub triangles: Cow<'a, [[u32; 3]]>,
    pub to_world: DMat4,
    pub material: usize,
    /// The name of its material or mesh says that it is an outline.
    pub is_named_outline: bool,
    /// It has vertex colours or UVs, by which a part of it can look like an outline.
    pub is_decorated: bool,
}

pub(super) struct Measures {
    pub bounds: Bounds,
    pub area: f64,
    /// How far the triangles face away from their centre: 1 for a convex solid, and -1 for one inside out.
    flux: f64,
}

impl Measures {
    pub fn faces_inwards(&self) -> bool {
        self.flux < INWARD_FLUX
    }
}

impl MaterialPatch<'_> {
    /// The triangles in world space, anticlockwise from the front even where the matrix mirrors.
    pub(super) fn world_triangles(&self) -> impl Iterator<Item = [DVec3; 3]> {
        let is_mirrored = self.to_world.determinant() < 0.0;
        self.triangles.iter().map(move |triangle| {
            let [a, b, c] =
                triangle.map(|vertex| self.to_world.transform_point3(self.positions[vertex as usize].as_dvec3()));
            if is_mirrored { [a, c, b] } else { [a, b, c] }
        })
    }

    pub(super) fn measure(&self) -> Measures {
        let bounds = Bounds::of(self.world_triangles().flatten()).or_unit();
        let mut area = 0.0;
        let mut outward = 0.0;
        let mut total = 0.0;
        for corners in self.world_triangles() {
            let normal = area_normal(corners);
            let volume = normal.dot(corners[0] - bounds.centre());
            area += normal.length();
            outward += volume;
            total += volume.abs();
        }
        let is_flat = total <= FLAT * area * bounds.radius();
        Measures { bounds, area, flux: if is_flat { 0.0 } else { outward / total } }
    }

    pub(super) fn subset(&self, triangles: &[usize]) -> Self {
        Self {
            triangles: triangles.iter().map(|&triangle| self.triangles[triangle]).collect(),
            to_world: self.to_world,
            ..*self
        }
    }

    pub(super) fn can_be_divided(&self) -> bool {
        self.is_decorated && self.triangles.len() <= MOST_DIVIDED
    }

    /// Parts the inward-facing components from the others, if the patch may hold both a surface and its shell.
    pub(super) fn divide(&self, measures: &Measures) -> Option<[Vec<usize>; 2]> {
        if !self.can_be_divided() || measures.flux.abs() > MIXED_FLUX {
            return None;
        }
        let mut inward = Vec::new();
        let mut others = Vec::new();
        let mut inward_area = 0.0;
        for component in self.components() {
            let measures = self.subset(&component).measure();
            if measures.faces_inwards() {
                inward_area += measures.area;
                inward.extend(component);
            } else {
                others.extend(component);
            }
        }

        if !(LEAST_SHARE..=1.0 - LEAST_SHARE).contains(&(inward_area / measures.area)) {
            return None;
        }
        inward.sort_unstable();
        others.sort_unstable();
        Some([inward, others])
    }

    /// The triangles of each connected part.
    fn components(&self) -> Vec<Vec<usize>> {
        // The positions may be those of a whole file.
        let corners: Vec<Vec3> =
            self.triangles.as_flattened().iter().map(|&vertex| self.positions[vertex as usize]).collect();
        let indices: Vec<u32> = (0..corners.len() as u32).collect();
        let fans = Fans::of(&corners, indices.as_chunks().0);

        let mut connected = UnionFind::new(self.triangles.len());
        for point in 0..fans.point_count() {
            for pair in fans.around(point).windows(2) {
                connected.join(pair[0], pair[1]);
            }
        }
        let mut components: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for triangle in 0..self.triangles.len() {
            components.entry(connected.root(triangle as u32)).or_default().push(triangle);
        }
        components.into_values().collect()
    }
}
