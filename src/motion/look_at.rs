//! Turning the eyes, or the head of a character whose eyes cannot move.

use glam::{DMat4, DQuat, DVec3};

use super::humanoid::{Bone, Side};
use super::sample::LocalPose;
use super::skeleton::Skeleton;
use crate::asset::Asset;
use crate::asset::secondary::{GazeRange, LookAtRig};

/// How many degrees a head turns to the side, and up or down.
const MOST_HEAD_YAW: f64 = 50.0;
const MOST_HEAD_PITCH: f64 = 30.0;
const EXPRESSIONS: [&str; 4] = ["lookLeft", "lookRight", "lookDown", "lookUp"];

/// A direction relative to the head, in degrees.
#[derive(Clone, Copy)]
pub(super) struct Gaze {
    /// A positive yaw looks to the character's left.
    yaw: f64,
    /// A positive pitch looks down.
    pitch: f64,
}

impl Gaze {
    /// The direction is in a space that has +Z ahead and +Y up.
    pub fn along(direction: DVec3) -> Self {
        let yaw = direction.x.atan2(direction.z);
        let pitch = (-direction.y).atan2(direction.x.hypot(direction.z));
        Self { yaw: yaw.to_degrees(), pitch: pitch.to_degrees() }
    }

    fn rotation(self) -> DQuat {
        DQuat::from_rotation_y(self.yaw.to_radians()) * DQuat::from_rotation_x(self.pitch.to_radians())
    }
}

pub(super) struct PosedHead<'a> {
    asset: &'a Asset,
    skeleton: &'a Skeleton,
    node: usize,
    /// Face space has its origin between the eyes, +Z ahead and +Y up.
    file_to_face: DMat4,
}

impl<'a> PosedHead<'a> {
    pub fn of(asset: &'a Asset, skeleton: &'a Skeleton, pose: &LocalPose) -> Option<Self> {
        let node = skeleton.map.node(Bone::Head)?;
        let between_eyes = asset.secondary.look_at.map_or(DVec3::ZERO, |look_at| look_at.offset);
        let eyes = skeleton.bone_to_body(asset, pose, Bone::Head)?.transform_point3(between_eyes);
        let face_to_body = DMat4::from_rotation_translation(skeleton.turn_of(asset, pose, Bone::Head)?, eyes);
        let file_to_face = face_to_body.inverse() * skeleton.file_to_body_or_world(asset);
        Some(Self { asset, skeleton, node, file_to_face })
    }

    /// Looks at a point of the file's space.
    pub fn look_at(&self, point: DVec3, pose: &mut LocalPose, expressions: &mut [f32]) {
        let gaze = Gaze::along(self.file_to_face.transform_point3(point));
        if self.moving_eyes().is_some() {
            return self.turn_eyes(gaze, pose, expressions);
        }
        // Once the point is behind it, the head comes back, so that it never snaps from one side to the other.
        let reach = ((180.0 - gaze.yaw.abs()) / 90.0).min(1.0);
        let yaw = gaze.yaw.clamp(-MOST_HEAD_YAW, MOST_HEAD_YAW) * reach;
        let pitch = gaze.pitch.clamp(-MOST_HEAD_PITCH, MOST_HEAD_PITCH) * reach;
        pose.turn(&self.asset.nodes, self.node, self.file_to_face, Gaze { yaw, pitch }.rotation());
    }

    pub fn turn_eyes(&self, gaze: Gaze, pose: &mut LocalPose, expressions: &mut [f32]) {
        let Some(look_at) = self.moving_eyes() else { return };
        if look_at.uses_expressions {
            let weights = [
                follow(look_at.outer, gaze.yaw),
                follow(look_at.outer, -gaze.yaw),
                follow(look_at.down, gaze.pitch),
                follow(look_at.up, -gaze.pitch),
            ];
            for (name, weight) in EXPRESSIONS.into_iter().zip(weights) {
                if let Some(expression) = self.expression(name) {
                    expressions[expression] = weight.min(1.0) as f32;
                }
            }
            return;
        }
        let pitch = follow(look_at.down, gaze.pitch) - follow(look_at.up, -gaze.pitch);
        for side in Side::BOTH {
            let Some(eye) = self.skeleton.map.node(Bone::Eye(side)) else { continue };
            let outwards = gaze.yaw * side.sign();
            let yaw = (follow(look_at.outer, outwards) - follow(look_at.inner, -outwards)) * side.sign();
            pose.turn(&self.asset.nodes, eye, self.file_to_face, Gaze { yaw, pitch }.rotation());
        }
    }

    /// The avatar's look-at, if it has what that moves. Exporters write one for every avatar.
    fn moving_eyes(&self) -> Option<LookAtRig> {
        let look_at = self.asset.secondary.look_at?;
        let has_means = if look_at.uses_expressions {
            EXPRESSIONS.iter().any(|name| self.expression(name).is_some())
        } else {
            Side::BOTH.iter().any(|&side| self.skeleton.map.has(Bone::Eye(side)))
        };
        has_means.then_some(look_at)
    }

    /// Finds the expression of that name, if it changes anything.
    fn expression(&self, name: &str) -> Option<usize> {
        let expressions = &self.asset.avatar.as_ref()?.expressions;
        expressions.iter().position(|expression| expression.name == name && expression.is_bound())
    }
}

/// How far the eyes follow `degrees` of gaze; not at all if those are negative.
fn follow(range: GazeRange, degrees: f64) -> f64 {
    if degrees <= 0.0 {
        return 0.0;
    }
    (degrees / range.input).min(1.0) * range.output
}
