//! glTF 2.0, GLB and VRM.

mod accessor;
mod animation;
mod buffers;
mod container;
mod draco;
mod json;
mod material;
mod mesh;
mod meshopt;
mod mtoon;
mod nodes;
mod schema;
mod vrm;
mod vrm_motion;

use glam::{DMat4, DVec3};
use rayon::prelude::*;

use super::Axis;
use super::context::Context;
use super::quote::quoted;
use super::vertices::{LARGEST_COORDINATE, far_origin};
use crate::asset::{Asset, Node};
use crate::geometry::mesh::Mesh;
use crate::{Error, Result};
use buffers::File;
use nodes::Tree;

pub(super) fn import(bytes: &[u8], context: &Context) -> Result<Asset> {
    let (document, binary) = container::open(bytes, context)?;
    let file = File::open(&document, binary, context)?;
    let tree = Tree::of(&document, context.options.scene.as_deref())?;
    let (mut materials, images) = material::read_all(&file)?;
    let uv_sets: Vec<[usize; 2]> =
        materials.iter_mut().map(|material| material::assign_uv_sets(material, &file)).collect();
    let (images, model) = rayon::join(|| images.decode(&mut materials), || read_scene(&file, &tree, &uv_sets));
    let mut model = Asset { materials, ..model? };
    model.images = images?;
    model.avatar = vrm::read(&document, &tree, &model).or_else(|| vrm_motion::animation_avatar(&document, &tree));
    model.secondary = vrm_motion::read(&document, &tree)?;
    model.file_to_world = context.options.upright(Axis::PositiveY);
    model.format = if vrm::is_version_0(&document) {
        // It faces -Z.
        model.file_to_world = DMat4::from_scale(DVec3::new(-1.0, 1.0, -1.0)) * model.file_to_world;
        "VRM 0.x"
    } else if vrm::is_version_1(&document) {
        "VRM 1.0"
    } else {
        "glTF"
    };
    Ok(model)
}

/// Says which item of the file an error is about.
fn about(what: &str, index: usize, name: Option<&String>) -> impl FnOnce(Error) -> Error {
    move |error| error.about(format!("{what} {}", name.map_or(index.to_string(), |name| quoted(name))))
}

/// Everything but the materials.
fn read_scene(file: &File, tree: &Tree, uv_sets: &[[usize; 2]]) -> Result<Asset> {
    let document = file.document;
    let node =
        |&index: &usize| tree.node(file, index).map_err(about("node", index, document.nodes[index].name.as_ref()));
    let skin = |(index, skin)| tree.skin(file, skin).map_err(about("skin", index, None));
    let clip = |(index, animation): (usize, &schema::Animation)| {
        animation::read(file, tree, animation).map_err(about("animation", index, animation.name.as_ref()))
    };
    // Gathered before the first error is picked, so that it is the same one on every run.
    let clips: Vec<_> = document.animations.par_iter().enumerate().map(clip).collect();
    let mut model = Asset {
        nodes: tree.order.iter().map(node).collect::<Result<_>>()?,
        skins: document.skins.iter().enumerate().map(skin).collect::<Result<_>>()?,
        clips: clips.into_iter().collect::<Result<_>>()?,
        cameras: tree.cameras(document)?,
        ..Asset::default()
    };
    add_meshes(file, tree, uv_sets, &mut model)?;
    model.nodes.iter_mut().filter(|node| node.mesh.is_none()).for_each(|node| node.skin = None);
    Ok(model)
}

/// Reads the meshes that are shown, and hangs them on their nodes.
fn add_meshes(file: &File, tree: &Tree, uv_sets: &[[usize; 2]], model: &mut Asset) -> Result<()> {
    let document = file.document;
    let mut holders = vec![Vec::new(); document.meshes.len()];
    for (index, node) in document.nodes.iter().enumerate().filter(|(index, _)| tree.is_shown[*index]) {
        if let Some(mesh) = node.mesh.0 {
            document.meshes.item("mesh", mesh).map_err(about("node", index, node.name.as_ref()))?;
            holders[mesh].push((tree.places[index], &node.weights[..]));
        }
    }
    if document.nodes.is_empty() {
        // A library of meshes: show them all.
        holders.iter_mut().enumerate().for_each(|(mesh, holders)| holders.push((mesh, &[])));
        model.nodes.resize_with(holders.len(), Node::default);
    }
    let shown: Vec<usize> = (0..holders.len()).filter(|&mesh| !holders[mesh].is_empty()).collect();
    let read = |&index: &usize| {
        let described = &document.meshes[index];
        mesh::read(file, described, uv_sets).map_err(about("mesh", index, described.name.as_ref()))
    };
    let meshes: Vec<Result<Mesh>> = shown.par_iter().map(read).collect();
    for (index, mesh) in shown.into_iter().zip(meshes) {
        let mut mesh = mesh?;
        if mesh.primitives.is_empty() {
            continue;
        }
        let is_rigid = holders[index].iter().all(|&(node, _)| model.nodes[node].skin.is_none());
        let origin = if is_rigid { recentre(&mut mesh) } else { DVec3::ZERO };
        file.context.budget.claim(holders[index].len(), mesh.morph_names.len() * 4)?;
        for &(node, weights) in &holders[index] {
            let weights = if weights.is_empty() { &document.meshes[index].weights } else { weights };
            let weight =
                |target| weights.get(target).copied().filter(|weight: &f32| weight.abs() <= LARGEST_COORDINATE as f32);
            let node = &mut model.nodes[node];
            node.mesh = Some(model.meshes.len());
            node.morph_weights = (0..mesh.morph_names.len()).map(|target| weight(target).unwrap_or(0.0)).collect();
            if origin != DVec3::ZERO {
                node.instances.resize(node.instances.len().max(1), DMat4::IDENTITY);
                node.instances.iter_mut().for_each(|instance| *instance *= DMat4::from_translation(origin));
            }
        }
        model.meshes.push(mesh);
    }
    Ok(())
}

/// Brings a mesh that lies far away to the origin, where the GPU can transform it exactly, and returns where it was.
fn recentre(mesh: &mut Mesh) -> DVec3 {
    let origin = far_origin(
        mesh.primitives.iter().flat_map(|primitive| &primitive.positions).map(|position| position.as_dvec3()),
    );
    if origin != DVec3::ZERO {
        mesh.primitives
            .iter_mut()
            .flat_map(|primitive| &mut primitive.positions)
            .for_each(|position| *position -= origin.as_vec3());
    }
    origin
}
