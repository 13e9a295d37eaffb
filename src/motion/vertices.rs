//! The vertices that each bone of a figure moves.

use glam::{DMat4, DVec3};

use super::humanoid::{Bone, SkeletonMap};
use crate::asset::Asset;

/// Finds, for each node, the nearest of `bones` that it is or hangs on.
pub(super) fn bones_above(asset: &Asset, map: &SkeletonMap, bones: &[Bone]) -> Vec<Option<Bone>> {
    let mut bone_of: Vec<Option<Bone>> = Vec::with_capacity(asset.nodes.len());
    for (index, node) in asset.nodes.iter().enumerate() {
        let own = bones.iter().copied().find(|&bone| map.node(bone) == Some(index));
        bone_of.push(own.or(node.parent.and_then(|parent| bone_of[parent])));
    }
    bone_of
}

/// Visits each vertex, as `node_to_space` poses it, with the bone of the node that moves it most.
pub(super) fn visit_vertices(
    asset: &Asset,
    node_to_space: &[DMat4],
    bone_of: &[Option<Bone>],
    mut visit: impl FnMut(Bone, DVec3),
) {
    for (index, node) in asset.nodes.iter().enumerate() {
        let Some(mesh) = node.mesh.filter(|_| !node.is_hidden).map(|mesh| &asset.meshes[mesh]) else { continue };
        let Some(skin) = node.skin else {
            let Some(bone) = bone_of[index] else { continue };
            let mesh_to_space = node_to_space[index] * node.instances.first().copied().unwrap_or_default();
            for point in &mesh.extent().outline {
                visit(bone, mesh_to_space.transform_point3(point.as_dvec3()));
            }
            continue;
        };

        let joints = &asset.skins[skin].joints;
        let matrices: Vec<DMat4> = joints.iter().map(|joint| node_to_space[joint.node] * joint.mesh_to_joint).collect();
        for primitive in &mesh.primitives {
            for vertex in primitive.drawn_vertices() {
                let strongest = primitive.influences(vertex).max_by(|a, b| a.1.total_cmp(&b.1));
                if let Some(bone) = strongest.and_then(|(joint, _)| bone_of[joints[usize::from(joint)].node]) {
                    visit(bone, primitive.deformed_position(vertex, &node.morph_weights, &matrices));
                }
            }
        }
    }
}
