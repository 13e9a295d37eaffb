//! Where a humanoid meets the floor.

use glam::{DQuat, DVec3};

use super::body::{Body, BodyPose};
use super::soles::contact_points;
use crate::asset::Asset;
use crate::motion::humanoid::{Bone, Side};

/// A figure stands on y = 0 if its ankles are this high, as shares of its legs' length.
const ANKLE_HEIGHTS: std::ops::Range<f64> = -0.05..0.6;
/// From the ankle to the ball of a foot that has no toe bone, as a share of the leg's length.
const USUAL_FOOT_LENGTH: f64 = 0.15;
/// From the ball to the tips of the toes, as a share of the length from the ankle to the ball.
const TOE_LENGTH: f64 = 0.4;

pub(super) struct Feet {
    /// From the hip joint to the ankle.
    pub leg_length: f64,
    /// The height of the soles in the reference pose.
    pub floor: f64,
    /// Whether the reference pose stands on y = 0, and so tells where its clips' floor is. Motion capture's does not.
    pub is_grounded: bool,
    /// The points that can touch the floor, as offsets from a bone in the T-pose.
    soles: Vec<(Bone, DVec3)>,
}

impl Feet {
    pub fn of(asset: &Asset, body: &Body) -> Self {
        let legs = Side::BOTH.map(|side| Leg::of(body, side));
        let leg_length = legs[0].length.midpoint(legs[1].length);
        let ankle_height = legs[0].ankle.y.min(legs[1].ankle.y);
        let is_grounded = ANKLE_HEIGHTS.contains(&(ankle_height / leg_length));
        let mut feet = Self { leg_length, floor: 0.0, is_grounded, soles: Vec::new() };

        let bones = [legs[0].last_bone, legs[1].last_bone, Bone::Toes(Side::Left), Bone::Toes(Side::Right)];
        let measured = contact_points(asset, body, &bones);
        if legs.iter().all(|leg| measured.contains_key(&leg.last_bone)) {
            feet.floor = measured.values().flatten().map(|point| point.y).fold(f64::INFINITY, f64::min);
            for (bone, points) in measured {
                let joint = body.position(bone).unwrap_or_default();
                feet.soles.extend(points.into_iter().map(|point| (bone, body.to_t_pose(bone) * (point - joint))));
            }
            return feet;
        }

        if !is_grounded {
            let toes = Side::BOTH.into_iter().filter_map(|side| body.position(Bone::Toes(side)));
            feet.floor = toes.map(|toes| toes.y).fold(ankle_height, f64::min);
        }
        let t_pose = body.assemble(|_| Some(DQuat::IDENTITY));
        for (side, leg) in Side::BOTH.into_iter().zip(&legs) {
            feet.guess_sole(side, leg, ankle_height - feet.floor, &t_pose);
        }
        feet
    }

    /// A skeleton without a mesh gets a heel, a ball and a tip.
    fn guess_sole(&mut self, side: Side, leg: &Leg, ankle_height: f64, t_pose: &BodyPose) {
        let foot = t_pose[&leg.last_bone].position;
        let heel = foot + DVec3::NEG_Y * (leg.beyond_last_bone + ankle_height);
        self.soles.push((leg.last_bone, heel - foot));
        if leg.last_bone != Bone::Foot(side) {
            return;
        }

        let toes = t_pose.get(&Bone::Toes(side)).map(|toes| toes.position);
        let ball = toes.map_or(heel + DVec3::Z * USUAL_FOOT_LENGTH * self.leg_length, |toes| toes.with_y(heel.y));
        let tip = ball + (ball - heel) * TOE_LENGTH;
        self.soles.push((leg.last_bone, ball - foot));
        self.soles.push(toes.map_or((leg.last_bone, tip - foot), |toes| (Bone::Toes(side), tip - toes)));
    }

    /// The height of the lowest point of each sole, left and right.
    pub fn heights(&self, pose: &BodyPose) -> [f64; 2] {
        Side::BOTH.map(|side| {
            let own = self
                .soles
                .iter()
                .filter(|(bone, _)| bone.ancestors().chain([*bone]).any(|it| it == Bone::UpperLeg(side)));
            own.map(|(bone, offset)| (pose[bone].position + pose[bone].turn * *offset).y).fold(f64::INFINITY, f64::min)
        })
    }

    pub fn lowest(&self, pose: &BodyPose) -> f64 {
        let [left, right] = self.heights(pose);
        left.min(right)
    }
}

/// In the reference pose.
struct Leg {
    length: f64,
    ankle: DVec3,
    /// The foot, or what stands in for it.
    last_bone: Bone,
    /// How much of the length lies past that bone's joint.
    beyond_last_bone: f64,
}

impl Leg {
    fn of(body: &Body, side: Side) -> Self {
        let hip = body.position(Bone::UpperLeg(side)).unwrap_or_default();
        let mut leg = Self { length: 0.0, ankle: hip, last_bone: Bone::UpperLeg(side), beyond_last_bone: 0.0 };
        for bone in [Bone::UpperLeg(side), Bone::LowerLeg(side)].into_iter().filter(|&bone| body.map.has(bone)) {
            let down_to_floor = DVec3::NEG_Y * leg.ankle.y;
            let span = body.span(bone).unwrap_or(down_to_floor);
            leg = Self {
                length: leg.length + span.length(),
                ankle: leg.ankle + span,
                last_bone: bone,
                beyond_last_bone: span.length(),
            };
        }
        if body.map.has(Bone::Foot(side)) {
            leg.last_bone = Bone::Foot(side);
            leg.beyond_last_bone = 0.0;
        }
        leg
    }
}

/// Midway between the hip joints. Rigs put their `hips` bone anywhere from there to the floor.
pub(super) fn pelvis(pose: &BodyPose) -> DVec3 {
    pose[&Bone::UpperLeg(Side::Left)].position.midpoint(pose[&Bone::UpperLeg(Side::Right)].position)
}
