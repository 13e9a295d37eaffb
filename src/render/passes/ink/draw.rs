//! The last step of the ink: drawing it into a layer.

use std::sync::Arc;

use glam::Vec4;

use super::strokes::StrokeBrush;
use super::{cut_outs, glass, pixels};
use crate::gpu::{Attachment, Attachments, Draw, Recording, Texture};
use crate::lines::{Kind, Strokes};
use crate::render::passes::inputs::{COLOR_FORMAT, PassInputs};
use crate::render::passes::surfaces::SurfaceTargets;
use crate::style::settings::InkMethod;

/// All that drawing a frame's ink needs, but for the strokes.
pub(in crate::render) struct InkPass {
    size: [u32; 2],
    /// Pixel art's outline, which is a silhouette.
    outline: Option<Draw>,
    /// The contours of alpha cut-outs, which are borders.
    cut_outs: Vec<Draw>,
    brush: Option<StrokeBrush>,
}

impl InkPass {
    pub fn new(recording: &mut Recording, inputs: &PassInputs, surfaces: &SurfaceTargets) -> Self {
        let size = inputs.layout.size;
        if inputs.job.style.settings.ink.method == InkMethod::Pixels {
            return Self { size, outline: Some(pixels::draw(inputs, surfaces)), cut_outs: Vec::new(), brush: None };
        }
        let glass = recording.pass("glass", |recording| glass::depth(recording, inputs));
        let cut_outs = cut_outs::draws(inputs, &surfaces.depth, glass.as_ref());
        Self { size, outline: None, cut_outs, brush: Some(StrokeBrush::new(inputs, glass.as_ref())) }
    }

    pub fn has_cut_outs(&self) -> bool {
        !self.cut_outs.is_empty()
    }

    /// Returns a premultiplied layer of one sample, with the lines of one kind or else of all.
    pub fn record(&self, recording: &mut Recording, strokes: &Strokes, only: Option<Kind>) -> Arc<Texture> {
        let is_wanted = |kind: Kind| only.is_none_or(|only| only == kind);
        let mut draws = Vec::new();
        if is_wanted(Kind::Silhouette) {
            draws.extend(self.outline.clone());
        }
        if is_wanted(Kind::Border) {
            draws.extend_from_slice(&self.cut_outs);
        }
        if let Some(brush) = &self.brush {
            draws.extend(brush.draws(recording, strokes.0.iter().filter(|stroke| is_wanted(stroke.kind))));
        }

        let layer = Texture::target("ink", self.size, COLOR_FORMAT, 1);
        recording.draw(Attachments::color(Attachment::cleared(&layer, Vec4::ZERO)), draws);
        layer
    }
}
