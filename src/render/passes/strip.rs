//! The compute pass that writes each object's strip coordinates into a vertex buffer, when they have changed.

use glam::{DMat4, DVec4, UVec3, Vec4};

use crate::asset::Lens;
use crate::gpu::{
    Binding, BindingSet, Buffer, BufferSlice, ComputePipeline, Dispatch, PushConstants, Recording, shader_bindings,
    shader_struct,
};
use crate::identity::Identity;
use crate::render::draw_list::{DrawBatch, DrawList};
use crate::render::job::Job;
use crate::render::object_matrices::ObjectMatrices;
use crate::render::posed_list::PosedMesh;
use crate::render::resident::mesh::{GpuMesh, VERTEX_BYTES};
use crate::render::unit_space::UnitShot;
use crate::scene::pose::Deformation;
use crate::shaders::{GROUP_SIZE, HAS_POINT_LIGHT, ROW_THREADS, STRIP_COMP, when};
use crate::style::settings::StripSource;
use crate::{Error, Result};

/// A vertex has one coordinate for the front of the surface, and one for its back.
type Coordinate = [u16; 2];
const COORDINATE_BYTES: u64 = size_of::<Coordinate>() as u64;

shader_struct! {
    pub(in crate::render) struct StripJob {
        placement: ObjectMatrices,
        source: Vec4,
        padding: UVec3,
        vertex_count: u32,
    }
}

shader_bindings! {
    struct StripBindings { vertices, coordinates, }
}

#[derive(Default)]
pub(in crate::render) struct StripCoordinates {
    /// Rigid meshes take the original technique's way, which is the benchmark's baseline.
    pub on_cpu: bool,
    /// The coordinates of each batch that the last frame strip-shaded.
    held: Vec<Held>,
}

struct Held {
    inputs: Inputs,
    /// The coordinates of each object in turn.
    buffer: BufferSlice,
}

/// All that a batch's coordinates depend on, in world space.
#[derive(PartialEq)]
struct Inputs {
    mesh: Identity<GpuMesh>,
    source: DVec4,
    objects_to_world: Vec<DMat4>,
    deformation: Option<Deformation>,
}

impl StripCoordinates {
    /// Returns the coordinates of each object of each batch. A batch in another style has none.
    pub fn record(
        &mut self,
        recording: &mut Recording,
        job: &Job,
        unit: &UnitShot,
        list: &DrawList,
        meshes: &[PosedMesh],
    ) -> Result<Vec<Vec<BufferSlice>>> {
        let uses_strip = |&material: &usize| list.materials[material].program.reads_strip_coordinates;
        let mut coordinates = vec![Vec::new(); list.batches.len()];
        // A frame in another style, as in a split view, leaves them for the next.
        if !list.batches.iter().any(|batch| batch.materials.iter().any(uses_strip)) {
            self.held.retain(|held| held.inputs.mesh.is_alive());
            return Ok(coordinates);
        }

        let (world_source, unit_source) = source(job, unit);
        let mut earlier = std::mem::take(&mut self.held).into_iter();
        let mut dispatches = Vec::new();
        for (index, batch) in list.batches.iter().enumerate() {
            if !batch.materials.iter().any(uses_strip) {
                continue;
            }
            let inputs = Inputs {
                mesh: Identity::of(&batch.mesh),
                source: world_source,
                objects_to_world: batch.objects.iter().map(|object| object.object_to_world).collect(),
                deformation: batch.deformation.cloned(),
            };
            let objects = batch.placements.len() as u64;
            let size = objects * stride(batch);
            let (buffer, is_current) = match earlier.next() {
                Some(earlier) if earlier.buffer.size == size => (earlier.buffer, earlier.inputs == inputs),
                _ => (Buffer::resident("strip coordinates", size), false),
            };
            coordinates[index] =
                (0..objects).map(|object| buffer.slice(object * stride(batch), stride(batch))).collect();

            if !is_current && self.on_cpu && batch.deformation.is_none() {
                for (stream, placement) in coordinates[index].iter().zip(&batch.placements) {
                    recording.write(stream, &original_loop(batch, placement, unit_source));
                }
            } else if !is_current {
                add_dispatches(batch, &meshes[index].vertices, &buffer, unit_source, &mut dispatches)?;
            }
            self.held.push(Held { inputs, buffer });
        }

        let features = when(unit_source.w != 0.0, HAS_POINT_LIGHT);
        recording
            .compute(ComputePipeline { features, ..ComputePipeline::new(STRIP_COMP, [GROUP_SIZE, 1]) }, dispatches);
        Ok(coordinates)
    }

    #[cfg(test)]
    pub fn buffers(&self) -> Vec<BufferSlice> {
        self.held.iter().map(|held| held.buffer.clone()).collect()
    }
}

/// The light or the eye, homogeneous: in the world, and in unit space.
fn source(job: &Job, unit: &UnitShot) -> (DVec4, Vec4) {
    let viewpoint = &job.shot.viewpoint;
    match (job.style.settings.strip.source, viewpoint.lens) {
        (StripSource::Light, _) => (job.shot.light, unit.light.as_vec4()),
        (StripSource::View, Lens::Perspective { .. }) => (viewpoint.eye.extend(1.0), unit.eye().as_vec4()),
        (StripSource::View, Lens::Orthographic { .. }) => (unit.eye(), unit.eye().as_vec4()),
    }
}

/// The bytes from one object's coordinates to the next's.
fn stride(batch: &DrawBatch) -> u64 {
    (batch.mesh.prepared.vertex_count as u64 * COORDINATE_BYTES).next_multiple_of(Buffer::ALIGNMENT)
}

/// Splits the work into ranges of vertices that any device can bind.
fn add_dispatches(
    batch: &DrawBatch,
    vertices: &BufferSlice,
    buffer: &BufferSlice,
    source: Vec4,
    dispatches: &mut Vec<Dispatch>,
) -> Result<()> {
    let total = batch.mesh.prepared.vertex_count as u64;
    for first in (0..total).step_by(ROW_THREADS as usize) {
        let count = (total - first).min(ROW_THREADS.into());
        let set = BindingSet::new(StripBindings {
            vertices: Binding::Read(vertices.slice(first * VERTEX_BYTES, count * VERTEX_BYTES)),
            coordinates: Binding::WriteAtOffset(buffer.slice(first * COORDINATE_BYTES, count * COORDINATE_BYTES)),
        });
        for (&placement, object) in batch.placements.iter().zip(0..) {
            let offset = u32::try_from(object * stride(batch))
                .map_err(|_| Error::device("one mesh's strip coordinates pass 4 GiB; show fewer copies of it"))?;
            let job = StripJob { placement, source, padding: UVec3::ZERO, vertex_count: count as u32 };
            let threads = [job.vertex_count, 1];
            dispatches.push(Dispatch {
                set: set.clone(),
                offset: Some(offset),
                push: PushConstants::of(&job),
                threads,
            });
        }
    }
    Ok(())
}

/// The published technique, which walks the index list on the CPU.
fn original_loop(batch: &DrawBatch, placement: &ObjectMatrices, source: Vec4) -> Vec<Coordinate> {
    let prepared = &batch.mesh.prepared;
    let mut coordinates = vec![[0; 2]; prepared.vertex_count];
    for (primitive, place) in prepared.geometry(batch.source).into_iter().zip(&prepared.primitives) {
        for &index in primitive.triangles().as_flattened() {
            let vertex = index as usize;
            let mut towards = source.truncate();
            if source.w != 0.0 {
                let position = placement.place_point(primitive.positions[vertex] - prepared.origin);
                towards = (towards - position).normalize_or_zero();
            }
            let u = placement.place_normal(primitive.normals[vertex]).dot(towards);
            coordinates[place.first_vertex as usize + vertex] = [u, -u].map(|u| (u * f32::from(u16::MAX) + 0.5) as u16);
        }
    }
    coordinates
}
