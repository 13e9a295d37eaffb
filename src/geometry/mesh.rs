//! Meshes and their vertex data.

use std::sync::OnceLock;

use glam::{DMat4, DVec3, Vec2, Vec3, Vec4};

use super::extent::MeshExtent;

/// Ink joins the primitives of one mesh where their vertices coincide, so one object should be one mesh.
#[derive(Debug, Default)]
pub(crate) struct Mesh {
    pub name: String,
    /// Every primitive draws something.
    pub primitives: Vec<Primitive>,
    /// There is a name for each morph target.
    pub morph_names: Vec<String>,
    /// Worked out on first use.
    pub extent: OnceLock<MeshExtent>,
    /// The rate of each primitive's two UV sets, also worked out on first use.
    pub least_uv_rates: OnceLock<Vec<[OnceLock<f32>; 2]>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Topology {
    /// Anticlockwise from the front.
    #[default]
    Triangles,
    Lines,
    Points,
}

impl Topology {
    /// Indices for each triangle, line or point.
    pub fn corner_count(self) -> usize {
        match self {
            Self::Triangles => 3,
            Self::Lines => 2,
            Self::Points => 1,
        }
    }
}

/// Each attribute has one entry for each position, or none at all.
#[derive(Clone, Debug, Default)]
pub(crate) struct Primitive {
    pub topology: Topology,
    /// There are three indices for each triangle, two for each line and one for each point.
    pub indices: Vec<u32>,
    pub material: usize,
    pub positions: Vec<Vec3>,
    /// Unit length. Triangles always have them; lines and points without them are drawn unlit.
    pub normals: Vec<Vec3>,
    /// These are only the file's own. The renderer makes any others when it needs them.
    pub tangents: Vec<Vec4>,
    /// v runs down the image, as in glTF.
    pub uvs: [Vec<Vec2>; 2],
    /// The colours are linear RGBA.
    pub colors: Vec<Vec4>,
    /// Sets of four joints. A vertex's weights over all sets sum to 1.
    pub influence_sets: Vec<Vec<Influences>>,
    /// There are as many as the mesh has `morph_names`, or none.
    pub morph_targets: Vec<MorphTarget>,
}

/// Indices into the joints of the skin of each node that shows the mesh.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Influences {
    pub joints: [u16; 4],
    pub weights: [f32; 4],
}

/// Differences from a primitive's own attributes. Any list may be empty, and is so where the primitive lacks that one.
#[derive(Clone, Debug, Default)]
pub(crate) struct MorphTarget {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub uvs: [Vec<Vec2>; 2],
    pub colors: Vec<Vec4>,
}

impl MorphTarget {
    /// Whether it changes any UVs or colours.
    pub fn changes_appearance(&self) -> bool {
        !self.colors.is_empty() || self.uvs.iter().any(|uvs| !uvs.is_empty())
    }
}

impl Mesh {
    pub fn new(name: impl Into<String>, primitives: Vec<Primitive>) -> Self {
        Self { name: name.into(), primitives, ..Self::default() }
    }

    pub fn vertex_count(&self) -> usize {
        self.primitives.iter().map(|primitive| primitive.positions.len()).sum()
    }

    pub fn triangle_count(&self) -> usize {
        self.primitives.iter().map(|primitive| primitive.triangles().len()).sum()
    }

    /// Estimated from a sample. It is 0 without triangles.
    pub fn mean_triangle_area(&self) -> f32 {
        const SAMPLES: usize = 256;
        // An odd step takes both halves of quads.
        let step = (self.triangle_count() / SAMPLES) | 1;
        let mut area = 0.0;
        let mut count = 0;
        for primitive in &self.primitives {
            for triangle in primitive.triangles().iter().step_by(step) {
                area += primitive.area(triangle);
                count += 1;
            }
        }
        area / count.max(1) as f32
    }

    pub fn extent(&self) -> &MeshExtent {
        let drawn_positions = || self.primitives.iter().flat_map(Primitive::drawn_positions);
        self.extent.get_or_init(|| MeshExtent::of(self.vertex_count(), drawn_positions))
    }
}

impl Primitive {
    /// Lines and points have no triangles.
    pub fn triangles(&self) -> &[[u32; 3]] {
        if self.topology == Topology::Triangles { self.indices.as_chunks().0 } else { &[] }
    }

    pub fn corners(&self, triangle: &[u32; 3]) -> [Vec3; 3] {
        triangle.map(|vertex| self.positions[vertex as usize])
    }

    pub fn area(&self, triangle: &[u32; 3]) -> f32 {
        let [a, b, c] = self.corners(triangle);
        (b - a).cross(c - a).length() / 2.0
    }

    /// A primitive whose vertex `i` is this one's vertex `sources[i]`, drawn by `indices`.
    pub fn gather(&self, sources: &[u32], indices: Vec<u32>) -> Self {
        let pick_target = |target: &MorphTarget| MorphTarget {
            positions: pick(&target.positions, sources),
            normals: pick(&target.normals, sources),
            uvs: target.uvs.each_ref().map(|uvs| pick(uvs, sources)),
            colors: pick(&target.colors, sources),
        };
        Self {
            topology: self.topology,
            indices,
            material: self.material,
            positions: pick(&self.positions, sources),
            normals: pick(&self.normals, sources),
            tangents: pick(&self.tangents, sources),
            uvs: self.uvs.each_ref().map(|uvs| pick(uvs, sources)),
            colors: pick(&self.colors, sources),
            influence_sets: self.influence_sets.iter().map(|set| pick(set, sources)).collect(),
            morph_targets: self.morph_targets.iter().map(pick_target).collect(),
        }
    }

    /// The joints that move a vertex, with their weights.
    pub fn influences(&self, vertex: usize) -> impl Iterator<Item = (u16, f32)> {
        let sets = self.influence_sets.iter().map(move |set| set[vertex]);
        sets.flat_map(|set| set.joints.into_iter().zip(set.weights)).filter(|&(_, weight)| weight > 0.0)
    }

    /// Primitives may share one vertex list, and each draw only a part of it.
    pub fn drawn_vertices(&self) -> impl Iterator<Item = usize> {
        let mut is_drawn = vec![false; self.positions.len()];
        for &vertex in &self.indices {
            is_drawn[vertex as usize] = true;
        }
        (0..is_drawn.len()).filter(move |&vertex| is_drawn[vertex])
    }

    fn drawn_positions(&self) -> impl Iterator<Item = Vec3> {
        self.drawn_vertices().map(|vertex| self.positions[vertex])
    }

    /// A vertex's two UVs under these weights. A set that the primitive lacks gives zero.
    pub fn morphed_uvs(&self, vertex: usize, morph_weights: &[f32]) -> [Vec2; 2] {
        std::array::from_fn(|set| {
            let mut uv = self.uvs[set].get(vertex).copied().unwrap_or_default();
            for (target, &weight) in self.morph_targets.iter().zip(morph_weights) {
                uv += target.uvs[set].get(vertex).copied().unwrap_or_default() * weight;
            }
            uv
        })
    }

    /// A vertex's colour under these weights. It is white where the primitive has none.
    pub fn morphed_color(&self, vertex: usize, morph_weights: &[f32]) -> Vec4 {
        let mut color = self.colors.get(vertex).copied().unwrap_or(Vec4::ONE);
        for (target, &weight) in self.morph_targets.iter().zip(morph_weights) {
            color += target.colors.get(vertex).copied().unwrap_or_default() * weight;
        }
        color.clamp(Vec4::ZERO, Vec4::ONE)
    }

    /// Whether any vertex is see-through, or can be made so by a morph.
    pub fn has_vertex_alpha(&self) -> bool {
        let mut deltas = self.morph_targets.iter().flat_map(|target| &target.colors);
        self.colors.iter().any(|color| color.w < 1.0) || deltas.any(|delta| delta.w != 0.0)
    }

    /// Where morphs and skinning put a vertex: what the pose pass works out on the GPU.
    pub fn deformed_position(&self, vertex: usize, morph_weights: &[f32], joints: &[DMat4]) -> DVec3 {
        let mut offset = Vec3::ZERO;
        for (target, &weight) in self.morph_targets.iter().zip(morph_weights) {
            if weight != 0.0 && !target.positions.is_empty() {
                offset += target.positions[vertex] * weight;
            }
        }
        let morphed = (self.positions[vertex] + offset).as_dvec3();
        if joints.is_empty() || self.influence_sets.is_empty() {
            return morphed;
        }

        let mut skinned = DVec3::ZERO;
        for (joint, weight) in self.influences(vertex) {
            skinned += joints[usize::from(joint)].transform_point3(morphed) * f64::from(weight);
        }
        skinned
    }
}

/// A triangle's three sides, each from a corner to the next.
#[inline]
pub(crate) fn sides<T: Copy>([a, b, c]: [T; 3]) -> [[T; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

pub(crate) fn longest_side([a, b, c]: [Vec3; 3]) -> f32 {
    a.distance(b).max(b.distance(c)).max(c.distance(a))
}

/// An attribute at these vertices. One that is absent stays so.
fn pick<T: Copy>(values: &[T], vertices: &[u32]) -> Vec<T> {
    if values.is_empty() {
        return Vec::new();
    }
    vertices.iter().map(|&vertex| values[vertex as usize]).collect()
}
