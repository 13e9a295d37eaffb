//! A surface's base colour, read on the CPU.

use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4};

use crate::asset::TextureImage;
use crate::asset::material::{Material, Texture, Wrap};
use crate::color::LINEAR_OF_BYTE;
use crate::geometry::mesh::Primitive;

pub(crate) struct SurfaceColors<'a> {
    primitive: &'a Primitive,
    material: &'a Material,
    images: &'a [Arc<TextureImage>],
    uv_rows: [Vec3; 2],
}

impl<'a> SurfaceColors<'a> {
    pub fn new(primitive: &'a Primitive, material: &'a Material, images: &'a [Arc<TextureImage>]) -> Self {
        let uv_rows = material.base_texture.map(|texture| texture.uv_rows()).unwrap_or_default();
        Self { primitive, material, images, uv_rows }
    }

    pub fn in_middle(&self, triangle: &[u32; 3]) -> Vec4 {
        self.at(triangle.map(|corner| corner as usize), [1.0 / 3.0; 3])
    }

    /// Linear, at a point given by the weights of a triangle's corners.
    pub fn at(&self, corners: [usize; 3], weights: [f32; 3]) -> Vec4 {
        let weighted = || corners.into_iter().zip(weights);
        let mut color = self.material.base_color;
        if !self.primitive.colors.is_empty() {
            color *= weighted().map(|(corner, weight)| self.primitive.colors[corner] * weight).sum::<Vec4>();
        }
        if let Some(texture) = &self.material.base_texture {
            let uvs = &self.primitive.uvs[texture.uv_set];
            let uv = weighted().map(|(corner, weight)| uvs.get(corner).copied().unwrap_or_default() * weight).sum();
            color *= self.nearest_texel(texture, uv);
        }
        color
    }

    fn nearest_texel(&self, texture: &Texture, uv: Vec2) -> Vec4 {
        let image = &self.images[texture.image].small;
        let x = texel_index(self.uv_rows[0].dot(uv.extend(1.0)), texture.sampler.wrap[0], image.width);
        let y = texel_index(self.uv_rows[1].dot(uv.extend(1.0)), texture.sampler.wrap[1], image.height);
        let [red, green, blue, alpha] = image.pixel(x, y);
        let color = Vec3::from_array([red, green, blue].map(|byte| LINEAR_OF_BYTE[usize::from(byte)]));
        color.extend(f32::from(alpha) / 255.0)
    }
}

fn texel_index(coordinate: f32, wrap: Wrap, size: u32) -> u32 {
    let wrapped = match wrap {
        Wrap::Repeat => coordinate.rem_euclid(1.0),
        Wrap::Mirror => 1.0 - (coordinate.rem_euclid(2.0) - 1.0).abs(),
        Wrap::Clamp => coordinate,
    };
    ((wrapped * size as f32) as u32).min(size - 1)
}
