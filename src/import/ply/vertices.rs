//! A PLY file's vertices.

use glam::{DVec3, Vec2, Vec3};

use super::header::Element;
use super::records::Data;
use crate::Result;
use crate::geometry::mesh::Primitive;
use crate::import::colors::linear_colors;
use crate::import::context::Context;
use crate::import::errors::broken;
use crate::import::vertices::{check_position, flip_v, recentre};

/// The constant spherical harmonic, 1 / (2 sqrt(pi)), which scales a Gaussian splat's colour about mid-grey.
const SPLAT_COLOR_SCALE: f32 = 0.282_094_8;

#[derive(Default)]
pub(super) struct Vertices {
    positions: Vec<DVec3>,
    normals: Vec<Vec3>,
    uvs: Vec<Vec2>,
    /// The colours are as the file writes them.
    colors: Vec<Vec3>,
    /// What their type says is full brightness, at least.
    color_scale: f32,
    are_splats: bool,
}

impl Vertices {
    pub fn read(element: &Element, data: &mut Data) -> Result<Self> {
        let Some(position) = element.find_all([&["x"], &["y"], &["z"]]) else {
            return Err(broken("its vertices have no x, y and z"));
        };
        let normal = element.find_all([&["nx", "normal_x"], &["ny", "normal_y"], &["nz", "normal_z"]]);
        let uv = element.find_all([&["s", "u", "texture_u", "texture_s"], &["t", "v", "texture_v", "texture_t"]]);
        let color = element.find_color();
        let splat_color = element.find_all([&["f_dc_0"], &["f_dc_1"], &["f_dc_2"]]);

        let mut vertices =
            Self { color_scale: element.color_scale(), are_splats: splat_color.is_some(), ..Self::default() };
        data.read(element, |record| {
            vertices.positions.push(record.vector(position));
            if let Some(normal) = normal {
                vertices.normals.push(record.vector(normal).as_vec3());
            }
            if let Some([u, v]) = uv {
                vertices.uvs.push(flip_v(record.get(u), record.get(v)));
            }
            if let Some(color) = color {
                vertices.colors.push(record.vector(color).as_vec3());
            } else if let Some(coefficients) = splat_color {
                let color = 0.5 + SPLAT_COLOR_SCALE * record.vector(coefficients).as_vec3();
                vertices.colors.push(color.clamp(Vec3::ZERO, Vec3::ONE));
            }
            Ok(())
        })?;
        Ok(vertices)
    }

    /// Every vertex as a point, but for those that a scanner marked as misses with NaN. Those may be most of them.
    pub fn cloud(&self, context: &Context) -> Vec<u32> {
        if self.are_splats {
            context.warn("its Gaussian splats are drawn as points, without their size or opacity");
        }
        let count = self.positions.len();
        let points: Vec<u32> = (0..count as u32).filter(|&point| self.positions[point as usize].is_finite()).collect();
        if points.len() < count {
            context.warn(format!("{} points without a position are left out", count - points.len()));
        }
        points
    }

    /// The vertices and the origin that they are measured from. Only those that are `used` must be within the limit.
    pub fn into_primitive(self, used: impl Iterator<Item = u32>) -> Result<(Primitive, DVec3)> {
        if self.positions.iter().any(|&position| check_position(position).is_err()) {
            for vertex in used {
                check_position(self.positions[vertex as usize])?;
            }
        }
        let (positions, origin) = recentre(self.positions.iter().copied());
        let colors = linear_colors(&self.colors, self.color_scale);
        let primitive =
            Primitive { positions, normals: self.normals, uvs: [self.uvs, Vec::new()], colors, ..Primitive::default() };
        Ok((primitive, origin))
    }
}
