//! How far a mesh reaches, in few enough points to transform on the CPU for every frame.

use glam::{DMat4, DVec3, Vec3};

use super::Bounds;
use super::mesh::{Mesh, Primitive};

#[derive(Debug)]
pub(crate) struct MeshExtent {
    /// Of the rest shape.
    pub bounds: Bounds,
    /// Points whose convex hull is the rest shape's, exactly for a small mesh and to a grid cell for a large one.
    pub outline: Vec<Vec3>,
}

const GRID: usize = 128;

impl Mesh {
    pub fn extent(&self) -> &MeshExtent {
        self.extent.get_or_init(|| {
            let bounds = Bounds::of(self.drawn_positions().map(|position| position.as_dvec3())).or_unit();
            let is_small = self.vertex_count() <= 2 * GRID * GRID;
            MeshExtent {
                bounds,
                outline: if is_small { self.drawn_positions().collect() } else { self.column_ends(bounds) },
            }
        })
    }

    fn drawn_positions(&self) -> impl Iterator<Item = Vec3> {
        self.primitives
            .iter()
            .flat_map(|primitive| primitive.drawn_vertices().map(|vertex| primitive.positions[vertex]))
    }

    /// The first and last vertex in each column of a grid, along each of the three axes.
    fn column_ends(&self, bounds: Bounds) -> Vec<Vec3> {
        let scale =
            (DVec3::splat(GRID as f64) / (bounds.max - bounds.min).max(DVec3::splat(f64::MIN_POSITIVE))).as_vec3();
        let mut columns: Vec<Option<[Vec3; 2]>> = vec![None; 3 * GRID * GRID];
        for position in self.drawn_positions() {
            let cell =
                ((position - bounds.min.as_vec3()) * scale).to_array().map(|place| (place as usize).min(GRID - 1));
            for axis in 0..3 {
                let column = (axis * GRID + cell[(axis + 1) % 3]) * GRID + cell[(axis + 2) % 3];
                let [first, last] = columns[column].get_or_insert([position; 2]);
                if position[axis] < first[axis] {
                    *first = position;
                } else if position[axis] > last[axis] {
                    *last = position;
                }
            }
        }
        columns.into_iter().flatten().flatten().collect()
    }
}

impl Primitive {
    /// Primitives may share one vertex list, and each draw only a part of it.
    pub fn drawn_vertices(&self) -> impl Iterator<Item = usize> {
        let mut is_drawn = vec![false; self.positions.len()];
        self.indices.iter().for_each(|&index| is_drawn[index as usize] = true);
        (0..is_drawn.len()).filter(move |&vertex| is_drawn[vertex])
    }

    /// Where morphs and skinning put a vertex: what the pose pass works out on the GPU.
    pub fn deformed_position(&self, vertex: usize, morph_weights: &[f32], joints: &[DMat4]) -> DVec3 {
        let active = self.morph_targets.iter().zip(morph_weights).filter(|(_, weight)| **weight != 0.0);
        let deltas = active.filter_map(|(target, weight)| Some(*target.positions.get(vertex)? * *weight));
        let morphed = (self.positions[vertex] + deltas.sum::<Vec3>()).as_dvec3();
        if joints.is_empty() || self.influence_sets.is_empty() {
            return morphed;
        }
        let moved =
            |(joint, weight): (u16, f32)| joints[usize::from(joint)].transform_point3(morphed) * f64::from(weight);
        self.influences(vertex).map(moved).sum()
    }
}
