//! Sharing a hand's twist along the forearm, so that neither the wrist nor the elbow is wrung.

use glam::{DQuat, DVec3};

use super::body::{Body, BodyPose, BonePose};
use crate::asset::Asset;
use crate::motion::hierarchy::Hierarchy;
use crate::motion::humanoid::{Bone, Side, SplitName};
use crate::motion::sample::{origin, twist_angle};

pub(super) struct Forearm {
    pub side: Side,
    /// Each twist bone's node, and how far it lies from the elbow (0) to the wrist (1).
    twist_bones: Vec<(usize, f64)>,
    /// These bones belong to the hand, but are children of the forearm.
    pub palms: Vec<usize>,
}

impl Forearm {
    /// `None` for an arm without an elbow or a wrist.
    pub fn of(asset: &Asset, tree: &Hierarchy, body: &Body, side: Side) -> Option<Self> {
        let elbow = body.map.node(Bone::LowerArm(side))?;
        let hand = body.map.node(Bone::Hand(side))?;
        let span = body.span(Bone::LowerArm(side))?;
        let share = |node: usize| {
            let offset = origin(body.node_to_body[node]) - origin(body.node_to_body[elbow]);
            (offset.dot(span) / span.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
        };

        let mut forearm = Self { side, twist_bones: Vec::new(), palms: Vec::new() };
        for (index, node) in asset.nodes.iter().enumerate() {
            if !tree.is_below(index, elbow) || tree.is_within(index, hand) || node.mesh.is_some() {
                continue;
            }
            let words = SplitName::of(&node.name);
            if tree.is_below(hand, index) || words.has_any(&["twist", "roll"]) {
                forearm.twist_bones.push((index, share(index)));
            } else if words.has("palm") {
                forearm.palms.push(index);
            }
        }
        Some(forearm)
    }

    /// Twists the forearm in `pose`. Returns each twist bone's node, and the forearm's pose as that bone has it.
    pub fn share_twist(&self, pose: &mut BodyPose) -> Vec<(usize, BonePose)> {
        let upper_arm = pose[&Bone::UpperArm(self.side)];
        let forearm = pose[&Bone::LowerArm(self.side)];
        let hand = pose[&Bone::Hand(self.side)];
        let at_elbow = twist_angle(upper_arm.turn.inverse() * forearm.turn, DVec3::X);
        let at_wrist = twist_angle(forearm.turn.inverse() * hand.turn, DVec3::X);
        let twisted = |share: f64| BonePose {
            turn: forearm.turn * DQuat::from_rotation_x(share * (at_elbow + at_wrist) - at_elbow),
            ..forearm
        };

        // The forearm's own bone holds the skin from the elbow to the first twist bone, and twists as the
        // middle of that.
        let first_share = self.twist_bones.iter().map(|&(_, share)| share).fold(1.0, f64::min);
        pose.insert(Bone::LowerArm(self.side), twisted(first_share / 2.0));
        self.twist_bones.iter().map(|&(node, share)| (node, twisted(share))).collect()
    }
}
