//! Which vertices lie at the same place, whatever seams the mesh's attributes have.

use glam::{IVec3, Vec3};

use super::bounds::Bounds;
use super::weld::{PREFETCHED_KEYS, Welder};

const CELLS_IN_RADIUS: f32 = 40_000.0;
/// Seams often differ by a rounding error, so a vertex this near its cell's wall looks next door too.
const NEAR_WALL: f32 = 0.06;

/// A point is all the vertices in one place. Points are numbered in the order of their first vertices.
pub(crate) struct Points {
    pub of_vertex: Vec<u32>,
    pub count: usize,
}

impl Points {
    /// `lists` are the vertices' positions, end to end. About `expected` of them are taken to differ.
    pub fn weld(lists: &[&[Vec3]], expected: usize, bounds: Bounds) -> Self {
        let centre = bounds.centre().as_vec3();
        let scale = CELLS_IN_RADIUS / bounds.radius() as f32;
        let place_of = |position: Vec3| (position - centre) * scale + 0.5;

        let mut cells = Welder::with_capacity(expected);
        let mut point_of_cell = Vec::new();
        let vertex_count = lists.iter().map(|list| list.len()).sum();
        let mut points = Self { of_vertex: Vec::with_capacity(vertex_count), count: 0 };
        let mut keys = Vec::new();
        for batch in lists.iter().flat_map(|list| list.chunks(PREFETCHED_KEYS)) {
            keys.clear();
            keys.extend(batch.iter().map(|&position| key(floor(place_of(position)))));
            cells.prefetch(&keys);

            for (&position, &key) in batch.iter().zip(&keys) {
                let cell = cells.number(key) as usize;
                if cell == point_of_cell.len() {
                    let point = match used_neighbour(&cells, place_of(position)) {
                        Some(neighbour) => point_of_cell[neighbour],
                        None => points.add(),
                    };
                    point_of_cell.push(point);
                }
                points.of_vertex.push(point_of_cell[cell]);
            }
        }
        points
    }

    /// The points of a new list of vertices, given the old number of each.
    pub fn gather(&self, sources: impl Iterator<Item = u32>) -> Self {
        let mut renumbered = vec![None; self.count];
        let mut points = Self { of_vertex: Vec::new(), count: 0 };
        for source in sources {
            let old = self.of_vertex[source as usize] as usize;
            let point = *renumbered[old].get_or_insert_with(|| points.add());
            points.of_vertex.push(point);
        }
        points
    }

    fn add(&mut self) -> u32 {
        self.count += 1;
        self.count as u32 - 1
    }
}

/// Avoids the library calls that `Vec3::floor` makes on baseline x86-64.
fn floor(place: Vec3) -> IVec3 {
    let truncated = place.as_ivec3();
    IVec3::select(truncated.as_vec3().cmpgt(place), truncated.saturating_sub(IVec3::ONE), truncated)
}

fn key(cell: IVec3) -> [u32; 3] {
    cell.as_uvec3().to_array()
}

/// Another cell that is in use, and whose wall a place is near.
fn used_neighbour(cells: &Welder<3>, place: Vec3) -> Option<usize> {
    let own = floor(place);
    let low = floor(place - NEAR_WALL);
    let high = floor(place + NEAR_WALL);
    if low == high {
        return None;
    }
    for x in low.x..=high.x {
        for y in low.y..=high.y {
            for z in low.z..=high.z {
                let cell = IVec3::new(x, y, z);
                if cell != own
                    && let Some(number) = cells.find(key(cell))
                {
                    return Some(number as usize);
                }
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;

    #[test]
    fn rounding_errors_weld_even_across_a_cell_wall() {
        let wall = 0.5 / 40_000.0;
        let positions = [Vec3::X * (wall - 2e-7), Vec3::Y, Vec3::X * (wall + 2e-7), Vec3::X * 0.001];
        let points = Points::weld(&[&positions], 4, Bounds::of([-DVec3::Y, DVec3::Y]));
        assert_eq!(points.of_vertex, [0, 1, 0, 2]);
        assert_eq!(points.gather([3, 2, 0].into_iter()).of_vertex, [0, 1, 1]);
    }
}
