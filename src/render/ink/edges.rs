//! A mesh's edges as `ink_edges.comp` reads them.

use std::collections::HashMap;

use glam::Vec3;

use super::colors::EdgeColors;
use crate::Result;
use crate::asset::Asset;
use crate::geometry::Bounds;
use crate::geometry::adjacency::{self, Groups, Side};
use crate::geometry::mesh::Mesh;
use crate::gpu::{BufferSlice, Frame, shader_struct};
use crate::render::geometry::{GpuMesh, starts};
use crate::render::pose::Posed;
use crate::shaders::{
    EDGE_BETWEEN_MATERIALS, EDGE_HARD, EDGE_NOISE, EDGE_OF_SOLID, EDGE_OPEN, ROW_THREADS, VERTEX_WORDS, when,
};

shader_struct! {
    pub(in crate::render) struct Edge {
        a: u32,
        b: u32,
        c: u32,
        d: u32,
        look: u32,
    }
}

pub(in crate::render) struct MeshEdges {
    /// For each part, in ranges that any device can bind.
    parts: Vec<Vec<BufferSlice>>,
    /// A rigid mesh's distinct positions, which are far fewer than its vertices if it is flat-shaded.
    /// A rigged mesh's edges index its posed vertices.
    positions: Option<BufferSlice>,
}

/// Normals further apart than this (10 degrees) make an edge hard.
const HARD_COSINE: f32 = 0.985;

/// With fewer triangles than this, every crease is taken to be meant.
const DENSE_TRIANGLES: usize = 20_000;

/// The cosine of the angle between an edge's faces; -1 if either has no area.
fn bend_cosine([a, b, c, d]: [Vec3; 4]) -> f32 {
    let normals = (b - a).cross(c - a).try_normalize().zip((d - a).cross(b - a).try_normalize());
    normals.map_or(-1.0, |(first, second)| 1.0 - first.distance_squared(second) / 2.0)
}

/// Marks the short scraps of crease with loose ends that a scan is full of. A made object's creases join up.
fn mark_noise(parts: &mut [Vec<Edge>], positions: &[Vec3], radius: f64) {
    const SHARP_COSINE: f32 = 0.82;
    const LARGEST_SCRAP: f64 = 0.15;
    let place = |vertex: u32| positions[vertex as usize];
    let is_sharp = |edge: &&mut Edge| {
        edge.look & EDGE_OPEN == 0 && bend_cosine([edge.a, edge.b, edge.c, edge.d].map(place)) < SHARP_COSINE
    };
    let mut sharp: Vec<&mut Edge> = parts.iter_mut().flatten().filter(is_sharp).collect();

    let mut groups = Groups::new(positions.len());
    let mut degrees = vec![0_u8; positions.len()];
    for edge in &sharp {
        groups.join(edge.a, edge.b);
        [edge.a, edge.b].into_iter().for_each(|end| degrees[end as usize] = degrees[end as usize].saturating_add(1));
    }
    // For each connected run: the box around it, and whether it has a loose end.
    let mut runs = HashMap::new();
    for edge in &sharp {
        let (bounds, is_loose) = runs.entry(groups.of(edge.a)).or_insert((Bounds::EMPTY, false));
        for end in [edge.a, edge.b] {
            bounds.include(place(end).as_dvec3());
            *is_loose |= degrees[end as usize] == 1;
        }
    }
    for edge in &mut sharp {
        let (bounds, is_loose) = runs[&groups.of(edge.a)];
        edge.look |= when(is_loose && bounds.radius() < LARGEST_SCRAP * radius, EDGE_NOISE);
    }
}

impl MeshEdges {
    pub fn upload(frame: &mut Frame, model: &Asset, mesh: &Mesh, uploaded: &GpuMesh) -> Result<Self> {
        let primitives = uploaded.primitives(mesh);
        // About what the lists below take.
        crate::memory::ensure_room(mesh.vertex_count() as u64 * 32 + mesh.triangle_count() as u64 * 56).map_err(
            |error| error.about(format!("finding the ink lines of {}", crate::names::printable(&model.name))),
        )?;
        let firsts = starts(primitives.iter().map(|primitive| primitive.positions.len()));
        let origin = uploaded.origin.as_vec3();
        let positions: Vec<Vec3> =
            primitives.iter().flat_map(|primitive| &primitive.positions).map(|position| position - origin).collect();
        let welded = adjacency::weld(&positions, Bounds::of(positions.iter().map(|position| position.as_dvec3())));
        let triangles = primitives.iter().zip(&firsts).flat_map(|(primitive, first)| {
            primitive.triangles().iter().map(move |corners| corners.map(|corner| first + corner))
        });
        let triangles: Vec<[u32; 3]> = triangles.collect();

        let first_triangles = starts(primitives.iter().map(|primitive| primitive.triangles().len()));

        let is_rigid = uploaded.rig.is_none();
        let (mut distinct, mut numbers) = (Vec::new(), Vec::with_capacity(welded.len()));
        for (vertex, &first) in welded.iter().enumerate().filter(|_| is_rigid) {
            let is_new = first as usize == vertex;
            numbers.push(if is_new { distinct.len() as u32 } else { numbers[first as usize] });
            distinct.extend(is_new.then_some(positions[vertex]));
        }
        let number = |vertex: u32| if is_rigid { numbers[vertex as usize] } else { vertex };

        let face = |side: Side| {
            let corners = adjacency::corners(&triangles, side);
            let part = firsts.partition_point(|&first| first <= corners[0]) - 1;
            (part, corners, corners.map(|corner| (corner - firsts[part]) as usize))
        };
        let mut colors: Vec<EdgeColors> =
            primitives.iter().map(|primitive| EdgeColors::new(model, primitive)).collect();
        let mut parts = vec![Vec::new(); primitives.len()];
        adjacency::visit_edges(&triangles, &welded, |side, other| {
            let (part, [a, b, c], own) = face(side);
            let Some(color) = colors[part].beside(own) else { return };
            let (d, flags) = other.map(face).map_or((c, EDGE_OPEN), |(other_part, [start, _, d], theirs)| {
                let theirs = if welded[start as usize] == welded[a as usize] {
                    [theirs[0], theirs[1]]
                } else {
                    [theirs[1], theirs[0]]
                };
                let (ours, other) = (primitives[part], primitives[other_part]);
                let is_hard = (0..2).any(|end| ours.normals[own[end]].dot(other.normals[theirs[end]]) < HARD_COSINE);
                (d, when(is_hard, EDGE_HARD) | when(ours.material != other.material, EDGE_BETWEEN_MATERIALS))
            });
            // The diagonal of a flat face that never bends can never be a line.
            let is_flat = || bend_cosine([a, b, c, d].map(|vertex| positions[vertex as usize])) == 1.0;
            if !(is_rigid && flags == 0 && is_flat()) {
                let is_solid = ((side / 3 - first_triangles[part]) as usize) < uploaded.parts[part].solid_triangles;
                let [a, b, c, d] = [a, b, c, d].map(number);
                parts[part].push(Edge { a, b, c, d, look: color | flags | when(is_solid, EDGE_OF_SOLID) });
            }
        });
        if is_rigid && triangles.len() >= DENSE_TRIANGLES {
            mark_noise(&mut parts, &distinct, mesh.extent().bounds.radius());
        }
        let mut upload_part =
            |edges: Vec<Edge>| edges.chunks(ROW_THREADS as usize).map(|edges| frame.upload("edges", edges)).collect();
        let parts = parts.into_iter().map(&mut upload_part).collect::<Result<_>>()?;
        Ok(Self { parts, positions: is_rigid.then(|| frame.upload("edge positions", &distinct)).transpose()? })
    }

    /// The buffer that the edges index, and its stride in words.
    pub fn positions(&self, posed: &Posed) -> (BufferSlice, u32) {
        self.positions.clone().map_or((posed.vertices.clone(), VERTEX_WORDS), |positions| (positions, 3))
    }

    /// Ranges of edges, with their counts.
    pub fn of_part(&self, part: usize) -> impl Iterator<Item = (BufferSlice, u32)> {
        self.parts[part].iter().map(|edges| (edges.clone(), (edges.size / size_of::<Edge>() as u64) as u32))
    }
}
