//! Where a humanoid meets the floor.

use glam::{DQuat, DVec3};

use super::body::{Body, BodyPose};
use super::contacts::{self, ContactPoint};
use crate::asset::Asset;
use crate::motion::humanoid::{Bone, Side};
use crate::motion::skeleton::ReferenceKind;

/// A figure stands on y = 0 if its ankles are this high, as shares of its legs' length.
const ANKLE_HEIGHTS: std::ops::Range<f64> = -0.05..0.6;
/// A foot without a toe bone is this share of the leg's length from its ankle to its ball.
const USUAL_FOOT_LENGTH: f64 = 0.15;
/// The toes reach past the ball by this share of the length from the ankle to the ball.
const TOE_LENGTH: f64 = 0.4;

pub(super) struct Feet {
    /// A leg is measured from the hip joint to the ankle.
    pub leg_length: f64,
    /// The point below the pelvis that is as high as the soles in the reference pose.
    pub ground_point: DVec3,
    /// Whether the reference pose stands on y = 0, and so tells where its clips' floor is. Motion capture's does not.
    pub is_grounded: bool,
    /// Whether the reference pose is known to have the feet flat.
    pub are_flat: bool,
    /// The left sole comes first.
    soles: [Vec<ContactPoint>; 2],
}

impl Feet {
    pub fn of(asset: &Asset, body: &Body, reference_kind: ReferenceKind) -> Self {
        let legs = Side::BOTH.map(|side| Leg::of(body, side));
        let leg_length = legs[0].length.midpoint(legs[1].length);
        let ankle_height = legs[0].ankle.y.min(legs[1].ankle.y);
        let stands_at_zero = ANKLE_HEIGHTS.contains(&(ankle_height / leg_length));
        let (is_grounded, are_flat) = match reference_kind {
            ReferenceKind::Derived { has_flat_feet } => (false, has_flat_feet),
            _ => (stands_at_zero, stands_at_zero),
        };

        let measured =
            legs.each_ref().map(|leg| contacts::of_feet(asset, body, &[leg.last_bone, Bone::Toes(leg.side)]));
        let t_pose = body.assemble(|_| Some(DQuat::IDENTITY));
        let mut feet = Self { leg_length, ground_point: pelvis(&t_pose), is_grounded, are_flat, soles: measured };
        if feet.soles.iter().all(|sole| !sole.is_empty()) {
            feet.ground_point.y = feet.lowest(&body.assemble(|_| None));
        } else {
            let toes = Side::BOTH.into_iter().filter_map(|side| body.position(Bone::Toes(side)));
            feet.ground_point.y = if is_grounded { 0.0 } else { toes.map(|toes| toes.y).fold(ankle_height, f64::min) };
            feet.soles = legs.map(|leg| leg.guess_sole(ankle_height - feet.ground_point.y, &t_pose));
        }
        feet
    }

    /// The height of the lowest point of each sole, left and right.
    pub fn heights(&self, pose: &BodyPose) -> [f64; 2] {
        self.soles.each_ref().map(|sole| sole.iter().map(|contact| contact.height(pose)).fold(f64::INFINITY, f64::min))
    }

    pub fn lowest(&self, pose: &BodyPose) -> f64 {
        let [left, right] = self.heights(pose);
        left.min(right)
    }
}

/// The measurements of a leg in the reference pose.
struct Leg {
    side: Side,
    length: f64,
    ankle: DVec3,
    /// This is the foot, or the lowest bone of a leg that has none.
    last_bone: Bone,
    /// How much of the length lies past that bone's joint.
    beyond_last_bone: f64,
}

impl Leg {
    fn of(body: &Body, side: Side) -> Self {
        let hip = body.position(Bone::UpperLeg(side)).unwrap_or_default();
        let mut leg = Self { side, length: 0.0, ankle: hip, last_bone: Bone::UpperLeg(side), beyond_last_bone: 0.0 };
        for bone in [Bone::UpperLeg(side), Bone::LowerLeg(side)].into_iter().filter(|&bone| body.map.has(bone)) {
            let down_to_floor = DVec3::NEG_Y * leg.ankle.y;
            let span = body.span(bone).unwrap_or(down_to_floor);
            leg.length += span.length();
            leg.ankle += span;
            leg.last_bone = bone;
            leg.beyond_last_bone = span.length();
        }
        if body.map.has(Bone::Foot(side)) {
            leg.last_bone = Bone::Foot(side);
            leg.beyond_last_bone = 0.0;
        }
        leg
    }

    /// A skeleton without a mesh gets a heel, a ball and a tip.
    fn guess_sole(&self, ankle_height: f64, t_pose: &BodyPose) -> Vec<ContactPoint> {
        let on = |bone: Bone, point: DVec3| ContactPoint { bone, offset: point - t_pose[&bone].position };
        let heel = t_pose[&self.last_bone].position + DVec3::NEG_Y * (self.beyond_last_bone + ankle_height);
        if self.last_bone != Bone::Foot(self.side) {
            return vec![on(self.last_bone, heel)];
        }

        let (front_bone, ball) = match t_pose.get(&Bone::Toes(self.side)) {
            Some(toes) => (Bone::Toes(self.side), toes.position.with_y(heel.y)),
            None => (self.last_bone, heel + DVec3::Z * USUAL_FOOT_LENGTH * self.length),
        };
        let tip = ball + (ball - heel) * TOE_LENGTH;
        vec![on(self.last_bone, heel), on(self.last_bone, ball), on(front_bone, tip)]
    }
}

/// The pelvis is midway between the hip joints. Rigs put their `hips` bone anywhere from there to the floor.
pub(super) fn pelvis(pose: &BodyPose) -> DVec3 {
    pose[&Bone::UpperLeg(Side::Left)].position.midpoint(pose[&Bone::UpperLeg(Side::Right)].position)
}
