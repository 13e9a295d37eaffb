//! Autodesk FBX, binary and ASCII, through ufbx.

mod animation;
mod convert;
mod load;
mod material;
mod mesh;
mod nodes;
mod take;

use std::collections::HashMap;

use glam::{DMat4, DVec3};

use super::context::Context;
use crate::asset::clip::Property;
use crate::asset::{Asset, Joint, Skin};
use crate::import::errors::quoted;
use crate::{Result, text};
use convert::{matrix, morph_weight, name};
use material::FbxMaterials;
use nodes::NodeOrder;

/// Looks for the textures that the file names, so that `context` lists them.
pub(super) fn find_companions(bytes: &[u8], context: &Context) -> Result<()> {
    let scene = load::load(bytes, context)?;
    mention_textures(&scene, context);
    Ok(())
}

fn mention_textures(scene: &ufbx::Scene, context: &Context) {
    for file in scene.texture_files.iter().filter(|file| file.content.is_empty()) {
        context.mention(&text::to_utf8(&file.raw_relative_filename), &context.path);
        context.mention(&text::to_utf8(&file.raw_absolute_filename), &context.path);
    }
}

pub(super) fn import(bytes: &[u8], context: &Context) -> Result<Asset> {
    let scene = load::load(bytes, context)?;
    mention_textures(&scene, context);
    let tree = NodeOrder::of(&scene);
    let file_to_world = nodes::file_to_world(&scene.settings, context.options);
    let mut asset = Asset { format: "FBX", file_to_world, ..Asset::default() };
    nodes::add_nodes(&scene, &tree, &mut asset)?;

    let mut materials = FbxMaterials::new(&scene, context);
    add_meshes(&tree, &mut materials, &mut asset, context)?;
    asset.clips = animation::read_all(&scene, &tree, &materials, &asset, context)?;
    materials.finish(&mut asset)?;

    show_if_all_hidden(&mut asset, context);
    if !scene.nurbs_surfaces.is_empty() {
        context.warn("its NURBS surfaces are left out; export them as polygons");
    }
    if !scene.cache_deformers.is_empty() {
        context.warn("its geometry caches are not played; export the motion as bones or blend shapes");
    }
    Ok(asset)
}

fn add_meshes(tree: &NodeOrder, materials: &mut FbxMaterials, asset: &mut Asset, context: &Context) -> Result<()> {
    // Our mesh and its origin, by ufbx's mesh and materials: nodes that share a mesh may each give it their own.
    let mut known = HashMap::new();
    for node in &tree.order {
        let Some(source) = &node.mesh else { continue };
        let material_ids: Vec<u32> = node.materials.iter().map(|material| material.element.typed_id).collect();
        let key = (source.element.typed_id, material_ids);

        if !known.contains_key(&key) {
            let outcome = mesh::read(node, source, materials, context);
            let (mesh, origin) =
                outcome.map_err(|error| error.about(format!("mesh {}", quoted(&name(&node.element)))))?;
            if mesh.primitives.is_empty() {
                known.insert(key.clone(), None);
            } else {
                known.insert(key.clone(), Some((asset.meshes.len(), origin)));
                asset.meshes.push(mesh);
            }
        }
        if let Some((mesh, origin)) = known[&key] {
            asset.nodes[tree.place(node)].mesh = Some(mesh);
            bind_mesh(node, source, origin, tree, asset, context)?;
        }
    }
    Ok(())
}

/// Gives a node its mesh's morph weights, and its skin or its offset. The mesh's positions are measured from `origin`.
fn bind_mesh(
    node: &ufbx::Node,
    source: &ufbx::Mesh,
    origin: DVec3,
    tree: &NodeOrder,
    asset: &mut Asset,
    context: &Context,
) -> Result<()> {
    let place = tree.place(node);
    let ours = &mut asset.nodes[place];
    ours.morph_weights = mesh::blend_channels(source).map(|channel| morph_weight(channel.weight)).collect();
    context.budget.claim(ours.morph_weights.len(), size_of::<f32>())?;

    let mesh_to_geometry = DMat4::from_translation(origin);
    let mesh_to_node = matrix(&node.geometry_to_node) * mesh_to_geometry;
    let Some(skin) = mesh::skin(source) else {
        if mesh_to_node != DMat4::IDENTITY {
            ours.instances.push(mesh_to_node);
        }
        return Ok(());
    };

    context.budget.claim(skin.clusters.len(), size_of::<Joint>())?;
    let own_joint = Joint { node: place, mesh_to_joint: mesh_to_node };
    let mut joints = Vec::new();
    for cluster in &skin.clusters {
        joints.push(match &cluster.bone_node {
            Some(bone) => {
                Joint { node: tree.place(bone), mesh_to_joint: matrix(&cluster.geometry_to_bone) * mesh_to_geometry }
            }
            None => own_joint,
        });
    }
    // The last joint is the node itself, for the vertices that no bone moves.
    joints.push(own_joint);
    ours.skin = Some(asset.skins.len());
    asset.skins.push(Skin { joints });
    Ok(())
}

/// A model that was exported while it was hidden is still meant to be seen.
fn show_if_all_hidden(asset: &mut Asset, context: &Context) {
    let mut channels = asset.clips.iter().flat_map(|clip| &clip.channels);
    if asset.meshes.is_empty() || channels.any(|channel| channel.property == Property::Visibility) {
        return;
    }
    let is_hidden = asset.hidden_nodes(None, 0.0, &[]);
    if asset.nodes.iter().zip(is_hidden).any(|(node, is_hidden)| node.mesh.is_some() && !is_hidden) {
        return;
    }
    context.note("the file hides every mesh, so all are shown");
    for node in &mut asset.nodes {
        node.is_hidden = false;
    }
}
