//! The work of finding ink, as tables whose rows are some edges in some places. One dispatch does a whole table.

use std::collections::HashMap;
use std::ops::Range;

use glam::{DVec3, Vec2, Vec3};

use super::ink_style::InkStyle;
use crate::gpu::{BufferSlice, PackedList, shader_struct};
use crate::lines::Pen;
use crate::render::draw_list::DrawBatch;
use crate::render::mesh_draws::VisiblePrimitive;
use crate::render::passes::inputs::PassInputs;
use crate::render::resident::edges::GpuEdges;
use crate::render::unit_space::UnitShot;
use crate::shaders::*;
use crate::style::settings::HiddenLines;

/// An item is one edge in one place. This many keep a dispatch short enough for a desktop's watchdog, and on one axis.
const MOST_ITEMS: u32 = 1 << 26;

shader_struct! {
    pub(in crate::render) struct EdgeRow {
        ink: InkStyle,
        tint_color: Vec3,
        winding: f32,
        crease_cosine: f32,
        fold_cosine: f32,
        wanted: u32,
        first_item: u32,
        first_edge: u32,
        edge_count: u32,
        first_placement: u32,
        first_position_word: u32,
        pen: u32,
        margin: f32,
        padding: Vec2,
    }
}

shader_struct! {
    pub(in crate::render) struct EdgeTableSize {
        row_count: u32,
        start_item: u32,
        end_item: u32,
    }
}

/// Rows that read the same two buffers.
pub(super) struct EdgeTable {
    pub edges: BufferSlice,
    pub points: BufferSlice,
    pub rows: Vec<EdgeRow>,
    pub item_count: u32,
}

#[derive(Default)]
pub(super) struct Tables {
    pub all: Vec<EdgeTable>,
    /// No two are equal, so that lines join across materials that are inked alike.
    pub pens: Vec<Pen>,
    /// The last table for each pair of buffers.
    open: HashMap<[(usize, u64); 2], usize>,
}

impl Tables {
    pub fn add_edges(&mut self, inputs: &PassInputs, visible: &VisiblePrimitive) {
        let Some(edges) = &visible.batch.edges else { return };
        // A rigid mesh's edges have points of their own, and a rigged one's index its vertices.
        let points = edges.points.as_ref().unwrap_or(&visible.culled.mesh.words);
        let mut row = EdgeRow { first_position_word: points.first, ..self.material_row(inputs, visible) };
        row.wanted |= when(has_smooth_contours(inputs, visible, edges), INK_SMOOTH_CONTOURS);
        row.wanted |= when(visible.primitive.is_simplified, INK_MERGED_FACES);
        for list in &edges.by_primitive[visible.index] {
            self.add(row, list, &points.buffer, visible.placements());
        }
    }

    pub fn add(&mut self, row: EdgeRow, edges: &PackedList, points: &BufferSlice, placements: Range<u32>) {
        let key = [edges.buffer.identity(), points.identity()];
        let most_places = (MOST_ITEMS / edges.count).max(1);
        for first_placement in placements.clone().step_by(most_places as usize) {
            let items = most_places.min(placements.end - first_placement) * edges.count;
            let has_room = |table: &EdgeTable| table.item_count + items <= MOST_ITEMS;
            if !self.open.get(&key).is_some_and(|&open| has_room(&self.all[open])) {
                self.open.insert(key, self.all.len());
                self.all.push(EdgeTable {
                    edges: edges.buffer.clone(),
                    points: points.clone(),
                    rows: Vec::new(),
                    item_count: 0,
                });
            }

            let table = &mut self.all[self.open[&key]];
            let first_item = table.item_count;
            table.rows.push(EdgeRow {
                first_item,
                first_edge: edges.first,
                edge_count: edges.count,
                first_placement,
                ..row
            });
            table.item_count += items;
        }
    }

    /// The part of a row that says which edges are lines, and how they look.
    pub fn material_row(&mut self, inputs: &PassInputs, visible: &VisiblePrimitive) -> EdgeRow {
        /// Less than any cosine.
        const NO_CREASES: f32 = -2.0;
        /// Lines are followed this many widths past the picture, so that they do not taper at its edge.
        const MARGIN_WIDTHS: f32 = 8.0;
        const MARGIN_PIXELS: f32 = 16.0;
        let size = inputs.job.shot.size;
        let material = visible.material;
        let ink = &material.settings.ink;
        let pen = Pen::new(&material.settings, size, inputs.job.seconds());
        let has_inner_lines = ink.inner_width > 0.0;

        let cosine = |degrees: f32| {
            if ink.creases && has_inner_lines { degrees.to_radians().cos() } else { NO_CREASES }
        };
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
                | when(ink.material_borders && has_inner_lines, INK_MATERIAL_BORDERS)
                | when(material.is_double_sided(), INK_DOUBLE_SIDED)
                | when(visible.hides_own_back(), INK_SEEN_FROM_OUTSIDE)
                | when(ink.hidden != HiddenLines::Off, INK_HIDDEN)
                | when(material.settings.face.creases, INK_FACE_CREASES)
                | when(ink.simplify > 0.0, INK_SIMPLIFIED),
            pen: self.number_of(pen),
            margin: MARGIN_PIXELS + MARGIN_WIDTHS * pen.width,
            ..EdgeRow::default()
        }
    }

    fn number_of(&mut self, pen: Pen) -> u32 {
        let known = self.pens.iter().position(|known| *known == pen);
        if known.is_none() {
            self.pens.push(pen);
        }
        known.unwrap_or(self.pens.len() - 1) as u32
    }
}

/// Where the facets are large in the picture, a smooth contour would part from the colour, so the edges are drawn.
fn has_smooth_contours(inputs: &PassInputs, visible: &VisiblePrimitive, edges: &GpuEdges) -> bool {
    const MOST_PIXELS: f32 = 0.5;
    const MOST_WIDTHS: f32 = 0.2;
    let size = inputs.job.shot.size;
    let ink = &visible.material.settings.ink;
    let chord_pixels = edges.chord_height * mesh_to_unit_scale(visible.batch) * pixels_per_unit(inputs.unit, size);
    ink.smooth && chord_pixels < MOST_PIXELS + MOST_WIDTHS * ink.width.pixels(size)
}

/// Returns the scale of the batch's largest object.
fn mesh_to_unit_scale(batch: &DrawBatch) -> f32 {
    let skin_scale = batch.approximately_deformed(DVec3::X).distance(batch.approximately_deformed(DVec3::ZERO));
    let squared_scales = batch.placements.iter().map(|placement| {
        let [x, y, z] = placement.rows.map(|row| row.truncate() * row.truncate());
        (x + y + z).max_element()
    });
    squared_scales.fold(0.0, f32::max).sqrt() * skin_scale as f32
}

/// Pixels for a length of 1 in unit space, at the middle of the stage. A turntable leaves it as it is.
pub(super) fn pixels_per_unit(unit: &UnitShot, size: [u32; 2]) -> f32 {
    /// A camera within the stage sees things at about this distance.
    const NEAREST: f64 = 0.5;
    let eye = unit.eye();
    let distance = if unit.projection.depth_step.x == 0.0 {
        1.0
    } else if eye.w == 0.0 {
        unit.projection.unit_to_clip.w_axis.w
    } else {
        eye.truncate().length().max(NEAREST)
    };
    (f64::from(size[1]) / (unit.projection.height * distance)) as f32
}
