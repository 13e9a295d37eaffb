//! What is worked out once for shading a mesh: where its face is, and where its surfaces crowd each other.

use std::collections::HashMap;
use std::sync::Arc;

use glam::Vec3;

use super::mesh::{GpuMesh, unorm};
use crate::analysis::{Analysis, Model, Proxy};
use crate::asset::material::Alpha;
use crate::color::to_byte;
use crate::geometry::contact::ContactVolume;
use crate::geometry::mesh::{Mesh, Primitive};
use crate::gpu::{
    Binding, BindingSet, BufferSlice, Filter, Format, Recording, SamplerDesc, Texture, TextureDesc, Usage,
    shader_bindings,
};
use crate::identity::Identity;
use crate::style::settings::Mode;

/// A scan's folds are broad and shallow, and a short reach would find only its bumps.
const SCAN_REACH: f32 = 2.0;

shader_bindings! {
    struct ContactBindings { contact_volume, }
}

#[derive(PartialEq)]
pub(in crate::render) struct ShadingRequest {
    /// For each primitive, how much of it is shaded as a face.
    pub faces: Vec<Mode>,
    /// As a share of the model's radius. 0 asks for no contact volume.
    pub contact_reach: f32,
}

pub(in crate::render) struct MeshShading {
    /// For each vertex, its probe in the contact volume and its face weight.
    pub stream: BufferSlice,
    /// Each texel holds its own layer's value and the next one's, so that one lookup can blend them.
    pub contact_volume: Option<Arc<Texture>>,
    /// Each primitive's part of the face, if it has one.
    pub faces: Vec<Option<PrimitiveFace>>,
}

pub(in crate::render) struct PrimitiveFace {
    pub proxy: Proxy,
    /// How much each vertex is shaded as a face, from 0 to 1.
    pub weights: Vec<f32>,
}

struct Answer {
    request: ShadingRequest,
    /// `None` where the request came to nothing.
    shading: Option<Arc<MeshShading>>,
}

impl PrimitiveFace {
    pub fn holds(&self, vertices: &[usize]) -> bool {
        const LEAST_WEIGHT: f32 = 0.5;
        vertices.iter().all(|&vertex| self.weights[vertex] >= LEAST_WEIGHT)
    }

    /// Whether an edge lies on the face, and is not the line of a modelled mouth, without which it would have none.
    pub fn spares_edge(&self, primitive: &Primitive, ends: [usize; 2]) -> bool {
        self.holds(&ends) && !self.proxy.is_along_mouth(ends.map(|end| primitive.positions[end]))
    }
}

#[derive(Default)]
pub(in crate::render) struct ShadingCache {
    made: HashMap<(Identity<GpuMesh>, Identity<Analysis>), Answer>,
    blank_volume: Option<Arc<Texture>>,
}

impl ShadingCache {
    pub(super) fn prune(&mut self) {
        self.made.retain(|(mesh, analysis), _| mesh.is_alive() && analysis.is_alive());
    }

    /// `mesh` is the model's mesh number `index`.
    pub fn get(
        &mut self,
        recording: &mut Recording,
        model: &Model,
        index: usize,
        mesh: &Arc<GpuMesh>,
        request: ShadingRequest,
    ) -> Option<Arc<MeshShading>> {
        if request.contact_reach == 0.0 && request.faces.iter().all(|&mode| mode == Mode::Off) {
            return None;
        }
        let key = (Identity::of(mesh), Identity::of(&model.analysis));
        if let Some(known) = self.made.get(&key)
            && known.request == request
        {
            return known.shading.clone();
        }
        let shading = MeshShading::upload(recording, model, index, mesh, &request).map(Arc::new);
        self.made.insert(key, Answer { request, shading: shading.clone() });
        shading
    }

    /// `bound` holds the sets that this frame has made so far.
    pub fn bind_contact_volume(
        &mut self,
        recording: &mut Recording,
        shading: Option<&MeshShading>,
        bound: &mut HashMap<Identity<Texture>, BindingSet>,
    ) -> BindingSet {
        let volume = match shading.and_then(|shading| shading.contact_volume.clone()) {
            Some(volume) => volume,
            None => self.blank_volume(recording),
        };
        let key = Identity::of(&volume);
        if let Some(set) = bound.get(&key) {
            return set.clone();
        }
        let contact_volume = Binding::Sampled(volume, SamplerDesc::clamped(Filter::LINEAR));
        let set = BindingSet::new(ContactBindings { contact_volume });
        bound.insert(key, set.clone());
        set
    }

    /// Returns a volume that shades nothing.
    fn blank_volume(&mut self, recording: &mut Recording) -> Arc<Texture> {
        if let Some(blank) = &self.blank_volume {
            return blank.clone();
        }
        self.blank_volume.insert(upload_volume(recording, [1; 3], &[0.0])).clone()
    }
}

impl MeshShading {
    fn upload(
        recording: &mut Recording,
        model: &Model,
        index: usize,
        mesh: &GpuMesh,
        request: &ShadingRequest,
    ) -> Option<Self> {
        let source = &model.instance.asset.meshes[index];
        let primitives = mesh.prepared.geometry(source);
        let faces: Vec<_> = primitives
            .iter()
            .zip(&request.faces)
            .map(|(primitive, &mode)| face(model, index, primitive, mode))
            .collect();
        let mut reach = request.contact_reach * model.rest().radius_in(index);
        if mesh.mean_normals.is_some() {
            reach *= SCAN_REACH;
        }
        let volume = contact_volume(model, source, &primitives, reach);
        if volume.is_none() && faces.iter().all(Option::is_none) {
            return None;
        }

        let vertices = primitives.iter().zip(&faces).flat_map(|(primitive, face)| {
            let probes =
                volume.as_ref().map(|volume| volume.probes(primitive, mesh.mean_normals.as_ref())).unwrap_or_default();
            (0..primitive.positions.len()).map(move |vertex| {
                let probe = probes.get(vertex).unwrap_or(&Vec3::ZERO);
                unorm(probe.extend(face.as_ref().map_or(0.0, |face| face.weights[vertex])))
            })
        });
        let stream = recording.upload_each("mesh shading", mesh.prepared.vertex_count, vertices);
        let contact_volume = volume.map(|volume| upload_volume(recording, volume.size(), volume.values()));
        Some(Self { stream, contact_volume, faces })
    }
}

fn face(model: &Model, mesh: usize, primitive: &Primitive, mode: Mode) -> Option<PrimitiveFace> {
    match mode {
        Mode::Off => None,
        Mode::On => Some(PrimitiveFace {
            proxy: Proxy::around(&model.rest(), mesh, primitive),
            weights: vec![1.0; primitive.positions.len()],
        }),
        Mode::Auto => {
            let face = model.face()?;
            let weights = face.weights(&model.rest(), mesh, primitive);
            (!weights.is_empty()).then(|| PrimitiveFace { proxy: face.proxy(&model.rest(), mesh), weights })
        }
    }
}

/// `None` for a mesh that is too small or too simple to have folds.
fn contact_volume(model: &Model, source: &Mesh, primitives: &[&Primitive], reach: f32) -> Option<ContactVolume> {
    let bounds = source.extent().bounds;
    if reach == 0.0 || (bounds.radius() as f32) < reach {
        return None;
    }
    let mut occluders = primitives.to_vec();
    occluders.retain(|primitive| {
        let material = &model.instance.materials[primitive.material];
        material.alpha == Alpha::Opaque && !material.is_outline_shell && !primitive.triangles().is_empty()
    });
    if occluders.is_empty() {
        return None;
    }
    let volume = ContactVolume::of(&occluders, bounds, reach);
    primitives.iter().any(|primitive| volume.shades(primitive)).then_some(volume)
}

fn upload_volume(recording: &mut Recording, [width, height, depth]: [usize; 3], values: &[f32]) -> Arc<Texture> {
    let layer = width * height;
    let mut texels = Vec::with_capacity(2 * values.len());
    for (index, &value) in values.iter().enumerate() {
        texels.push(to_byte(value));
        texels.push(to_byte(values.get(index + layer).copied().unwrap_or_default()));
    }
    let desc = TextureDesc {
        usage: Usage::SampledArray(depth as u32),
        ..TextureDesc::sampled("contact volume", [width as u32, height as u32], Format::R8G8_UNORM)
    };
    let layers = texels.chunks(2 * layer).map(|layer| vec![layer.to_vec()]).collect();
    recording.upload_texture(desc, || Ok(layers))
}
