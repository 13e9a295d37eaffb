//! The last gate before the renderer, which indexes by a model's numbers unchecked.

use glam::DMat4;

use super::budget::MOST_TRIANGLES;
use super::quote::quoted;
use super::vertices::LARGEST_COORDINATE;
use crate::asset::{Asset, Node};
use crate::{Error, Result};

/// Refuses what no importer can judge from one part of a file alone.
pub(super) fn check(model: &Asset) -> Result<()> {
    let joints_needed: Vec<usize> = (model.meshes.iter())
        .map(|mesh| {
            let influences = mesh.primitives.iter().flat_map(|primitive| &primitive.influence_sets).flatten();
            influences.flat_map(|influences| influences.joints).max().map_or(0, |last| usize::from(last) + 1)
        })
        .collect();
    let triangles: Vec<usize> = model.meshes.iter().map(|mesh| mesh.triangle_count()).collect();
    let mut drawn: usize = 0;
    let mut node_to_world: Vec<DMat4> = Vec::with_capacity(model.nodes.len());
    for (index, node) in model.nodes.iter().enumerate() {
        let above = node.parent.map_or(model.file_to_world, |parent| node_to_world[parent]);
        node_to_world.push(above * node.matrix.unwrap_or_else(|| node.rest.matrix()));
        if ![node_to_world[index], node.rest.matrix()].iter().chain(&node.instances).all(is_sane) {
            return Err(fault(index, node, "its transform is not finite, or is beyond the limit of 1e18"));
        }
        let Some(mesh) = node.mesh else { continue };
        if let Some(joints) = node.skin.map(|skin| model.skins[skin].joints.len())
            && joints < joints_needed[mesh]
        {
            let cause = format!("its mesh uses joint {}, but its skin has {joints}", joints_needed[mesh] - 1);
            return Err(fault(index, node, &cause));
        }
        drawn = drawn.saturating_add(triangles[mesh].saturating_mul(node.instances.len().max(1)));
    }
    if !model.skins.iter().flat_map(|skin| &skin.joints).all(|joint| is_sane(&joint.mesh_to_joint)) {
        return Err(Error::input("a skin's bind matrix is not finite; bind the skin again and export it"));
    }
    if drawn > MOST_TRIANGLES {
        return Err(Error::input(format!(
            "it draws {drawn} triangles, over the limit of {MOST_TRIANGLES}; simplify it"
        )));
    }
    Ok(())
}

fn is_sane(matrix: &DMat4) -> bool {
    matrix.to_cols_array().iter().all(|number| number.abs() <= LARGEST_COORDINATE)
}

fn fault(index: usize, node: &Node, cause: &str) -> Error {
    let name = if node.name.is_empty() { index.to_string() } else { quoted(&node.name) };
    Error::input(format!("node {name}: {cause}; export it again"))
}
