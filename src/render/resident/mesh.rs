//! A mesh on the device.

use std::mem::offset_of;

use bytemuck::Pod;
use glam::{Vec3, Vec4};
use rayon::prelude::*;

use super::rig;
use crate::geometry::denoise::MeanNormals;
use crate::geometry::mesh::{Mesh, Primitive};
use crate::geometry::prepared::{self, PreparedMesh, PrimitiveNeeds, Tessellation};
use crate::gpu::{BufferSlice, Format, Recording, VertexStream};
use crate::shaders::VERTEX_WORDS;

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Vertex {
    position: Vec3,
    normal_and_chord_height: [i16; 4],
}

pub(in crate::render) const VERTEX_BYTES: u64 = size_of::<Vertex>() as u64;
const _: () = assert!(VERTEX_BYTES == 4 * VERTEX_WORDS as u64);

/// What a stored chord height of 1 stands for, as a share of the mesh's radius.
pub(in crate::render) const MOST_CHORD_HEIGHT: f32 = 0.04;

const VERTICES: VertexStream = VertexStream {
    stride: VERTEX_BYTES as u32,
    attributes: &[
        (Format::R32G32B32_SFLOAT, offset_of!(Vertex, position) as u32),
        (Format::R16G16B16A16_SNORM, offset_of!(Vertex, normal_and_chord_height) as u32),
    ],
};
const UVS: VertexStream = VertexStream { stride: 16, attributes: &[(Format::R32G32B32A32_SFLOAT, 0)] };
const COLORS: VertexStream = VertexStream { stride: 8, attributes: &[(Format::R16G16B16A16_UNORM, 0)] };
const TANGENTS: VertexStream = VertexStream { stride: 8, attributes: &[(Format::R16G16B16A16_SNORM, 0)] };
const SHADING: VertexStream = VertexStream { stride: 8, attributes: &[(Format::R16G16B16A16_UNORM, 0)] };
const OBJECT_STREAM: VertexStream = VertexStream { stride: 4, attributes: &[(Format::R16G16_UNORM, 0)] };

/// Apart, so that a pass fetches only what it uses. Fewer streams measured no faster.
pub(in crate::render) const MESH_STREAMS: [VertexStream; 4] = [VERTICES, UVS, COLORS, TANGENTS];
pub(in crate::render) const MESH_AND_SHADING_STREAMS: [VertexStream; 5] = [VERTICES, UVS, COLORS, TANGENTS, SHADING];
pub(in crate::render) const MESH_AND_OBJECT_STREAMS: [VertexStream; 5] =
    [VERTICES, UVS, COLORS, TANGENTS, OBJECT_STREAM];

/// What a mesh's materials ask of it, in the style at hand.
#[derive(PartialEq)]
pub(in crate::render) struct MeshNeeds {
    pub uvs: bool,
    pub tangents: bool,
    pub primitives: Vec<PrimitiveNeeds>,
    pub smoothing: Smoothing,
}

#[derive(PartialEq)]
pub(in crate::render) struct Smoothing {
    pub tessellation: Tessellation,
    /// For each primitive, the size of the bumps that its normals should not show, in the mesh's units.
    pub bump_radii: Vec<f32>,
}

/// Each stream holds the vertices of all the primitives.
pub(in crate::render) struct GpuMesh {
    pub needs: MeshNeeds,
    pub prepared: PreparedMesh,
    pub vertices: BufferSlice,
    /// The UVs and colours with every morph's weight at 0.
    pub appearance: Appearance,
    pub tangents: Option<BufferSlice>,
    /// Each primitive's indices.
    pub indices: Vec<BufferSlice>,
    /// What the pose pass reads, if the mesh has joints or morphs.
    pub rig: Option<BufferSlice>,
    /// The mean normals that smoothed its own, if it is a noisy scan.
    pub mean_normals: Option<MeanNormals>,
}

/// The streams that colour a mesh. Each is there only if it is read.
#[derive(Clone)]
pub(in crate::render) struct Appearance {
    pub uvs: Option<BufferSlice>,
    pub colors: Option<BufferSlice>,
}

impl Appearance {
    fn upload(recording: &mut Recording, primitives: &[&Primitive], needs: &MeshNeeds, morph_weights: &[f32]) -> Self {
        let mut appearance = Self { uvs: None, colors: None };
        if needs.uvs {
            let uvs = |primitive: &Primitive, vertex| primitive.morphed_uvs(vertex, morph_weights);
            appearance.uvs = Some(upload_stream(recording, "texture coordinates", primitives, uvs));
        }
        if primitives.iter().any(|primitive| !primitive.colors.is_empty()) {
            let color = |primitive: &Primitive, vertex| unorm(primitive.morphed_color(vertex, morph_weights));
            appearance.colors = Some(upload_stream(recording, "vertex colours", primitives, color));
        }
        appearance
    }
}

impl GpuMesh {
    pub(super) fn upload(recording: &mut Recording, source: &Mesh, needs: MeshNeeds) -> Self {
        let prepared = PreparedMesh::new(source, &needs.primitives, needs.tangents, needs.smoothing.tessellation);
        let primitives = prepared.geometry(source);
        let radius = source.extent().bounds.radius() as f32;

        let mean_normals = mean_normals(source, &primitives, &needs.smoothing);
        let vertices = primitives.iter().zip(&needs.smoothing.bump_radii).flat_map(|(primitive, &bump_radius)| {
            let mean_normals = if bump_radius > 0.0 { mean_normals.as_ref() } else { None };
            vertices(primitive, prepared.origin, radius, mean_normals)
        });
        let vertices = recording.upload_each("vertices", prepared.vertex_count, vertices);
        let indices = upload_indices(recording, &prepared, &primitives);

        let appearance = Appearance::upload(recording, &primitives, &needs, &[]);
        let mut tangents = None;
        if needs.tangents {
            tangents = Some(upload_stream(recording, "tangents", &primitives, rig::tangent));
        }
        let mut rig = None;
        if !source.morph_names.is_empty() || primitives.iter().any(|primitive| !primitive.influence_sets.is_empty()) {
            rig = Some(recording.upload("rig", &rig::pack(&primitives, prepared.vertex_count, needs.tangents)));
        }
        Self { needs, prepared, vertices, appearance, tangents, indices, rig, mean_normals }
    }

    /// Its UVs and colours under these weights. So few files morph them that the CPU does it, anew for each frame.
    pub fn morphed_appearance(&self, recording: &mut Recording, source: &Mesh, morph_weights: &[f32]) -> Appearance {
        let is_changed = |primitive: &Primitive| {
            let mut targets = primitive.morph_targets.iter().zip(morph_weights);
            targets.any(|(target, &weight)| weight != 0.0 && target.changes_appearance())
        };
        if !source.primitives.iter().any(is_changed) {
            return self.appearance.clone();
        }
        Appearance::upload(recording, &self.prepared.geometry(source), &self.needs, morph_weights)
    }
}

fn mean_normals(source: &Mesh, primitives: &[&Primitive], smoothing: &Smoothing) -> Option<MeanNormals> {
    let radius = smoothing.bump_radii.iter().copied().fold(0.0, f32::max);
    if radius == 0.0 {
        return None;
    }
    // Merged triangles are too large to be taken for bumps, though their normals still have them.
    let own: Vec<&Primitive> = source.primitives.iter().collect();
    let judged = if matches!(smoothing.tessellation, Tessellation::Simplified { .. }) { &own } else { primitives };
    MeanNormals::if_noisy(judged, primitives, source.extent().bounds, radius)
}

fn vertices(primitive: &Primitive, origin: Vec3, radius: f32, mean_normals: Option<&MeanNormals>) -> Vec<Vertex> {
    const LEAST_FOR_A_THREAD: usize = 1 << 13;
    let chord_heights = prepared::chord_heights(primitive);
    let packed = |vertex: usize| {
        let mut normal = primitive.normals.get(vertex).copied().unwrap_or_default();
        let mut chord_height = chord_heights[vertex];
        if let Some(mean_normals) = mean_normals {
            normal = mean_normals.smoothed(primitive.positions[vertex], normal);
            chord_height = mean_normals.bump_height();
        }
        let chord_height = (chord_height / (radius * MOST_CHORD_HEIGHT)).min(1.0);
        Vertex {
            position: primitive.positions[vertex] - origin,
            normal_and_chord_height: rig::snorm(normal.extend(chord_height)),
        }
    };
    (0..primitive.positions.len()).into_par_iter().with_min_len(LEAST_FOR_A_THREAD).map(packed).collect()
}

pub(super) fn unorm(values: Vec4) -> [u16; 4] {
    (values * f32::from(u16::MAX) + 0.5).to_array().map(|value| value as u16)
}

fn upload_stream<T: Pod>(
    recording: &mut Recording,
    name: &'static str,
    primitives: &[&Primitive],
    value: impl Fn(&Primitive, usize) -> T + Copy,
) -> BufferSlice {
    let count = primitives.iter().map(|primitive| primitive.positions.len()).sum();
    let values = primitives
        .iter()
        .flat_map(|primitive| (0..primitive.positions.len()).map(move |vertex| value(primitive, vertex)));
    recording.upload_each(name, count, values)
}

fn upload_indices(recording: &mut Recording, prepared: &PreparedMesh, primitives: &[&Primitive]) -> Vec<BufferSlice> {
    let count = primitives.iter().map(|primitive| primitive.indices.len()).sum();
    let pairs = primitives.iter().zip(&prepared.primitives);
    let indices = pairs.flat_map(|(primitive, place)| primitive.indices.iter().map(|index| place.first_vertex + index));
    let whole = recording.upload_each("indices", count, indices);

    let mut slices = Vec::new();
    let mut offset = 0;
    for primitive in primitives {
        let size = size_of_val(&primitive.indices[..]) as u64;
        slices.push(whole.slice(offset, size));
        offset += size;
    }
    slices
}
