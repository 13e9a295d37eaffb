//! Which vertices lie at the same place, whatever seams the mesh's attributes have.

use glam::{IVec3, Vec3};

use super::bounds::Bounds;
use super::weld::Welder;

const CELLS_IN_RADIUS: f32 = 40_000.0;
/// Seams often differ by a rounding error, so a vertex this near its cell's wall looks next door too.
const NEAR_WALL: f32 = 0.06;

/// A point is all the vertices in one place. Points are numbered in the order of their first vertices.
pub(crate) struct Points {
    pub of_vertex: Vec<u32>,
    pub count: usize,
}

impl Points {
    pub fn weld(positions: impl Iterator<Item = Vec3>, vertex_count: usize, bounds: Bounds) -> Self {
        let centre = bounds.centre().as_vec3();
        let scale = CELLS_IN_RADIUS / bounds.radius() as f32;
        let mut cells = Welder::with_capacity(vertex_count / 2);
        let mut point_of_cell = Vec::new();
        let mut points = Self { of_vertex: Vec::with_capacity(vertex_count), count: 0 };
        for position in positions {
            let place = (position - centre) * scale + 0.5;
            let cell = cells.number(key(place.floor().as_ivec3())) as usize;
            if cell == point_of_cell.len() {
                let point = match used_neighbour(&cells, place) {
                    Some(neighbour) => point_of_cell[neighbour],
                    None => points.add(),
                };
                point_of_cell.push(point);
            }
            points.of_vertex.push(point_of_cell[cell]);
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

fn key(cell: IVec3) -> [u32; 3] {
    cell.as_uvec3().to_array()
}

/// Another cell that is in use, and whose wall a place is near.
fn used_neighbour(cells: &Welder<3>, place: Vec3) -> Option<usize> {
    let own = place.floor().as_ivec3();
    let low = (place - NEAR_WALL).floor().as_ivec3();
    let high = (place + NEAR_WALL).floor().as_ivec3();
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
        let points = Points::weld(positions.into_iter(), 4, Bounds::of([-DVec3::Y, DVec3::Y]));
        assert_eq!(points.of_vertex, [0, 1, 0, 2]);
        assert_eq!(points.gather([3, 2, 0].into_iter()).of_vertex, [0, 1, 1]);
    }
}
