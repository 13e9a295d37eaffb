//! Faces that lie back to back, which is how a sheet gets two different sides.
//!
//! Drawn double-sided they would fight for the same depth, so each is made to show only from its front.

use std::collections::BTreeMap;

use glam::{DMat4, Vec2, Vec3, Vec4};

use super::placement::first_placements;
use super::restyle::{PrimitiveId, change_materials, split_off};
use crate::asset::Asset;
use crate::geometry::mesh::Primitive;
use crate::geometry::normals::area_normal;
use crate::geometry::weld::Fans;

/// Between the normals of two faces that are back to back. The sides of a bent quad may be cut along other diagonals.
const OPPOSED_COSINE: f32 = -0.9;
/// How far outside a triangle a point still counts as on it, in barycentric coordinates.
const EDGE_TOLERANCE: f32 = 1e-3;
/// UVs or colours nearer than this look the same.
const SAME_ATTRIBUTE: f32 = 1e-3;
/// Of the triangles at one point. More are a pile of copies, which would take quadratic time.
const MOST_COMPARED: usize = 64;

pub(super) fn separate(asset: &mut Asset) {
    if !can_fight(asset) {
        return;
    }

    // A mesh that stands in several places is compared only with itself.
    let mut groups = vec![Vec::new()];
    for (mesh, placement) in first_placements(asset).into_iter().enumerate() {
        match placement {
            Some(placement) if placement.is_only_one => groups[0].push((mesh, placement.mesh_to_world)),
            _ => groups.push(vec![(mesh, DMat4::IDENTITY)]),
        }
    }
    let mut fighting = BTreeMap::new();
    for meshes in groups {
        fighting.append(&mut Soup::of(asset, &meshes).fighting_triangles());
    }

    let mut one_sided = Vec::new();
    for (id, triangles) in fighting {
        one_sided.push(split_off(asset, id, &triangles));
    }
    change_materials(asset, &one_sided, |material| material.double_sided = false);
}

/// Faces that all look the same may overlap unseen, which spares a plain scan or print this work.
fn can_fight(asset: &Asset) -> bool {
    let has_colors =
        asset.meshes.iter().flat_map(|mesh| &mesh.primitives).any(|primitive| !primitive.colors.is_empty());
    let can_differ = asset.materials.len() > 1 || !asset.images.is_empty() || has_colors;
    can_differ && asset.materials.iter().any(|material| material.double_sided)
}

/// The triangles of several primitives in one space.
struct Soup<'a> {
    asset: &'a Asset,
    positions: Vec<Vec3>,
    triangles: Vec<[u32; 3]>,
    sources: Vec<Source<'a>>,
}

/// Where one primitive's vertices and triangles start in a soup.
struct Source<'a> {
    id: PrimitiveId,
    primitive: &'a Primitive,
    first_vertex: u32,
    first_triangle: usize,
}

/// What decides the colour at a point.
struct Appearance {
    material: usize,
    uv: Vec2,
    color: Vec4,
}

impl<'a> Soup<'a> {
    fn of(asset: &'a Asset, meshes: &[(usize, DMat4)]) -> Self {
        let mut soup = Self { asset, positions: Vec::new(), triangles: Vec::new(), sources: Vec::new() };
        // Measured from the first mesh, so that a scene far from the origin keeps its precision.
        let origin = meshes.first().map(|(_, mesh_to_world)| mesh_to_world.w_axis.truncate()).unwrap_or_default();
        for &(mesh, mesh_to_world) in meshes {
            let mesh_to_soup = DMat4::from_translation(-origin) * mesh_to_world;
            for (index, primitive) in asset.meshes[mesh].primitives.iter().enumerate() {
                soup.add(PrimitiveId { mesh, primitive: index }, primitive, mesh_to_soup);
            }
        }
        soup
    }

    fn add(&mut self, id: PrimitiveId, primitive: &'a Primitive, to_soup: DMat4) {
        if primitive.triangles().is_empty() {
            return;
        }
        let first_vertex = self.positions.len() as u32;
        self.sources.push(Source { id, primitive, first_vertex, first_triangle: self.triangles.len() });

        for position in &primitive.positions {
            self.positions.push(to_soup.transform_point3(position.as_dvec3()).as_vec3());
        }
        let is_mirrored = to_soup.determinant() < 0.0;
        for triangle in primitive.triangles() {
            let [a, b, c] = triangle.map(|vertex| first_vertex + vertex);
            self.triangles.push(if is_mirrored { [a, c, b] } else { [a, b, c] });
        }
    }

    /// By primitive, its double-sided triangles that have a different-looking one on their back.
    fn fighting_triangles(&self) -> BTreeMap<PrimitiveId, Vec<usize>> {
        let fans = Fans::of(&self.positions, &self.triangles);
        let normal = |triangle: usize| area_normal(self.corners(triangle)).normalize_or_zero().as_vec3();
        let normals: Vec<Vec3> = (0..self.triangles.len()).map(normal).collect();

        let mut fighting: BTreeMap<PrimitiveId, Vec<usize>> = BTreeMap::new();
        for source in &self.sources {
            if !self.asset.materials[source.primitive.material].double_sided {
                continue;
            }
            for index in 0..source.primitive.triangles().len() {
                if self.fights(source.first_triangle + index, &fans, &normals) {
                    fighting.entry(source.id).or_default().push(index);
                }
            }
        }
        fighting
    }

    fn fights(&self, triangle: usize, fans: &Fans, normals: &[Vec3]) -> bool {
        let Some(points) = fans.points(&self.triangles[triangle]) else { return false };
        let opposed_at = |point: u32| {
            let around = fans.around(point).iter().take(MOST_COMPARED).map(|&other| other as usize);
            around.filter(|&other| normals[other].dot(normals[triangle]) < OPPOSED_COSINE)
        };
        if !points.iter().all(|&point| opposed_at(point).next().is_some()) {
            return false;
        }

        // A neighbour that is merely wound the wrong way is opposed too, but lies beside it.
        let centre = self.corners(triangle).iter().sum::<Vec3>() / 3.0;
        let front = self.appearance(triangle, Vec3::splat(1.0 / 3.0));
        for other in points.into_iter().flat_map(opposed_at) {
            let weights = barycentric(centre, self.corners(other));
            if weights.min_element() >= -EDGE_TOLERANCE && self.differ(&front, &self.appearance(other, weights)) {
                return true;
            }
        }
        false
    }

    fn corners(&self, triangle: usize) -> [Vec3; 3] {
        self.triangles[triangle].map(|vertex| self.positions[vertex as usize])
    }

    fn appearance(&self, triangle: usize, weights: Vec3) -> Appearance {
        let source = &self.sources[self.sources.partition_point(|source| source.first_triangle <= triangle) - 1];
        let primitive = source.primitive;
        let mut appearance = Appearance { material: primitive.material, uv: Vec2::ZERO, color: Vec4::ZERO };
        for (vertex, weight) in self.triangles[triangle].into_iter().zip(weights.to_array()) {
            let vertex = (vertex - source.first_vertex) as usize;
            appearance.uv += primitive.uvs[0].get(vertex).copied().unwrap_or(Vec2::ZERO) * weight;
            appearance.color += primitive.colors.get(vertex).copied().unwrap_or(Vec4::ONE) * weight;
        }
        appearance
    }

    fn differ(&self, front: &Appearance, back: &Appearance) -> bool {
        let is_textured = self.asset.materials[front.material].base_texture.is_some();
        front.material != back.material
            || !front.color.abs_diff_eq(back.color, SAME_ATTRIBUTE)
            || is_textured && !front.uv.abs_diff_eq(back.uv, SAME_ATTRIBUTE)
    }
}

/// Of a point's projection onto a triangle's plane.
fn barycentric(point: Vec3, [a, b, c]: [Vec3; 3]) -> Vec3 {
    let normal = area_normal([a, b, c]);
    let share = |from: Vec3, to: Vec3| (area_normal([point, from, to]).dot(normal) / normal.length_squared()) as f32;
    Vec3::new(share(b, c), share(c, a), share(a, b))
}
