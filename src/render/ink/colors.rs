//! The surface's colour beside each edge, which tinted ink darkens.

use glam::{Vec2, Vec3, Vec4};

use crate::asset::Asset;
use crate::asset::material::{Alpha, Wrap};
use crate::color::{LINEAR_OF_BYTE, to_byte, to_display};
use crate::geometry::mesh::Primitive;
use crate::shaders::{EDGE_PARTLY_CUT, when};

pub(super) struct EdgeColors<'a> {
    model: &'a Asset,
    primitive: &'a Primitive,
    uv_rows: [Vec3; 2],
    /// Neighbours mostly share a colour, and encoding one is slow.
    last: (Vec4, u32),
}

impl<'a> EdgeColors<'a> {
    pub fn new(model: &'a Asset, primitive: &'a Primitive) -> Self {
        let uv_rows =
            model.materials[primitive.material].base_texture.map(|texture| texture.uv_rows()).unwrap_or_default();
        Self { model, primitive, uv_rows, last: (Vec4::ZERO, 0) }
    }

    /// The linear colour a little inside the face, a share of the way along the edge from its first corner to its second.
    fn at(&self, corners: [usize; 3], share: f32) -> Vec4 {
        let weighted = || corners.into_iter().zip([0.97 * (1.0 - share), 0.97 * share, 0.03]);
        let (primitive, material) = (self.primitive, &self.model.materials[self.primitive.material]);
        let mut color = material.base_color;
        if !primitive.colors.is_empty() {
            color *= weighted().map(|(corner, weight)| primitive.colors[corner] * weight).sum::<Vec4>();
        }
        let Some(texture) = material.base_texture else { return color };
        let uvs = &primitive.uvs[texture.uv_set];
        let uv: Vec2 = weighted().map(|(corner, weight)| uvs.get(corner).copied().unwrap_or_default() * weight).sum();
        let image = &self.model.images[texture.image];
        let [x, y] = [0, 1].map(|axis| {
            let (place, size) = (self.uv_rows[axis].dot(uv.extend(1.0)), [image.width, image.height][axis]);
            let place = match texture.sampler.wrap[axis] {
                Wrap::Repeat => place.rem_euclid(1.0),
                Wrap::Mirror => 1.0 - (place.rem_euclid(2.0) - 1.0).abs(),
                Wrap::Clamp => place,
            };
            ((place * size as f32) as u32).min(size - 1)
        });
        let texel = image.pixel(x, y);
        color
            * Vec4::from_array(texel.map(|byte| LINEAR_OF_BYTE[usize::from(byte)])).with_w(f32::from(texel[3]) / 255.0)
    }

    /// The colour packed as displayed, with `EDGE_PARTLY_CUT` where it applies. `None` if the edge is all cut away.
    pub fn beside(&mut self, corners: [usize; 3]) -> Option<u32> {
        const PROBES: usize = 9;
        let material = &self.model.materials[self.primitive.material];
        let cutoff = match material.alpha {
            Alpha::Opaque => None,
            Alpha::Mask { cutoff } => Some(cutoff),
            // Glass keeps its outline, but not where its texture fades it out.
            Alpha::Blend => Some((material.base_color.w / 2.0).max(0.02)),
        };
        let is_solid = |probe: usize| {
            cutoff.is_none_or(|cutoff| self.at(corners, (probe as f32 + 0.5) / PROBES as f32).w >= cutoff)
        };
        let solid = (0..PROBES).filter(|&probe| is_solid(probe)).count();
        let color = self.at(corners, 0.5);
        if color != self.last.0 {
            let [red, green, blue] = color.truncate().to_array().map(|channel| to_byte(to_display(channel)));
            self.last = (color, u32::from_le_bytes([red, green, blue, 0]));
        }
        (solid > 0).then_some(self.last.1 | when(solid < PROBES, EDGE_PARTLY_CUT))
    }
}
