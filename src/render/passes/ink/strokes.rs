//! A compute pass picks the edges that deserve a line, and each becomes a stroke of constant width in pixels.

use std::sync::Arc;

use super::edge_table::{self, EdgeTableSize};
use crate::Result;
use crate::gpu::{
    Binding, Blend, Buffer, BufferSlice, ComputePipeline, Count, Dispatch, Draw, Frame, Pipeline, PushConstants,
    Texture, shader_bindings,
};
use crate::render::mesh_draws::VisiblePrimitive;
use crate::render::passes::inputs::PassInputs;
use crate::shaders::{GROUP_SIZE, INK_EDGES_COMP, INK_STROKES_FRAG, INK_STROKES_VERT, ROW_THREADS};

/// The draw's arguments come first, and take as much room as one.
const STROKE_BYTES: u64 = 32;

shader_bindings! {
    struct FindBindings { globals, depth, table, positions, edges, placements, strokes, }
}

shader_bindings! {
    struct DrawBindings { globals, depth, strokes, }
}

/// What strokes are appended to, kept from frame to frame.
#[derive(Default)]
pub(in crate::render) struct StrokeBuffer {
    kept: Option<BufferSlice>,
}

impl StrokeBuffer {
    pub(super) fn find(
        &mut self,
        frame: &mut Frame,
        inputs: &PassInputs,
        inked: &[VisiblePrimitive],
        depth: &Arc<Texture>,
    ) -> Result<BufferSlice> {
        let tables = edge_table::tables(inked, inputs.job.shot.size);
        let strokes = self.emptied(frame, tables.iter().map(|table| u64::from(table.thread_count)).sum())?;

        let pipeline = ComputePipeline::new(inputs.reading_targets(INK_EDGES_COMP), [GROUP_SIZE, 1]);
        // All append to one buffer, so a barrier comes between the tables.
        for table in tables {
            let size = EdgeTableSize { row_count: table.rows.len() as u32, thread_count: table.thread_count };
            let bindings = FindBindings {
                globals: inputs.globals.clone(),
                depth: Binding::texels(depth),
                table: Binding::Read(frame.transient(&table.rows)?),
                positions: Binding::Read(table.positions),
                edges: Binding::Read(table.edges),
                placements: Binding::Read(inputs.visible.placements.clone()),
                strokes: Binding::Write(strokes.clone()),
            };
            let threads = [size.thread_count.min(ROW_THREADS), size.thread_count.div_ceil(ROW_THREADS)];
            let dispatch =
                Dispatch { set: frame.bind(bindings)?, offset: None, push: PushConstants::of(&size), threads };
            frame.compute(pipeline, &[dispatch])?;
        }
        Ok(strokes)
    }

    fn emptied(&mut self, frame: &mut Frame, most_strokes: u64) -> Result<BufferSlice> {
        // A power of two, so that objects coming into view seldom need a new buffer.
        let size = ((most_strokes.max(1) + 1) * STROKE_BYTES).next_power_of_two().min(Buffer::MOST_BOUND);
        let buffer = match self.kept.take() {
            Some(buffer) if buffer.size >= size => buffer,
            _ => Buffer::on_device(&frame.gpu, "strokes", size)?,
        };
        let no_vertices_of_one_instance: [u32; 4] = [0, 1, 0, 0];
        frame.write(&buffer, &no_vertices_of_one_instance)?;
        Ok(self.kept.insert(buffer).clone())
    }
}

pub(super) fn draw(frame: &mut Frame, inputs: &PassInputs, strokes: BufferSlice, depth: &Arc<Texture>) -> Result<Draw> {
    let pipeline =
        Pipeline { blend: Blend::Max, ..Pipeline::new(INK_STROKES_VERT, inputs.reading_targets(INK_STROKES_FRAG)) };
    let set = frame.bind(DrawBindings {
        globals: inputs.globals.clone(),
        depth: Binding::texels(depth),
        strokes: Binding::Read(strokes.clone()),
    })?;
    Ok(Draw::new(pipeline, vec![set], Count::Indirect(strokes)))
}
