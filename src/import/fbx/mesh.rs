//! FBX meshes, with their skin weights and blend shapes.

use glam::{DVec3, Vec2, Vec3, Vec4};

use super::material::Materials;
use super::{name, vector};
use crate::color::to_linear;
use crate::geometry::mesh::{Influences, Mesh, MorphTarget, Primitive};
use crate::geometry::weld::Welder;
use crate::import::context::Context;
use crate::import::surface::{Part, Surface, Winding, flip_v, recentre};
use crate::import::vertices::check_position;
use crate::{Error, Result};

/// Of four joints each. Further weights are the smallest, and are dropped.
const MOST_INFLUENCE_SETS: usize = 4;

pub(super) fn skin(mesh: &ufbx::Mesh) -> Option<&ufbx::SkinDeformer> {
    (&mesh.skin_deformers).into_iter().find(|skin| !skin.weights.is_empty())
}

/// One for each morph target.
pub(super) fn blend_channels(mesh: &ufbx::Mesh) -> impl Iterator<Item = &ufbx::BlendChannel> {
    (&mesh.blend_deformers).into_iter().flat_map(|deformer| &deformer.channels)
}

/// The mesh with `node`'s materials, and the origin that its positions are measured from.
pub(super) fn read(
    node: &ufbx::Node,
    source: &ufbx::Mesh,
    materials: &mut Materials,
    context: &Context,
) -> Result<(Mesh, DVec3)> {
    context.budget.claim(source.num_indices, 64)?;
    let mut welder = Welder::with_capacity(source.num_vertices);
    let mut surface = Surface::default();
    let mut corners = Vec::new();
    for (index, face) in source.faces.iter().enumerate() {
        corners.clear();
        for corner in (face.index_begin as usize..).take(face.num_indices as usize) {
            corners.push(welder.number(Corner::of(source, corner)?.key()));
        }
        let slot = source.face_material.get(index).map_or(0, |&slot| slot as usize);
        let material = node.materials.get(slot).or(node.materials.first()).map(AsRef::as_ref);
        let part = Part { mesh: 0, material: materials.number(material, source.vertex_color.exists) };
        match corners.len() {
            1 => surface.add_points(part, &corners),
            2 => surface.add_line(part, &corners),
            _ => surface.add_polygon(part, &corners),
        }?;
    }
    let (vertices, origin) = vertices(source, bytemuck::cast_slice(&welder.keys), context)?;
    let mut primitives: Vec<Primitive> = surface
        .into_primitives(vertices, Winding::Trusted, context)?
        .into_iter()
        .map(|(_, primitive)| primitive)
        .collect();
    // Under a texture, games keep masks for their own shaders there.
    primitives
        .iter_mut()
        .filter(|primitive| materials.is_textured(primitive.material))
        .for_each(|primitive| primitive.colors = Vec::new());
    let morph_names = blend_channels(source).map(|channel| name(&channel.element)).collect();
    Ok((Mesh { morph_names, ..Mesh::new(name(&source.element), primitives) }, origin))
}

/// What makes a polygon's corner a vertex of its own.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Corner {
    control_point: u32,
    normal: Vec3,
    uvs: [Vec2; 2],
    /// As displayed.
    color: [f32; 4],
}

impl Corner {
    fn of(mesh: &ufbx::Mesh, corner: usize) -> Result<Self> {
        fn at<T: Copy>(values: &[T], indices: &[u32], corner: usize) -> Option<T> {
            values.get(*indices.get(corner)? as usize).copied()
        }
        let control_point =
            mesh.vertex_indices.get(corner).copied().filter(|&point| (point as usize) < mesh.vertices.len());
        let out_of_range =
            || Error::input(format!("an index is out of range for {} vertices; export it again", mesh.vertices.len()));
        let uv = |set: usize| {
            mesh.uv_sets.get(set).and_then(|set| at(&set.vertex_uv.values, &set.vertex_uv.indices, corner))
        };
        let normal = at(&mesh.vertex_normal.values, &mesh.vertex_normal.indices, corner);
        let color = at(&mesh.vertex_color.values, &mesh.vertex_color.indices, corner);
        Ok(Self {
            control_point: control_point.ok_or_else(out_of_range)?,
            normal: normal.map_or(Vec3::ZERO, |normal| vector(normal).as_vec3()),
            uvs: [0, 1].map(|set| uv(set).map_or(Vec2::Y, |uv| flip_v(uv.x, uv.y))),
            color: color.map_or([1.0; 4], |color| [color.x, color.y, color.z, color.w].map(|channel| channel as f32)),
        })
    }

    fn key(self) -> [u32; 12] {
        bytemuck::cast(self)
    }
}

fn vertices(source: &ufbx::Mesh, corners: &[Corner], context: &Context) -> Result<(Primitive, DVec3)> {
    let places = corners.iter().map(|corner| vector(source.vertices[corner.control_point as usize]));
    places.clone().try_for_each(|place| check_position(place).map(drop))?;
    let (positions, origin) = recentre(places);
    let color = |corner: &Corner| Vec4::from_array(corner.color).truncate().map(to_linear).extend(corner.color[3]);
    let vertices = Primitive {
        positions,
        normals: corners.iter().map(|corner| corner.normal).collect(),
        uvs: [0, 1]
            .map(|set| corners.iter().filter(|_| set < source.uv_sets.len()).map(|corner| corner.uvs[set]).collect()),
        colors: corners.iter().filter(|_| source.vertex_color.exists).map(color).collect(),
        influence_sets: skin(source).map_or(Ok(Vec::new()), |skin| influences(skin, corners))?,
        morph_targets: blend_channels(source)
            .map(|channel| morph_target(channel, source, corners, context))
            .collect::<Result<_>>()?,
        ..Primitive::default()
    };
    Ok((vertices, origin))
}

fn influences(skin: &ufbx::SkinDeformer, corners: &[Corner]) -> Result<Vec<Vec<Influences>>> {
    let own_node =
        u16::try_from(skin.clusters.len()).map_err(|_| Error::input("its skin has over 65535 bones; simplify it"))?;
    let mut sets = vec![
        vec![Influences::default(); corners.len()];
        skin.max_weights_per_vertex.div_ceil(4).clamp(1, MOST_INFLUENCE_SETS)
    ];
    for (vertex, corner) in corners.iter().enumerate() {
        let range = skin.vertices.get(corner.control_point as usize);
        // ufbx sorts them, heaviest first.
        let weights =
            range.and_then(|range| skin.weights.get(range.weight_begin as usize..)?.get(..range.num_weights as usize));
        sets[0][vertex] = Influences { joints: [own_node, 0, 0, 0], weights: [1.0, 0.0, 0.0, 0.0] };
        for (set, weights) in sets.iter_mut().zip(weights.unwrap_or_default().chunks(4)) {
            for (lane, weight) in weights.iter().enumerate() {
                (set[vertex].joints[lane], set[vertex].weights[lane]) =
                    (weight.cluster_index as u16, weight.weight as f32);
            }
        }
    }
    Ok(sets)
}

/// The channel's full shape, without those in between. Its normals are derived later, as most tools write zeros.
fn morph_target(
    channel: &ufbx::BlendChannel,
    mesh: &ufbx::Mesh,
    corners: &[Corner],
    context: &Context,
) -> Result<MorphTarget> {
    let Some(shape) = channel.target_shape.as_ref().filter(|shape| shape.num_offsets > 0) else {
        return Ok(MorphTarget::default());
    };
    context.budget.claim(corners.len() + mesh.vertices.len(), 24)?;
    let mut offsets = vec![Vec3::ZERO; mesh.vertices.len()];
    for (&point, &offset) in shape.offset_vertices.iter().zip(&shape.position_offsets) {
        if let Some(slot) = offsets.get_mut(point as usize) {
            *slot = check_position(vector(offset))?.as_vec3();
        }
    }
    Ok(MorphTarget {
        positions: corners.iter().map(|corner| offsets[corner.control_point as usize]).collect(),
        normals: Vec::new(),
    })
}
