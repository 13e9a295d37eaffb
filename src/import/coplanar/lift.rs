//! Moving faces off the planes that they lie in.

use std::collections::{BTreeMap, HashMap};

use glam::Vec3;

use super::faces::{FlatFace, MeshFaces};
use crate::geometry::mesh::Primitive;
use crate::import::vertices::without_unused;

/// How one of a mesh's faces moves, in the mesh's space.
pub(super) struct Lift<'a> {
    pub face: &'a FlatFace,
    pub offset: Vec3,
    /// The faces of the same mesh that it lies on. The points that it shares with them must not move for them.
    pub grounds: Vec<&'a FlatFace>,
    /// What it lies on can be seen from behind, where a copy of it goes.
    pub shows_behind: bool,
}

/// What changes in one primitive.
#[derive(Default)]
pub(super) struct Edit {
    /// Vertices that move for every triangle that uses them.
    moved: HashMap<u32, Vec3>,
    /// Corners that get a vertex of their own, by their place among the indices.
    detached: Vec<(usize, Vec3)>,
    /// Triangles that are drawn a second time.
    copied: Vec<(usize, Vec3)>,
}

/// The edit of each of a mesh's primitives that changes.
///
/// A face that is a side of something takes its neighbours' corners along, so that the surface stays closed.
pub(super) fn plan(mesh: &MeshFaces, lifts: &[Lift]) -> BTreeMap<usize, Edit> {
    let mut edits: BTreeMap<usize, Edit> = BTreeMap::new();
    let mut moved_points: BTreeMap<u32, Vec3> = BTreeMap::new();
    for Lift { face, offset, grounds, shows_behind } in lifts {
        for &triangle in &face.triangles {
            let Some(points) = mesh.fans.points(&mesh.soup.triangles[triangle]) else { continue };
            let source = mesh.soup.source(triangle);
            let index = triangle - source.first_triangle;
            let edit = edits.entry(source.id.primitive).or_default();
            if *shows_behind {
                edit.copied.push((index, -*offset));
            }

            for (corner, point) in points.into_iter().enumerate() {
                if face.is_attached && !grounds.iter().any(|ground| ground.points.contains(&point)) {
                    // Faces that share a point add their offsets only as far as they point different ways.
                    let moved = moved_points.entry(point).or_default();
                    let direction = offset.normalize_or_zero();
                    *moved += direction * (offset - *moved).dot(direction).max(0.0);
                } else {
                    edit.detached.push((3 * index + corner, *offset));
                }
            }
        }
    }

    for (point, offset) in moved_points {
        for triangle in mesh.fans.around(point).iter().map(|&triangle| triangle as usize) {
            let source = mesh.soup.source(triangle);
            let vertices = mesh.soup.triangles[triangle];
            for (vertex, own_point) in vertices.into_iter().zip(mesh.fans.points(&vertices).into_iter().flatten()) {
                if own_point == point {
                    edits.entry(source.id.primitive).or_default().moved.insert(vertex - source.first_vertex, offset);
                }
            }
        }
    }
    edits
}

impl Edit {
    pub fn apply(&self, primitive: &Primitive) -> Primitive {
        let mut sources: Vec<u32> = (0..primitive.positions.len() as u32).collect();
        let mut offsets: Vec<Vec3> =
            sources.iter().map(|vertex| self.moved.get(vertex).copied().unwrap_or_default()).collect();
        let mut added = HashMap::new();
        let mut vertex_at = |source: u32, offset: Vec3| {
            *added.entry((source, offset.to_array().map(f32::to_bits))).or_insert_with(|| {
                sources.push(source);
                offsets.push(offset);
                sources.len() as u32 - 1
            })
        };

        let mut indices = primitive.indices.clone();
        for &(corner, offset) in &self.detached {
            indices[corner] = vertex_at(primitive.indices[corner], offset);
        }
        for &(triangle, offset) in &self.copied {
            indices.extend(primitive.triangles()[triangle].map(|vertex| vertex_at(vertex, offset)));
        }

        let mut edited = primitive.gather(&sources, indices);
        for (position, offset) in edited.positions.iter_mut().zip(offsets) {
            *position += offset;
        }
        without_unused(edited)
    }
}
