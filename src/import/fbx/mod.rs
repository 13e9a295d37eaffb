//! Autodesk FBX, binary and ASCII, through ufbx.

mod animation;
mod material;
mod mesh;

use std::collections::HashMap;

use glam::{DMat3, DMat4, DQuat, DVec3};
use ufbx::{CoordinateAxis, ErrorType};

use super::Axis;
use super::context::Context;
use super::quote::quoted;
use crate::asset::{Asset, FileCamera, Joint, Lens, Node, Skin, Transform};
use crate::{Error, Result, text};
use material::Materials;

pub(super) fn import(bytes: &[u8], context: &Context) -> Result<Asset> {
    let scene = load(bytes, context)?;
    let mut order: Vec<&ufbx::Node> = scene.nodes.iter().map(AsRef::as_ref).collect();
    order.sort_by_key(|node| node.node_depth);
    let mut places = vec![0; order.len()];
    order.iter().enumerate().for_each(|(place, node)| places[node.element.typed_id as usize] = place);
    let places = Places(places);

    let mut model = Asset { format: "FBX", file_to_world: file_to_world(&scene.settings, context), ..Asset::default() };
    for (place, node) in order.iter().enumerate() {
        let parent = node.parent.as_ref().map(|parent| places.of(parent));
        if parent.is_some_and(|parent| parent >= place) {
            return Err(Error::input(format!(
                "node {} is its own ancestor; export it again",
                quoted(&name(&node.element))
            )));
        }
        model.nodes.push(Node {
            name: name(&node.element),
            parent,
            rest: transform(&node.local_transform),
            ..Node::default()
        });
        let lens = node.camera.as_ref().and_then(|camera| lens(camera, scene.settings.unit_meters));
        model.cameras.extend(lens.map(|lens| FileCamera { name: name(&node.element), node: place, lens }));
    }
    // The root has no name of its own.
    model.nodes[places.of(&scene.root_node)].name = "RootNode".into();
    let mut materials = Materials::new(&scene, context);
    add_meshes(&order, &places, &mut materials, &mut model, context)?;
    (model.materials, model.images) = materials.finish()?;
    model.clips = animation::read_all(&scene, &places, &model, context)?;
    Ok(model)
}

/// Our index of each of ufbx's nodes.
struct Places(Vec<usize>);

impl Places {
    fn of(&self, node: &ufbx::Node) -> usize {
        self.0[node.element.typed_id as usize]
    }
}

fn load(bytes: &[u8], context: &Context) -> Result<ufbx::SceneRoot> {
    let text = (!bytes.starts_with(b"Kaydara")).then(|| text::decode(bytes));
    if text.as_deref().is_some_and(is_cut_off) {
        return Err(Error::input("the file is cut off, or is not FBX; copy or export it again"));
    }
    let bytes = text.as_ref().map_or(bytes, |text| text.as_bytes());
    let load = |retain_dom| {
        let options = ufbx::LoadOpts {
            temp_allocator: allocator(context),
            result_allocator: allocator(context),
            file_format: ufbx::FileFormat::Fbx,
            // A corner without a UV is common. A position out of range fails whatever this says.
            index_error_handling: ufbx::IndexErrorHandling::NoIndex,
            inherit_mode_handling: ufbx::InheritModeHandling::HelperNodes,
            target_camera_axes: ufbx::CoordinateAxes::right_handed_y_up(),
            use_blender_pbr_material: true,
            clean_skin_weights: true,
            skip_mesh_parts: true,
            retain_dom,
            ..ufbx::LoadOpts::default()
        };
        ufbx::load_memory(bytes, options).map_err(|error| explain(&error, context))
    };
    let scene = load(false)?;
    // Only the raw document still has the bytes of names that are not UTF-8.
    if scene.metadata.has_warning[ufbx::WarningType::BadUnicode as usize] { load(true) } else { Ok(scene) }
}

/// ufbx reads as much of an ASCII file as there is. A whole one links its objects and closes its last block.
fn is_cut_off(text: &str) -> bool {
    let last = text
        .lines()
        .rev()
        .map(|line| line.trim_matches(|letter| letter <= ' '))
        .find(|line| !line.is_empty() && !line.starts_with(';'));
    !(last.is_some_and(|line| line.contains('}')) && text.rfind("Connections").is_some())
}

fn allocator(context: &Context) -> ufbx::AllocatorOpts {
    let memory_limit = usize::try_from(context.budget.remaining()).unwrap_or(usize::MAX).max(1);
    ufbx::AllocatorOpts { memory_limit, ..ufbx::AllocatorOpts::default() }
}

fn explain(error: &ufbx::Error, context: &Context) -> Error {
    Error::input(match error.type_ {
        ErrorType::MemoryLimit | ErrorType::AllocationLimit => return context.budget.exceeded(),
        ErrorType::OutOfMemory => "it needs more memory than is free; simplify it or allow more".to_owned(),
        ErrorType::Unknown => {
            "the file is cut off, or has a fault such as an index out of range; export it again".to_owned()
        }
        ErrorType::TruncatedFile => "the file is cut off; copy or export it again".to_owned(),
        ErrorType::UnsupportedVersion => {
            "its FBX version is not one that Acetate reads; export it as FBX 2013 or later".to_owned()
        }
        _ => format!("the FBX data is damaged or cut off ({}); export it again", error.description.to_lowercase()),
    })
}

fn name(element: &ufbx::Element) -> String {
    let values = element.dom_node.iter().flat_map(|node| &node.values);
    let raw = values.map(|value| &value.value_blob[..]).find(|raw| str::from_utf8(raw).is_err());
    // A zero byte parts the name from its class.
    raw.and_then(|raw| raw.split(|&byte| byte == 0).next())
        .map_or_else(|| element.name.to_string(), |raw| text::to_utf8(raw).into_owned())
}

/// Into metres, with the file's own up and front.
fn file_to_world(settings: &ufbx::SceneSettings, context: &Context) -> DMat4 {
    let direction = |axis: CoordinateAxis| {
        let along = DVec3::AXES.get(axis as usize / 2).copied().unwrap_or_default();
        if (axis as usize).is_multiple_of(2) { along } else { -along }
    };
    let [right, up, front] = [settings.axes.right, settings.axes.up, settings.axes.front].map(direction);
    let stated = DMat3::from_cols(right, up, front).transpose();
    let is_stated = context.options.up.is_none() && stated.determinant() != 0.0;
    let turn = if is_stated { DMat4::from_mat3(stated) } else { context.options.upright(Axis::PositiveY) };
    DMat4::from_scale(DVec3::splat(metres(settings.unit_meters))) * turn
}

fn metres(unit: f64) -> f64 {
    if unit.is_normal() && unit > 0.0 { unit } else { 1.0 }
}

fn lens(camera: &ufbx::Camera, unit: f64) -> Option<Lens> {
    let usable = |size: f64| Some(size).filter(|size| size.is_normal() && *size > 0.0);
    match camera.projection_mode {
        ufbx::ProjectionMode::Perspective => {
            usable(camera.field_of_view_tan.y).map(|tan_half_fov| Lens::Perspective { tan_half_fov })
        }
        ufbx::ProjectionMode::Orthographic => usable(camera.orthographic_size.y * metres(unit) / 2.0)
            .map(|half_height| Lens::Orthographic { half_height }),
    }
}

fn add_meshes(
    nodes: &[&ufbx::Node],
    places: &Places,
    materials: &mut Materials,
    model: &mut Asset,
    context: &Context,
) -> Result<()> {
    let any_is_visible = nodes.iter().any(|node| node.visible && node.mesh.is_some());
    // Nodes that share a mesh may each give it their own materials.
    let mut known = HashMap::new();
    for (place, node) in nodes.iter().enumerate().filter(|(_, node)| node.visible || !any_is_visible) {
        let Some(source) = &node.mesh else { continue };
        let key = (
            source.element.typed_id,
            node.materials.iter().map(|material| material.element.typed_id).collect::<Vec<_>>(),
        );
        if !known.contains_key(&key) {
            let about = |error: Error| error.about(format!("mesh {}", quoted(&name(&node.element))));
            let (mesh, origin) = mesh::read(node, source, materials, context).map_err(about)?;
            known.insert(key.clone(), (!mesh.primitives.is_empty()).then_some((model.meshes.len(), origin)));
            model.meshes.extend(Some(mesh).filter(|mesh| !mesh.primitives.is_empty()));
        }
        let Some((mesh, origin)) = known[&key] else { continue };
        let from_origin = |to: &ufbx::Matrix| matrix(to) * DMat4::from_translation(origin);
        let own = Joint { node: place, mesh_to_joint: from_origin(&node.geometry_to_node) };
        let ours = &mut model.nodes[place];
        ours.mesh = Some(mesh);
        context.budget.claim(model.meshes[mesh].morph_names.len(), 4)?;
        ours.morph_weights = mesh::blend_channels(source).map(|channel| weight(channel.weight)).collect();
        if let Some(skin) = mesh::skin(source) {
            let joint = |cluster: &ufbx::SkinCluster| match &cluster.bone_node {
                Some(bone) => Joint { node: places.of(bone), mesh_to_joint: from_origin(&cluster.geometry_to_bone) },
                None => own,
            };
            context.budget.claim(skin.clusters.len(), size_of::<Joint>())?;
            ours.skin = Some(model.skins.len());
            // The last joint is the node itself, for the vertices that no bone moves.
            model.skins.push(Skin { joints: (&skin.clusters).into_iter().map(joint).chain([own]).collect() });
        } else if own.mesh_to_joint != DMat4::IDENTITY {
            ours.instances.push(own.mesh_to_joint);
        }
    }
    Ok(())
}

fn weight(weight: f64) -> f32 {
    if weight.abs() < 1e6 { weight as f32 } else { 0.0 }
}

fn vector(vector: ufbx::Vec3) -> DVec3 {
    DVec3::new(vector.x, vector.y, vector.z)
}

fn transform(from: &ufbx::Transform) -> Transform {
    let ufbx::Quat { x, y, z, w } = from.rotation;
    Transform {
        translation: vector(from.translation),
        rotation: DQuat::from_xyzw(x, y, z, w),
        scale: vector(from.scale),
    }
}

fn matrix(from: &ufbx::Matrix) -> DMat4 {
    let ufbx::Matrix { m00, m10, m20, m01, m11, m21, m02, m12, m22, m03, m13, m23 } = *from;
    glam::DAffine3::from_cols_array(&[m00, m10, m20, m01, m11, m21, m02, m12, m22, m03, m13, m23]).into()
}
