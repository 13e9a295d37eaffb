//! Which faces meet along each edge.

use super::points::Points;

/// `3 * triangle + side`, where side 0 runs from corner 0 to corner 1.
pub(crate) type HalfEdge = u32;

/// The half-edge's start, its end and the corner opposite.
pub(crate) fn corners(triangles: &[[u32; 3]], half_edge: HalfEdge) -> [u32; 3] {
    let triangle = triangles[half_edge as usize / 3];
    let first = half_edge as usize % 3;
    [triangle[first], triangle[(first + 1) % 3], triangle[(first + 2) % 3]]
}

/// A half-edge as seen from its lower-numbered point. The order of the fields sorts those of one edge together.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Spoke {
    far_end: u32,
    is_reversed: bool,
    opposite: u32,
    half_edge: HalfEdge,
}

/// Visits each edge with the half-edges that meet there: one for an open border, else two.
pub(crate) fn visit_edges(triangles: &[[u32; 3]], points: &Points, mut visit: impl FnMut(HalfEdge, Option<HalfEdge>)) {
    let (sorted, ends) = sort_by_lower_end(triangles, points);
    let mut spokes = Vec::new();
    let mut start = 0;
    for end in ends {
        spokes.clear();
        for &half_edge in &sorted[start..end as usize] {
            let [a, b, opposite] = corners(triangles, half_edge).map(|corner| points.of_vertex[corner as usize]);
            spokes.push(Spoke { far_end: a.max(b), is_reversed: a > b, opposite, half_edge });
        }
        start = end as usize;

        spokes.sort_unstable();
        // Copies of one triangle count once.
        spokes.dedup_by_key(|spoke| (spoke.far_end, spoke.is_reversed, spoke.opposite));
        for edge in spokes.chunk_by(|a, b| a.far_end == b.far_end) {
            match edge {
                [only] => visit(only.half_edge, None),
                [a, b] => visit(a.half_edge.min(b.half_edge), Some(a.half_edge.max(b.half_edge))),
                _ => pair_non_manifold(edge, &mut visit),
            }
        }
    }
}

/// A counting sort. It returns the half-edges, and where those of each point end. Collapsed triangles are left out.
fn sort_by_lower_end(triangles: &[[u32; 3]], points: &Points) -> (Vec<HalfEdge>, Vec<u32>) {
    let lower_ends = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|corner| points.of_vertex[corner as usize] as usize);
        if a == b || b == c || c == a { None } else { Some([a.min(b), b.min(c), c.min(a)]) }
    };

    let mut next = vec![0_u32; points.count];
    for point in triangles.iter().filter_map(lower_ends).flatten() {
        next[point] += 1;
    }
    let mut total = 0;
    for slot in &mut next {
        let count = std::mem::replace(slot, total);
        total += count;
    }

    let mut sorted = vec![0; total as usize];
    for (index, triangle) in triangles.iter().enumerate() {
        let Some(ends) = lower_ends(triangle) else { continue };
        for (side, point) in ends.into_iter().enumerate() {
            sorted[next[point] as usize] = (3 * index + side) as HalfEdge;
            next[point] += 1;
        }
    }
    (sorted, next)
}

/// More than two faces meet where a sheet is modelled from both sides, or solids touch. Each face goes with one that
/// runs the other way and is not its own back.
fn pair_non_manifold(edge: &[Spoke], visit: &mut impl FnMut(HalfEdge, Option<HalfEdge>)) {
    /// Keeps a fan of many faces on one edge from taking quadratic time.
    const MOST_PARTNERS: usize = 8;
    let (forward, backward) = edge.split_at(edge.partition_point(|spoke| !spoke.is_reversed));
    let (more, fewer) = if forward.len() >= backward.len() { (forward, backward) } else { (backward, forward) };
    for spoke in more {
        let partners = fewer.iter().take(MOST_PARTNERS).filter(|other| other.opposite != spoke.opposite);
        let nearest = partners.min_by_key(|other| other.half_edge.abs_diff(spoke.half_edge));
        visit(spoke.half_edge, nearest.map(|other| other.half_edge));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_split_quad_has_four_borders_and_one_shared_edge() {
        let points = Points { of_vertex: vec![0, 1, 2, 0, 2, 3], count: 4 };
        let mut edges = Vec::new();
        visit_edges(&[[0, 1, 2], [3, 4, 5], [0, 3, 1]], &points, |half_edge, other| edges.push((half_edge, other)));
        edges.sort();
        assert_eq!(edges, [(0, None), (1, None), (2, Some(3)), (4, None), (5, None)]);
    }
}
