//! FBX meshes, with their skin weights and blend shapes.

use std::collections::HashMap;

use glam::{DVec3, Vec2, Vec3};

use super::convert::{name, vector};
use super::material::FbxMaterials;
use crate::geometry::mesh::{Influences, Mesh, MorphTarget, Primitive};
use crate::geometry::weld::Welder;
use crate::import::builder::{MeshBuilder, PrimitiveKey, Winding};
use crate::import::colors::linear_rgba;
use crate::import::context::Context;
use crate::import::errors::broken;
use crate::import::vertices::{check_position, flip_v, recentre};
use crate::{Error, Result};

/// A set holds four joints. A vertex's further weights are its smallest, and are dropped.
const MOST_INFLUENCE_SETS: usize = 4;
/// A corner takes about this many bytes in the welder and the builder.
const WORKING_BYTES_A_CORNER: usize = 64;

pub(super) fn skin(mesh: &ufbx::Mesh) -> Option<&ufbx::SkinDeformer> {
    (&mesh.skin_deformers).into_iter().find(|skin| !skin.weights.is_empty())
}

/// Each blend channel becomes one morph target.
pub(super) fn blend_channels(mesh: &ufbx::Mesh) -> impl Iterator<Item = &ufbx::BlendChannel> {
    (&mesh.blend_deformers).into_iter().flat_map(|deformer| &deformer.channels)
}

/// The mesh with `node`'s materials, and the origin that its positions are measured from.
pub(super) fn read(
    node: &ufbx::Node,
    source: &ufbx::Mesh,
    materials: &mut FbxMaterials,
    context: &Context,
) -> Result<(Mesh, DVec3)> {
    context.budget.claim(source.num_indices, WORKING_BYTES_A_CORNER)?;
    let mut welder = Welder::<12>::with_capacity(source.num_vertices);
    let mut builder = MeshBuilder::default();
    let mut corners = Vec::new();
    let mut uv_sets_by_material = HashMap::new();
    for (index, face) in source.faces.iter().enumerate() {
        let slot = source.face_material.get(index).map_or(0, |&slot| slot as usize);
        let material = materials.number(node.materials.get(slot).or(node.materials.first()).map(AsRef::as_ref));
        let uv_sets = *uv_sets_by_material.entry(material).or_insert_with(|| materials.uv_sets_in(source, material));

        corners.clear();
        for corner in (face.index_begin as usize..).take(face.num_indices as usize) {
            corners.push(welder.number(bytemuck::cast(PolygonVertex::of(source, corner, uv_sets)?)));
        }

        let key = PrimitiveKey { mesh: 0, material };
        match corners.len() {
            1 => builder.add_points(key, &corners)?,
            2 => builder.add_line(key, &corners)?,
            _ => builder.add_polygon(key, &corners)?,
        }
    }

    let (mut vertices, origin) = vertices(source, bytemuck::cast_slice(&welder.keys), context)?;
    if uv_sets_by_material.values().all(|&[_, second]| second >= source.uv_sets.len()) {
        vertices.uvs[1] = Vec::new();
    }
    let mut mesh = Mesh::new(context.budget.copy_name(&name(&source.element))?, Vec::new());
    for (_, primitive) in builder.into_primitives(vertices, Winding::Trusted, context)? {
        mesh.primitives.push(primitive);
    }
    for channel in blend_channels(source) {
        mesh.morph_names.push(context.budget.copy_name(&name(&channel.element))?);
    }
    Ok((mesh, origin))
}

/// What makes a polygon's corner a vertex of its own.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct PolygonVertex {
    control_point: u32,
    normal: Vec3,
    uvs: [Vec2; 2],
    /// The colour is as displayed.
    color: Vec3,
    alpha: f32,
}

impl PolygonVertex {
    fn of(mesh: &ufbx::Mesh, index: usize, uv_sets: [usize; 2]) -> Result<Self> {
        let count = mesh.vertices.len();
        let control_point = match mesh.vertex_indices.get(index) {
            Some(&point) if (point as usize) < count => point,
            _ => return Err(broken(format!("an index is out of range for {count} vertices"))),
        };

        let mut corner =
            Self { control_point, normal: Vec3::ZERO, uvs: [flip_v(0.0, 0.0); 2], color: Vec3::ONE, alpha: 1.0 };
        if let Some(normal) = indexed(&mesh.vertex_normal.values, &mesh.vertex_normal.indices, index) {
            corner.normal = vector(normal).as_vec3();
        }
        for (ours, set) in corner.uvs.iter_mut().zip(uv_sets) {
            if let Some(set) = mesh.uv_sets.get(set)
                && let Some(uv) = indexed(&set.vertex_uv.values, &set.vertex_uv.indices, index)
            {
                *ours = flip_v(uv.x, uv.y);
            }
        }
        if let Some(color) = indexed(&mesh.vertex_color.values, &mesh.vertex_color.indices, index) {
            corner.color = DVec3::new(color.x, color.y, color.z).as_vec3();
            corner.alpha = color.w as f32;
        }
        Ok(corner)
    }
}

fn indexed<T: Copy>(values: &[T], indices: &[u32], corner: usize) -> Option<T> {
    values.get(*indices.get(corner)? as usize).copied()
}

fn vertices(source: &ufbx::Mesh, corners: &[PolygonVertex], context: &Context) -> Result<(Primitive, DVec3)> {
    let positions = corners.iter().map(|corner| vector(source.vertices[corner.control_point as usize]));
    for position in positions.clone() {
        check_position(position)?;
    }
    let (positions, origin) = recentre(positions);

    let mut vertices = Primitive { positions, ..Primitive::default() };
    vertices.normals = corners.iter().map(|corner| corner.normal).collect();
    if !source.uv_sets.is_empty() {
        vertices.uvs = [0, 1].map(|set| corners.iter().map(|corner| corner.uvs[set]).collect());
    }
    if source.vertex_color.exists {
        vertices.colors = corners.iter().map(|corner| linear_rgba(corner.color.extend(corner.alpha))).collect();
    }
    if let Some(skin) = skin(source) {
        vertices.influence_sets = influences(skin, corners)?;
    }
    for channel in blend_channels(source) {
        vertices.morph_targets.push(morph_target(channel, source, corners, context)?);
    }
    Ok((vertices, origin))
}

fn influences(skin: &ufbx::SkinDeformer, corners: &[PolygonVertex]) -> Result<Vec<Vec<Influences>>> {
    // The joint after the skin's own is the mesh's node.
    let Ok(own_node) = u16::try_from(skin.clusters.len()) else {
        return Err(Error::input("its skin has over 65535 bones; simplify it"));
    };
    let unweighted = Influences { joints: [own_node, 0, 0, 0], weights: [1.0, 0.0, 0.0, 0.0] };
    let set_count = skin.max_weights_per_vertex.div_ceil(4).clamp(1, MOST_INFLUENCE_SETS);
    let mut sets = vec![vec![Influences::default(); corners.len()]; set_count];
    sets[0].fill(unweighted);

    for (vertex, corner) in corners.iter().enumerate() {
        let weights = weights_of(skin, corner.control_point).unwrap_or_default();
        for (set, weights) in sets.iter_mut().zip(weights.chunks(4)) {
            for (lane, weight) in weights.iter().enumerate() {
                set[vertex].joints[lane] = weight.cluster_index as u16;
                set[vertex].weights[lane] = weight.weight as f32;
            }
        }
    }
    Ok(sets)
}

/// A control point's weights, heaviest first.
fn weights_of(skin: &ufbx::SkinDeformer, control_point: u32) -> Option<&[ufbx::SkinWeight]> {
    let range = skin.vertices.get(control_point as usize)?;
    skin.weights.get(range.weight_begin as usize..)?.get(..range.num_weights as usize)
}

/// The channel's full shape, without those in between. Its normals are derived later, as most tools write zeros.
fn morph_target(
    channel: &ufbx::BlendChannel,
    mesh: &ufbx::Mesh,
    corners: &[PolygonVertex],
    context: &Context,
) -> Result<MorphTarget> {
    let shape = match &channel.target_shape {
        Some(shape) if shape.num_offsets > 0 => shape,
        _ => return Ok(MorphTarget::default()),
    };
    context.budget.claim(corners.len() + mesh.vertices.len(), size_of::<[Vec3; 2]>())?;

    let mut offsets = vec![Vec3::ZERO; mesh.vertices.len()];
    for (index, (&point, &offset)) in shape.offset_vertices.iter().zip(&shape.position_offsets).enumerate() {
        // Blender limits a shape to a vertex group by a weight for each offset.
        let weight = shape.offset_weights.get(index).copied().unwrap_or(1.0);
        if let Some(slot) = offsets.get_mut(point as usize) {
            *slot = check_position(vector(offset) * weight)?.as_vec3();
        }
    }
    let positions = corners.iter().map(|corner| offsets[corner.control_point as usize]).collect();
    Ok(MorphTarget { positions, ..MorphTarget::default() })
}
