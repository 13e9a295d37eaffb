//! Where one object is, as the shaders read it.

use std::mem::offset_of;

use glam::{DMat3, DMat4, DVec4, Vec3, Vec4};

use crate::gpu::{Format, VertexStream, shader_struct};

shader_struct! {
    pub(super) struct ObjectMatrices {
        rows: [Vec4; 3],
        normal_x: Vec3,
        handedness: f32,
        normal_y: Vec3,
        chord_scale: f32,
        normal_z: Vec3,
        padding: f32,
    }
}

pub(super) const MATRICES_STREAM: VertexStream = VertexStream {
    stride: size_of::<ObjectMatrices>() as u32,
    attributes: &[
        (Format::R32G32B32A32_SFLOAT, 0),
        (Format::R32G32B32A32_SFLOAT, size_of::<Vec4>() as u32),
        (Format::R32G32B32A32_SFLOAT, 2 * size_of::<Vec4>() as u32),
        (Format::R32G32B32_SFLOAT, offset_of!(ObjectMatrices, normal_x) as u32),
        (Format::R32_SFLOAT, offset_of!(ObjectMatrices, handedness) as u32),
        (Format::R32G32B32_SFLOAT, offset_of!(ObjectMatrices, normal_y) as u32),
        (Format::R32_SFLOAT, offset_of!(ObjectMatrices, chord_scale) as u32),
        (Format::R32G32B32_SFLOAT, offset_of!(ObjectMatrices, normal_z) as u32),
    ],
};

impl ObjectMatrices {
    /// `chord_scale` is what a vertex's chord height of 1 comes to, in the space of the vertices.
    pub fn new(vertex_to_unit: DMat4, chord_scale: f64) -> Self {
        let DMat3 { x_axis: x, y_axis: y, z_axis: z } = DMat3::from_mat4(vertex_to_unit);
        let scale_squared = x.length_squared().max(y.length_squared()).max(z.length_squared());
        // Cofactors, unlike an inverse, survive a model that is scaled flat.
        let cofactors = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y));
        let handedness = if cofactors.z_axis.dot(z) < 0.0 { -1.0 } else { 1.0 };
        let normal_rows = (cofactors * (handedness / scale_squared.max(f64::MIN_POSITIVE))).as_mat3().transpose();
        let rows = vertex_to_unit.as_mat4().transpose();
        Self {
            rows: [rows.x_axis, rows.y_axis, rows.z_axis],
            normal_x: normal_rows.x_axis,
            handedness: handedness as f32,
            normal_y: normal_rows.y_axis,
            chord_scale: (chord_scale * scale_squared.sqrt()) as f32,
            normal_z: normal_rows.z_axis,
            padding: 0.0,
        }
    }

    pub fn place_point(&self, point: Vec3) -> Vec3 {
        let [x, y, z] = &self.rows;
        let point = point.extend(1.0);
        Vec3::new(x.dot(point), y.dot(point), z.dot(point))
    }

    pub fn place_normal(&self, normal: Vec3) -> Vec3 {
        Vec3::new(self.normal_x.dot(normal), self.normal_y.dot(normal), self.normal_z.dot(normal)).normalize_or_zero()
    }

    /// The half extents of the box around a box with these.
    pub fn place_extents(&self, extents: Vec3) -> Vec3 {
        let [x, y, z] = &self.rows;
        let extents = extents.extend(0.0);
        Vec3::new(x.abs().dot(extents), y.abs().dot(extents), z.abs().dot(extents))
    }

    /// A homogeneous point of unit space, in the space of the vertices.
    pub fn to_vertex_space(self, point: Vec4) -> Vec4 {
        let [x, y, z] = self.rows.map(|row| row.as_dvec4());
        let unit_to_vertex = DMat4::from_cols(x, y, z, DVec4::W).transpose().inverse();
        (unit_to_vertex * point.as_dvec4()).as_vec4().with_w(point.w)
    }
}
