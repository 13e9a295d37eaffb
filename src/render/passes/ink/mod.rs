//! Ink lines, drawn into a layer of their own that the last pass lays over the picture.

mod cut_outs;
pub(in crate::render) mod edge_table;
pub(in crate::render) mod ink_style;
mod pixels;
mod strokes;

use std::sync::Arc;

use glam::Vec4;

pub(in crate::render) use strokes::StrokeBuffer;

use super::inputs::PassInputs;
use super::surfaces::SurfaceTargets;
use crate::Result;
use crate::gpu::{Attachment, Frame, Texture, TextureDesc};
use crate::render::mesh_draws::visible_primitives;
use crate::render::targets::{COLOR_FORMAT, Targets};
use crate::scene::instance::Visibility;
use crate::style::settings::InkMethod;

/// Returns the layer, which is premultiplied and has one sample.
pub(in crate::render) fn record(
    frame: &mut Frame,
    targets: &mut Targets,
    stroke_buffer: &mut StrokeBuffer,
    inputs: &PassInputs,
    surfaces: SurfaceTargets,
) -> Result<Arc<Texture>> {
    let mut draws = Vec::new();
    match inputs.job.style.settings.ink.method {
        InkMethod::Pixels => draws.push(pixels::draw(frame, inputs, &surfaces)?),
        InkMethod::Strokes => {
            let mut inked = visible_primitives(inputs.visible);
            inked.retain(|each| {
                each.is_triangles() && each.material.is_inked() && each.batch.visibility == Visibility::Shown
            });
            let strokes =
                frame.pass("ink-edges", |frame| stroke_buffer.find(frame, inputs, &inked, &surfaces.depth))?;
            draws.extend(cut_outs::draws(frame, inputs, &inked, &surfaces.depth)?);
            draws.push(strokes::draw(frame, inputs, strokes, &surfaces.depth)?);
        }
    }
    frame.pass("ink", |frame| {
        let layer = targets.get(frame, TextureDesc::target("ink", inputs.job.shot.size, COLOR_FORMAT, 1))?;
        frame.draw(Some(Attachment::cleared(&layer, Vec4::ZERO)), None, &draws)?;
        Ok(layer)
    })
}
