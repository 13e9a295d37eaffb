//! Where an asset's meshes stand at rest, for the repairs that compare one mesh with another.

use glam::DMat4;

use crate::asset::Asset;

#[derive(Clone, Copy)]
pub(super) struct Placement {
    pub mesh_to_world: DMat4,
    /// The mesh is drawn here and nowhere else.
    pub is_only_one: bool,
}

/// For each mesh, the first place where it shows, if it does.
pub(super) fn first_placements(asset: &Asset) -> Vec<Option<Placement>> {
    let node_to_world = asset.rest_matrices();
    let is_hidden = asset.hidden_nodes(None, 0.0, &[]);

    let mut placements: Vec<Option<Placement>> = vec![None; asset.meshes.len()];
    for (index, node) in asset.nodes.iter().enumerate() {
        let Some(mesh) = node.mesh else { continue };
        if is_hidden[index] {
            continue;
        }
        if let Some(placement) = &mut placements[mesh] {
            placement.is_only_one = false;
            continue;
        }

        // In the bind pose, every joint of a skin gives the same matrix.
        let first_joint = node.skin.and_then(|skin| asset.skins[skin].joints.first());
        let mesh_to_world = match first_joint {
            Some(joint) => node_to_world[joint.node] * joint.mesh_to_joint,
            None => node_to_world[index] * node.instances.first().copied().unwrap_or(DMat4::IDENTITY),
        };
        placements[mesh] = Some(Placement { mesh_to_world, is_only_one: node.instances.len() <= 1 });
    }
    placements
}
