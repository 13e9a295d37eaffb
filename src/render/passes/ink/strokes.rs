//! Draws finished strokes.

use std::sync::Arc;

use glam::{UVec2, Vec2};

use super::glass::GlassConstants;
use crate::Result;
use crate::color::to_byte;
use crate::gpu::{
    Binding, Blend, Buffer, Count, Draw, Frame, Pipeline, PushConstants, Texture, shader_bindings, shader_struct,
};
use crate::lines::{Point, Strokes};
use crate::render::passes::inputs::PassInputs;
use crate::shaders::{INK_STROKES_FRAG, INK_STROKES_VERT};

const VERTICES_PER_LINK: u32 = 6;

shader_struct! {
    pub(in crate::render) struct StrokeLink {
        from: Vec2,
        to: Vec2,
        half_widths: Vec2,
        colors: UVec2,
        depths: Vec2,
    }
}

shader_bindings! {
    struct StrokeBindings { globals, links, glass_depth, }
}

pub(super) fn draws(
    frame: &mut Frame,
    inputs: &PassInputs,
    strokes: &Strokes,
    glass_depth: Option<&Arc<Texture>>,
) -> Result<Vec<Draw>> {
    let mut links = Vec::new();
    for stroke in &strokes.0 {
        let color = |point: &Point| u32::from_le_bytes(point.color.extend(stroke.alpha).to_array().map(to_byte));
        for [from, to] in stroke.points.array_windows() {
            links.push(StrokeLink {
                from: from.position,
                to: to.position,
                half_widths: Vec2::new(from.width, to.width) / 2.0,
                colors: UVec2::new(color(from), color(to)),
                depths: Vec2::new(from.depth, to.depth),
            });
        }
    }
    // A dry run finds no strokes, yet must build their pipeline.
    if frame.gpu.is_dry_run() {
        links.push(StrokeLink::default());
    }

    let constants = GlassConstants { has_glass: glass_depth.is_some() }.into();
    let push = PushConstants::of(&inputs.job.style.settings.glass.dim_lines);
    let pipeline = Pipeline { blend: Blend::Max, constants, ..Pipeline::new(INK_STROKES_VERT, INK_STROKES_FRAG) };
    let mut draws = Vec::new();
    for links in links.chunks(Buffer::MOST_BOUND as usize / size_of::<StrokeLink>()) {
        let bindings = StrokeBindings {
            globals: inputs.globals.clone(),
            links: Binding::Read(frame.transient(links)?),
            glass_depth: glass_depth.map_or(inputs.blank.clone(), Binding::texels),
        };
        let count = Count::Vertices(VERTICES_PER_LINK * links.len() as u32);
        draws.push(Draw { push, ..Draw::new(pipeline, vec![frame.bind(bindings)?], count) });
    }
    Ok(draws)
}
