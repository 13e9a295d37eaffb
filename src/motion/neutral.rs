//! A neutral stance for a file of clips that has none: its skeleton rests in one of its frames, or is folded up.
//!
//! Retargeting straightens arms and legs by itself, but takes the trunk and the feet as the reference pose has them.

use glam::{DMat3, DMat4, DQuat, DVec3, DVec4};

use super::hierarchy::Hierarchy;
use super::humanoid::{Bone, Side};
use super::keys::{moves, time_through};
use super::sample::{LocalPose, arc, rotation};
use super::skeleton::{ReferenceKind, Skeleton, nearest_axis};
use crate::asset::Asset;
use crate::asset::clip::Clip;

/// The limbs of a neutral stance mirror each other to within this many degrees.
const SYMMETRY: f64 = 10.0;
/// A neutral stance has its knees bent by fewer degrees than this.
const BENT_KNEE: f64 = 25.0;
/// A neutral stance has its feet off the line of its shins by more degrees than this.
const FOLDED_FOOT: f64 = 15.0;
/// How many instants the mean pose is taken from.
const SAMPLES: usize = 64;
/// A bone's axes follow the body's if one of them is within this many degrees of the line between the hip joints.
const SQUARE: f64 = 5.0;
/// Toes are taken to be built level if their mean pose is within this many degrees of that.
const LEVEL_TOES: f64 = 15.0;

/// The skeleton with a reference pose that is worked out from its motion. `None` if its own will do.
pub(super) fn neutral_skeleton(asset: &Asset, skeleton: &Skeleton) -> Option<Skeleton> {
    let file_to_body = Some(facing_along_axis(asset, skeleton.file_to_body?));
    let mut stance = Stance { asset, skeleton: skeleton.clone() };
    let is_posed_rest = skeleton.reference_kind == ReferenceKind::Rest && stance.is_posed();
    let needs_stance = is_posed_rest || skeleton.reference_kind == ReferenceKind::Frame;
    if !needs_stance || !stance.has_feet_on_legs() {
        return None;
    }

    stance.skeleton.file_to_body = file_to_body;
    stance.take_mean_rotations();
    stance.stand_up()?;
    // Only captured motion comes folded up, and its toes are not as level as a modelled rig's.
    let has_flat_feet = is_posed_rest && stance.level_toes();
    Some(Skeleton { reference_kind: ReferenceKind::Derived { has_flat_feet }, ..stance.skeleton })
}

/// A frame may catch the hips at any heading, but the figure was built along an axis.
fn facing_along_axis(asset: &Asset, file_to_body: DMat4) -> DMat4 {
    let body_to_world = asset.file_to_world * file_to_body.inverse();
    let left = body_to_world.x_axis.truncate();
    body_to_world.inverse() * DMat4::from_quat(arc(nearest_axis(left), left)) * asset.file_to_world
}

/// A skeleton whose reference pose is being changed.
struct Stance<'a> {
    asset: &'a Asset,
    skeleton: Skeleton,
}

impl Stance<'_> {
    fn span(&self, from: Bone, to: Bone) -> Option<DVec3> {
        self.skeleton.span(self.asset, &self.skeleton.reference, from, to)
    }

    fn turn(&mut self, bone: Bone, rotation: DQuat) {
        if let (Some(node), Some(file_to_body)) = (self.skeleton.map.node(bone), self.skeleton.file_to_body) {
            self.skeleton.reference.turn(&self.asset.nodes, node, file_to_body, rotation);
        }
    }

    fn is_posed(&self) -> bool {
        let degrees = |first: Option<DVec3>, second: Option<DVec3>| Some(first?.angle_between(second?).to_degrees());
        let [shoulder, elbow, wrist] = Bone::arm(Side::Left);
        let [hip, knee, ankle] = Bone::leg(Side::Left);

        let is_lopsided = [(shoulder, elbow), (elbow, wrist), (hip, knee), (knee, ankle)].iter().any(|&(from, to)| {
            let right = self.span(from.mirrored(), to.mirrored()).map(|span| span.with_x(-span.x));
            degrees(self.span(from, to), right).is_some_and(|difference| difference > SYMMETRY)
        });
        let shin = self.span(knee, ankle);
        let is_crouched = degrees(self.span(hip, knee), shin).is_some_and(|bend| bend > BENT_KNEE);
        let is_folded = degrees(shin, self.span(ankle, Bone::Toes(Side::Left))).is_some_and(|bend| bend < FOLDED_FOOT);
        is_lopsided || is_crouched || is_folded
    }

    /// Feet that hang on controls would stay behind when the legs are straightened.
    fn has_feet_on_legs(&self) -> bool {
        let tree = Hierarchy::of(&self.asset.nodes);
        Side::BOTH.into_iter().all(|side| match Bone::leg(side).map(|bone| self.skeleton.map.node(bone)) {
            [Some(_), Some(shin), Some(foot)] => tree.is_below(foot, shin),
            _ => false,
        })
    }

    /// Gives each node its mean rotation over the clips, which is nearer to neutral than any one frame.
    fn take_mean_rotations(&mut self) {
        let clips: Vec<&Clip> = self.asset.clips.iter().filter(|clip| moves(clip)).collect();
        let mut sums = vec![DVec4::ZERO; self.asset.nodes.len()];
        for (sample, clip) in clips.iter().cycle().take(SAMPLES).enumerate() {
            let time = time_through(clip, (sample as f64 + 0.5) / SAMPLES as f64);
            for (sum, matrix) in sums.iter_mut().zip(LocalPose::sample(self.asset, clip, time).node_to_parent) {
                let turn = DVec4::from(rotation(matrix));
                // A quaternion and its negative are the same rotation.
                *sum += if sum.dot(turn) < 0.0 { -turn } else { turn };
            }
        }

        for (node, sum) in sums.into_iter().enumerate() {
            if let Some(mean) = sum.try_normalize() {
                self.skeleton.reference.set_rotation(node, DQuat::from_vec4(mean));
            }
        }
    }

    /// Sets the hips upright, straightens the spine and the legs, and lets the feet follow the shins.
    fn stand_up(&mut self) -> Option<()> {
        let [left_hip, right_hip] = Side::BOTH.map(Bone::UpperLeg);
        let left = self.span(right_hip, left_hip)?.try_normalize()?;
        let spine =
            self.span(left_hip, Bone::UpperArm(Side::Left))? + self.span(right_hip, Bone::UpperArm(Side::Right))?;
        let up = spine.reject_from_normalized(left).try_normalize()?;
        self.turn(Bone::Hips, DQuat::from_mat3(&DMat3::from_cols(left, up, left.cross(up))).inverse());

        // Most rigs give the bones of the trunk and the legs the body's own axes, in some order, which tells the twist.
        let is_square = (self.squaring(Bone::Hips) * DVec3::X).angle_between(DVec3::X) < SQUARE.to_radians();
        let square = |stance: &mut Self, bone: Bone| {
            if is_square {
                stance.turn(bone, stance.squaring(bone));
            }
        };
        for bone in [Bone::Hips, Bone::Spine, Bone::Chest, Bone::UpperChest, Bone::Neck, Bone::Head] {
            square(self, bone);
        }
        for [thigh, shin, foot] in Side::BOTH.map(Bone::leg) {
            for (bone, next) in [(thigh, shin), (shin, foot)] {
                self.turn(bone, arc(self.span(bone, next)?, DVec3::NEG_Y));
                square(self, bone);
            }
        }
        Some(())
    }

    /// Rigs lay their toe bones along the floor. Returns false, and changes nothing, if these do not seem to.
    fn level_toes(&mut self) -> bool {
        let turns = Side::BOTH.map(|side| (side, arc(self.squaring(Bone::Toes(side)).inverse() * DVec3::Y, DVec3::Y)));
        let are_level = turns.iter().all(|&(side, turn)| {
            self.skeleton.map.has(Bone::Toes(side)) && turn.angle_between(DQuat::IDENTITY) < LEVEL_TOES.to_radians()
        });
        if are_level {
            for (side, turn) in turns {
                self.turn(Bone::Foot(side), turn);
            }
        }
        are_level
    }

    /// The least rotation that lays a bone's axes along the body's.
    fn squaring(&self, bone: Bone) -> DQuat {
        let axes =
            self.skeleton.bone_to_body(self.asset, &self.skeleton.reference, bone).map_or(DQuat::IDENTITY, rotation);
        let y = nearest_axis(axes * DVec3::Y);
        let x = nearest_axis((axes * DVec3::X).reject_from_normalized(y));
        DQuat::from_mat3(&DMat3::from_cols(x, y, x.cross(y))) * axes.inverse()
    }
}
