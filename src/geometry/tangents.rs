//! Tangents for normal maps.

use bevy_mikktspace::{Geometry, TangentSpace};
use glam::{Vec2, Vec3, Vec4};

use super::Bounds;
use super::mesh::Primitive;
use super::weld::Welder;

/// Tangents nearer than this in every component are one.
const SAME_TANGENT: f32 = 1e-4;
/// A tangent with less than this across its normal has no direction to keep.
const LEAST_LENGTH: f32 = 1e-4;

impl Primitive {
    /// A copy with MikkTSpace tangents in glTF's convention: `cross(normal, tangent) * w` points up the image.
    ///
    /// Vertices are split only where their tangents differ. Where the UVs say nothing, any perpendicular serves.
    pub fn with_tangents(&self, uv_set: usize) -> Self {
        let vertex_count = self.positions.len();
        let normal = |vertex: usize| self.normals.get(vertex).copied().unwrap_or(Vec3::Z);
        let mut tangents: Vec<Vec4> = (0..vertex_count).map(|vertex| usable(Vec4::ZERO, normal(vertex))).collect();
        if self.uvs[uv_set].is_empty() || self.normals.is_empty() || self.triangles().is_empty() {
            return Self { tangents, ..self.clone() };
        }

        let mut is_set = vec![false; vertex_count];
        let mut copies = Welder::with_capacity(0);
        let mut indices = self.indices.clone();
        for (index, tangent) in indices.iter_mut().zip(self.corner_tangents(uv_set)) {
            let vertex = *index as usize;
            let tangent = usable(tangent, normal(vertex));
            if !is_set[vertex] {
                is_set[vertex] = true;
                tangents[vertex] = tangent;
            } else if !tangents[vertex].abs_diff_eq(tangent, SAME_TANGENT) {
                let [x, y, z, w] = tangent.to_array().map(f32::to_bits);
                *index = vertex_count as u32 + copies.number([*index, x, y, z, w]);
            }
        }

        let mut sources: Vec<u32> = (0..vertex_count as u32).collect();
        for &[source, x, y, z, w] in &copies.keys {
            sources.push(source);
            tangents.push(Vec4::from_array([x, y, z, w].map(f32::from_bits)));
        }
        Self { tangents, ..self.gather(&sources, indices) }
    }

    /// A corner's tangent is zero where MikkTSpace finds none.
    fn corner_tangents(&self, uv_set: usize) -> Vec<Vec4> {
        let radius = Bounds::of_positions(&self.positions).radius();
        let mut corners = Corners {
            primitive: self,
            uvs: &self.uvs[uv_set],
            scale: (-radius.log2().round()).exp2() as f32,
            tangents: vec![Vec4::ZERO; self.indices.len()],
        };
        // The error type has no values.
        bevy_mikktspace::generate_tangents(&mut corners).ok();
        corners.tangents
    }
}

/// `tangent` made unit and perpendicular to `normal`, with a `w` of 1 or -1.
pub(crate) fn usable(tangent: Vec4, normal: Vec3) -> Vec4 {
    let across = tangent.truncate().reject_from_normalized(normal);
    let direction = match across.try_normalize() {
        Some(direction) if across.length() > LEAST_LENGTH => direction,
        _ => normal.any_orthonormal_vector(),
    };
    let handedness = if tangent.w < 0.0 { -1.0 } else { 1.0 };
    direction.extend(handedness)
}

struct Corners<'a> {
    primitive: &'a Primitive,
    uvs: &'a [Vec2],
    /// A power of two that brings the mesh near unit size, where single precision holds its areas.
    scale: f32,
    tangents: Vec<Vec4>,
}

impl Corners<'_> {
    fn vertex(&self, face: usize, corner: usize) -> usize {
        self.primitive.indices[face * 3 + corner] as usize
    }
}

impl Geometry for Corners<'_> {
    fn num_faces(&self) -> usize {
        self.primitive.triangles().len()
    }

    fn num_vertices_of_face(&self, _face: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        (self.primitive.positions[self.vertex(face, corner)] * self.scale).to_array()
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        self.primitive.normals[self.vertex(face, corner)].to_array()
    }

    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        // MikkTSpace's v runs up the image.
        let uv = self.uvs[self.vertex(face, corner)];
        [uv.x, 1.0 - uv.y]
    }

    fn set_tangent(&mut self, space: Option<TangentSpace>, face: usize, corner: usize) {
        self.tangents[face * 3 + corner] = space.map_or(Vec4::ZERO, |space| space.tangent_encoded().into());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two squares side by side, facing +Z, with these u in their three columns and v running down.
    fn wall(us: [f32; 3]) -> Primitive {
        let places = || (0..6).map(|vertex| (vertex / 2, (vertex % 2) as f32));
        Primitive {
            positions: places().map(|(column, y)| Vec3::new(column as f32, y, 0.0)).collect(),
            normals: vec![Vec3::Z; 6],
            uvs: [places().map(|(column, y)| Vec2::new(us[column], 1.0 - y)).collect(), Vec::new()],
            indices: vec![0, 2, 3, 0, 3, 1, 2, 4, 5, 2, 5, 3],
            ..Primitive::default()
        }
    }

    #[test]
    fn an_upright_image_has_u_to_the_right_and_green_up() {
        assert_eq!(wall([0.0, 0.5, 1.0]).with_tangents(0).tangents, [Vec4::new(1.0, 0.0, 0.0, 1.0); 6]);
    }

    #[test]
    fn only_the_mirror_seam_is_split() {
        let mirrored = wall([0.0, 1.0, 0.0]).with_tangents(0);
        assert_eq!(mirrored.positions.len(), 8);
        for (corner, &vertex) in mirrored.indices.iter().enumerate() {
            let sign = if corner < 6 { 1.0 } else { -1.0 };
            assert_eq!(mirrored.tangents[vertex as usize], Vec4::new(sign, 0.0, 0.0, sign));
        }
    }

    #[test]
    fn useless_or_absent_uvs_still_give_a_basis() {
        for uv_set in [0, 1] {
            let made = wall([0.5; 3]).with_tangents(uv_set);
            assert_eq!(made.tangents.len(), made.positions.len());
            assert!(made.tangents.iter().all(|tangent| tangent.truncate().is_normalized() && tangent.z == 0.0));
        }
    }
}
