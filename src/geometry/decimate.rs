//! A quick first step of simplifying a scan: it collapses the short edges whose ends hardly differ.
//!
//! It weighs and sorts nothing, and so takes away most of a dense mesh in a fraction of the simplifier's time.

use glam::Vec3;

use super::mesh::Primitive;
use super::weld::{Fans, scramble};

const MOST_SWEEPS: usize = 4;
const LONGEST_EDGE_TOLERANCES: f32 = 24.0;
/// The normals at the ends of a collapsed edge differ by at most 10 degrees.
const LEAST_NORMAL_COSINE: f32 = 0.985;
/// A new face is within 20 degrees of the normal at its corner, which rules out folds and slivers.
const LEAST_FACE_COSINE: f32 = 0.94;
const GREATEST_COLOR_CHANGE: f32 = 1.0 / 128.0;

/// Whether a primitive may be decimated. The collapses ignore UVs, skins and morphs, so it must have none.
pub(super) fn suits(primitive: &Primitive) -> bool {
    primitive.uvs.iter().all(Vec::is_empty) && primitive.influence_sets.is_empty() && primitive.morph_targets.is_empty()
}

/// Fewer triangles over the same vertices. Borders and seams stay.
pub(super) fn decimated(primitive: &Primitive, tolerance: f32) -> Vec<[u32; 3]> {
    let mut triangles = primitive.triangles().to_vec();
    let is_on_border = border_vertices(&triangles, primitive.positions.len());
    for _ in 0..MOST_SWEEPS {
        let targets = Sweep::new(primitive, &triangles, tolerance).collapse(&is_on_border);
        let count_before = triangles.len();
        triangles.retain_mut(|triangle| {
            *triangle = triangle.map(|corner| targets[corner as usize]);
            let [a, b, c] = *triangle;
            a != b && b != c && c != a
        });
        let has_slowed = triangles.len() > count_before * 3 / 4;
        if has_slowed {
            break;
        }
    }
    triangles
}

/// Finds the vertices on a border. Around an inner vertex, each neighbour comes once before it and once after it.
fn border_vertices(triangles: &[[u32; 3]], vertex_count: usize) -> Vec<bool> {
    let mut imbalances = vec![0_u64; vertex_count];
    for &[a, b, c] in triangles {
        for (own, next, previous) in [(a, b, c), (b, c, a), (c, a, b)] {
            let imbalance = &mut imbalances[own as usize];
            *imbalance = imbalance.wrapping_add(scramble(next.into())).wrapping_sub(scramble(previous.into()));
        }
    }
    imbalances.iter().map(|&imbalance| imbalance != 0).collect()
}

/// One sweep over the vertices, in which none takes part in more than one collapse.
struct Sweep<'a> {
    primitive: &'a Primitive,
    triangles: &'a [[u32; 3]],
    fans: Fans,
    tolerance: f32,
    /// Where each vertex goes.
    targets: Vec<u32>,
    is_taken: Vec<bool>,
}

impl<'a> Sweep<'a> {
    fn new(primitive: &'a Primitive, triangles: &'a [[u32; 3]], tolerance: f32) -> Self {
        let count = primitive.positions.len();
        let targets: Vec<u32> = (0..count as u32).collect();
        let fans = Fans::over(targets.clone(), count, triangles);
        Self { primitive, triangles, fans, tolerance, targets, is_taken: vec![false; count] }
    }

    fn collapse(mut self, is_on_border: &[bool]) -> Vec<u32> {
        let mut rim = Vec::new();
        for (vertex, &is_on_border) in is_on_border.iter().enumerate() {
            if is_on_border || self.is_taken[vertex] {
                continue;
            }
            self.find_rim(vertex as u32, &mut rim);
            let Some(target) = self.nearest_free_neighbour(vertex, &rim) else { continue };
            if self.are_alike(vertex, target) && self.keeps_faces(target, &rim) {
                self.targets[vertex] = target as u32;
                self.is_taken[vertex] = true;
                self.is_taken[target] = true;
            }
        }
        self.targets
    }

    /// The far edge of each triangle at a vertex, as the collapses so far have left it.
    fn find_rim(&self, vertex: u32, rim: &mut Vec<[usize; 2]>) {
        rim.clear();
        for &triangle in self.fans.around(vertex) {
            let [a, b, c] = self.triangles[triangle as usize];
            let (from, to) = if vertex == a {
                (b, c)
            } else if vertex == b {
                (c, a)
            } else {
                (a, b)
            };
            let edge = [self.targets[from as usize] as usize, self.targets[to as usize] as usize];
            if edge[0] != edge[1] {
                rim.push(edge);
            }
        }
    }

    fn nearest_free_neighbour(&self, vertex: usize, rim: &[[usize; 2]]) -> Option<usize> {
        let positions = &self.primitive.positions;
        let mut nearest = None;
        let mut least_squared = (LONGEST_EDGE_TOLERANCES * self.tolerance).powi(2);
        for &[neighbour, _] in rim {
            let squared = positions[neighbour].distance_squared(positions[vertex]);
            if !self.is_taken[neighbour] && squared < least_squared {
                least_squared = squared;
                nearest = Some(neighbour);
            }
        }
        nearest
    }

    fn are_alike(&self, vertex: usize, target: usize) -> bool {
        let Primitive { positions, normals, colors, .. } = self.primitive;
        let height = (positions[vertex] - positions[target]).dot(normals[target]);
        let has_same_color = colors.is_empty() || colors[vertex].abs_diff_eq(colors[target], GREATEST_COLOR_CHANGE);
        height.abs() < self.tolerance && normals[vertex].dot(normals[target]) > LEAST_NORMAL_COSINE && has_same_color
    }

    fn keeps_faces(&self, target: usize, rim: &[[usize; 2]]) -> bool {
        let positions = &self.primitive.positions;
        let normal = self.primitive.normals[target];
        rim.iter().filter(|edge| !edge.contains(&target)).all(|&[from, to]| {
            let face: Vec3 = (positions[from] - positions[target]).cross(positions[to] - positions[target]);
            face.dot(normal) > LEAST_FACE_COSINE * face.length()
        })
    }
}
