//! Draws finished strokes.

use std::sync::Arc;

use glam::{UVec2, Vec2};

use super::glass::GlassConstants;
use crate::color::to_byte;
use crate::gpu::{
    Binding, BindingSet, Blend, Buffer, Count, Draw, Pipeline, PushConstants, Recording, Texture, shader_bindings,
    shader_struct,
};
use crate::lines::{Point, Stroke};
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

/// What a frame's strokes are drawn with.
pub(super) struct StrokeBrush {
    pipeline: Pipeline,
    push: PushConstants,
    globals: Binding,
    glass_depth: Binding,
}

impl StrokeBrush {
    pub fn new(inputs: &PassInputs, glass_depth: Option<&Arc<Texture>>) -> Self {
        let constants = GlassConstants { has_glass: glass_depth.is_some() }.into();
        Self {
            pipeline: Pipeline { blend: Blend::Max, constants, ..Pipeline::new(INK_STROKES_VERT, INK_STROKES_FRAG) },
            push: PushConstants::of(&inputs.job.style.settings.glass.dim_lines),
            globals: inputs.globals.clone(),
            glass_depth: glass_depth.map_or(inputs.blank.clone(), Binding::texels),
        }
    }

    /// There is at least one, which draws nothing if there are no strokes.
    pub fn draws<'a>(&self, recording: &mut Recording, strokes: impl Iterator<Item = &'a Stroke>) -> Vec<Draw> {
        const MOST_LINKS: usize = Buffer::MOST_BOUND as usize / size_of::<StrokeLink>();
        let links = links(strokes);
        let mut left = &links[..];
        let mut draws = Vec::new();
        loop {
            let (links, rest) = left.split_at(left.len().min(MOST_LINKS));
            let set = BindingSet::new(StrokeBindings {
                globals: self.globals.clone(),
                links: Binding::Read(recording.transient(links)),
                glass_depth: self.glass_depth.clone(),
            });
            let count = Count::Vertices(VERTICES_PER_LINK * links.len() as u32);
            draws.push(Draw { push: self.push, ..Draw::new(self.pipeline, vec![set], count) });
            if rest.is_empty() {
                return draws;
            }
            left = rest;
        }
    }
}

fn links<'a>(strokes: impl Iterator<Item = &'a Stroke>) -> Vec<StrokeLink> {
    let mut links = Vec::new();
    for stroke in strokes {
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
    links
}
