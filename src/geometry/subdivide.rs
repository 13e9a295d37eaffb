//! Rounds a coarse mesh off, by splitting each triangle in four and bending its edges to follow the normals.
//!
//! The mesh's own vertices stay where they are. An edge bends once for all the triangles that share it, whatever
//! seams run along it, so no crack opens. Flat shading asks for no bend, so hard edges stay hard.

use std::collections::HashMap;
use std::ops::{Add, Mul};

use glam::Vec3;

use super::Bounds;
use super::mesh::{Influences, Primitive};
use super::normals::HARD_COSINE;
use super::points::Points;

/// A mesh is not split to more triangles than this.
const MOST_TRIANGLES: usize = 1 << 20;
/// An edge leaves its vertex at no more than 50 degrees to its chord. Normals that ask for more describe no curve.
const STEEPEST_COSINE: f32 = 0.64;
/// A bend smaller than this share of its edge's length does not show.
const LEAST_BEND: f32 = 1e-3;

/// The points at an edge's ends, the lesser first.
type EdgeKey = [u32; 2];

struct CurvedEdge {
    /// The vector from the first end to the second.
    chord: Vec3,
    /// At each end, the normals of the first face and of the last.
    normals: [[Vec3; 2]; 2],
}

/// `None` where nothing would change.
pub(super) fn subdivided(primitives: &[Primitive], bounds: Bounds, levels: u32) -> Option<Vec<Primitive>> {
    let mut result: Option<Vec<Primitive>> = None;
    for _ in 0..levels {
        match split_once(result.as_deref().unwrap_or(primitives), bounds) {
            Some(finer) => result = Some(finer),
            None => break,
        }
    }
    result
}

fn split_once(primitives: &[Primitive], bounds: Bounds) -> Option<Vec<Primitive>> {
    let triangle_count: usize = primitives.iter().map(|primitive| primitive.triangles().len()).sum();
    if 4 * triangle_count > MOST_TRIANGLES {
        return None;
    }
    let vertex_count = primitives.iter().map(|primitive| primitive.positions.len()).sum();
    let positions: Vec<&[Vec3]> = primitives.iter().map(|primitive| &primitive.positions[..]).collect();
    let points = Points::weld(&positions, vertex_count, bounds);

    let mut edges = HashMap::new();
    let mut points_by_primitive = Vec::new();
    let mut later_points = &points.of_vertex[..];
    for primitive in primitives {
        let own_points;
        (own_points, later_points) = later_points.split_at(primitive.positions.len());
        add_edges(&mut edges, primitive, own_points);
        points_by_primitive.push(own_points);
    }
    if edges.values().all(|edge| edge.bend().length() <= LEAST_BEND * edge.chord.length()) {
        return None;
    }
    let pairs = primitives.iter().zip(points_by_primitive);
    Some(pairs.map(|(primitive, points)| split(primitive, points, &edges)).collect())
}

/// An edge's vertices in the order of their points, and its key.
fn ordered(a: u32, b: u32, points: &[u32]) -> ([usize; 2], EdgeKey) {
    let mut ends = [a as usize, b as usize];
    ends.sort_by_key(|&vertex| (points[vertex], vertex));
    (ends, ends.map(|vertex| points[vertex]))
}

fn add_edges(edges: &mut HashMap<EdgeKey, CurvedEdge>, primitive: &Primitive, points: &[u32]) {
    for &[a, b, c] in primitive.triangles() {
        for (from, to) in [(a, b), (b, c), (c, a)] {
            let (ends, key) = ordered(from, to, points);
            let normals = ends.map(|vertex| primitive.normals[vertex]);
            let chord = primitive.positions[ends[1]] - primitive.positions[ends[0]];
            let edge = edges.entry(key).or_insert(CurvedEdge { chord, normals: normals.map(|normal| [normal; 2]) });
            edge.normals[0][1] = normals[0];
            edge.normals[1][1] = normals[1];
        }
    }
}

impl CurvedEdge {
    /// The offset from the middle of the chord to the middle of the cubic Hermite curve.
    fn bend(&self) -> Vec3 {
        let along = self.chord.normalize_or_zero();
        let [start, end] = self.normals.map(|normals| tangent(along, normals));
        (start - end) * (self.chord.length() / 8.0)
    }
}

/// The direction of an edge at one end: in the tangent plane, or for a hard edge in the planes of both its faces.
fn tangent(along: Vec3, [first, last]: [Vec3; 2]) -> Vec3 {
    let direction = if first.dot(last) < HARD_COSINE {
        along.project_onto_normalized(first.cross(last).normalize_or_zero())
    } else {
        along.reject_from_normalized((first + last).normalize_or_zero())
    };
    if direction.length() < STEEPEST_COSINE { along } else { direction.normalize() }
}

fn split(primitive: &Primitive, points: &[u32], edges: &HashMap<EdgeKey, CurvedEdge>) -> Primitive {
    let mut finer = primitive.clone();
    if primitive.triangles().is_empty() {
        return finer;
    }
    let mut middles = HashMap::new();
    let mut indices = Vec::with_capacity(4 * primitive.indices.len());
    for &[a, b, c] in primitive.triangles() {
        let [ab, bc, ca] = [(a, b), (b, c), (c, a)].map(|(from, to)| {
            let (ends, key) = ordered(from, to, points);
            *middles.entry(ends).or_insert_with(|| add_middle(&mut finer, ends, edges[&key].bend()))
        });
        indices.extend([[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]].as_flattened());
    }
    finer.indices = indices;
    finer
}

/// Returns the new vertex.
fn add_middle(primitive: &mut Primitive, ends: [usize; 2], bend: Vec3) -> u32 {
    let [a, b] = ends;
    let middle = primitive.positions.len();
    primitive.positions.push(primitive.positions[a].midpoint(primitive.positions[b]) + bend);
    primitive.normals.push((primitive.normals[a] + primitive.normals[b]).normalize_or(primitive.normals[a]));
    push_mean(&mut primitive.tangents, ends);
    push_mean(&mut primitive.colors, ends);
    for uvs in &mut primitive.uvs {
        push_mean(uvs, ends);
    }
    for target in &mut primitive.morph_targets {
        push_mean(&mut target.positions, ends);
        push_mean(&mut target.normals, ends);
        push_mean(&mut target.colors, ends);
        for uvs in &mut target.uvs {
            push_mean(uvs, ends);
        }
    }
    push_mean_influences(primitive, ends);
    middle as u32
}

/// An attribute that the primitive lacks stays empty.
fn push_mean<T: Copy + Add<Output = T> + Mul<f32, Output = T>>(values: &mut Vec<T>, [a, b]: [usize; 2]) {
    if !values.is_empty() {
        values.push((values[a] + values[b]) * 0.5);
    }
}

/// The joints of both ends; the strongest of them, if there is no room for all.
fn push_mean_influences(primitive: &mut Primitive, ends: [usize; 2]) {
    let mut merged: Vec<(u16, f32)> = Vec::new();
    for (joint, weight) in ends.into_iter().flat_map(|end| primitive.influences(end)) {
        match merged.iter_mut().find(|(known, _)| *known == joint) {
            Some((_, sum)) => *sum += weight,
            None => merged.push((joint, weight)),
        }
    }
    merged.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
    merged.truncate(4 * primitive.influence_sets.len());
    let total: f32 = merged.iter().map(|(_, weight)| weight).sum();

    let mut fours = merged.chunks(4);
    for set in &mut primitive.influence_sets {
        let mut influences = Influences::default();
        for (slot, &(joint, weight)) in fours.next().unwrap_or_default().iter().enumerate() {
            influences.joints[slot] = joint;
            influences.weights[slot] = weight / total;
        }
        set.push(influences);
    }
}

#[cfg(test)]
mod tests {
    use std::f32::consts::TAU;

    use glam::DVec3;

    use super::*;

    /// Eight smooth sides of radius 1 round the Y axis, each with vertices of its own, under a flat lid at y = 1.
    /// Joint 0 holds the foot, and joint 1 the top.
    fn tin() -> Primitive {
        let mut tin = Primitive { influence_sets: vec![Vec::new()], ..Primitive::default() };
        let outwards = |side: u32| Vec3::new((side as f32 * TAU / 8.0).sin(), 0.0, (side as f32 * TAU / 8.0).cos());
        for side in 0..8 {
            let [from, to] = [outwards(side), outwards(side + 1)];
            tin.positions.extend([from, to, to + Vec3::Y, from + Vec3::Y, from + Vec3::Y, to + Vec3::Y, Vec3::Y]);
            tin.normals.extend([from, to, to, from, Vec3::Y, Vec3::Y, Vec3::Y]);
            tin.indices.extend([0, 1, 2, 0, 2, 3, 4, 5, 6].map(|corner| 7 * side + corner));
        }
        for position in &tin.positions {
            tin.influence_sets[0]
                .push(Influences { joints: [position.y as u16, 0, 0, 0], weights: [1.0, 0.0, 0.0, 0.0] });
        }
        tin
    }

    fn bounds() -> Bounds {
        Bounds::of([DVec3::NEG_ONE, DVec3::ONE])
    }

    #[test]
    fn a_tin_gets_round_and_keeps_its_flat_lid_its_seams_and_its_skin() {
        let tin = subdivided(&[tin()], bounds(), 2).unwrap().remove(0);
        assert_eq!(tin.triangles().len(), 16 * 24);
        for (vertex, position) in tin.positions.iter().enumerate() {
            if tin.normals[vertex] == Vec3::Y {
                assert!((position.y - 1.0).abs() < 1e-6);
            } else {
                // The middle of a side was at 0.924.
                assert!((position.with_y(0.0).length() - 1.0).abs() < 0.02, "{position}");
            }
            let of_top: f32 = tin.influences(vertex).map(|(joint, weight)| f32::from(joint) * weight).sum();
            assert!((of_top - position.y).abs() < 0.03);
        }

        let points = Points::weld(&[&tin.positions], tin.positions.len(), bounds());
        let mut uses = HashMap::new();
        for &[a, b, c] in tin.triangles() {
            for (from, to) in [(a, b), (b, c), (c, a)] {
                *uses.entry(ordered(from, to, &points.of_vertex).1).or_insert(0) += 1;
            }
        }
        let open_edges = uses.values().filter(|&&count| count == 1).count();
        assert_eq!(open_edges, 32, "only the foot is open");
    }

    #[test]
    fn a_flat_shaded_mesh_stays_as_it_is() {
        let mut faceted = tin();
        for side in faceted.normals.chunks_mut(7) {
            let flat = (side[0] + side[1]).normalize();
            side[..4].fill(flat);
        }
        assert!(subdivided(&[faceted], bounds(), 2).is_none());
    }
}
