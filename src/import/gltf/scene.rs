//! Everything of a file but its materials, put together.

use glam::{DMat4, DVec3};
use rayon::prelude::*;

use super::animation;
use super::mesh::MeshReader;
use super::nodes::{read_cameras, read_node, read_skin};
use super::schema::{self, Document};
use super::tree::SceneTree;
use crate::Result;
use crate::asset::{Asset, Node};
use crate::geometry::mesh::Mesh;
use crate::import::errors::about;
use crate::import::vertices::{LARGEST_COORDINATE, far_origin};

/// A node that shows a mesh.
#[derive(Clone)]
struct MeshUse<'a> {
    /// The node's index among ours, not the file's.
    node: usize,
    morph_weights: &'a [f32],
}

pub(super) fn read(meshes: &MeshReader, tree: &SceneTree) -> Result<Asset> {
    let file = meshes.file;
    let document = file.document;
    let mut asset = Asset::default();
    for &index in &tree.order {
        let name = document.nodes[index].name.as_deref();
        asset.nodes.push(read_node(file, tree, index).map_err(about("node", index, name))?);
    }
    for (index, skin) in document.skins.iter().enumerate() {
        asset.skins.push(read_skin(file, tree, skin).map_err(about("skin", index, None))?);
    }

    // All are read before the first error is picked, so that it is the same one on every run.
    let read_clip = |(index, json): (usize, &schema::Animation)| {
        animation::read(file, tree, meshes.inputs, json).map_err(about("animation", index, json.name.as_deref()))
    };
    let clips: Vec<_> = document.animations.par_iter().enumerate().map(read_clip).collect();
    asset.clips = clips.into_iter().collect::<Result<_>>()?;
    asset.cameras = read_cameras(file, tree)?;

    add_meshes(meshes, tree, &mut asset)?;
    for node in &mut asset.nodes {
        if node.mesh.is_none() {
            node.skin = None;
        }
    }
    Ok(asset)
}

/// Reads the meshes that the scene uses, and hangs them on their nodes.
fn add_meshes(reader: &MeshReader, tree: &SceneTree, asset: &mut Asset) -> Result<()> {
    let document = reader.file.document;
    let mut uses = mesh_uses(document, tree)?;
    if document.nodes.is_empty() {
        // A library of meshes: show them all.
        for (mesh, uses) in document.meshes.iter().zip(&mut uses) {
            uses.push(MeshUse { node: asset.nodes.len(), morph_weights: &mesh.weights });
            asset.nodes.push(Node::default());
        }
    }

    let used: Vec<usize> = (0..uses.len()).filter(|&mesh| !uses[mesh].is_empty()).collect();
    let read = |&index: &usize| {
        let json = &document.meshes[index];
        reader.read(json).map_err(about("mesh", index, json.name.as_deref()))
    };
    let meshes: Vec<Result<Mesh>> = used.par_iter().map(read).collect();

    for (index, mesh) in used.into_iter().zip(meshes) {
        let mesh = mesh?;
        if !mesh.primitives.is_empty() {
            reader.file.context.budget.claim(uses[index].len(), mesh.morph_names.len() * size_of::<f32>())?;
            add_mesh(mesh, &uses[index], asset);
        }
    }
    Ok(())
}

/// For each of the file's meshes, the nodes that show it.
fn mesh_uses<'a>(document: &'a Document, tree: &SceneTree) -> Result<Vec<Vec<MeshUse<'a>>>> {
    let mut uses = vec![Vec::new(); document.meshes.len()];
    for (index, node) in document.nodes.iter().enumerate() {
        if let Some(mesh) = node.mesh.0
            && tree.is_in_scene[index]
        {
            let json = document.meshes.item("mesh", mesh).map_err(about("node", index, node.name.as_deref()))?;
            let morph_weights = if node.weights.is_empty() { &json.weights } else { &node.weights };
            uses[mesh].push(MeshUse { node: tree.places[index], morph_weights });
        }
    }
    Ok(uses)
}

fn add_mesh(mut mesh: Mesh, uses: &[MeshUse], asset: &mut Asset) {
    let is_rigid = uses.iter().all(|each| asset.nodes[each.node].skin.is_none());
    let origin = if is_rigid { recentre(&mut mesh) } else { DVec3::ZERO };

    for each in uses {
        let node = &mut asset.nodes[each.node];
        node.mesh = Some(asset.meshes.len());
        node.morph_weights = vec![0.0; mesh.morph_names.len()];
        for (weight, &stated) in node.morph_weights.iter_mut().zip(each.morph_weights) {
            if stated.abs() <= LARGEST_COORDINATE as f32 {
                *weight = stated;
            }
        }

        if origin != DVec3::ZERO {
            if node.instances.is_empty() {
                node.instances.push(DMat4::IDENTITY);
            }
            for mesh_to_node in &mut node.instances {
                *mesh_to_node *= DMat4::from_translation(origin);
            }
        }
    }
    asset.meshes.push(mesh);
}

/// Brings a mesh that lies far away to the origin, where the GPU can transform it exactly, and returns where it was.
fn recentre(mesh: &mut Mesh) -> DVec3 {
    let positions = mesh.primitives.iter().flat_map(|primitive| &primitive.positions);
    let origin = far_origin(positions.map(|position| position.as_dvec3()));
    if origin != DVec3::ZERO {
        for position in mesh.primitives.iter_mut().flat_map(|primitive| &mut primitive.positions) {
            *position -= origin.as_vec3();
        }
    }
    origin
}
