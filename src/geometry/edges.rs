//! The edges of a mesh that may become lines.

use std::borrow::Cow;
use std::collections::HashMap;

use glam::Vec3;
use rayon::prelude::*;

use super::adjacency::{self, HalfEdge};
use super::bounds::Bounds;
use super::mesh::{Mesh, Primitive};
use super::normals::HARD_COSINE;
use super::patches::SmoothPatches;
use super::points::Points;
use super::prepared::PreparedMesh;
use super::union_find::UnionFind;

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
    /// The normals differ across the edge.
    pub const HARD: u8 = 1 << 0;
    /// The edge has only one face.
    pub const OPEN: u8 = 1 << 1;
    pub const BETWEEN_MATERIALS: u8 = 1 << 2;
    /// The edge is part of a short, loose crease in a scan.
    pub const NOISE: u8 = 1 << 3;
    /// The material's alpha cuts some of it away.
    pub const PARTLY_CUT: u8 = 1 << 4;
    pub const OF_SOLID: u8 = 1 << 5;
    /// Its faces lie in a smooth patch, and its corners have that patch's normals. With `OPEN` it is only the patch's
    /// rim, where contours end; another edge in the same place is the border or the crease.
    pub const SMOOTH: u8 = 1 << 6;
    /// The edge lies on a character's face.
    pub const ON_FACE: u8 = 1 << 7;
}

/// What a material makes of the face beside an edge.
pub(crate) struct EdgeColor {
    pub color: [u8; 3],
    pub is_partly_cut: bool,
    /// The triangle is part of a character's face.
    pub is_on_face: bool,
}

pub(crate) struct MeshEdges {
    pub by_primitive: Vec<Vec<Edge>>,
    /// A rigid mesh's edges index its points, which are far fewer than its vertices if it is flat-shaded. These are
    /// their positions, from the mesh's origin. A rigged mesh has none here, as its edges index its posed vertices.
    pub point_positions: Vec<Vec3>,
    /// The normal of each point that lies in a smooth patch. A point between two patches is listed twice.
    pub point_normals: Vec<Vec3>,
    /// About how far the smooth patches stand off their triangles.
    pub chord_height: f32,
}

/// The face on one side of an edge.
struct EdgeFace {
    primitive: usize,
    /// The edge's start and end, and the third corner, among the mesh's vertices.
    corners: [u32; 3],
    /// The same three corners, among the primitive's own vertices.
    own_corners: [usize; 3],
    is_solid: bool,
}

/// The half-edges that meet along an edge. An open edge has the same one twice.
struct FacePair {
    first: HalfEdge,
    second: HalfEdge,
    flags: u8,
    /// The normals and the winding are continuous across the edge.
    is_soft: bool,
    /// The edge is soft, yet its faces do not share both its vertices.
    is_seam: bool,
}

/// A mesh's primitives as one list of triangles.
struct JoinedPrimitives<'a> {
    prepared: &'a PreparedMesh,
    primitives: Vec<&'a Primitive>,
    points: &'a Points,
    triangles: Cow<'a, [[u32; 3]]>,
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
        let joined = JoinedPrimitives::new(mesh, prepared);
        let pairs = adjacency::map_edges(&joined.triangles, joined.points, |first, second| joined.pair(first, second));
        let twins = joined.twins(&pairs);
        let patches = SmoothPatches::find(&joined.triangles, prepared.vertex_count, twins, |triangle, corner| {
            joined.vertex(triangle, corner)
        });

        let mut edges = Self {
            by_primitive: vec![Vec::new(); mesh.primitives.len()],
            point_positions: if is_rigid { joined.point_positions() } else { Vec::new() },
            point_normals: Vec::new(),
            chord_height: patches.chord_height,
        };
        let smooth_indices =
            if is_rigid { edges.add_smooth_points(&joined, patches.representatives) } else { patches.representatives };
        let plain_index = |vertex: u32| if is_rigid { joined.points.of_vertex[vertex as usize] } else { vertex };
        let smooth_corners = |corners: [u32; 4]| {
            let [a, b, c, d] = corners.map(|vertex| smooth_indices[vertex as usize]);
            Some([a?, b?, c?, d?])
        };
        let mut add = |face: &EdgeFace, corners: [u32; 4], mut flags: u8| {
            let Some(EdgeColor { color, is_partly_cut, is_on_face }) = color_beside(face.primitive, face.own_corners)
            else {
                return;
            };
            if is_partly_cut {
                flags |= Edge::PARTLY_CUT;
            }
            if is_on_face {
                flags |= Edge::ON_FACE;
            }
            if face.is_solid {
                flags |= Edge::OF_SOLID;
            }
            edges.by_primitive[face.primitive].push(Edge { corners, color, flags });
        };

        for FacePair { first, second, flags, is_soft, .. } in pairs.into_iter().flatten() {
            let face = joined.face(first);
            let other = joined.face(second);
            let [a, b, c] = face.corners;
            let vertices = [a, b, c, other.corners[2]];
            if is_soft && let Some(corners) = smooth_corners(vertices) {
                add(&face, corners, flags | Edge::SMOOTH);
                continue;
            }

            // The diagonal of a flat face that never bends can never be a line.
            let corners = vertices.map(plain_index);
            if !is_rigid || flags != 0 || bend_cosine(corners, &edges.point_positions) != 1.0 {
                add(&face, corners, flags);
            }
            let sides = if first == second { &[face][..] } else { &[face, other] };
            for side in sides {
                let [a, b, c] = side.corners;
                if let Some(corners) = smooth_corners([a, b, c, c]) {
                    add(side, corners, Edge::SMOOTH | Edge::OPEN);
                }
            }
        }

        if is_rigid && joined.triangles.len() >= DENSE_TRIANGLES {
            mark_noise(&mut edges.by_primitive, &edges.point_positions, mesh.extent().bounds.radius());
        }
        edges
    }

    /// Gives the points of smooth patches their normals. It turns each vertex's representative into its point.
    fn add_smooth_points(
        &mut self,
        joined: &JoinedPrimitives,
        mut representatives: Vec<Option<u32>>,
    ) -> Vec<Option<u32>> {
        self.point_normals = vec![Vec3::ZERO; self.point_positions.len()];
        for (primitive, place) in joined.primitives.iter().zip(&joined.prepared.primitives) {
            for (vertex, &normal) in (place.first_vertex as usize..).zip(&primitive.normals) {
                let Some(representative) = representatives[vertex] else { continue };
                if representative as usize != vertex {
                    // A representative comes before those that it stands for.
                    representatives[vertex] = representatives[representative as usize];
                    continue;
                }

                let mut point = joined.points.of_vertex[vertex] as usize;
                if self.point_normals[point] != Vec3::ZERO {
                    self.point_positions.push(self.point_positions[point]);
                    self.point_normals.push(Vec3::ZERO);
                    point = self.point_positions.len() - 1;
                }
                self.point_normals[point] = normal;
                representatives[vertex] = Some(point as u32);
            }
        }
        representatives
    }
}

impl<'a> JoinedPrimitives<'a> {
    fn new(mesh: &'a Mesh, prepared: &'a PreparedMesh) -> Self {
        let points = prepared.points(mesh);
        let primitives = prepared.geometry(mesh);
        let mut first_triangles = Vec::new();
        let mut triangle_count = 0;
        for primitive in &primitives {
            first_triangles.push(triangle_count);
            triangle_count += primitive.triangles().len();
        }
        let triangles = match primitives[..] {
            [only] => Cow::Borrowed(only.triangles()),
            _ => Cow::Owned(end_to_end(&primitives, prepared)),
        };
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

    #[inline]
    fn face(&self, half_edge: HalfEdge) -> EdgeFace {
        let triangle = half_edge as usize / 3;
        let primitive = self.primitive_of(triangle);
        let place = &self.prepared.primitives[primitive];
        let corners = adjacency::corners(&self.triangles, half_edge);
        EdgeFace {
            primitive,
            corners,
            own_corners: corners.map(|corner| (corner - place.first_vertex) as usize),
            is_solid: triangle - self.first_triangles[primitive] < place.solid_triangles,
        }
    }

    fn primitive_of(&self, triangle: usize) -> usize {
        self.first_triangles.partition_point(|&first| first <= triangle) - 1
    }

    /// The position and the normal of one of a triangle's vertices.
    fn vertex(&self, triangle: usize, vertex: u32) -> (Vec3, Vec3) {
        let primitive = self.primitive_of(triangle);
        let own = (vertex - self.prepared.primitives[primitive].first_vertex) as usize;
        (self.primitives[primitive].positions[own], self.primitives[primitive].normals[own])
    }

    /// The sets of vertices that soft edges join.
    fn twins(&self, pairs: &[Vec<FacePair>]) -> UnionFind {
        let mut twins = UnionFind::new(self.prepared.vertex_count);
        for seam in pairs.iter().flatten().filter(|pair| pair.is_seam) {
            let [start, end, _] = adjacency::corners(&self.triangles, seam.first);
            let [other_start, other_end, _] = adjacency::corners(&self.triangles, seam.second);
            twins.join(start, other_end);
            twins.join(end, other_start);
        }
        twins
    }

    fn pair(&self, first: HalfEdge, second: Option<HalfEdge>) -> FacePair {
        let Some(second) = second else {
            return FacePair { first, second: first, flags: Edge::OPEN, is_soft: false, is_seam: false };
        };
        let face = self.face(first);
        let other = self.face(second);
        let start_point = |face: &EdgeFace| self.points.of_vertex[face.corners[0] as usize];
        let normal = |face: &EdgeFace, end: usize| self.primitives[face.primitive].normals[face.own_corners[end]];
        let is_wound_alike = start_point(&face) != start_point(&other);
        let matching_ends = if is_wound_alike { [(0, 1), (1, 0)] } else { [(0, 0), (1, 1)] };

        let mut flags = 0;
        if matching_ends.iter().any(|&(ours, theirs)| normal(&face, ours).dot(normal(&other, theirs)) < HARD_COSINE) {
            flags |= Edge::HARD;
        }
        let is_soft = flags == 0 && is_wound_alike;
        let is_seam =
            is_soft && matching_ends.iter().any(|&(ours, theirs)| face.corners[ours] != other.corners[theirs]);
        if self.primitives[face.primitive].material != self.primitives[other.primitive].material {
            flags |= Edge::BETWEEN_MATERIALS;
        }
        FacePair { first, second, flags, is_soft, is_seam }
    }
}

/// All the primitives' triangles, over all their vertices.
fn end_to_end(primitives: &[&Primitive], prepared: &PreparedMesh) -> Vec<[u32; 3]> {
    let mut triangles = Vec::new();
    for (primitive, place) in primitives.iter().zip(&prepared.primitives) {
        triangles
            .extend(primitive.triangles().iter().map(|triangle| triangle.map(|corner| place.first_vertex + corner)));
    }
    triangles
}

/// The cosine of the angle between an edge's faces; -1 if either has no area.
fn bend_cosine(corners: [u32; 4], positions: &[Vec3]) -> f32 {
    let [a, b, c, d] = corners.map(|corner| positions[corner as usize]);
    match ((b - a).cross(c - a).try_normalize(), (d - a).cross(b - a).try_normalize()) {
        (Some(first), Some(second)) => 1.0 - first.distance_squared(second) / 2.0,
        _ => -1.0,
    }
}

/// Marks the short creases with loose ends that a scan is full of. The creases of a modelled object join up.
fn mark_noise(by_primitive: &mut [Vec<Edge>], positions: &[Vec3], mesh_radius: f64) {
    /// An edge that bends by more than 35 degrees is sharp.
    const SHARP_COSINE: f32 = 0.82;
    /// A loose crease is noise if it is smaller than this share of the mesh's radius.
    const LARGEST_NOISE: f64 = 0.15;
    struct Crease {
        bounds: Bounds,
        has_loose_end: bool,
    }

    let is_sharp = |edge: &Edge| edge.flags & Edge::OPEN == 0 && bend_cosine(edge.corners, positions) < SHARP_COSINE;
    let sharp: Vec<&mut Edge> = by_primitive.par_iter_mut().flatten().filter(|edge| is_sharp(edge)).collect();

    let mut connected = UnionFind::new(positions.len());
    let mut degrees = vec![0_u8; positions.len()];
    for edge in &sharp {
        connected.join(edge.corners[0], edge.corners[1]);
        for &end in &edge.corners[..2] {
            degrees[end as usize] = degrees[end as usize].saturating_add(1);
        }
    }

    let mut runs = HashMap::new();
    for edge in &sharp {
        let root = connected.root(edge.corners[0]);
        let run = runs.entry(root).or_insert(Crease { bounds: Bounds::EMPTY, has_loose_end: false });
        for &end in &edge.corners[..2] {
            run.bounds.include(positions[end as usize].as_dvec3());
            run.has_loose_end |= degrees[end as usize] == 1;
        }
    }

    for edge in sharp {
        let run = &runs[&connected.root(edge.corners[0])];
        if run.has_loose_end && run.bounds.radius() < LARGEST_NOISE * mesh_radius {
            edge.flags |= Edge::NOISE;
        }
    }
}
