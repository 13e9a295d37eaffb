//! Finding the triangles that overlap in one plane and look different.

use std::ops::ControlFlow;

use glam::{DMat4, Vec3, Vec3A};
use rayon::prelude::*;

use crate::asset::Asset;
use crate::asset::material::Material;
use crate::geometry::bvh::{Aabb, Bvh, Tree};
use crate::geometry::mesh::{Primitive, longest_side};
use crate::geometry::normals::area_normal;
use crate::import::soup::{PointColor, barycentric};

/// A primitive with more triangles is a scan or a sculpt, and never the small face.
const DENSE_PRIMITIVE: usize = 50_000;
/// In a model with more triangles, only those of [`LARGE`] times the median area can have another on them.
const SMALL_MODEL: usize = 20_000;
const LARGE: f32 = 8.0;
/// How many triangles the median is taken from.
const SAMPLES: usize = 1024;
/// A triangle is compared with at most this many, as a pile of copies would take quadratic time.
const MOST_COMPARED: usize = 256;
const MOST_OVERLAPS_OF_A_TRIANGLE: usize = 8;

/// Corners lie in a plane within this share of the faces' size, which covers the decimals that exporters drop.
const FLATNESS: f32 = 2e-5;
/// They may be further off by this share of their distance from the origin, which covers single precision.
const ROUNDING: f32 = 4e-7;
/// The size of a face counts only up to this many times that of the one on it.
const MOST_SIZE_RATIO: f32 = 8.0;
/// A smaller share of a triangle is what rounding leaves between neighbours.
const LEAST_OVERLAP: f32 = 0.02;

/// One primitive in one place.
pub(super) struct PlacedPrimitive<'a> {
    /// Which of the places that meshes show in.
    pub place: usize,
    pub index: usize,
    pub primitive: &'a Primitive,
    pub to_world: DMat4,
}

#[derive(Clone, Copy)]
pub(super) struct WorldTriangle {
    pub part: usize,
    pub index: usize,
    /// The corners are in world space.
    corners: [Vec3; 3],
    /// The normal, scaled to twice the triangle's area.
    pub area_normal: Vec3,
}

/// The smaller triangle, the larger one, and how far apart they may be.
pub(super) struct Overlap {
    pub triangles: [WorldTriangle; 2],
    pub tolerance: f32,
}

pub(super) fn find(asset: &Asset, parts: &[PlacedPrimitive]) -> Vec<Overlap> {
    let is_sparse = |&part: &usize| parts[part].primitive.triangles().len() <= DENSE_PRIMITIVE;
    let flat_triangles = |part: usize| {
        let primitive = parts[part].primitive;
        let indices = (0..primitive.triangles().len()).into_par_iter();
        indices.filter(|&index| is_flat(primitive, index)).map(move |index| WorldTriangle::of(parts, part, index))
    };
    let flat = || (0..parts.len()).into_par_iter().filter(is_sparse).flat_map(flat_triangles);
    if flat().find_any(|_| true).is_none() {
        return Vec::new();
    }

    let large = large_triangles(parts);
    if large.is_empty() {
        return Vec::new();
    }
    let tree = Tree::new(large.iter().map(|triangle| Vec3A::from(triangle.corners.iter().sum::<Vec3>())));
    let boxes = tree.fit(|item| large[item as usize].padded_box());
    let bvh = Bvh { tree: &tree, boxes: &boxes };

    let overlaps_of = |small: WorldTriangle| {
        let mut overlaps = Vec::new();
        let mut compared = 0;
        let _ = bvh.visit_overlapping(&small.padded_box(), &mut |item| {
            overlaps.extend(overlap(asset, parts, small, large[item as usize]));
            compared += 1;
            let is_done = compared == MOST_COMPARED || overlaps.len() == MOST_OVERLAPS_OF_A_TRIANGLE;
            if is_done { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        overlaps
    };
    flat().flat_map_iter(overlaps_of).collect()
}

/// Whether its vertices have one normal. It is the quickest way to pass over curved surfaces.
fn is_flat(primitive: &Primitive, index: usize) -> bool {
    const SAME_NORMAL: f32 = 1e-3;
    let [a, b, c] = primitive.triangles()[index].map(|vertex| primitive.normals[vertex as usize]);
    a.abs_diff_eq(b, SAME_NORMAL) && a.abs_diff_eq(c, SAME_NORMAL)
}

fn large_triangles(parts: &[PlacedPrimitive]) -> Vec<WorldTriangle> {
    let count_of = |part: usize| parts[part].primitive.triangles().len();
    let total: usize = (0..parts.len()).map(count_of).sum();
    let mut least_size = 0.0;
    if total > SMALL_MODEL {
        // An odd step takes both halves of quads.
        let step = (total / SAMPLES) | 1;
        let all = (0..parts.len()).flat_map(|part| (0..count_of(part)).map(move |index| (part, index)));
        let mut sizes: Vec<f32> =
            all.step_by(step).map(|(part, index)| WorldTriangle::of(parts, part, index).size()).collect();
        sizes.sort_by(f32::total_cmp);
        least_size = LARGE * sizes[sizes.len() / 2];
    }

    let of_part =
        |part: usize| (0..count_of(part)).into_par_iter().map(move |index| WorldTriangle::of(parts, part, index));
    (0..parts.len()).into_par_iter().flat_map(of_part).filter(|triangle| triangle.size() > least_size).collect()
}

impl WorldTriangle {
    fn of(parts: &[PlacedPrimitive], part: usize, index: usize) -> Self {
        let PlacedPrimitive { primitive, to_world, .. } = &parts[part];
        let corners = primitive.corners(&primitive.triangles()[index]);
        let corners = corners.map(|corner| to_world.transform_point3(corner.as_dvec3()).as_vec3());
        Self { part, index, corners, area_normal: area_normal(corners).as_vec3() }
    }

    /// Returns twice the triangle's area.
    pub fn size(&self) -> f32 {
        self.area_normal.length()
    }

    fn tolerance(&self, length: f32) -> f32 {
        FLATNESS * length + ROUNDING * (self.corners[0].length() + length)
    }

    fn padded_box(&self) -> Aabb {
        let Aabb { min, max } = Aabb::of_triangle(self.corners.map(Vec3A::from));
        let padding = self.tolerance(longest_side(self.corners));
        Aabb { min: min - padding, max: max + padding }
    }

    fn appearance(&self, parts: &[PlacedPrimitive], point: Vec3) -> PointColor {
        let primitive = parts[self.part].primitive;
        PointColor::at(primitive, primitive.triangles()[self.index], barycentric(point, self.corners))
    }
}

fn overlap(asset: &Asset, parts: &[PlacedPrimitive], small: WorldTriangle, large: WorldTriangle) -> Option<Overlap> {
    const PARALLEL_COSINE: f32 = 0.9999;
    let small_size = small.size();
    let large_size = large.size();
    if small_size > large_size
        || small.area_normal.dot(large.area_normal).abs() <= PARALLEL_COSINE * small_size * large_size
    {
        return None;
    }
    // Triangles with the same corners have the same depth to the last bit, so one wins throughout.
    if small.corners.iter().all(|corner| large.corners.contains(corner)) {
        return None;
    }

    let length = longest_side(small.corners);
    let tolerance = large.tolerance(longest_side(large.corners).min(MOST_SIZE_RATIO * length));
    let height = |corner: &Vec3| (corner - large.corners[0]).dot(large.area_normal).abs() / large_size;
    let is_sliver = small_size / length < tolerance / LEAST_OVERLAP;
    if is_sliver || small.corners.iter().any(|corner| height(corner) > tolerance) {
        return None;
    }

    let centre = centre_of_overlap(small, large)?;
    let ours = small.appearance(parts, centre);
    let theirs = large.appearance(parts, centre);
    let looks_different = !look_alike(&asset.materials[ours.material], &asset.materials[theirs.material])
        || ours.differs_in_attributes(&theirs, asset);
    looks_different.then_some(Overlap { triangles: [small, large], tolerance })
}

/// `None` if they only touch.
fn centre_of_overlap(small: WorldTriangle, large: WorldTriangle) -> Option<Vec3> {
    // In the large one's barycentric coordinates, each of its sides is where one coordinate is 0.
    let mut polygon: Vec<Vec3> = small.corners.map(|corner| barycentric(corner, large.corners)).into();
    for side in 0..3 {
        let mut clipped = Vec::new();
        for (index, &from) in polygon.iter().enumerate() {
            let to = polygon[(index + 1) % polygon.len()];
            if from[side] >= 0.0 {
                clipped.push(from);
            }
            if (from[side] >= 0.0) != (to[side] >= 0.0) {
                clipped.push(from.lerp(to, from[side] / (from[side] - to[side])));
            }
        }
        polygon = clipped;
    }

    let first = *polygon.first()?;
    let fan = polygon.windows(2).map(|edge| (edge[0] - first).truncate().perp_dot((edge[1] - first).truncate()));
    if fan.sum::<f32>().abs() * large.size() < LEAST_OVERLAP * small.size() {
        return None;
    }
    let weights = polygon.iter().sum::<Vec3>() / polygon.len() as f32;
    Some((0..3).map(|corner| large.corners[corner] * weights[corner]).sum())
}

fn look_alike(one: &Material, other: &Material) -> bool {
    let look = |material: &Material| (material.base_color, material.base_texture, material.emission, material.alpha);
    look(one) == look(other)
}
