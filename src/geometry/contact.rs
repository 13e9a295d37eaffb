//! How closely a mesh's surfaces crowd each other, as they do in folds and inner corners.
//!
//! The mesh's area is blurred into a volume. A probe stands off each point of the surface, far enough to miss the
//! surface's own share, and so meets only what rises beside it. Unlike a value at each vertex, this works on triangles
//! of any size; unlike a pass over the picture, it is made once and looks the same from everywhere.

use glam::Vec3;

use super::Bounds;
use super::denoise::MeanNormals;
use super::grid::VoxelGrid;
use super::mesh::Primitive;

/// How far a probe stands off its surface.
const STAND_OFF_CELLS: f32 = 2.8;
/// What the grid holds on a flat wall, after the blur.
const DENSITY_ON_A_WALL: f32 = 0.285;
/// A normal that leans far from its triangles' takes its probe further out, but at most twice as far.
const LEAST_LEAN_COSINE: f32 = 0.5;

pub(crate) struct ContactVolume {
    grid: VoxelGrid<f32>,
}

impl ContactVolume {
    /// `reach` is the distance over which surfaces shade each other.
    pub fn of(occluders: &[&Primitive], bounds: Bounds, reach: f32) -> Self {
        let mut grid = VoxelGrid::around(bounds, reach / STAND_OFF_CELLS);
        for primitive in occluders {
            for triangle in primitive.triangles() {
                grid.add_triangle(primitive.corners(triangle), 1.0 / DENSITY_ON_A_WALL);
            }
        }
        // Layers that lie on each other, as tiles do, crowd no more than one wall.
        for value in &mut grid.values {
            *value = value.min(1.0 / DENSITY_ON_A_WALL);
        }
        grid.blur();
        Self { grid }
    }

    /// Whether it would shade any of a primitive, as far as its vertices and the middles of its triangles tell.
    pub fn shades(&self, primitive: &Primitive) -> bool {
        /// This is just under the level at which the shader's first band starts.
        const LEAST_CROWDING: f32 = 0.2;
        let is_crowded = |position: Vec3, normal: Vec3| {
            self.grid.at(position + normal * (STAND_OFF_CELLS * self.grid.cell)) > LEAST_CROWDING
        };
        primitive.triangles().iter().any(|triangle| {
            let [a, b, c] = primitive.corners(triangle);
            let normal = primitive.normals[triangle[0] as usize];
            [a, (a + b + c) / 3.0, b, c].into_iter().any(|position| is_crowded(position, normal))
        })
    }

    pub fn size(&self) -> [usize; 3] {
        self.grid.size.to_array()
    }

    /// 1 on a wall, and 0 far from any. X runs fastest, then Y.
    pub fn values(&self) -> &[f32] {
        &self.grid.values
    }

    /// Each vertex's probe, as texture coordinates from 0 to 1. A scan's probes stand off along its mean normals.
    pub fn probes(&self, primitive: &Primitive, mean_normals: Option<&MeanNormals>) -> Vec<Vec3> {
        let lean_cosines = if mean_normals.is_none() { lean_cosines(primitive) } else { Vec::new() };
        let mut probes = Vec::with_capacity(primitive.positions.len());
        for (vertex, &position) in primitive.positions.iter().enumerate() {
            let normal = primitive.normals.get(vertex).copied().unwrap_or_default();
            let outwards = match mean_normals {
                Some(mean_normals) => mean_normals.smoothed(position, normal),
                None => normal / lean_cosines[vertex].max(LEAST_LEAN_COSINE),
            };
            let place = self.grid.place(position) + outwards * STAND_OFF_CELLS;
            probes.push((place + 0.5) / self.grid.size.as_vec3());
        }
        probes
    }
}

/// For each vertex, the cosine between its normal and the triangle that it leans furthest from.
fn lean_cosines(primitive: &Primitive) -> Vec<f32> {
    let mut cosines = vec![1.0_f32; primitive.positions.len()];
    for triangle in primitive.triangles() {
        let [a, b, c] = primitive.corners(triangle);
        let Some(facing) = (b - a).cross(c - a).try_normalize() else { continue };
        for vertex in triangle.map(|corner| corner as usize) {
            cosines[vertex] = cosines[vertex].min(primitive.normals[vertex].dot(facing).abs());
        }
    }
    cosines
}
