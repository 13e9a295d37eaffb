//! The edges of a mesh that may become lines.

use std::collections::HashMap;

use glam::Vec3;

use super::adjacency::{self, HalfEdge};
use super::bounds::Bounds;
use super::mesh::{Mesh, Primitive};
use super::points::Points;
use super::prepared::PreparedMesh;
use super::union_find::UnionFind;

/// Normals further apart than this (10 degrees) make an edge hard.
const HARD_COSINE: f32 = 0.985;
/// With fewer triangles than this, every crease is taken to be meant.
const DENSE_TRIANGLES: usize = 20_000;

#[derive(Clone, Copy)]
pub(crate) struct Edge {
    /// Its two ends, then the third corner of the face that runs that way, then that of the other face.
    pub corners: [u32; 4],
    /// The surface's displayed colour beside it.
    pub color: [u8; 3],
    pub flags: u8,
}

impl Edge {
    /// The normals differ across it.
    pub const HARD: u8 = 1 << 0;
    /// It has only one face.
    pub const OPEN: u8 = 1 << 1;
    pub const BETWEEN_MATERIALS: u8 = 1 << 2;
    /// It is a scrap of crease in a scan.
    pub const NOISE: u8 = 1 << 3;
    /// The material's alpha cuts some of it away.
    pub const PARTLY_CUT: u8 = 1 << 4;
    pub const OF_SOLID: u8 = 1 << 5;
}

/// What a material makes of the face beside an edge.
pub(crate) struct EdgeColor {
    pub color: [u8; 3],
    pub is_partly_cut: bool,
}

pub(crate) struct MeshEdges {
    pub by_primitive: Vec<Vec<Edge>>,
    /// A rigid mesh's edges index its points, which are far fewer than its vertices if it is flat-shaded. These are
    /// their positions, from the mesh's origin. A rigged mesh has none here, as its edges index its posed vertices.
    pub point_positions: Vec<Vec3>,
}

/// The face on one side of an edge.
struct Face {
    primitive: usize,
    /// The edge's start and end, and the third corner, among the mesh's vertices.
    corners: [u32; 3],
    /// The same, among the primitive's.
    own_corners: [usize; 3],
    is_solid: bool,
}

/// A mesh's primitives as one list of triangles.
struct Joined<'a> {
    prepared: &'a PreparedMesh,
    primitives: Vec<&'a Primitive>,
    points: &'a Points,
    triangles: Vec<[u32; 3]>,
    first_triangles: Vec<usize>,
}

impl MeshEdges {
    /// `color_beside` takes a primitive and a face's corners in it. It gives `None` where the edge is all cut away.
    pub fn find(
        mesh: &Mesh,
        prepared: &PreparedMesh,
        is_rigid: bool,
        mut color_beside: impl FnMut(usize, [usize; 3]) -> Option<EdgeColor>,
    ) -> Self {
        let joined = Joined::new(mesh, prepared);
        let point_positions = if is_rigid { joined.point_positions() } else { Vec::new() };
        let mut by_primitive = vec![Vec::new(); mesh.primitives.len()];
        adjacency::visit_edges(&joined.triangles, joined.points, |half_edge, other| {
            let face = joined.face(half_edge);
            let other = other.map(|other| joined.face(other));
            let [a, b, c] = face.corners;
            let mut corners = [a, b, c, other.as_ref().map_or(c, |other| other.corners[2])];
            let mut flags = other.map_or(Edge::OPEN, |other| joined.flags_between(&face, &other));
            if is_rigid {
                corners = corners.map(|vertex| joined.points.of_vertex[vertex as usize]);
                // The diagonal of a flat face that never bends can never be a line.
                if flags == 0 && bend_cosine(corners, &point_positions) == 1.0 {
                    return;
                }
            }

            let Some(EdgeColor { color, is_partly_cut }) = color_beside(face.primitive, face.own_corners) else {
                return;
            };
            if is_partly_cut {
                flags |= Edge::PARTLY_CUT;
            }
            if face.is_solid {
                flags |= Edge::OF_SOLID;
            }
            by_primitive[face.primitive].push(Edge { corners, color, flags });
        });

        if is_rigid && joined.triangles.len() >= DENSE_TRIANGLES {
            mark_noise(&mut by_primitive, &point_positions, mesh.extent().bounds.radius());
        }
        Self { by_primitive, point_positions }
    }
}

impl<'a> Joined<'a> {
    fn new(mesh: &'a Mesh, prepared: &'a PreparedMesh) -> Self {
        let points = prepared.points(mesh);
        let primitives = prepared.geometry(mesh);
        let mut triangles = Vec::with_capacity(mesh.triangle_count());
        let mut first_triangles = Vec::new();
        for (primitive, place) in primitives.iter().zip(&prepared.primitives) {
            first_triangles.push(triangles.len());
            for triangle in primitive.triangles() {
                triangles.push(triangle.map(|corner| place.first_vertex + corner));
            }
        }
        Self { prepared, primitives, points, triangles, first_triangles }
    }

    fn point_positions(&self) -> Vec<Vec3> {
        let mut positions = Vec::with_capacity(self.points.count);
        let vertices = self.primitives.iter().flat_map(|primitive| &primitive.positions);
        for (position, &point) in vertices.zip(&self.points.of_vertex) {
            if point as usize == positions.len() {
                positions.push(position - self.prepared.origin);
            }
        }
        positions
    }

    fn face(&self, half_edge: HalfEdge) -> Face {
        let triangle = half_edge as usize / 3;
        let primitive = self.first_triangles.partition_point(|&first| first <= triangle) - 1;
        let place = &self.prepared.primitives[primitive];
        let corners = adjacency::corners(&self.triangles, half_edge);
        Face {
            primitive,
            corners,
            own_corners: corners.map(|corner| (corner - place.first_vertex) as usize),
            is_solid: triangle - self.first_triangles[primitive] < place.solid_triangles,
        }
    }

    fn flags_between(&self, first: &Face, second: &Face) -> u8 {
        let start_point = |face: &Face| self.points.of_vertex[face.corners[0] as usize];
        let normal = |face: &Face, end: usize| self.primitives[face.primitive].normals[face.own_corners[end]];
        let matching_ends = if start_point(first) == start_point(second) { [(0, 0), (1, 1)] } else { [(0, 1), (1, 0)] };

        let mut flags = 0;
        if matching_ends.iter().any(|&(ours, theirs)| normal(first, ours).dot(normal(second, theirs)) < HARD_COSINE) {
            flags |= Edge::HARD;
        }
        if self.primitives[first.primitive].material != self.primitives[second.primitive].material {
            flags |= Edge::BETWEEN_MATERIALS;
        }
        flags
    }
}

/// The cosine of the angle between an edge's faces; -1 if either has no area.
fn bend_cosine(corners: [u32; 4], positions: &[Vec3]) -> f32 {
    let [a, b, c, d] = corners.map(|corner| positions[corner as usize]);
    match ((b - a).cross(c - a).try_normalize(), (d - a).cross(b - a).try_normalize()) {
        (Some(first), Some(second)) => 1.0 - first.distance_squared(second) / 2.0,
        _ => -1.0,
    }
}

/// Marks the short scraps of crease with loose ends that a scan is full of. A made object's creases join up.
fn mark_noise(by_primitive: &mut [Vec<Edge>], positions: &[Vec3], mesh_radius: f64) {
    /// 35 degrees.
    const SHARP_COSINE: f32 = 0.82;
    /// As a share of the mesh's radius.
    const LARGEST_SCRAP: f64 = 0.15;
    struct Run {
        bounds: Bounds,
        has_loose_end: bool,
    }

    let mut sharp = Vec::new();
    let mut connected = UnionFind::new(positions.len());
    let mut degrees = vec![0_u8; positions.len()];
    for edge in by_primitive.iter_mut().flatten() {
        if edge.flags & Edge::OPEN == 0 && bend_cosine(edge.corners, positions) < SHARP_COSINE {
            connected.join(edge.corners[0], edge.corners[1]);
            for &end in &edge.corners[..2] {
                degrees[end as usize] = degrees[end as usize].saturating_add(1);
            }
            sharp.push(edge);
        }
    }

    let mut runs = HashMap::new();
    for edge in &sharp {
        let root = connected.root(edge.corners[0]);
        let run = runs.entry(root).or_insert(Run { bounds: Bounds::EMPTY, has_loose_end: false });
        for &end in &edge.corners[..2] {
            run.bounds.include(positions[end as usize].as_dvec3());
            run.has_loose_end |= degrees[end as usize] == 1;
        }
    }

    for edge in sharp {
        let run = &runs[&connected.root(edge.corners[0])];
        if run.has_loose_end && run.bounds.radius() < LARGEST_SCRAP * mesh_radius {
            edge.flags |= Edge::NOISE;
        }
    }
}
