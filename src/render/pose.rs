//! The pose pass: morphs and skinning in compute, before all other passes. It runs only for what has moved.

use std::collections::HashMap;

use glam::{DMat4, DVec3, Vec3, Vec4};

use super::geometry::{GpuMesh, Placement, VERTEX_BYTES, snorm};
use crate::Result;
use crate::geometry::mesh::Primitive;
use crate::gpu::{Binding, Buffer, BufferSlice, Dispatch, Frame, PushConstants, shader_struct};
use crate::scene::pose::{Deformation, Object, Pose};
use crate::shaders::{GROUP_SIZE, HAS_TANGENTS, POSE_COMP, ROW_THREADS, VERTEX_WORDS, when};

shader_struct! {
    pub(super) struct PoseJob {
        count: u32,
        rigid_joint: u32,
        is_skinned: u32,
        first_tangent_word: u32,
    }
}

/// An object as every later pass sees it.
pub(super) struct Posed<'a> {
    pub object: &'a Object,
    pub mesh: &'a GpuMesh,
    pub vertices: BufferSlice,
    pub tangents: Option<BufferSlice>,
    pub placements: Vec<Placement>,
    /// The joints turn the mesh inside out.
    pub is_reflected: bool,
}

/// The deformed vertices of each node, and the deformation that they hold.
#[derive(Default)]
pub(super) struct PosedVertices(HashMap<usize, (BufferSlice, Deformation)>);

/// The `Rig` buffer of `pose.comp`.
pub(super) fn rig<'a>(
    vertices: impl Iterator<Item = (&'a Primitive, usize)>,
    count: usize,
    with_tangents: bool,
) -> Vec<u32> {
    let mut words = vec![0; 2 * count];
    for (index, (primitive, vertex)) in vertices.enumerate() {
        words[2 * index] = words.len() as u32;
        if with_tangents {
            words.extend(bytemuck::cast::<_, [u32; 2]>(snorm(
                primitive.tangents.get(vertex).copied().unwrap_or_default(),
            )));
        }
        for (joint, weight) in primitive.influences(vertex).take(usize::from(u16::MAX)) {
            words.extend([u32::from(joint), weight.to_bits()]);
            words[2 * index + 1] += 1;
        }
        for (target, morph) in primitive.morph_targets.iter().zip(0..u32::from(u16::MAX)) {
            let deltas =
                [&target.positions, &target.normals].map(|deltas| deltas.get(vertex).copied().unwrap_or_default());
            if deltas != [Vec3::ZERO; 2] {
                words.push(morph);
                words.extend(bytemuck::cast::<_, [u32; 6]>(deltas));
                words[2 * index + 1] += 1 << 16;
            }
        }
    }
    words
}

fn palette(deformation: &Deformation, origin: DVec3) -> Vec<Vec4> {
    let matrices =
        deformation.joints.iter().chain([&DMat4::IDENTITY]).map(|joint| *joint * DMat4::from_translation(origin));
    let rows = matrices.flat_map(|matrix| [0, 1, 2].map(|row| matrix.row(row).as_vec4()));
    rows.chain(deformation.morph_weights.iter().map(|&weight| Vec4::splat(weight))).collect()
}

pub(super) fn record<'a>(
    frame: &mut Frame,
    cache: &mut PosedVertices,
    pose: &'a Pose,
    meshes: &'a HashMap<usize, GpuMesh>,
    world_to_unit: DMat4,
) -> Result<Vec<Posed<'a>>> {
    let mut dispatches = [Vec::new(), Vec::new()];
    let mut posed = Vec::with_capacity(pose.objects.len());
    let mut written = Vec::new();
    for object in &pose.objects {
        let mesh = &meshes[&object.mesh];
        let (mut vertices, mut tangents, mut origin) = (mesh.vertices.clone(), mesh.tangents.clone(), mesh.origin);
        if let (Some(deformation), Some(rig)) = (object.deformation.as_deref(), &mesh.rig) {
            let count = mesh.vertex_count;
            let vertex_bytes = u64::from(count) * VERTEX_BYTES;
            let bytes = vertex_bytes + tangents.as_ref().map_or(0, |tangents| tangents.size);
            let (buffer, held) = match cache.0.remove(&object.node).filter(|(buffer, _)| buffer.size == bytes) {
                Some((buffer, held)) => (buffer, Some(held)),
                None => (Buffer::on_device(&frame.gpu, "posed vertices", bytes)?, None),
            };
            if held.as_ref() != Some(deformation) {
                let palette = frame.transient(&palette(deformation, origin))?;
                let reads = [mesh.vertices.clone(), rig.clone(), palette].map(Binding::Read);
                let joints = deformation.joints.len() as u32;
                let job = PoseJob {
                    count,
                    rigid_joint: joints,
                    is_skinned: joints.min(1),
                    first_tangent_word: count * VERTEX_WORDS,
                };
                dispatches[usize::from(tangents.is_some())].push(Dispatch {
                    set: frame.bind(reads.into_iter().chain([Binding::Write(buffer.clone())]).collect())?,
                    push: PushConstants::of(&job),
                    threads: [count.min(ROW_THREADS), count.div_ceil(ROW_THREADS)],
                });
            }
            (vertices, tangents, origin) =
                (buffer.slice(0, vertex_bytes), tangents.map(|_| buffer.after(vertex_bytes)), DVec3::ZERO);
            written.push((object.node, (buffer, deformation.clone())));
        }
        let root =
            object.deformation.as_ref().and_then(|deformation| deformation.joints.first()).unwrap_or(&DMat4::IDENTITY);
        let radius = pose.mesh(object).extent().bounds.radius() * root.x_axis.length();
        let place =
            |placement: &DMat4| Placement::new(world_to_unit * *placement * DMat4::from_translation(origin), radius);
        let placements = vec![place(&object.object_to_world)];
        posed.push(Posed { object, mesh, vertices, tangents, placements, is_reflected: root.determinant() < 0.0 });
    }
    for (dispatches, with_tangents) in dispatches.iter().zip([false, true]) {
        frame.compute(POSE_COMP, when(with_tangents, HAS_TANGENTS), [GROUP_SIZE, 1], dispatches)?;
    }
    // Only now is it certain that the buffers will hold these poses.
    cache.0.extend(written);
    Ok(posed)
}
