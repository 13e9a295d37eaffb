//! Draws finished strokes.

use glam::{UVec2, Vec2};

use crate::Result;
use crate::color::to_byte;
use crate::gpu::{Binding, Blend, Buffer, Count, Draw, Frame, Pipeline, shader_bindings, shader_struct};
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
    }
}

shader_bindings! {
    struct StrokeBindings { globals, links, }
}

pub(super) fn draws(frame: &mut Frame, inputs: &PassInputs, strokes: &Strokes) -> Result<Vec<Draw>> {
    let mut links = Vec::new();
    for stroke in &strokes.0 {
        let color = |point: &Point| u32::from_le_bytes(point.color.extend(stroke.alpha).to_array().map(to_byte));
        for [from, to] in stroke.points.array_windows() {
            links.push(StrokeLink {
                from: from.position,
                to: to.position,
                half_widths: Vec2::new(from.width, to.width) / 2.0,
                colors: UVec2::new(color(from), color(to)),
            });
        }
    }

    let pipeline = Pipeline { blend: Blend::Max, ..Pipeline::new(INK_STROKES_VERT, INK_STROKES_FRAG) };
    let mut draws = Vec::new();
    for links in links.chunks(Buffer::MOST_BOUND as usize / size_of::<StrokeLink>()) {
        let bindings =
            StrokeBindings { globals: inputs.globals.clone(), links: Binding::Read(frame.transient(links)?) };
        let count = Count::Vertices(VERTICES_PER_LINK * links.len() as u32);
        draws.push(Draw::new(pipeline, vec![frame.bind(bindings)?], count));
    }
    Ok(draws)
}
