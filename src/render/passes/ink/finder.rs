//! Records the compute work that finds which pieces of line show.

use std::sync::Arc;

use glam::UVec3;

use super::edge_table::{EdgeTable, EdgeTableSize};
use super::line_piece::LinePiece;
use crate::Result;
use crate::gpu::{
    Binding, BindingSet, Buffer, BufferSlice, ComputePipeline, Dispatch, Gpu, PushConstants, Recording, Texture,
    shader_bindings, shader_struct,
};
use crate::render::passes::inputs::PassInputs;
use crate::shaders::{EDGES_A_THREAD, GROUP_SIZE, INK_EDGES_COMP, INK_WALK_COMP};

const PIECE_BYTES: u64 = size_of::<LinePiece>() as u64;
const FEWEST_PIECES: u64 = 1 << 15;
pub(super) const MOST_PIECES: u64 = 1 << 20;
const _: () = assert!(MOST_PIECES * PIECE_BYTES <= Buffer::MOST_BOUND);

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

/// The edges to look at, and what they are seen against.
pub(super) struct Finder {
    tables: Vec<EdgeTable>,
    globals: Binding,
    placements: BufferSlice,
    depth: Arc<Texture>,
    walk: ComputePipeline,
}

/// One of several equal parts of every table's items.
#[derive(Clone, Copy)]
pub(super) struct Part {
    index: u64,
    pub count: u64,
}

/// What the CPU can read once the commands have finished.
pub(super) struct FoundPieces {
    counts: BufferSlice,
    pieces: BufferSlice,
}

impl Part {
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    pub fn halves(self) -> [Self; 2] {
        [0, 1].map(|half| Self { index: 2 * self.index + half, count: 2 * self.count })
    }

    fn of(self, table: &EdgeTable) -> EdgeTableSize {
        let item_at = |index: u64| (u64::from(table.item_count) * index / self.count) as u32;
        EdgeTableSize {
            row_count: table.rows.len() as u32,
            start_item: item_at(self.index),
            end_item: item_at(self.index + 1),
        }
    }
}

impl Finder {
    pub fn new(inputs: &PassInputs, tables: Vec<EdgeTable>, depth: &Arc<Texture>) -> Self {
        let walk = ComputePipeline {
            features: inputs.layout.features(),
            ..ComputePipeline::new(inputs.layout.reader(INK_WALK_COMP), [GROUP_SIZE, 1])
        };
        let placements = inputs.visible.placements.clone();
        Self { tables, globals: inputs.globals.clone(), placements, depth: depth.clone(), walk }
    }

    pub fn item_count(&self) -> u64 {
        self.tables.iter().map(|table| u64::from(table.item_count)).sum()
    }

    /// `room` is a number of pieces.
    pub fn record(&self, recording: &mut Recording, part: Part, room: u64) -> FoundPieces {
        // A power of two, so that objects coming into view seldom need new buffers.
        let size = room.max(FEWEST_PIECES).next_power_of_two() * PIECE_BYTES;
        let candidates = Buffer::scratch("line candidates", size);
        let counts = Buffer::scratch("line counts", size_of::<LineCounts>() as u64);
        recording.write(&counts, &[LineCounts { walk_groups: UVec3::new(0, 1, 1), ..LineCounts::default() }]);

        // All append to one buffer, so a barrier comes between the tables.
        for table in &self.tables {
            let set = BindingSet::new(EdgeBindings {
                globals: self.globals.clone(),
                table: Binding::Read(recording.transient(&table.rows)),
                points: Binding::Read(table.points.clone()),
                edges: Binding::Read(table.edges.clone()),
                placements: Binding::Read(self.placements.clone()),
                counts: Binding::Write(counts.clone()),
                candidates: Binding::Write(candidates.clone()),
            });
            let items = part.of(table);
            let groups = (items.end_item - items.start_item).div_ceil(GROUP_SIZE * EDGES_A_THREAD);
            let dispatch =
                Dispatch { set, offset: None, push: PushConstants::of(&items), threads: [groups * GROUP_SIZE, 1] };
            recording.compute(edges_pipeline(), vec![dispatch]);
        }

        // The walk cannot both be launched by the counts and write them.
        let walk_arguments = Buffer::scratch("line walk arguments", counts.size);
        recording.copy(&counts, &walk_arguments);
        let pieces = Buffer::readback("line pieces", size);
        let set = BindingSet::new(WalkBindings {
            globals: self.globals.clone(),
            depth: Binding::texels(&self.depth),
            candidates: Binding::Read(candidates),
            counts: Binding::Write(counts.clone()),
            found: Binding::Write(pieces.clone()),
        });
        recording.compute_indirect(self.walk, set, walk_arguments);
        FoundPieces { counts: recording.read_buffer(&counts), pieces }
    }
}

impl FoundPieces {
    /// How many pieces there was room for.
    pub fn room(&self) -> u64 {
        self.pieces.size / PIECE_BYTES
    }

    /// How many pieces there should have been room for.
    pub fn candidate_count(&self) -> Result<u64> {
        Ok(self.counts()?.candidates.into())
    }

    pub fn append_to(&self, list: &mut Vec<LinePiece>) -> Result<()> {
        let found = self.pieces.slice(0, u64::from(self.counts()?.found) * PIECE_BYTES);
        found.read(|bytes| {
            list.extend(bytes.chunks_exact(PIECE_BYTES as usize).map(bytemuck::pod_read_unaligned::<LinePiece>))
        })
    }

    fn counts(&self) -> Result<LineCounts> {
        self.counts.read(bytemuck::pod_read_unaligned)
    }
}

fn edges_pipeline() -> ComputePipeline {
    ComputePipeline::new(INK_EDGES_COMP, [GROUP_SIZE, 1])
}

/// It is the slowest pipeline to build. The frame that uses it reports any failure.
pub(in crate::render) fn build_pipeline_ahead(gpu: &Gpu) {
    let _ = gpu.build_ahead::<EdgeBindings>(edges_pipeline());
}
