//! Which faces meet along each edge, whatever seams the mesh's attributes have.

use glam::{IVec3, Vec3};

use super::Bounds;
use super::weld::Welder;

/// Vertices in groups that can be joined: union-find.
pub(crate) struct Groups(Vec<u32>);

impl Groups {
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    /// The vertex that stands for a vertex's group.
    pub fn of(&mut self, vertex: u32) -> usize {
        let mut vertex = vertex as usize;
        while self.0[vertex] as usize != vertex {
            self.0[vertex] = self.0[self.0[vertex] as usize];
            vertex = self.0[vertex] as usize;
        }
        vertex
    }

    pub fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.of(a), self.of(b));
        self.0[a.max(b)] = a.min(b) as u32;
    }
}

/// For each position, the first one that lies at the same place.
pub(crate) fn weld(positions: &[Vec3], bounds: Bounds) -> Vec<u32> {
    // Seams often differ by a rounding error, so a point near its cell's wall looks next door too.
    const CELLS_IN_RADIUS: f32 = 40_000.0;
    const NEAR_WALL: f32 = 0.06;
    let key = |cell: IVec3| cell.as_uvec3().to_array();
    let (centre, scale) = (bounds.centre().as_vec3(), CELLS_IN_RADIUS / bounds.radius() as f32);
    let (mut used, mut firsts) = (Welder::with_capacity(positions.len() / 2), Vec::new());
    let weld = |(position, index): (&Vec3, u32)| {
        let place = (*position - centre) * scale + 0.5;
        let [low, own, high] = [-NEAR_WALL, 0.0, NEAR_WALL].map(|nudge| (place + nudge).floor().as_ivec3());
        let cells = (low.x..=high.x)
            .flat_map(|x| (low.y..=high.y).flat_map(move |y| (low.z..=high.z).map(move |z| IVec3::new(x, y, z))));
        let number = used.number(key(own)) as usize;
        if number == firsts.len() {
            let beside = cells.filter(|cell| *cell != own).find_map(|cell| used.find(key(cell)));
            firsts.push(beside.map_or(index, |beside| firsts[beside as usize]));
        }
        firsts[number]
    };
    positions.iter().zip(0..).map(weld).collect()
}

/// One side of one triangle: `3 * triangle + side`, where side 0 runs from corner 0 to corner 1.
pub(crate) type Side = u32;

/// The side's start, its end and the corner opposite.
pub(crate) fn corners(triangles: &[[u32; 3]], side: Side) -> [u32; 3] {
    let (triangle, first) = (triangles[side as usize / 3], side as usize % 3);
    [triangle[first], triangle[(first + 1) % 3], triangle[(first + 2) % 3]]
}

/// Visits each edge with the sides that meet there: one for an open border, else two.
pub(crate) fn visit_edges(triangles: &[[u32; 3]], welded: &[u32], mut visit: impl FnMut(Side, Option<Side>)) {
    let welded_corners = |side: Side| corners(triangles, side).map(|corner| welded[corner as usize]);
    let sides = || {
        (0..3 * triangles.len() as u32)
            .map(|side| (side, welded_corners(side)))
            .filter(|(_, [a, b, c])| a != b && b != c && c != a)
    };

    // A counting sort by the lower end brings the sides of an edge together.
    let mut ends = vec![0_u32; welded.len() + 1];
    sides().for_each(|(_, [a, b, _])| ends[a.min(b) as usize + 1] += 1);
    for vertex in 0..welded.len() {
        ends[vertex + 1] += ends[vertex];
    }
    let mut sorted = vec![0; ends[welded.len()] as usize];
    for (side, [a, b, _]) in sides() {
        let next = &mut ends[a.min(b) as usize];
        sorted[*next as usize] = side;
        *next += 1;
    }

    let (mut start, mut around) = (0, Vec::new());
    for &end in &ends[..welded.len()] {
        around.clear();
        around.extend(sorted[start..end as usize].iter().map(|&side| {
            let [a, b, opposite] = welded_corners(side);
            (a.max(b), a > b, opposite, side)
        }));
        start = end as usize;
        around.sort_unstable();
        around.dedup_by_key(|&mut (far_end, is_reversed, opposite, _)| (far_end, is_reversed, opposite));
        for edge in around.chunk_by(|a, b| a.0 == b.0) {
            match edge {
                [only] => visit(only.3, None),
                [first, second] => visit(first.3.min(second.3), Some(first.3.max(second.3))),
                // More than two faces: a sheet modelled from both sides, or solids that touch. Each face goes with one
                // that runs the other way and is not its own back.
                _ => {
                    const MOST_PARTNERS: usize = 8;
                    let (forward, backward) = edge.split_at(edge.partition_point(|side| !side.1));
                    let (more, fewer) =
                        if forward.len() >= backward.len() { (forward, backward) } else { (backward, forward) };
                    for side in more {
                        let partners = fewer.iter().take(MOST_PARTNERS).filter(|other| other.2 != side.2);
                        visit(side.3, partners.min_by_key(|other| other.3.abs_diff(side.3)).map(|other| other.3));
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_errors_weld_even_across_a_cell_wall() {
        let wall = 0.5 / 40_000.0;
        let positions = [Vec3::X * (wall - 2e-7), Vec3::Y, Vec3::X * (wall + 2e-7), Vec3::X * 0.001];
        assert_eq!(weld(&positions, Bounds::of([-glam::DVec3::Y, glam::DVec3::Y])), [0, 1, 0, 3]);
    }

    #[test]
    fn a_split_quad_has_four_borders_and_one_shared_edge() {
        let mut edges = Vec::new();
        visit_edges(&[[0, 1, 2], [3, 4, 5], [0, 3, 1]], &[0, 1, 2, 0, 2, 5], |side, other| edges.push((side, other)));
        edges.sort();
        assert_eq!(edges, [(0, None), (1, None), (2, Some(3)), (4, None), (5, None)]);
    }
}
