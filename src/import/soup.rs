//! The triangles of several primitives in one list and one space, for the repairs that compare faces.

use glam::{DMat4, Vec2, Vec3, Vec4};

use super::primitives::PrimitiveId;
use crate::asset::Asset;
use crate::geometry::mesh::Primitive;
use crate::geometry::normals::area_normal;

/// UVs or colours nearer than this look the same.
const SAME_ATTRIBUTE: f32 = 1e-3;

#[derive(Default)]
pub(super) struct Soup<'a> {
    pub positions: Vec<Vec3>,
    pub triangles: Vec<[u32; 3]>,
    pub sources: Vec<SoupRange<'a>>,
}

/// Where one primitive's vertices and triangles start in a soup.
pub(super) struct SoupRange<'a> {
    pub id: PrimitiveId,
    pub primitive: &'a Primitive,
    pub first_vertex: u32,
    pub first_triangle: usize,
}

/// What decides the colour at a point.
pub(super) struct PointColor {
    pub material: usize,
    uv: Vec2,
    color: Vec4,
}

impl<'a> Soup<'a> {
    /// Each mesh comes with its matrix.
    pub fn of(asset: &'a Asset, meshes: &[(usize, DMat4)]) -> Self {
        let mut soup = Self::default();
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
        self.sources.push(SoupRange { id, primitive, first_vertex, first_triangle: self.triangles.len() });

        for position in &primitive.positions {
            self.positions.push(to_soup.transform_point3(position.as_dvec3()).as_vec3());
        }
        let is_mirrored = to_soup.determinant() < 0.0;
        for triangle in primitive.triangles() {
            let [a, b, c] = triangle.map(|vertex| first_vertex + vertex);
            self.triangles.push(if is_mirrored { [a, c, b] } else { [a, b, c] });
        }
    }

    pub fn source(&self, triangle: usize) -> &SoupRange<'a> {
        &self.sources[self.sources.partition_point(|source| source.first_triangle <= triangle) - 1]
    }

    pub fn corners(&self, triangle: usize) -> [Vec3; 3] {
        self.triangles[triangle].map(|vertex| self.positions[vertex as usize])
    }

    /// The normal is zero for a triangle without area.
    pub fn normal(&self, triangle: usize) -> Vec3 {
        area_normal(self.corners(triangle)).normalize_or_zero().as_vec3()
    }

    /// How a triangle looks at the point with these barycentric coordinates.
    pub fn appearance(&self, triangle: usize, weights: Vec3) -> PointColor {
        let source = self.source(triangle);
        PointColor::at(source.primitive, self.triangles[triangle].map(|vertex| vertex - source.first_vertex), weights)
    }
}

impl PointColor {
    pub fn at(primitive: &Primitive, triangle: [u32; 3], weights: Vec3) -> Self {
        let mut appearance = Self { material: primitive.material, uv: Vec2::ZERO, color: Vec4::ZERO };
        for (vertex, weight) in triangle.into_iter().zip(weights.to_array()) {
            appearance.uv += primitive.uvs[0].get(vertex as usize).copied().unwrap_or(Vec2::ZERO) * weight;
            appearance.color += primitive.colors.get(vertex as usize).copied().unwrap_or(Vec4::ONE) * weight;
        }
        appearance
    }

    /// Whether their vertices make them look different, given the same material.
    pub fn differs_in_attributes(&self, other: &Self, asset: &Asset) -> bool {
        let is_textured = asset.materials[self.material].base_texture.is_some();
        !self.color.abs_diff_eq(other.color, SAME_ATTRIBUTE)
            || is_textured && !self.uv.abs_diff_eq(other.uv, SAME_ATTRIBUTE)
    }
}

/// Faces that all look the same may overlap unseen, which saves a plain scan or print the search.
pub(super) fn can_faces_differ(asset: &Asset) -> bool {
    let mut primitives = asset.meshes.iter().flat_map(|mesh| &mesh.primitives);
    asset.materials.len() > 1 || !asset.images.is_empty() || primitives.any(|primitive| !primitive.colors.is_empty())
}

/// The barycentric coordinates of a point's projection onto a triangle's plane.
pub(super) fn barycentric(point: Vec3, [a, b, c]: [Vec3; 3]) -> Vec3 {
    let normal = area_normal([a, b, c]);
    let share = |from: Vec3, to: Vec3| (area_normal([point, from, to]).dot(normal) / normal.length_squared()) as f32;
    Vec3::new(share(b, c), share(c, a), share(a, b))
}
