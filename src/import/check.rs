//! The checks of a whole asset. The renderer indexes by its numbers without checking them again.

use glam::DMat4;

use super::budget::MOST_TRIANGLES;
use super::context::Context;
use super::errors::{broken, quoted};
use super::primitives::primitives;
use super::vertices::LARGEST_COORDINATE;
use crate::asset::{Asset, Node};
use crate::geometry::mesh::Mesh;
use crate::{Error, Result};

/// Refuses what no importer can judge from one part of a file alone.
pub(super) fn check(asset: &Asset, context: &Context) -> Result<()> {
    claim_shared_names(asset, context)?;
    check_transforms(asset)?;
    check_skins(asset)?;
    check_triangle_count(asset)?;
    check_non_finite(asset, context)
}

/// A node goes by the names of its mesh, and a primitive by that of its material, so each use counts as a copy.
fn claim_shared_names(asset: &Asset, context: &Context) -> Result<()> {
    for mesh in asset.nodes.iter().filter_map(|node| node.mesh) {
        let mesh = &asset.meshes[mesh];
        context.budget.claim_name(&mesh.name)?;
        context.budget.claim(mesh.morph_names.iter().map(String::len).sum(), 1)?;
    }
    for (id, primitive) in primitives(asset) {
        context.budget.claim_name(&asset.meshes[id.mesh].name)?;
        context.budget.claim_name(&asset.materials[primitive.material].name)?;
    }
    Ok(())
}

fn check_transforms(asset: &Asset) -> Result<()> {
    for (index, (node, node_to_world)) in asset.nodes.iter().zip(asset.rest_matrices()).enumerate() {
        if !is_sane(&node_to_world) || !is_sane(&node.rest.matrix()) || !node.instances.iter().all(is_sane) {
            return Err(fault(index, node, "its transform is not finite, or is beyond the limit of 1e18"));
        }
    }
    Ok(())
}

fn check_skins(asset: &Asset) -> Result<()> {
    let last_joints: Vec<Option<u16>> = asset.meshes.iter().map(last_joint).collect();
    for (index, node) in asset.nodes.iter().enumerate() {
        let (Some(mesh), Some(skin)) = (node.mesh, node.skin) else { continue };
        let joint_count = asset.skins[skin].joints.len();
        if let Some(last) = last_joints[mesh]
            && usize::from(last) >= joint_count
        {
            return Err(fault(index, node, &format!("its mesh uses joint {last}, but its skin has {joint_count}")));
        }
    }

    if !asset.skins.iter().flat_map(|skin| &skin.joints).all(|joint| is_sane(&joint.mesh_to_joint)) {
        return Err(Error::input("a skin's bind matrix is not finite; bind the skin again and export it"));
    }
    Ok(())
}

fn last_joint(mesh: &Mesh) -> Option<u16> {
    let influences = mesh.primitives.iter().flat_map(|primitive| &primitive.influence_sets).flatten();
    influences.flat_map(|influences| influences.joints).max()
}

fn check_triangle_count(asset: &Asset) -> Result<()> {
    let triangle_counts: Vec<usize> = asset.meshes.iter().map(Mesh::triangle_count).collect();
    let mut drawn: usize = 0;
    for node in &asset.nodes {
        let Some(mesh) = node.mesh else { continue };
        let copies = node.instances.len().max(1);
        drawn = drawn.saturating_add(triangle_counts[mesh].saturating_mul(copies));
    }
    if drawn > MOST_TRIANGLES {
        return Err(Error::input(format!(
            "it draws {drawn} triangles, over the limit of {MOST_TRIANGLES}; simplify it"
        )));
    }
    Ok(())
}

/// A few bad positions are a flaw in the model; more than the good ones are a broken file.
fn check_non_finite(asset: &Asset, context: &Context) -> Result<()> {
    let dropped = context.non_finite_count();
    if dropped == 0 {
        return Ok(());
    }
    let mut kept = 0;
    for (_, primitive) in primitives(asset) {
        kept += primitive.indices.len() / primitive.topology.corner_count();
    }

    let cause = format!("{dropped} of its {} faces have a position that is not a finite number", dropped + kept);
    if dropped > kept {
        return Err(Error::input(format!("{cause}; repair the mesh and export it again")));
    }
    context.warn(format!("{cause}, and are left out"));
    Ok(())
}

fn is_sane(matrix: &DMat4) -> bool {
    matrix.to_cols_array().iter().all(|number| number.abs() <= LARGEST_COORDINATE)
}

fn fault(index: usize, node: &Node, cause: &str) -> Error {
    let name = if node.name.is_empty() { index.to_string() } else { quoted(&node.name) };
    broken(format!("node {name}: {cause}"))
}
