//! The relaxed pose.

use glam::DVec3;

use super::humanoid::{Bone, Side};
use super::sample::{LocalPose, arc, origin, rotation};
use super::skeleton::Skeleton;
use crate::asset::Asset;

/// Where the bones of a relaxed left arm point, in body space: down and a little out, with the forearm ahead.
const UPPER_ARM: DVec3 = DVec3::new(0.42, -1.0, 0.0);
const FOREARM: DVec3 = DVec3::new(0.3, -1.0, 0.28);

/// Lowers a humanoid's arms and bends its elbows a little.
pub(super) fn relax_arms(asset: &Asset, skeleton: &Skeleton, pose: &mut LocalPose) {
    let file_to_body = skeleton.file_to_body.unwrap_or(asset.file_to_world);
    let node_to_body = |pose: &LocalPose, node: usize| file_to_body * pose.one_node_to_file(&asset.nodes, node);
    for side in Side::BOTH {
        let bones = [
            (Bone::UpperArm(side), Bone::LowerArm(side), UPPER_ARM),
            (Bone::LowerArm(side), Bone::Hand(side), FOREARM),
        ];
        for (bone, next, wanted) in bones {
            let Some(node) = skeleton.map.node(bone) else { continue };
            let now = node_to_body(pose, node);
            let along = match (skeleton.map.node(next), bone) {
                (Some(next), _) => origin(node_to_body(pose, next)) - origin(now),
                // An arm of one piece is taken to be built straight out.
                (None, Bone::UpperArm(_)) => {
                    rotation(now) * rotation(node_to_body(&skeleton.reference, node)).inverse() * DVec3::X * side.sign()
                }
                (None, _) => continue,
            };
            pose.turn(&asset.nodes, node, file_to_body, arc(along, wanted.with_x(wanted.x * side.sign())));
        }
    }
}
