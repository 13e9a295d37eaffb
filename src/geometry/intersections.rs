//! The segments along which triangles pass through each other.

use std::ops::ControlFlow;
use std::sync::Arc;

use glam::{Affine3A, DMat4, Vec3, Vec3A};

use super::bvh::{Aabb, Bvh, Tree};
use super::mesh::Mesh;
use super::prepared::PreparedMesh;

/// A point this near a face, as a share of the mesh's size, lies in it. It covers what exporters round.
const TOUCHING: f32 = 1e-5;
/// The most pairs of leaves that are tried. A heap of triangles all through each other would take quadratic time.
const MOST_TRIES: usize = 200_000;
const MOST_TRIES_PER_TRIANGLE: usize = 40;
const MOST_CROSSINGS: usize = 1 << 20;

/// A mesh's triangles over its welded points, whatever its pose.
pub(crate) struct Surface {
    triangles: Vec<[u32; 3]>,
    /// Where each primitive's triangles start.
    first_triangles: Vec<usize>,
    /// For each point, the primitive and the vertex that it is posed by.
    sources: Vec<[u32; 2]>,
    tree: Tree,
}

/// A surface in one pose, in the space of the vertices on the device.
pub(crate) struct PosedSurface {
    pub surface: Arc<Surface>,
    points: Vec<Vec3A>,
    boxes: Vec<Aabb>,
}

/// A segment along which two triangles pass through each other, in the first surface's space.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Crossing {
    pub ends: [Vec3; 2],
    /// The normals of the first surface's face and of the second's, which are not of unit length.
    pub normals: [Vec3; 2],
    pub triangles: [u32; 2],
}

impl Surface {
    pub fn new(mesh: &Mesh, prepared: &PreparedMesh) -> Self {
        let points = prepared.points(mesh);
        let mut triangles = Vec::with_capacity(mesh.triangle_count());
        let mut centres = Vec::with_capacity(mesh.triangle_count());
        let mut first_triangles = Vec::new();
        let mut sources = Vec::with_capacity(points.count);
        for (index, (primitive, place)) in prepared.geometry(mesh).into_iter().zip(&prepared.primitives).enumerate() {
            let own_points = &points.of_vertex[place.first_vertex as usize..][..primitive.positions.len()];
            for (vertex, &point) in own_points.iter().enumerate() {
                if point as usize == sources.len() {
                    sources.push([index as u32, vertex as u32]);
                }
            }

            first_triangles.push(triangles.len());
            for triangle in primitive.triangles() {
                triangles.push(triangle.map(|corner| own_points[corner as usize]));
                centres.push(triangle.iter().map(|&corner| primitive.positions[corner as usize]).sum::<Vec3>() / 3.0);
            }
        }
        Self { triangles, first_triangles, sources, tree: Tree::new(centres.into_iter().map(Vec3A::from)) }
    }

    /// A triangle's primitive, and its index there.
    pub fn locate(&self, triangle: u32) -> (usize, usize) {
        let primitive = self.first_triangles.partition_point(|&first| first <= triangle as usize) - 1;
        (primitive, triangle as usize - self.first_triangles[primitive])
    }
}

impl PosedSurface {
    /// `deformation` is the morph weights and the joints.
    pub fn new(
        surface: Arc<Surface>,
        mesh: &Mesh,
        prepared: &PreparedMesh,
        deformation: Option<(&[f32], &[DMat4])>,
    ) -> Self {
        let primitives = prepared.geometry(mesh);
        let mut points = Vec::with_capacity(surface.sources.len());
        for &[primitive, vertex] in &surface.sources {
            let primitive = primitives[primitive as usize];
            let position = match deformation {
                Some((weights, joints)) => primitive.deformed_position(vertex as usize, weights, joints).as_vec3(),
                None => primitive.positions[vertex as usize] - prepared.origin,
            };
            points.push(Vec3A::from(position));
        }

        let corners = |triangle: u32| surface.triangles[triangle as usize].map(|point| points[point as usize]);
        let boxes = surface.tree.fit(|triangle| Aabb::of_triangle(corners(triangle)));
        Self { surface, points, boxes }
    }

    pub fn bounds(&self) -> Aabb {
        self.boxes[0]
    }

    /// Where it passes through itself. Faces that share a point are taken not to.
    pub fn own_crossings(&self) -> Vec<Crossing> {
        let mut search = Search::new(self, self, None);
        let outcome = self.bvh().visit_own_pairs(|first, second| search.try_leaves(first, second));
        search.finish(outcome)
    }

    pub fn crossings_with(&self, other: &Self, other_to_own: &Affine3A) -> Vec<Crossing> {
        let mut search = Search::new(self, other, Some(other_to_own));
        let outcome =
            self.bvh().visit_pairs_with(other.bvh(), other_to_own, |first, second| search.try_leaves(first, second));
        search.finish(outcome)
    }

    fn bvh(&self) -> Bvh<'_> {
        Bvh { tree: &self.surface.tree, boxes: &self.boxes }
    }

    fn face(&self, triangle: u32, matrix: Option<&Affine3A>) -> PosedTriangle {
        let points = self.surface.triangles[triangle as usize];
        let mut corners = points.map(|point| self.points[point as usize]);
        if let Some(matrix) = matrix {
            corners = corners.map(|corner| matrix.transform_point3a(corner));
        }
        PosedTriangle { triangle, points, corners, bounds: Aabb::of_triangle(corners) }
    }
}

struct PosedTriangle {
    triangle: u32,
    points: [u32; 3],
    corners: [Vec3A; 3],
    bounds: Aabb,
}

/// How a triangle meets another's plane.
struct Section {
    ends: [Vec3A; 2],
    /// Where it only reaches the plane with an edge: that edge's points, and whether the rest of it lies above.
    edge: Option<([u32; 2], bool)>,
}

/// An edge that lies in a face. It is a crossing only if the edge's two faces lie on different sides.
struct TouchingEdge {
    /// Which surface the edge is of, its points, and the other's triangle.
    key: (usize, [u32; 2], u32),
    is_above: bool,
    crossing: Crossing,
}

struct Search<'a> {
    surfaces: [&'a PosedSurface; 2],
    /// `None` within one surface.
    second_to_first: Option<&'a Affine3A>,
    tolerance: f32,
    tries_left: usize,
    second_faces: Vec<PosedTriangle>,
    crossings: Vec<Crossing>,
    contacts: Vec<TouchingEdge>,
}

impl<'a> Search<'a> {
    fn new(first: &'a PosedSurface, second: &'a PosedSurface, second_to_first: Option<&'a Affine3A>) -> Self {
        let triangles = first.surface.triangles.len() + second.surface.triangles.len();
        Self {
            surfaces: [first, second],
            second_to_first,
            tolerance: TOUCHING * first.bounds().diagonal_squared().sqrt(),
            tries_left: MOST_TRIES + MOST_TRIES_PER_TRIANGLE * triangles,
            second_faces: Vec::new(),
            crossings: Vec::new(),
            contacts: Vec::new(),
        }
    }

    fn try_leaves(&mut self, first: &[u32], second: &[u32]) -> ControlFlow<()> {
        if self.tries_left == 0 || self.crossings.len() + self.contacts.len() > MOST_CROSSINGS {
            return ControlFlow::Break(());
        }
        self.tries_left -= 1;

        let is_one_surface = self.second_to_first.is_none();
        let is_one_leaf = is_one_surface && std::ptr::eq(first, second);
        let mut second_faces = std::mem::take(&mut self.second_faces);
        second_faces.clear();
        second_faces.extend(second.iter().map(|&triangle| self.surfaces[1].face(triangle, self.second_to_first)));
        for (index, &triangle) in first.iter().enumerate() {
            let ours = self.surfaces[0].face(triangle, None);
            for theirs in &second_faces[if is_one_leaf { index + 1 } else { 0 }..] {
                let are_neighbours = || is_one_surface && ours.points.iter().any(|point| theirs.points.contains(point));
                if ours.bounds.overlaps(&theirs.bounds) && !are_neighbours() {
                    self.try_faces([&ours, theirs]);
                }
            }
        }
        self.second_faces = second_faces;
        ControlFlow::Continue(())
    }

    /// Each face cuts the other's plane along the line in which the planes meet. They cross where the cuts overlap.
    fn try_faces(&mut self, faces: [&PosedTriangle; 2]) {
        let [first_normal, second_normal] = faces.map(|PosedTriangle { corners: [a, b, c], .. }| (b - a).cross(c - a));
        let Some(first) = self.section(faces[0], faces[1].corners[0], second_normal) else { return };
        let Some(second) = self.section(faces[1], faces[0].corners[0], first_normal) else { return };

        let direction = (first.ends[1] - first.ends[0]).normalize_or_zero();
        let along = |point: Vec3A| (point - first.ends[0]).dot(direction);
        let [mut start, mut end] = second.ends;
        if along(start) > along(end) {
            std::mem::swap(&mut start, &mut end);
        }
        if along(start) < 0.0 {
            start = first.ends[0];
        }
        if along(end) > along(first.ends[1]) {
            end = first.ends[1];
        }
        if along(end) - along(start) <= self.tolerance {
            return;
        }

        let crossing = Crossing {
            ends: [start.into(), end.into()],
            normals: [first_normal.into(), second_normal.into()],
            triangles: faces.map(|face| face.triangle),
        };
        let (side, (points, is_above)) = match (first.edge, second.edge) {
            (None, None) => return self.crossings.push(crossing),
            (Some(edge), None) => (0, edge),
            (None, Some(edge)) => (1, edge),
            (Some(_), Some(_)) => return,
        };
        let surface = if self.second_to_first.is_some() { side } else { 0 };
        self.contacts.push(TouchingEdge { key: (surface, points, faces[1 - side].triangle), is_above, crossing });
    }

    /// `None` for a face that lies in the plane, off it, or touches it with a corner.
    fn section(&self, face: &PosedTriangle, in_plane: Vec3A, normal: Vec3A) -> Option<Section> {
        let tolerance = self.tolerance * normal.length();
        let heights = face.corners.map(|corner| {
            let height = (corner - in_plane).dot(normal);
            if height.abs() > tolerance { height } else { 0.0 }
        });

        let mut ends = [Vec3A::ZERO; 3];
        let mut count = 0;
        let mut edge = None;
        for (own, next, last) in [(0, 1, 2), (1, 2, 0), (2, 0, 1)] {
            if heights[own] == 0.0 {
                ends[count] = face.corners[own];
                count += 1;
                if heights[next] == 0.0 {
                    let [a, b] = [face.points[own], face.points[next]];
                    edge = Some(([a.min(b), a.max(b)], heights[last] > 0.0));
                }
            } else if heights[next] != 0.0 && (heights[own] > 0.0) != (heights[next] > 0.0) {
                ends[count] = face.corners[own].lerp(face.corners[next], heights[own] / (heights[own] - heights[next]));
                count += 1;
            }
        }
        (count == 2).then_some(Section { ends: [ends[0], ends[1]], edge })
    }

    /// A search that was cut short gives nothing, as some lines without the rest would look broken.
    fn finish(mut self, outcome: ControlFlow<()>) -> Vec<Crossing> {
        if outcome.is_break() {
            return Vec::new();
        }
        self.contacts.sort_by_key(|contact| contact.key);
        for contacts in self.contacts.chunk_by(|a, b| a.key == b.key) {
            if contacts.iter().any(|contact| contact.is_above != contacts[0].is_above) {
                self.crossings.push(contacts[0].crossing);
            }
        }
        self.crossings
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::mesh::Primitive;
    use crate::geometry::prepared::PrimitiveNeeds;

    fn posed(positions: Vec<Vec3>, indices: Vec<u32>) -> PosedSurface {
        let normals = vec![Vec3::Y; positions.len()];
        let mesh = Mesh::new("test", vec![Primitive { positions, normals, indices, ..Primitive::default() }]);
        let needs = PrimitiveNeeds { is_blended: true, double_sided: false, tangent_uv_set: 0 };
        let prepared = PreparedMesh::new(&mesh, &[needs], false, crate::geometry::prepared::Tessellation::Unchanged);
        PosedSurface::new(Arc::new(Surface::new(&mesh, &prepared)), &mesh, &prepared, Some((&[], &[])))
    }

    fn floor() -> PosedSurface {
        posed(vec![Vec3::new(-9.0, 0.0, -9.0), Vec3::new(0.0, 0.0, 9.0), Vec3::new(9.0, 0.0, -9.0)], vec![0, 1, 2])
    }

    const OCTAHEDRON: [u32; 24] = [0, 1, 2, 1, 3, 2, 3, 4, 2, 4, 0, 2, 1, 0, 5, 3, 1, 5, 4, 3, 5, 0, 4, 5];
    const CORNERS: [Vec3; 6] = [Vec3::X, Vec3::Y, Vec3::Z, Vec3::NEG_X, Vec3::NEG_Y, Vec3::NEG_Z];

    fn length(crossings: &[Crossing]) -> f32 {
        crossings.iter().map(|crossing| crossing.ends[0].distance(crossing.ends[1])).sum()
    }

    #[test]
    fn a_solid_through_a_floor_crosses_it_all_round_even_along_its_own_edges() {
        let solid = posed(CORNERS.into(), OCTAHEDRON.into());
        for height in [0.0_f32, 0.25, -0.5, 1.0, 1.5] {
            let expected = 4.0 * 2.0_f32.sqrt() * (1.0 - height.abs()).max(0.0);
            let raised = Affine3A::from_translation(Vec3::Y * height);
            assert!((length(&floor().crossings_with(&solid, &raised)) - expected).abs() < 1e-4, "at {height}");
            assert!((length(&solid.crossings_with(&floor(), &raised)) - expected).abs() < 1e-4, "at {height}");
        }
    }

    #[test]
    fn coplanar_and_resting_faces_give_nothing_however_they_are_rounded() {
        let pyramid = posed(CORNERS.into(), vec![0, 1, 2, 1, 3, 2, 1, 0, 5, 3, 1, 5, 0, 2, 3, 0, 3, 5]);
        for step in 0..50 {
            let jitter = Affine3A::from_rotation_x(2e-7 * (step - 25) as f32) * Affine3A::from_rotation_y(step as f32);
            assert!(floor().crossings_with(&floor(), &jitter).is_empty());
            assert!(floor().crossings_with(&pyramid, &jitter).is_empty());
        }
    }

    #[test]
    fn one_mesh_crosses_itself_only_where_its_parts_do() {
        assert!(posed(CORNERS.into(), OCTAHEDRON.into()).own_crossings().is_empty());

        let mut positions = Vec::from(CORNERS);
        positions.extend(floor().points.iter().map(|&point| Vec3::from(point) + Vec3::Y * 0.5));
        let both = posed(positions, [&OCTAHEDRON[..], &[6, 7, 8]].concat());
        assert!((length(&both.own_crossings()) - 2.0 * 2.0_f32.sqrt()).abs() < 1e-4);
    }
}
