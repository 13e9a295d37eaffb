//! Per-vertex strip shading, and the compute pass that feeds it.

use std::collections::HashMap;

use glam::{DMat4, DVec4, UVec3, Vec3, Vec4};

use super::{Context, Shade};
use crate::Result;
use crate::asset::Lens;
use crate::geometry::mesh::Primitive;
use crate::gpu::{Binding, Buffer, BufferSlice, Dispatch, Filter, Frame, PushConstants, shader_struct};
use crate::raster::mips::Encoding;
use crate::render::Job;
use crate::render::geometry::{Placement, VERTEX_BYTES};
use crate::render::globals::UnitShot;
use crate::render::pose::Posed;
use crate::render::surface::Piece;
use crate::scene::pose::Deformation;
use crate::shaders::*;
use crate::style::settings::{RampFilter, Shading, StripSource};

shader_struct! {
    pub(in crate::render) struct StripJob {
        placement: Placement,
        source: Vec4,
        padding: UVec3,
        count: u32,
    }
}

pub(super) fn shade(context: &mut Context) -> Result<Shade> {
    let strip = &context.settings.strip;
    let filter = if strip.filter == RampFilter::Linear { Filter::LINEAR } else { Filter::NEAREST };
    let ramp = context.textures.of_style.ramp(context.frame, &strip.ramp, Encoding::Data, filter)?;
    Ok(Shade { textures: vec![ramp], ..Shade::new(STRIP_VERT, STRIP_FRAG) })
}

/// All that a node's coordinates depend on, in world space.
#[derive(PartialEq)]
struct Inputs {
    source: DVec4,
    placements: Vec<DMat4>,
    deformation: Option<Deformation>,
}

/// For each node, a vertex buffer of coordinates for each of its placements.
#[derive(Default)]
pub(in crate::render) struct Coordinates(HashMap<usize, (Vec<BufferSlice>, Inputs)>);

impl Coordinates {
    pub fn of(&self, posed: &Posed) -> &[BufferSlice] {
        self.of_node(posed.object.node)
    }

    pub fn of_node(&self, node: usize) -> &[BufferSlice] {
        self.0.get(&node).map_or(&[], |(buffers, _)| buffers)
    }

    /// Brings the coordinates up to date. With `on_cpu`, rigid ones take the original technique's way.
    pub fn record(
        &mut self,
        frame: &mut Frame,
        job: &Job,
        unit: &UnitShot,
        pieces: &[Piece],
        on_cpu: bool,
    ) -> Result<()> {
        let viewpoint = &job.shot.viewpoint;
        let (in_world, source) = match (job.style.settings.strip.source, viewpoint.lens) {
            (StripSource::Light, _) => (job.shot.light, unit.light.as_vec4()),
            (StripSource::View, Lens::Perspective { .. }) => (viewpoint.eye.extend(1.0), unit.eye().as_vec4()),
            (StripSource::View, Lens::Orthographic { .. }) => (unit.eye(), unit.eye().as_vec4()),
        };
        let (mut dispatches, mut written) = (Vec::new(), Vec::new());
        let uses_strip = |piece: &Piece| piece.look.settings.shading == Shading::Strip;
        let objects = pieces.chunk_by(|a, b| std::ptr::eq(a.posed, b.posed));
        for posed in objects.filter(|pieces| pieces.iter().any(uses_strip)).map(|pieces| pieces[0].posed) {
            let object = posed.object;
            let inputs = Inputs {
                source: in_world,
                placements: vec![object.object_to_world],
                deformation: object.deformation.as_deref().cloned(),
            };
            let bytes = 4 * u64::from(posed.mesh.vertex_count);
            let held = self
                .0
                .remove(&object.node)
                .filter(|(buffers, _)| buffers.len() == posed.placements.len() && buffers[0].size == bytes);
            let is_current = held.as_ref().is_some_and(|(_, held)| *held == inputs);
            let buffers =
                held.map_or_else(|| allocate(frame, bytes, posed.placements.len()), |(buffers, _)| Ok(buffers))?;
            for (buffer, placement) in buffers.iter().zip(&posed.placements).filter(|_| !is_current) {
                if on_cpu && object.deformation.is_none() {
                    let mesh = posed.mesh.primitives(&job.scene.asset().meshes[object.mesh]);
                    frame.write(buffer, &original_loop(&mesh, posed.mesh.origin.as_vec3(), placement, source))?;
                } else {
                    dispatches.extend(chunks(
                        frame,
                        posed,
                        buffer,
                        StripJob { placement: *placement, source, ..StripJob::default() },
                    )?);
                }
            }
            written.push((object.node, (buffers, inputs)));
        }
        frame.compute(STRIP_COMP, when(source.w != 0.0, HAS_POINT_LIGHT), [GROUP_SIZE, 1], &dispatches)?;
        self.0.extend(written);
        Ok(())
    }
}

fn allocate(frame: &Frame, bytes: u64, count: usize) -> Result<Vec<BufferSlice>> {
    let stride = bytes.next_multiple_of(Buffer::ALIGNMENT);
    let whole = Buffer::on_device(&frame.gpu, "strip coordinates", stride * count as u64)?;
    Ok((0..count as u64).map(|index| whole.slice(index * stride, bytes)).collect())
}

/// Dispatches over ranges that are small enough for any device to bind.
fn chunks(frame: &mut Frame, posed: &Posed, coordinates: &BufferSlice, job: StripJob) -> Result<Vec<Dispatch>> {
    let total = posed.mesh.vertex_count;
    let chunk = |first: u32| {
        let count = (total - first).min(ROW_THREADS);
        let range =
            |buffer: &BufferSlice, stride: u64| buffer.slice(u64::from(first) * stride, u64::from(count) * stride);
        let set = frame
            .bind(vec![Binding::Read(range(&posed.vertices, VERTEX_BYTES)), Binding::Write(range(coordinates, 4))])?;
        Ok(Dispatch { set, push: PushConstants::of(&StripJob { count, ..job }), threads: [count, 1] })
    };
    (0..total).step_by(ROW_THREADS as usize).map(chunk).collect()
}

/// The published technique, which walks the index list on the CPU. It is here as the benchmark's baseline.
fn original_loop(primitives: &[&Primitive], origin: Vec3, placement: &Placement, source: Vec4) -> Vec<[u16; 2]> {
    let place = |rows: &[Vec4; 3], vector: Vec4| Vec3::from_array(rows.map(|row| row.dot(vector)));
    let mut coordinates = Vec::new();
    for primitive in primitives {
        let first = coordinates.len();
        coordinates.resize(first + primitive.positions.len(), [0; 2]);
        for vertex in primitive.triangles().iter().flatten().map(|&index| index as usize) {
            let position = || place(&placement.rows, (primitive.positions[vertex] - origin).extend(1.0));
            let towards =
                if source.w == 0.0 { source.truncate() } else { (source.truncate() - position()).normalize_or_zero() };
            let u =
                place(&placement.normal_rows, primitive.normals[vertex].extend(0.0)).normalize_or_zero().dot(towards);
            coordinates[first + vertex] = [u, -u].map(|u| (u * 65535.0 + 0.5) as u16);
        }
    }
    coordinates
}
