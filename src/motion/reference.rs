//! The pose in which a skeleton was built. The nodes' own transforms are often just the frame at which it was saved.

use glam::DMat4;

use super::humanoid::Words;
use super::keys::moves;
use super::sample::{LocalPose, inverse, origin};
use crate::asset::clip::Clip;
use crate::asset::{Asset, Skin};

/// A bind pose is the same skeleton only if its bones are as long, to this share.
const LENGTH_TOLERANCE: f64 = 0.1;
/// Looking for the space of each skin's bind pose costs a pass over its joints for each of these.
const MOST_BIND_SPACES: usize = 16;

/// The skins' bind pose; else a clip that is named as the reference pose; else the rest pose. VRM promises the last.
pub(super) fn reference_pose(asset: &Asset) -> LocalPose {
    if asset.avatar.is_some() {
        return LocalPose::rest(asset);
    }
    if let Some(pose) = bind_pose(asset) {
        return pose;
    }
    match asset.clips.iter().find(|clip| is_reference_clip(clip)) {
        Some(clip) => LocalPose::sample(asset, clip, 0.0),
        None => LocalPose::rest(asset),
    }
}

/// Whether it is there only for other tools to retarget by.
pub(super) fn is_reference_clip(clip: &Clip) -> bool {
    Words::of(&clip.name).has_any(&["tpose", "apose", "bindpose", "restpose", "targetingpose"]) && !moves(clip)
}

/// For each node, whether a skin has it as a joint.
pub(super) fn joint_flags(asset: &Asset) -> Vec<bool> {
    let mut is_joint = vec![false; asset.nodes.len()];
    for joint in asset.skins.iter().flat_map(|skin| &skin.joints) {
        is_joint[joint.node] = asset.nodes[joint.node].skin.is_none();
    }
    is_joint
}

fn bind_pose(asset: &Asset) -> Option<LocalPose> {
    let mut pose = LocalPose::rest(asset);
    let rest = pose.node_to_file(&asset.nodes);
    let mut pinned: Vec<Option<DMat4>> = vec![None; asset.nodes.len()];
    for (holder, node) in asset.nodes.iter().enumerate() {
        let Some(skin) = node.skin else { continue };
        for (joint, joint_to_file) in bind_matrices(asset, &asset.skins[skin], holder, &rest) {
            pinned[joint].get_or_insert(joint_to_file);
        }
    }
    pose.pin(&asset.nodes, &pinned);

    let bind = pose.node_to_file(&asset.nodes);
    let mut rest_length = 0.0;
    let mut change = 0.0;
    for (index, node) in asset.nodes.iter().enumerate() {
        if let Some(parent) = node.parent.filter(|&parent| pinned[parent].is_some() && pinned[index].is_some()) {
            let length = |matrices: &[DMat4]| origin(matrices[index]).distance(origin(matrices[parent]));
            rest_length += length(&rest);
            change += (length(&bind) - length(&rest)).abs();
        }
    }
    (change < LENGTH_TOLERANCE * rest_length).then_some(pose)
}

/// Each joint's node, and its node-to-file matrix when the skin was bound.
///
/// Bind matrices start from the mesh's space. Tools put that at the file's origin, at the mesh's node or at the
/// armature, so this takes whichever lays the joints nearest their rest.
fn bind_matrices(asset: &Asset, skin: &Skin, holder: usize, rest: &[DMat4]) -> Vec<(usize, DMat4)> {
    let mut spaces = vec![DMat4::IDENTITY, rest[holder]];
    let mut joints = Vec::new();
    for joint in &skin.joints {
        if joint.node == holder {
            spaces.insert(0, rest[holder] * joint.mesh_to_joint);
        } else if let Some(joint_to_mesh) = inverse(joint.mesh_to_joint) {
            joints.push((joint.node, joint_to_mesh));
        }
    }
    let Some(top) = joints.iter().map(|&(node, _)| node).min() else { return joints };
    let ancestors = std::iter::successors(asset.nodes[top].parent, |&node| asset.nodes[node].parent);
    spaces.extend(ancestors.take(MOST_BIND_SPACES).map(|node| rest[node]));
    spaces.truncate(MOST_BIND_SPACES);

    let error = |mesh_to_file: &DMat4| -> f64 {
        joints
            .iter()
            .map(|&(node, joint_to_mesh)| origin(*mesh_to_file * joint_to_mesh).distance(origin(rest[node])))
            .sum()
    };
    let mesh_to_file = spaces.into_iter().min_by(|a, b| error(a).total_cmp(&error(b))).unwrap_or_default();
    joints.into_iter().map(|(node, joint_to_mesh)| (node, mesh_to_file * joint_to_mesh)).collect()
}
