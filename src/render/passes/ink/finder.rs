//! Finds on the device which pieces of line show, and reads them back.

use std::sync::Arc;

use glam::{UVec3, Vec3};

use super::edge_table::{EdgeTable, EdgeTableSize};
use crate::Result;
use crate::gpu::{
    Binding, Buffer, BufferSlice, ComputePipeline, Dispatch, Frame, Gpu, PushConstants, Texture, shader_bindings,
    shader_struct,
};
use crate::render::passes::inputs::PassInputs;
use crate::shaders::{EDGES_A_THREAD, GROUP_SIZE, INK_EDGES_COMP, INK_WALK_COMP};

const PIECE_BYTES: u64 = size_of::<LinePiece>() as u64;
const FEWEST_PIECES: u64 = 1 << 15;
const MOST_PIECES: u64 = 1 << 20;
const _: () = assert!(MOST_PIECES * PIECE_BYTES <= Buffer::MOST_BOUND);

shader_struct! {
    pub(in crate::render) struct LinePiece {
        from: Vec3,
        pen: u32,
        to: Vec3,
        color: u32,
        from_anchor: Vec3,
        kind: u32,
        to_anchor: Vec3,
        flags: u32,
        inside: Vec3,
        depth_tolerance: f32,
        half_width: f32,
        light_cosine: f32,
        steps: u32,
        significance: f32,
        shown: u32,
        hidden: u32,
        outer: u32,
        padding: u32,
    }
}

shader_struct! {
    pub(in crate::render) struct LineCounts {
        walk_groups: UVec3,
        candidates: u32,
        padding: UVec3,
        found: u32,
    }
}

shader_bindings! {
    struct EdgeBindings { globals, table, points, edges, placements, counts, candidates, }
}

shader_bindings! {
    struct WalkBindings { globals, depth, candidates, counts, found, }
}

/// What pieces are appended to, kept from frame to frame.
#[derive(Default)]
pub(super) struct Finder {
    kept: Option<Buffers>,
}

#[derive(Clone)]
struct Buffers {
    counts: BufferSlice,
    /// A copy of the counts, which the walk cannot both be launched by and write.
    walk_arguments: BufferSlice,
    counts_readback: BufferSlice,
    candidates: BufferSlice,
    /// The CPU can read it.
    found: BufferSlice,
}

/// One of several equal parts of every table's items.
#[derive(Clone, Copy)]
struct Part {
    index: u64,
    count: u64,
}

impl Finder {
    /// It waits for the device. The order of the pieces depends on nothing but the pieces.
    pub fn find(
        &mut self,
        frame: &mut Frame,
        inputs: &PassInputs,
        tables: &[EdgeTable],
        depth: &Arc<Texture>,
    ) -> Result<Vec<LinePiece>> {
        /// About how many edges there are to each piece of line, for a first guess at the room that they need.
        const EDGES_PER_PIECE: u64 = 16;
        let mut pieces = Vec::new();
        if tables.is_empty() {
            return Ok(pieces);
        }

        let items: u64 = tables.iter().map(|table| u64::from(table.item_count)).sum();
        let mut wanted = (items / EDGES_PER_PIECE).min(MOST_PIECES);
        let mut parts = vec![Part { index: 0, count: 1 }];
        while let Some(part) = parts.pop() {
            let buffers = self.with_room_for(frame, wanted)?;
            frame.pass("ink-edges", |frame| buffers.record(frame, inputs, tables, part, depth))?;
            frame.run_so_far()?;

            let counts: LineCounts = buffers.counts_readback.with_bytes(|bytes| bytemuck::pod_read_unaligned(bytes))?;
            let candidates = u64::from(counts.candidates);
            if candidates * PIECE_BYTES <= buffers.candidates.size || part.count >= items {
                let found = buffers.found.slice(0, u64::from(counts.found) * PIECE_BYTES);
                found.with_bytes(|bytes| {
                    pieces.extend(
                        bytes.chunks_exact(PIECE_BYTES as usize).map(bytemuck::pod_read_unaligned::<LinePiece>),
                    );
                })?;
            } else if candidates <= MOST_PIECES {
                wanted = candidates;
                parts.push(part);
            } else {
                wanted = MOST_PIECES;
                parts.extend([0, 1].map(|half| Part { index: 2 * part.index + half, count: 2 * part.count }));
            }
        }
        Ok(sorted(&pieces))
    }

    fn with_room_for(&mut self, frame: &Frame, pieces: u64) -> Result<Buffers> {
        // A power of two, so that objects coming into view seldom need new buffers.
        let size = pieces.max(FEWEST_PIECES).next_power_of_two() * PIECE_BYTES;
        let counts_size = size_of::<LineCounts>() as u64;
        let gpu = &frame.gpu;
        let buffers = match self.kept.take().filter(|buffers| buffers.candidates.size >= size) {
            Some(buffers) => buffers,
            None => Buffers {
                counts: Buffer::on_device(gpu, "line counts", counts_size)?,
                walk_arguments: Buffer::on_device(gpu, "line walk arguments", counts_size)?,
                counts_readback: Buffer::for_readback(gpu, counts_size)?,
                candidates: Buffer::on_device(gpu, "line candidates", size)?,
                found: Buffer::for_readback(gpu, size)?,
            },
        };
        Ok(self.kept.insert(buffers).clone())
    }
}

impl Buffers {
    fn record(
        &self,
        frame: &mut Frame,
        inputs: &PassInputs,
        tables: &[EdgeTable],
        part: Part,
        depth: &Arc<Texture>,
    ) -> Result<()> {
        frame.write(&self.counts, &[LineCounts { walk_groups: UVec3::new(0, 1, 1), ..LineCounts::default() }])?;

        // All append to one buffer, so a barrier comes between the tables.
        for table in tables {
            let item_at = |index: u64| (u64::from(table.item_count) * index / part.count) as u32;
            let size = EdgeTableSize {
                row_count: table.rows.len() as u32,
                start_item: item_at(part.index),
                end_item: item_at(part.index + 1),
            };
            let bindings = EdgeBindings {
                globals: inputs.globals.clone(),
                table: Binding::Read(frame.transient(&table.rows)?),
                points: Binding::Read(table.points.clone()),
                edges: Binding::Read(table.edges.clone()),
                placements: Binding::Read(inputs.visible.placements.clone()),
                counts: Binding::Write(self.counts.clone()),
                candidates: Binding::Write(self.candidates.clone()),
            };
            let groups = (size.end_item - size.start_item).div_ceil(GROUP_SIZE * EDGES_A_THREAD);
            let threads = [groups * GROUP_SIZE, 1];
            let dispatch =
                Dispatch { set: frame.bind(bindings)?, offset: None, push: PushConstants::of(&size), threads };
            frame.compute(edges_pipeline(), &[dispatch])?;
        }

        let set = frame.bind(WalkBindings {
            globals: inputs.globals.clone(),
            depth: Binding::texels(depth),
            candidates: Binding::Read(self.candidates.clone()),
            counts: Binding::Write(self.counts.clone()),
            found: Binding::Write(self.found.clone()),
        })?;
        frame.copy(&self.counts, &self.walk_arguments);
        let walk = ComputePipeline {
            features: inputs.target_features(),
            ..ComputePipeline::new(inputs.reading_targets(INK_WALK_COMP), [GROUP_SIZE, 1])
        };
        frame.compute_indirect(walk, &set, &self.walk_arguments)?;

        frame.copy(&self.counts, &self.counts_readback);
        frame.show_to_host(&[&self.counts_readback, &self.found]);
        Ok(())
    }
}

fn edges_pipeline() -> ComputePipeline {
    ComputePipeline::new(INK_EDGES_COMP, [GROUP_SIZE, 1])
}

/// It is the slowest pipeline to build. The frame that uses it reports any failure.
pub(in crate::render) fn build_pipeline_ahead(gpu: &Gpu) {
    let _ = gpu.build_ahead::<EdgeBindings>(edges_pipeline());
}

/// The device appends them in any order.
fn sorted(pieces: &[LinePiece]) -> Vec<LinePiece> {
    let mut order: Vec<(u64, u32)> = Vec::with_capacity(pieces.len());
    for (piece, index) in pieces.iter().zip(0..) {
        let middle = piece.from + piece.to;
        order.push((u64::from(middle.y.to_bits()) << u32::BITS | u64::from(middle.x.to_bits()), index));
    }
    let bytes = |index: u32| bytemuck::bytes_of(&pieces[index as usize]);
    order.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| bytes(a.1).cmp(bytes(b.1))));
    order.iter().map(|&(_, index)| pieces[index as usize]).collect()
}
