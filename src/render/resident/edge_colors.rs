//! The surface's colour beside each edge, which tinted ink darkens.

use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4};

use crate::Image;
use crate::asset::material::{Alpha, Material, Texture, Wrap};
use crate::color::{LINEAR_OF_BYTE, to_byte, to_display};
use crate::geometry::edges::EdgeColor;
use crate::geometry::mesh::Primitive;

/// How far into the face a colour is read, as a share of the way to its third corner.
const INSET: f32 = 0.03;
/// The places along an edge where its alpha is read.
const ALPHA_PROBES: usize = 9;
const LEAST_INKED_ALPHA: f32 = 0.02;

pub(in crate::render) struct EdgeColors<'a> {
    primitive: &'a Primitive,
    material: &'a Material,
    images: &'a [Arc<Image>],
    uv_rows: [Vec3; 2],
    /// Neighbours mostly share a colour, and encoding one is slow.
    last_linear: Vec4,
    last_encoded: [u8; 3],
}

impl<'a> EdgeColors<'a> {
    pub fn new(primitive: &'a Primitive, material: &'a Material, images: &'a [Arc<Image>]) -> Self {
        let uv_rows = material.base_texture.map(|texture| texture.uv_rows()).unwrap_or_default();
        Self { primitive, material, images, uv_rows, last_linear: Vec4::ZERO, last_encoded: [0; 3] }
    }

    /// For the edge from a face's first corner to its second. `None` if it is all cut away.
    pub fn beside(&mut self, corners: [usize; 3]) -> Option<EdgeColor> {
        let solid_probes = self.solid_probes(corners);
        if solid_probes == 0 {
            return None;
        }
        let linear = self.color_at(corners, 0.5);
        if linear != self.last_linear {
            self.last_linear = linear;
            self.last_encoded = linear.truncate().to_array().map(|channel| to_byte(to_display(channel)));
        }
        Some(EdgeColor { color: self.last_encoded, is_partly_cut: solid_probes < ALPHA_PROBES })
    }

    fn solid_probes(&self, corners: [usize; 3]) -> usize {
        let cutoff = match self.material.alpha {
            Alpha::Opaque => return ALPHA_PROBES,
            Alpha::Mask { cutoff } => cutoff,
            // Glass keeps its outline, but not where its texture fades it out.
            Alpha::Blend => (self.material.base_color.w / 2.0).max(LEAST_INKED_ALPHA),
        };
        let shares = (0..ALPHA_PROBES).map(|probe| (probe as f32 + 0.5) / ALPHA_PROBES as f32);
        shares.filter(|&share| self.color_at(corners, share).w >= cutoff).count()
    }

    /// Linear, a share of the way along the edge.
    fn color_at(&self, corners: [usize; 3], share: f32) -> Vec4 {
        let weights = [(1.0 - INSET) * (1.0 - share), (1.0 - INSET) * share, INSET];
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
        let image = &self.images[texture.image];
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
