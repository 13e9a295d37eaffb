//! Which faces meet along each edge.

use rayon::prelude::*;

use super::points::Points;

/// `3 * triangle + side`, where side 0 runs from corner 0 to corner 1.
pub(crate) type HalfEdge = u32;

/// The half-edge's start, its end and the corner opposite.
#[inline]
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

/// What `describe` makes of each edge, in lists that together are in the order of the edges' lower points. It takes the
/// half-edges that meet there: one for an open border, else two.
pub(crate) fn map_edges<T: Send>(
    triangles: &[[u32; 3]],
    points: &Points,
    describe: impl Fn(HalfEdge, Option<HalfEdge>) -> T + Sync,
) -> Vec<Vec<T>> {
    const POINTS_A_LIST: usize = 1 << 14;
    let (sorted, ends) = sort_by_lower_end(triangles, points);
    let describe_list = |(list, own_ends): (usize, &[u32])| {
        let mut start = if list == 0 { 0 } else { ends[list * POINTS_A_LIST - 1] as usize };
        let half_edge_count = own_ends[own_ends.len() - 1] as usize - start;
        let mut described = Vec::with_capacity(half_edge_count / 2);
        let mut spokes = Vec::new();
        for &end in own_ends {
            spokes.clear();
            for &half_edge in &sorted[start..end as usize] {
                let [a, b, opposite] = corners(triangles, half_edge).map(|corner| points.of_vertex[corner as usize]);
                spokes.push(Spoke { far_end: a.max(b), is_reversed: a > b, opposite, half_edge });
            }
            pair_spokes(&mut spokes, |first, second| described.push(describe(first, second)));
            start = end as usize;
        }
        described
    };
    ends.par_chunks(POINTS_A_LIST).enumerate().map(describe_list).collect()
}

/// Visits the edges at one point.
fn pair_spokes(spokes: &mut Vec<Spoke>, mut visit: impl FnMut(HalfEdge, Option<HalfEdge>)) {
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
        let triangles = [[0, 1, 2], [3, 4, 5], [0, 3, 1]];
        let mut edges = map_edges(&triangles, &points, |half_edge, other| (half_edge, other)).concat();
        edges.sort();
        assert_eq!(edges, [(0, None), (1, None), (2, Some(3)), (4, None), (5, None)]);
    }

    #[test]
    fn a_strip_that_spans_several_lists_has_each_edge_once() {
        let count = 40_000;
        let points = Points { of_vertex: (0..count + 2).collect(), count: count as usize + 2 };
        let triangles: Vec<[u32; 3]> = (0..count).map(|first| [first, first + 1, first + 2]).collect();
        let lists = map_edges(&triangles, &points, |_, other| other.is_some());
        let shared = lists.iter().flatten().filter(|is_shared| **is_shared).count();
        assert!(lists.len() > 1);
        assert_eq!((shared, lists.concat().len()), (count as usize - 1, 2 * count as usize + 1));
    }
}
