//! Where an asset's meshes stand at rest, for the repairs that compare one mesh with another.

use glam::DMat4;

use crate::asset::Asset;

#[derive(Clone, Copy)]
pub(super) struct RestPlacement {
    pub mesh_to_world: DMat4,
    /// The mesh is drawn here and nowhere else.
    pub is_only_one: bool,
}

/// Each place where a mesh shows: the mesh, and its mesh-to-world matrix.
pub(super) fn shown_meshes(asset: &Asset) -> Vec<(usize, DMat4)> {
    let node_to_world = asset.rest_matrices();
    let is_hidden = asset.hidden_nodes(None, 0.0, &[]);

    let mut shown = Vec::new();
    for (index, node) in asset.nodes.iter().enumerate() {
        let Some(mesh) = node.mesh.filter(|_| !is_hidden[index]) else { continue };
        // In the bind pose, every joint of a skin gives the same matrix.
        if let Some(joint) = node.skin.and_then(|skin| asset.skins[skin].joints.first()) {
            shown.push((mesh, node_to_world[joint.node] * joint.mesh_to_joint));
        } else if node.instances.is_empty() {
            shown.push((mesh, node_to_world[index]));
        } else {
            shown.extend(node.instances.iter().map(|&mesh_to_node| (mesh, node_to_world[index] * mesh_to_node)));
        }
    }
    shown
}

/// For each mesh, the first place where it shows, if it does.
pub(super) fn first_placements(asset: &Asset) -> Vec<Option<RestPlacement>> {
    let mut placements: Vec<Option<RestPlacement>> = vec![None; asset.meshes.len()];
    for (mesh, mesh_to_world) in shown_meshes(asset) {
        match &mut placements[mesh] {
            Some(first) => first.is_only_one = false,
            None => placements[mesh] = Some(RestPlacement { mesh_to_world, is_only_one: true }),
        }
    }
    placements
}
