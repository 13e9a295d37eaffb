//! How far a mesh reaches, in few enough points to transform on the CPU for every frame.

use glam::{DVec3, Vec3};

use super::Bounds;

/// Cells along each side of the grid that thins a large mesh's outline.
const GRID: usize = 128;
/// Up to this many vertices, thinning would save little.
const MOST_KEPT_WHOLE: usize = 2 * GRID * GRID;

#[derive(Debug)]
pub(crate) struct MeshExtent {
    /// The bounds of the rest shape.
    pub bounds: Bounds,
    /// Points whose convex hull is the rest shape's, exactly for a small mesh and to a grid cell for a large one.
    pub outline: Vec<Vec3>,
}

impl MeshExtent {
    /// `positions` is called for each pass over the vertices.
    pub(super) fn of<I: Iterator<Item = Vec3>>(vertex_count: usize, positions: impl Fn() -> I) -> Self {
        let bounds = Bounds::of(positions().map(|position| position.as_dvec3())).or_unit();
        let outline =
            if vertex_count <= MOST_KEPT_WHOLE { positions().collect() } else { column_ends(positions(), bounds) };
        Self { bounds, outline }
    }
}

/// The first and last vertex in each column of a grid, along each of the three axes.
fn column_ends(positions: impl Iterator<Item = Vec3>, bounds: Bounds) -> Vec<Vec3> {
    let origin = bounds.min.as_vec3();
    let size = (bounds.max - bounds.min).max(DVec3::splat(f64::MIN_POSITIVE));
    let cells_per_unit = (DVec3::splat(GRID as f64) / size).as_vec3();

    let mut columns: Vec<Option<[Vec3; 2]>> = vec![None; 3 * GRID * GRID];
    for position in positions {
        let in_cells = (position - origin) * cells_per_unit;
        let cell = in_cells.to_array().map(|coordinate| (coordinate as usize).min(GRID - 1));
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
