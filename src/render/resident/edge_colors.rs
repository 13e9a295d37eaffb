//! The surface's colour beside each edge, which tinted ink darkens.

use std::sync::Arc;

use glam::Vec4;

use super::mesh_shading::PrimitiveFace;
use crate::analysis::surface_colors::SurfaceColors;
use crate::asset::TextureImage;
use crate::asset::material::{Alpha, Material};
use crate::color::{to_byte, to_display};
use crate::geometry::edges::EdgeColor;
use crate::geometry::mesh::Primitive;

/// How far into the face a colour is read, as a share of the way to its third corner.
const INSET: f32 = 0.03;
/// The places along an edge where its alpha is read.
const ALPHA_PROBES: usize = 9;
const LEAST_INKED_ALPHA: f32 = 0.02;

pub(in crate::render) struct EdgeColors<'a> {
    primitive: &'a Primitive,
    colors: SurfaceColors<'a>,
    material: &'a Material,
    pub face: Option<&'a PrimitiveFace>,
    /// Neighbours mostly share a colour, and encoding one is slow.
    last_linear: Vec4,
    last_encoded: [u8; 3],
}

impl<'a> EdgeColors<'a> {
    pub fn new(primitive: &'a Primitive, material: &'a Material, images: &'a [Arc<TextureImage>]) -> Self {
        let colors = SurfaceColors::new(primitive, material, images);
        Self { primitive, colors, material, face: None, last_linear: Vec4::ZERO, last_encoded: [0; 3] }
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
        let is_on_face = self.face.is_some_and(|face| face.spares_edge(self.primitive, [corners[0], corners[1]]));
        Some(EdgeColor { color: self.last_encoded, is_partly_cut: solid_probes < ALPHA_PROBES, is_on_face })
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
        self.colors.at(corners, weights)
    }
}
