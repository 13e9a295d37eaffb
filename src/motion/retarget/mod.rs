//! Playing one humanoid's motion on another.
//!
//! Each bone of the target turns from the T-pose as the source's does, so the rigs' bone axes and rest poses play no
//! part. The pelvis moves in proportion to the legs, at the height that keeps the soles as far from the floor.

mod body;
mod contacts;
mod feet;
mod floor;
mod forearm;
mod turns;

use glam::{DMat4, DVec3};

use super::hierarchy::Hierarchy;
use super::humanoid::{Bone, Side};
use super::sample::arc;
use super::skeleton::Skeleton;
use crate::asset::Asset;
use crate::asset::clip::Clip;
use body::{Body, BodyPose};
use contacts::ContactPoint;
use feet::{Feet, pelvis};
pub(super) use floor::Floor;
use forearm::Forearm;

/// How far a sole may seem to be in the floor, as a share of the leg's length, since its shape is an estimate.
const SOLE_TOLERANCE: f64 = 0.1;
/// As the pelvis rises between these heights above the soles, as shares of the leg's length, the feet take its weight.
const LYING: f64 = 0.1;
const STANDING: f64 = 0.45;
/// As one sole rises between these heights above the other, as shares of the leg's length, it leaves the floor.
const PLANTED: f64 = 0.05;
const LIFTED: f64 = 0.2;
/// The most degrees of the hips' tilt that are given up to keep both feet planted.
const MOST_LEVELLING: f64 = 10.0;

/// A humanoid, ready to give motion or to take it.
pub(super) struct Figure {
    body: Body,
    feet: Feet,
    upper_body: Vec<ContactPoint>,
    forearms: Vec<Forearm>,
    is_vrm: bool,
}

impl Figure {
    /// Returns `None` if the asset is no humanoid.
    pub fn of(asset: &Asset, skeleton: &Skeleton) -> Option<Self> {
        let body = Body::of(asset, skeleton)?;
        let feet = Feet::of(asset, &body, skeleton.reference_kind);
        if !feet.leg_length.is_normal() {
            return None;
        }
        let tree = Hierarchy::of(&asset.nodes);
        let forearms = Side::BOTH.into_iter().filter_map(|side| Forearm::of(asset, &tree, &body, side)).collect();
        let upper_body = contacts::of_upper_body(asset, &body);
        Some(Self { body, feet, upper_body, forearms, is_vrm: asset.avatar.is_some() })
    }

    /// Finds where a clip of this figure's own asset takes place. Its motion begins at the time `start`.
    pub fn floor_of(&self, asset: &Asset, clip: &Clip, start: f64) -> Floor {
        Floor::of(&self.body, &self.feet, asset, clip, start)
    }

    /// Poses this figure as `source_node_to_file` poses `source`. Returns the node-to-file matrix of each node it moves.
    pub fn imitate(&self, source: &Self, floor: &Floor, source_node_to_file: &[DMat4]) -> Vec<Option<DMat4>> {
        let mut source_pose = source.body.measure(source_node_to_file);
        floor.level_feet(&mut source_pose);
        // VRM defines the rest pose of both as the T-pose, so neither is straightened, and it is the hips
        // that are placed.
        let are_both_vrm = self.is_vrm && source.is_vrm;
        let mut pose = if are_both_vrm {
            self.turned_from_rest(source, &source_pose)
        } else {
            self.turned_from_t_pose(source, &source_pose)
        };
        let mut shift = self.place_pelvis(&pose, source, floor, &source_pose) - pelvis(&pose);
        let mut motions = Vec::new();
        if are_both_vrm {
            let moved = source_pose[&Bone::Hips].position - source.body.position(Bone::Hips).unwrap_or_default();
            shift = (moved * self.feet.leg_length / source.feet.leg_length).with_y(shift.y);
        } else {
            motions = self.twist_forearms(&mut pose);
        }
        motions.extend(self.body.map.iter().map(|(bone, node)| (node, self.body.motion(bone, pose[&bone]))));

        let body_to_file = self.body.file_to_body.inverse() * DMat4::from_translation(shift);
        let mut pinned = vec![None; self.body.node_to_body.len()];
        for (node, motion) in motions {
            pinned[node] = Some(body_to_file * motion * self.body.node_to_body[node]).filter(DMat4::is_finite);
        }
        pinned
    }

    /// Hips that are wide for their legs would lift a planted foot if they tilted as far as the source's, so their
    /// tilt is reduced.
    fn turned_from_t_pose(&self, source: &Self, source_pose: &BodyPose) -> BodyPose {
        let turn_of = |bone| turns::turn_of(bone, &self.body.map, source_pose);
        let pose = self.body.assemble(turn_of);

        let [source_left, source_right] = source.feet.heights(source_pose);
        let wanted_step = (source_left - source_right) / source.feet.leg_length;
        let both_planted = ((LIFTED - wanted_step.abs()) / (LIFTED - PLANTED)).clamp(0.0, 1.0);
        let [left, right] = self.feet.heights(&pose);
        let excess = (left - right - wanted_step * self.feet.leg_length) * both_planted;

        let across = pose[&Bone::UpperLeg(Side::Left)].position - pose[&Bone::UpperLeg(Side::Right)].position;
        let most = across.y.abs().min(across.length() * MOST_LEVELLING.to_radians().sin());
        let drop = (excess * across.y.signum()).max(0.0).min(most) * across.y.signum();
        let levelling = arc(across, across - DVec3::Y * drop);
        self.body.assemble(|bone| if bone == Bone::Hips { Some(levelling * pose[&bone].turn) } else { turn_of(bone) })
    }

    /// Each bone is turned from its rest as the source's is from its own.
    fn turned_from_rest(&self, source: &Self, source_pose: &BodyPose) -> BodyPose {
        let mut from_rest = source_pose.clone();
        for (&bone, pose) in &mut from_rest {
            pose.turn *= source.body.to_t_pose(bone);
        }
        let turn_of =
            |bone| Some(turns::turn_of(bone, &self.body.map, &from_rest)? * self.body.to_t_pose(bone).inverse());
        self.body.assemble(turn_of)
    }

    /// Shares out each hand's twist. Returns the motions of the nodes in the forearms that are no humanoid bones.
    fn twist_forearms(&self, pose: &mut BodyPose) -> Vec<(usize, DMat4)> {
        let mut motions = Vec::new();
        for forearm in &self.forearms {
            for (node, twisted) in forearm.share_twist(pose) {
                motions.push((node, self.body.motion(Bone::LowerArm(forearm.side), twisted)));
            }
            let hand = Bone::Hand(forearm.side);
            motions.extend(forearm.palms.iter().map(|&palm| (palm, self.body.motion(hand, pose[&hand]))));
        }
        motions
    }

    fn place_pelvis(&self, pose: &BodyPose, source: &Self, floor: &Floor, source_pose: &BodyPose) -> DVec3 {
        // All of these are in lengths of a leg.
        let source_pelvis = (pelvis(source_pose) - floor.origin) / source.feet.leg_length;
        let source_sole = (source.feet.lowest(source_pose) - floor.origin.y) / source.feet.leg_length;
        let clearance = source_sole - source_sole.clamp(-SOLE_TOLERANCE, 0.0);
        let on_feet = clearance + (pelvis(pose).y - self.feet.lowest(pose)) / self.feet.leg_length;

        let weight_on_feet = ((source_pelvis.y - source_sole - LYING) / (STANDING - LYING)).clamp(0.0, 1.0);
        // Lying down, the body bears the weight, and neither the feet nor a large head go deeper than the source's did.
        let mut on_body = source_pelvis.y.max(on_feet - clearance.max(0.0));
        for contact in &self.upper_body {
            let source_joint = source_pose.get(&contact.bone).map_or(0.0, |bone| bone.position.y - floor.origin.y);
            let below_pelvis = (pelvis(pose).y - contact.height(pose)) / self.feet.leg_length;
            on_body = on_body.max(below_pelvis + (source_joint / source.feet.leg_length).min(source_pelvis.y).min(0.0));
        }
        let height = on_body + (on_feet - on_body) * weight_on_feet;
        self.feet.ground_point + source_pelvis.with_y(height) * self.feet.leg_length
    }
}
