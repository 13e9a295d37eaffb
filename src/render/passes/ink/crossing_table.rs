//! Puts the frame's intersections in a table of edges, so that they are tested and drawn as edges are.

use std::collections::HashMap;
use std::ops::Range;

use glam::Vec3;

use super::crossings::{Intersection, wants_crossings};
use super::edge_table::Tables;
use crate::geometry::intersections::Crossing;
use crate::gpu::{Buffer, PackedList, Recording};
use crate::render::draw_list::DrawBatch;
use crate::render::mesh_draws::VisiblePrimitive;
use crate::render::passes::inputs::PassInputs;
use crate::render::resident::edge_colors::EdgeColors;
use crate::render::resident::edges::Edge;
use crate::shaders::{INK_INTERSECTIONS, VERTEX_WORDS};

/// Laid out as a vertex is, with no normal.
type Point = [f32; VERTEX_WORDS as usize];

const MOST_POINTS: usize = Buffer::MOST_BOUND as usize / size_of::<Point>();

#[derive(Default)]
struct Lists {
    edges: Vec<Edge>,
    points: Vec<Point>,
}

/// The edges of an intersection that lie on one primitive of its first batch, whose ink they take.
#[derive(Clone)]
struct Run {
    primitive: usize,
    edges: Range<u32>,
}

pub(super) fn add(
    recording: &mut Recording,
    inputs: &PassInputs,
    inked: &[VisiblePrimitive],
    intersections: &[Intersection],
    tables: &mut Tables,
) {
    if intersections.is_empty() {
        return;
    }
    let address = |batch: &DrawBatch| std::ptr::from_ref(batch).addr();
    let mut lists = Lists::default();
    // Instances that meet alike share their edges.
    let mut known = HashMap::new();
    let mut runs = Vec::new();
    for intersection in intersections {
        let key = (intersection.crossings.as_ptr().addr(), intersection.batches.map(address));
        let own_runs: &Vec<Run> = known.entry(key).or_insert_with(|| lists.add(inputs, intersection));
        runs.extend(own_runs.iter().map(|run| (intersection, run.clone())));
    }

    let edges = recording.transient(&lists.edges);
    let points = recording.transient(&lists.points);
    let primitives: HashMap<_, _> = inked.iter().map(|each| ((address(each.batch), each.index), each)).collect();
    for (intersection, run) in runs {
        let mut row = tables.material_row(inputs, primitives[&(address(intersection.batches[0]), run.primitive)]);
        row.wanted |= INK_INTERSECTIONS;
        let list = PackedList { buffer: edges.clone(), first: run.edges.start, count: run.edges.len() as u32 };
        tables.add(row, &list, &points, intersection.placements.clone());
    }
}

/// A nose or an eye that is stuck into a face would be ringed, where a crease there is left out.
fn is_on_smooth_face(inputs: &PassInputs, intersection: &Intersection, crossing: &Crossing, side: usize) -> bool {
    let batch = intersection.batches[side];
    let (index, triangle) = intersection.surfaces[side].locate(crossing.triangles[side]);
    let Some(face) = batch.shading.as_ref().and_then(|shading| shading.faces[index].as_ref()) else { return false };
    let material = &inputs.visible.list.materials[batch.materials[index]];
    let corners = batch.mesh.prepared.geometry(batch.source)[index].triangles()[triangle];
    !material.settings.face.creases && face.holds(&corners.map(|corner| corner as usize))
}

impl Lists {
    fn add(&mut self, inputs: &PassInputs, intersection: &Intersection) -> Vec<Run> {
        let batch = intersection.batches[0];
        let Some(edges) = &batch.edges else { return Vec::new() };
        let (Some(materials), Some(images)) = (edges.materials.upgrade(), edges.images.upgrade()) else {
            return Vec::new();
        };

        let primitive_of =
            |crossing: &Crossing, side: usize| intersection.surfaces[side].locate(crossing.triangles[side]).0;
        let is_wanted = |crossing: &&Crossing| {
            (0..2).all(|side| wants_crossings(inputs, intersection.batches[side], primitive_of(crossing, side)))
                && !(0..2).all(|side| is_on_smooth_face(inputs, intersection, crossing, side))
        };
        let room = (MOST_POINTS - self.points.len()) / 4;
        let mut wanted: Vec<&Crossing> = intersection.crossings.iter().filter(is_wanted).take(room).collect();
        wanted.sort_by_key(|crossing| primitive_of(crossing, 0));

        let geometry = batch.mesh.prepared.geometry(batch.source);
        let mut runs = Vec::new();
        for together in wanted.chunk_by(|a, b| primitive_of(a, 0) == primitive_of(b, 0)) {
            let index = primitive_of(together[0], 0);
            let primitive = geometry[index];
            let mut colors = EdgeColors::new(primitive, &materials[primitive.material], &images);
            let first_edge = self.edges.len() as u32;
            for crossing in together {
                let (_, triangle) = intersection.surfaces[0].locate(crossing.triangles[0]);
                let beside = colors.beside(primitive.triangles()[triangle].map(|corner| corner as usize));
                self.add_edge(crossing, beside.map(|beside| beside.color).unwrap_or_default());
            }
            runs.push(Run { primitive: index, edges: first_edge..self.edges.len() as u32 });
        }
        runs
    }

    fn add_edge(&mut self, crossing: &Crossing, [red, green, blue]: [u8; 3]) {
        let [from, to] = crossing.ends;
        let [in_first, in_second] = crossing.normals.map(|normal| from + normal.normalize_or_zero().cross(to - from));
        let a = self.points.len() as u32;
        self.points.extend([from, to, in_first, in_second].map(|Vec3 { x, y, z }| [x, y, z, 0.0, 0.0]));
        let color_and_flags = u32::from_le_bytes([red, green, blue, 0]);
        self.edges.push(Edge { a, b: a + 1, c: a + 2, d: a + 3, color_and_flags });
    }
}
