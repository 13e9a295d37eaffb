//! Where a clip takes place: its floor, and the spot at which it starts.

use glam::{DQuat, DVec3};

use super::body::{Body, BodyPose};
use super::feet::{Feet, pelvis};
use crate::asset::Asset;
use crate::asset::clip::Clip;
use crate::motion::humanoid::{Bone, Side};
use crate::motion::sample::{LocalPose, arc};

/// How many instants of a clip are looked at to find its floor.
const SAMPLES: usize = 120;
/// A foot is planted for at least this share of a clip.
const PLANTED_SHARE: f64 = 0.3;
/// Feet that seem to tilt by more degrees than this are not standing, so nothing is learnt from them.
const MOST_TILT: f64 = 40.0;

pub(crate) struct Floor {
    /// The point of the floor that becomes the one below the target's reference pose.
    pub(super) origin: DVec3,
    /// These turns make the left and the right foot level when it is planted.
    foot_levelling: [DQuat; 2],
}

impl Floor {
    /// A skeleton that was built standing on y = 0 has its floor there. Any other's is found from where its feet go.
    pub(super) fn of(body: &Body, feet: &Feet, asset: &Asset, clip: &Clip, start: f64) -> Self {
        let mut floor = Self { origin: feet.ground_point, foot_levelling: [DQuat::IDENTITY; 2] };
        if feet.is_grounded {
            return floor;
        }
        let pose_at = |sample: usize| {
            let time = start + (clip.duration - start) * sample as f64 / (SAMPLES - 1) as f64;
            body.measure(&LocalPose::sample(asset, clip, time).node_to_file(&asset.nodes))
        };
        let mut poses: Vec<BodyPose> = (0..SAMPLES).map(pose_at).collect();
        if !feet.are_flat {
            floor.foot_levelling = Side::BOTH.map(|side| levelling(&poses, Bone::Foot(side)));
        }
        for pose in &mut poses {
            floor.level_feet(pose);
        }

        let mut heights: Vec<f64> = poses.iter().map(|pose| feet.lowest(pose)).collect();
        heights.sort_by(f64::total_cmp);
        floor.origin = pelvis(&poses[0]).with_y(heights[planted_samples() / 2]);
        floor
    }

    pub(super) fn level_feet(&self, pose: &mut BodyPose) {
        for (side, levelling) in Side::BOTH.into_iter().zip(self.foot_levelling) {
            for bone in [Bone::Foot(side), Bone::Toes(side)] {
                if let Some(bone) = pose.get_mut(&bone) {
                    bone.turn *= levelling;
                }
            }
        }
    }
}

fn planted_samples() -> usize {
    (SAMPLES as f64 * PLANTED_SHARE) as usize
}

/// A foot is flat when its ankle is lowest. This finds which way is then up in the foot's own space.
fn levelling(poses: &[BodyPose], foot: Bone) -> DQuat {
    let mut feet: Vec<_> = poses.iter().filter_map(|pose| pose.get(&foot)).collect();
    feet.sort_by(|a, b| a.position.y.total_cmp(&b.position.y));
    let up: DVec3 = feet.iter().take(planted_samples()).map(|foot| foot.turn.inverse() * DVec3::Y).sum();
    let levelling = arc(DVec3::Y, up);
    if levelling.angle_between(DQuat::IDENTITY) < MOST_TILT.to_radians() { levelling } else { DQuat::IDENTITY }
}
