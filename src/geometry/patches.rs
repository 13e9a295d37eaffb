//! The parts of a mesh whose normals describe a smooth surface well enough for its contours to be found from them.

use glam::Vec3;

use super::union_find::UnionFind;

/// A normal further than this (20 degrees) from its face's says little about the shape.
const STRAY_COSINE: f32 = 0.94;
/// Normals nearer to each other than this (a tenth of a degree) make a face flat.
const FLAT_COSINE: f32 = 0.999_998;
/// Fewer triangles than this describe no curve.
const FEWEST_TRIANGLES: u32 = 16;
/// In a smooth patch, at most one triangle in so many has a normal that strays from its face's.
const TRIANGLES_PER_STRAY: u32 = 6;

/// A patch is the faces that are connected with no hard edge between them.
pub(super) struct SmoothPatches {
    /// For each vertex of a smooth patch, the one that stands for all that have its place and its normal.
    pub representatives: Vec<Option<u32>>,
    /// About how far the smooth surface stands off the triangles.
    pub chord_height: f32,
}

#[derive(Clone, Copy, Default)]
struct Patch {
    triangles: u32,
    stray: u32,
    curved: u32,
    squared_heights: f32,
}

impl SmoothPatches {
    /// `twins` joins the vertices on the two sides of each soft edge. `vertex` gives a position and a normal.
    pub fn find(
        triangles: &[[u32; 3]],
        vertex_count: usize,
        mut twins: UnionFind,
        vertex: impl Fn(usize, u32) -> (Vec3, Vec3),
    ) -> Self {
        let mut representatives: Vec<Option<u32>> =
            (0..vertex_count as u32).map(|own| Some(twins.root(own) as u32)).collect();
        let mut connected = twins;
        for &[a, b, c] in triangles {
            connected.join(a, b);
            connected.join(a, c);
        }

        // Roots are the least of their sets, so each is numbered before the rest of its patch.
        let mut patch_of_vertex: Vec<u32> = Vec::with_capacity(vertex_count);
        let mut patches = Vec::new();
        for own in 0..vertex_count {
            let root = connected.root(own as u32);
            if root == own {
                patch_of_vertex.push(patches.len() as u32);
                patches.push(Patch::default());
            } else {
                patch_of_vertex.push(patch_of_vertex[root]);
            }
        }
        for (index, triangle) in triangles.iter().enumerate() {
            let corners = triangle.map(|corner| vertex(index, corner));
            patches[patch_of_vertex[triangle[0] as usize] as usize].add(corners);
        }

        for (representative, &patch) in representatives.iter_mut().zip(&patch_of_vertex) {
            if !patches[patch as usize].is_smooth() {
                *representative = None;
            }
        }
        patches.retain(Patch::is_smooth);
        let squared_heights: f32 = patches.iter().map(|patch| patch.squared_heights).sum();
        let curved: u32 = patches.iter().map(|patch| patch.curved).sum();
        Self { representatives, chord_height: (squared_heights / curved.max(1) as f32).sqrt() }
    }
}

impl Patch {
    fn add(&mut self, corners: [(Vec3, Vec3); 3]) {
        let [a, b, c] = corners.map(|(position, _)| position);
        let Some(face_normal) = (b - a).cross(c - a).try_normalize() else { return };
        let least_cosine = corners.iter().map(|(_, normal)| normal.dot(face_normal).abs()).fold(1.0, f32::min);
        self.triangles += 1;
        self.stray += u32::from(least_cosine < STRAY_COSINE);
        // A flat-shaded quad that is not quite plane has one normal, which is neither triangle's own.
        let turn_cosine = corners[0].1.dot(corners[1].1).min(corners[0].1.dot(corners[2].1));
        if turn_cosine < FLAT_COSINE {
            // An arc stands off its chord by a quarter of what the chord's far end lies below the tangent.
            let normal = corners[0].1;
            let height = (b - a).dot(normal).abs().max((c - a).dot(normal).abs()) / 4.0;
            self.curved += 1;
            self.squared_heights += height * height;
        }
    }

    fn is_smooth(&self) -> bool {
        let is_curved = self.triangles >= FEWEST_TRIANGLES && 2 * self.curved > self.triangles;
        is_curved && self.stray * TRIANGLES_PER_STRAY <= self.triangles
    }
}
