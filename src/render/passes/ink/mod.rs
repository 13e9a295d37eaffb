//! Ink lines, drawn into a layer of their own that the last pass lays over the picture.
//!
//! The device finds which pieces of which lines show. The CPU waits for them and makes strokes, which the device draws.

mod crossing_table;
mod crossings;
pub(in crate::render) mod cut_outs;
pub(in crate::render) mod edge_table;
pub(in crate::render) mod finder;
mod glass;
pub(in crate::render) mod ink_style;
mod pixels;
mod segments;
pub(in crate::render) mod strokes;

use std::sync::Arc;

use glam::Vec4;

use super::inputs::PassInputs;
use super::surfaces::SurfaceTargets;
use crate::Result;
use crate::gpu::{Attachment, Frame, Texture, TextureDesc};
use crate::lines::{self, Strokes};
use crate::render::mesh_draws::{VisiblePrimitive, visible_primitives};
use crate::render::targets::{COLOR_FORMAT, Targets};
use crate::scene::instance::Visibility;
use crate::style::settings::InkMethod;
use crossings::CrossingCache;
use edge_table::Tables;
use finder::Finder;

/// What the ink keeps from frame to frame.
#[derive(Default)]
pub(in crate::render) struct Ink {
    pub mode: StrokeMode,
    finder: Finder,
    crossings: CrossingCache,
}

/// Where a frame's strokes come from, and where they go.
#[derive(Default)]
pub(in crate::render) enum StrokeMode {
    #[default]
    FindAndDraw,
    /// They are left here, and out of the picture.
    Find(FoundInk),
    /// These are drawn in place of the frame's own.
    Draw(Strokes),
}

#[derive(Default)]
pub(in crate::render) struct FoundInk {
    pub strokes: Strokes,
    /// The picture holds the contours of alpha cut-outs, which are no strokes.
    pub has_cut_outs: bool,
}

impl Ink {
    /// Returns the layer, which is premultiplied and has one sample.
    pub fn record(
        &mut self,
        frame: &mut Frame,
        targets: &mut Targets,
        inputs: &PassInputs,
        surfaces: SurfaceTargets,
    ) -> Result<Arc<Texture>> {
        let mut draws = Vec::new();
        if inputs.job.style.settings.ink.method == InkMethod::Pixels {
            draws.push(pixels::draw(frame, inputs, &surfaces)?);
        } else {
            let mut inked = visible_primitives(inputs.visible);
            inked.retain(|each| {
                each.is_triangles() && each.material.is_inked() && each.batch.visibility == Visibility::Shown
            });
            let glass = glass::depth(frame, targets, inputs)?;
            draws = cut_outs::draws(frame, inputs, &inked, &surfaces.depth, glass.as_ref())?;

            if let StrokeMode::Draw(given) = &self.mode {
                draws.extend(strokes::draws(frame, inputs, given, glass.as_ref())?);
            } else {
                let strokes = self.find_strokes(frame, inputs, &inked, &surfaces.depth)?;
                match &mut self.mode {
                    StrokeMode::Find(found) => *found = FoundInk { strokes, has_cut_outs: !draws.is_empty() },
                    _ => draws.extend(strokes::draws(frame, inputs, &strokes, glass.as_ref())?),
                }
            }
        }
        frame.pass("ink", |frame| {
            let layer =
                targets.get(frame, TextureDesc::target("ink", inputs.job.shot.target_size(), COLOR_FORMAT, 1))?;
            frame.draw(Some(Attachment::cleared(&layer, Vec4::ZERO)), None, &draws)?;
            Ok(layer)
        })
    }

    fn find_strokes(
        &mut self,
        frame: &mut Frame,
        inputs: &PassInputs,
        inked: &[VisiblePrimitive],
        depth: &Arc<Texture>,
    ) -> Result<Strokes> {
        let mut tables = Tables::default();
        for visible in inked {
            tables.add_edges(inputs, visible);
        }
        let meetings = self.crossings.find(inputs);
        crossing_table::add(frame, inputs, inked, &meetings, &mut tables)?;

        let pieces = self.finder.find(frame, inputs, &tables.all, depth)?;
        let segments = segments::segments(&pieces, inputs.unit, inputs.job.shot.size);
        Ok(lines::strokes(&segments, &tables.pens))
    }
}
