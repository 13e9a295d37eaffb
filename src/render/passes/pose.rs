//! The pose pass: morphs and skinning in compute, before all other passes. It runs only for what has moved.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use glam::{DMat4, Vec4};

use crate::gpu::{
    Binding, BindingSet, Buffer, BufferSlice, ComputePipeline, Dispatch, PackedList, PushConstants, Recording,
    shader_bindings, shader_struct,
};
use crate::identity::Identity;
use crate::render::draw_list::{DrawBatch, DrawList};
use crate::render::posed_list::{PosedMesh, word_count};
use crate::render::resident::mesh::GpuMesh;
use crate::scene::pose::Deformation;
use crate::shaders::{GROUP_SIZE, HAS_TANGENTS, POSE_COMP, ROW_THREADS};

shader_struct! {
    pub(in crate::render) struct PoseJob {
        vertex_count: u32,
        joint_count: u32,
        first_row: u32,
        first_tangent_word: u32,
    }
}

shader_bindings! {
    struct PoseBindings { rest, rig, palette, posed, }
}

/// The deformed vertices of all batches, end to end in as few buffers as can be bound.
#[derive(Default)]
pub(in crate::render) struct PosedVertices {
    pages: Vec<BufferSlice>,
    /// What the last frame left in them.
    held: Vec<Slot>,
}

/// One deformed batch, and where its vertices go.
#[derive(PartialEq)]
struct Slot {
    mesh: Identity<GpuMesh>,
    deformation: Deformation,
    page: usize,
    offset: u64,
}

impl PosedVertices {
    /// Returns each batch's vertices.
    pub fn record(&mut self, recording: &mut Recording, list: &DrawList) -> Vec<PosedMesh> {
        let (slots, page_sizes) = lay_out(&list.batches);
        let fits = page_sizes.len() <= self.pages.len()
            && page_sizes.iter().zip(&self.pages).all(|(&size, page)| size <= page.size);
        // An earlier frame whose lines are yet to be drawn must keep the vertices that it has.
        let is_writable = slots == self.held || !self.pages.iter().any(BufferSlice::is_shared);
        if !fits || !is_writable {
            self.pages = page_sizes.iter().map(|&size| Buffer::scratch("posed vertices", size)).collect();
            self.held.clear();
        }

        let mut meshes = Vec::new();
        let mut stale = Vec::new();
        let mut numbered_slots = slots.iter().enumerate();
        for batch in &list.batches {
            let Some((index, slot)) = batch.deformation.and_then(|_| numbered_slots.next()) else {
                meshes.push(PosedMesh::at_rest(&batch.mesh));
                continue;
            };
            meshes.push(posed_mesh(&batch.mesh, &self.pages[slot.page], slot.offset));
            if self.held.get(index) != Some(slot) {
                stale.push((&*batch.mesh, slot));
            }
        }
        if !stale.is_empty() {
            self.dispatch(recording, &stale);
        }
        self.held = slots;
        meshes
    }

    fn dispatch(&self, recording: &mut Recording, stale: &[(&GpuMesh, &Slot)]) {
        let mut rows = Vec::new();
        let mut jobs = Vec::new();
        for (mesh, slot) in stale {
            jobs.push(PoseJob {
                vertex_count: mesh.prepared.vertex_count as u32,
                joint_count: slot.deformation.joints.len() as u32,
                first_row: rows.len() as u32,
                first_tangent_word: word_count(mesh.vertices.size),
            });
            add_palette(&mut rows, mesh, &slot.deformation);
        }
        let palette = recording.transient(&rows);

        let mut sets = HashMap::new();
        let mut without_tangents = Vec::new();
        let mut with_tangents = Vec::new();
        for ((mesh, slot), job) in stale.iter().zip(jobs) {
            let set = match sets.entry((&slot.mesh, slot.page)) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => entry.insert(BindingSet::new(PoseBindings {
                    rest: Binding::Read(mesh.vertices.clone()),
                    rig: Binding::Read(mesh.rig.clone().expect("only a rigged mesh is deformed")),
                    palette: Binding::Read(palette.clone()),
                    posed: Binding::WriteAtOffset(self.pages[slot.page].slice(0, posed_size(mesh))),
                })),
            };
            let threads = [job.vertex_count.min(ROW_THREADS), job.vertex_count.div_ceil(ROW_THREADS)];
            let dispatch =
                Dispatch { set: set.clone(), offset: Some(slot.offset as u32), push: PushConstants::of(&job), threads };
            if mesh.tangents.is_some() {
                with_tangents.push(dispatch);
            } else {
                without_tangents.push(dispatch);
            }
        }
        let pipeline = ComputePipeline::new(POSE_COMP, [GROUP_SIZE, 1]);
        recording.compute(pipeline, without_tangents);
        recording.compute(ComputePipeline { features: HAS_TANGENTS, ..pipeline }, with_tangents);
    }
}

/// A slot for each batch, and the size of each page.
fn lay_out(batches: &[DrawBatch]) -> (Vec<Slot>, Vec<u64>) {
    let mut slots = Vec::new();
    let mut page_sizes: Vec<u64> = Vec::new();
    for batch in batches {
        let Some(deformation) = batch.deformation else { continue };
        let size = posed_size(&batch.mesh).next_multiple_of(Buffer::ALIGNMENT);
        if page_sizes.last().is_none_or(|used| used + size > Buffer::MOST_BOUND) {
            page_sizes.push(0);
        }
        let page = page_sizes.len() - 1;
        slots.push(Slot {
            mesh: Identity::of(&batch.mesh),
            deformation: deformation.clone(),
            page,
            offset: page_sizes[page],
        });
        page_sizes[page] += size;
    }
    (slots, page_sizes)
}

/// The vertices, and then any tangents.
fn posed_size(mesh: &GpuMesh) -> u64 {
    mesh.vertices.size + mesh.tangents.as_ref().map_or(0, |tangents| tangents.size)
}

fn posed_mesh(mesh: &GpuMesh, page: &BufferSlice, offset: u64) -> PosedMesh {
    let size = mesh.vertices.size;
    PosedMesh {
        vertices: page.slice(offset, size),
        tangents: mesh.tangents.as_ref().map(|tangents| page.slice(offset + size, tangents.size)),
        words: PackedList { buffer: page.clone(), first: word_count(offset), count: word_count(size) },
    }
}

/// One deformation's part of the `Palette` buffer.
fn add_palette(rows: &mut Vec<Vec4>, mesh: &GpuMesh, deformation: &Deformation) {
    let vertex_to_mesh = DMat4::from_translation(mesh.prepared.origin.as_dvec3());
    for mesh_to_object in deformation.joints.iter().chain([&DMat4::IDENTITY]) {
        let vertex_to_object = *mesh_to_object * vertex_to_mesh;
        rows.extend([0, 1, 2].map(|row| vertex_to_object.row(row).as_vec4()));
    }
    rows.extend(deformation.morph_weights.iter().map(|&weight| Vec4::splat(weight)));
}
