//! The relaxed pose.

use glam::DVec3;

use super::humanoid::{Bone, Side};
use super::sample::{LocalPose, arc};
use super::skeleton::Skeleton;
use crate::asset::Asset;

/// Where the bones of a relaxed left arm point, in body space: down and a little out, with the forearm ahead.
const UPPER_ARM: DVec3 = DVec3::new(0.42, -1.0, 0.0);
const FOREARM: DVec3 = DVec3::new(0.3, -1.0, 0.28);

/// Lowers a humanoid's arms and bends its elbows a little.
pub(super) fn relax_arms(asset: &Asset, skeleton: &Skeleton, pose: &mut LocalPose) {
    for side in Side::BOTH {
        let [upper_arm, forearm, hand] = Bone::arm(side);
        for (bone, next, wanted) in [(upper_arm, forearm, UPPER_ARM), (forearm, hand, FOREARM)] {
            let mut along = skeleton.span(asset, pose, bone, next);
            if along.is_none() && bone == upper_arm {
                // An arm of one piece is taken to be built straight out.
                along = skeleton.turn_of(asset, pose, bone).map(|turn| turn * DVec3::X * side.sign());
            }
            if let (Some(node), Some(along)) = (skeleton.map.node(bone), along) {
                let turn = arc(along, wanted.with_x(wanted.x * side.sign()));
                pose.turn(&asset.nodes, node, skeleton.file_to_body_or_world(asset), turn);
            }
        }
    }
}
