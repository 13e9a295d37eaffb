//! The work of finding ink, as tables whose rows are some edges in some places. One dispatch does a whole table.

use std::collections::HashMap;

use glam::{UVec3, Vec3};

use super::ink_style::InkStyle;
use crate::gpu::{BufferSlice, PackedList, shader_struct};
use crate::render::draw_list::DrawBatch;
use crate::render::mesh_draws::VisiblePrimitive;
use crate::shaders::*;

/// Keeps a dispatch short enough for a desktop's watchdog, and a thread's number within 32 bits.
const MOST_THREADS: u32 = 1 << 26;

shader_struct! {
    pub(in crate::render) struct EdgeRow {
        ink: InkStyle,
        tint_color: Vec3,
        winding: f32,
        crease_cosine: f32,
        fold_cosine: f32,
        wanted: u32,
        first_thread: u32,
        first_edge: u32,
        edge_count: u32,
        first_placement: u32,
        first_position_word: u32,
        padding: UVec3,
        position_words: u32,
    }
}

shader_struct! {
    pub(in crate::render) struct EdgeTableSize {
        row_count: u32,
        thread_count: u32,
    }
}

/// Rows that read the same two buffers.
pub(super) struct EdgeTable {
    pub edges: BufferSlice,
    pub positions: BufferSlice,
    pub rows: Vec<EdgeRow>,
    pub thread_count: u32,
}

/// What a batch's edges index.
struct Positions {
    buffer: BufferSlice,
    first_word: u32,
    /// From one to the next.
    words: u32,
}

pub(super) fn tables(inked: &[VisiblePrimitive], size: [u32; 2]) -> Vec<EdgeTable> {
    let mut tables = Tables::default();
    for visible in inked {
        let Some(edges) = &visible.batch.edges else { continue };
        let positions = positions(visible.batch, edges.point_positions.as_ref());
        let row = EdgeRow {
            first_position_word: positions.first_word,
            position_words: positions.words,
            ..material_row(visible, size)
        };
        for list in &edges.by_primitive[visible.index] {
            let placements = visible.placements();
            let most_places = (MOST_THREADS / list.count).max(1);
            for first_placement in placements.clone().step_by(most_places as usize) {
                let places = most_places.min(placements.end - first_placement);
                let row = EdgeRow { first_edge: list.first, edge_count: list.count, first_placement, ..row };
                tables.add(row, places * list.count, &list.buffer, &positions.buffer);
            }
        }
    }
    tables.all
}

#[derive(Default)]
struct Tables {
    all: Vec<EdgeTable>,
    /// The last table for each pair of buffers.
    open: HashMap<[(usize, u64); 2], usize>,
}

impl Tables {
    fn add(&mut self, row: EdgeRow, threads: u32, edges: &BufferSlice, positions: &BufferSlice) {
        let key = [edges.identity(), positions.identity()];
        let has_room = |table: &EdgeTable| table.thread_count + threads <= MOST_THREADS;
        if !self.open.get(&key).is_some_and(|&open| has_room(&self.all[open])) {
            self.open.insert(key, self.all.len());
            self.all.push(EdgeTable {
                edges: edges.clone(),
                positions: positions.clone(),
                rows: Vec::new(),
                thread_count: 0,
            });
        }
        let table = &mut self.all[self.open[&key]];
        table.rows.push(EdgeRow { first_thread: table.thread_count, ..row });
        table.thread_count += threads;
    }
}

fn positions(batch: &DrawBatch, point_positions: Option<&PackedList>) -> Positions {
    match (point_positions, &batch.posed) {
        (Some(points), _) => Positions { buffer: points.buffer.clone(), first_word: points.first, words: 3 },
        (None, Some(posed)) => {
            Positions { buffer: posed.words.buffer.clone(), first_word: posed.words.first, words: VERTEX_WORDS }
        }
        (None, None) => Positions { buffer: batch.mesh.vertices.clone(), first_word: 0, words: VERTEX_WORDS },
    }
}

/// The part of a row that says which edges are lines, and how they look.
fn material_row(visible: &VisiblePrimitive, size: [u32; 2]) -> EdgeRow {
    /// Less than any cosine.
    const NO_CREASES: f32 = -2.0;
    let material = visible.material;
    let ink = &material.settings.ink;
    let cosine = |degrees: f32| if ink.creases { degrees.to_radians().cos() } else { NO_CREASES };
    // Eyebrows, blushes and other decals are blended over a surface, and a line round them would spoil it.
    let is_decal = visible.opacity().is_blended() && material.source.base_texture.is_some();
    EdgeRow {
        ink: InkStyle::new(ink, size),
        tint_color: material.settings.color.display(),
        winding: if visible.batch.is_clockwise { -1.0 } else { 1.0 },
        crease_cosine: cosine(ink.crease_angle),
        fold_cosine: cosine(ink.fold_angle.max(ink.crease_angle)),
        wanted: when(ink.silhouettes, INK_SILHOUETTES)
            | when(ink.borders && !is_decal, INK_BORDERS)
            | when(ink.material_borders, INK_MATERIAL_BORDERS)
            | when(material.is_double_sided(), INK_DOUBLE_SIDED)
            | when(visible.hides_own_back(), INK_SEEN_FROM_OUTSIDE),
        ..EdgeRow::default()
    }
}
