//! MagicaVoxel's `.vox`.

mod bytes;
mod document;
mod faces;
mod palette;

use glam::DMat4;

use super::axis::Axis;
use super::context::Context;
use super::nesting::Ancestry;
use crate::asset::{Asset, Node, Transform};
use crate::geometry::mesh::Mesh;
use crate::{Error, Result};
use bytes::damaged;
use document::{GraphNode, VoxFile};
use faces::Mesher;
use palette::VoxelPalette;

const DEEPEST_NODE: usize = 256;

pub(super) fn import(bytes: &[u8], context: &Context) -> Result<Asset> {
    let document = VoxFile::read(bytes)?;
    if document.models.is_empty() {
        return Err(Error::input("the file has no voxels, so it may be cut off; save it again"));
    }
    if document.uses_unlisted_colors() {
        context.warn("some voxels have a colour past the end of its palette, and take the default palette's");
    }
    if document.is_animated {
        context.warn("its animation is left out, and the first frame is drawn");
    }

    let mut asset =
        Asset { format: "VOX", file_to_world: context.options.upright(Axis::PositiveZ), ..Asset::default() };
    if document.graph.is_empty() {
        asset.nodes.push(Node { name: context.stem(), mesh: Some(0), ..Node::default() });
    } else {
        add_nodes(&document, 0, None, &mut Ancestry::new(DEEPEST_NODE), &mut asset.nodes, context)?;
    }
    add_meshes(&document, &mut asset, context)?;
    Ok(asset)
}

/// Adds a node of the graph and those below it. For now, their meshes are the file's model numbers.
fn add_nodes(
    document: &VoxFile,
    id: u32,
    parent: Option<usize>,
    ancestry: &mut Ancestry<u32>,
    nodes: &mut Vec<Node>,
    context: &Context,
) -> Result<()> {
    if ancestry.contains(&id) {
        return Err(damaged("its scene graph has a cycle"));
    }
    ancestry.enter(id)?;

    let mut node = Node { parent, ..Node::default() };
    let mut content = document.node(id)?;

    // A transform and the group or shape that it places are one node of ours.
    if let GraphNode::Transform { name, is_hidden, layer, to_parent, child } = content {
        node.name = context.budget.copy_name(name)?;
        node.is_hidden = *is_hidden || document.hidden_layers.contains(layer);
        node.rest = Transform::from_matrix(*to_parent);
        node.matrix = if *to_parent == DMat4::IDENTITY { None } else { Some(*to_parent) };
        content = document.node(*child)?;
    }

    let index = nodes.len();
    nodes.push(node);
    match content {
        GraphNode::Shape { model } => nodes[index].mesh = Some(*model as usize),
        GraphNode::Group { children } => {
            for &child in children {
                add_nodes(document, child, Some(index), ancestry, nodes, context)?;
            }
        }
        GraphNode::Transform { .. } => return Err(damaged("a transform holds another")),
    }
    ancestry.leave();
    Ok(())
}

/// Makes a mesh of each model that a node shows.
fn add_meshes(document: &VoxFile, asset: &mut Asset, context: &Context) -> Result<()> {
    let palette = VoxelPalette::of(document);
    let mut mesher = Mesher::new(&palette, &context.budget);
    // By model, once it is made: its mesh, unless it is empty.
    let mut made: Vec<Option<Option<usize>>> = vec![None; document.models.len()];
    for node in &mut asset.nodes {
        let Some(model) = node.mesh else { continue };
        let Some(voxels) = document.models.get(model) else {
            return Err(damaged(format!("it shows model {model}, but has {}", document.models.len())));
        };
        let name = format!("model{model}");
        if node.name.is_empty() {
            node.name.clone_from(&name);
        }

        if made[model].is_none() {
            let primitives = mesher.mesh(voxels)?;
            made[model] = Some(if primitives.is_empty() { None } else { Some(asset.meshes.len()) });
            if !primitives.is_empty() {
                asset.meshes.push(Mesh::new(name, primitives));
            }
        }
        node.mesh = made[model].flatten();
    }
    asset.materials = palette.keep_used_materials(&mut asset.meshes);
    Ok(())
}
