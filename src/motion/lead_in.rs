//! Where a clip's motion starts: after any wait for its first key, and after a calibration pose.

use super::humanoid::{Bone, Side};
use super::keys::first_key_time;
use super::sample::LocalPose;
use super::skeleton::Skeleton;
use crate::asset::clip::{Channel, Clip, Property};
use crate::asset::{Asset, Transform};

/// A calibration pose may be held for this many frames.
const MOST_HELD_FRAMES: usize = 120;
/// A pose is held while no joint turns by this many degrees from one frame to the next.
const HELD: f64 = 0.1;
/// A cut takes one frame, which lasts at most this many seconds.
const LONGEST_FRAME: f64 = 0.11;
/// In a cut some joint turns by at least this many degrees, and this many times as far as in the frames that follow.
const LEAST_CUT: f64 = 20.0;
const CUT_RATIO: f64 = 2.0;
const FRAMES_AFTER_CUT: usize = 3;
/// In a calibration pose, elbows and knees are within this many degrees of straight, or of how the skin was bound.
const STRAIGHT: f64 = 10.0;

/// Returns seconds on the file's clock. `skeleton` is called only for a clip that opens with a cut.
pub(super) fn start_of<'a>(asset: &Asset, clip: &Clip, skeleton: impl FnOnce() -> &'a Skeleton) -> f64 {
    let first_key = first_key_time(clip);
    let start = match end_of_opening_cut(clip) {
        Some(time) if is_calibration_pose(asset, skeleton(), &LocalPose::sample(asset, clip, first_key)) => time,
        _ => first_key,
    };
    if (0.0..clip.duration).contains(&start) { start } else { 0.0 }
}

/// The time of the frame that the clip's first pose jumps to, if it does not move there smoothly.
fn end_of_opening_cut(clip: &Clip) -> Option<f64> {
    let rotations: Vec<&Channel> = clip.channels.iter().filter(|keys| keys.property == Property::Rotation).collect();
    let frames = &rotations.iter().max_by_key(|keys| keys.times.len())?.times;
    let turn_after = |frame: usize| greatest_turn(&rotations, frames[frame].into(), frames[frame + 1].into());

    let candidates = frames.len().saturating_sub(FRAMES_AFTER_CUT + 1).min(MOST_HELD_FRAMES);
    let frame = (0..candidates).find(|&frame| turn_after(frame) > HELD)?;
    let later_turn = (frame + 1..=frame + FRAMES_AFTER_CUT).map(turn_after).fold(0.0, f64::max);

    let is_one_frame = f64::from(frames[frame + 1] - frames[frame]) <= LONGEST_FRAME;
    let is_cut = is_one_frame && turn_after(frame) > LEAST_CUT.max(CUT_RATIO * later_turn);
    is_cut.then_some(frames[frame + 1].into())
}

/// The most degrees by which a joint turns between two times.
fn greatest_turn(rotations: &[&Channel], from: f64, to: f64) -> f64 {
    let rotation_at = |keys: &Channel, time: f64| {
        let mut transform = Transform::default();
        keys.apply(time, &mut transform, &mut []);
        transform.rotation
    };
    let turn = |keys: &&Channel| rotation_at(keys, from).angle_between(rotation_at(keys, to)).to_degrees();
    rotations.iter().map(turn).fold(0.0, f64::max)
}

/// A snappy clip may open with a cut too, but from a stance with some bend in it.
fn is_calibration_pose(asset: &Asset, skeleton: &Skeleton, pose: &LocalPose) -> bool {
    let bend = |pose: &LocalPose, [top, middle, end]: [Bone; 3]| {
        Some(
            skeleton
                .span(asset, pose, top, middle)?
                .angle_between(skeleton.span(asset, pose, middle, end)?)
                .to_degrees(),
        )
    };
    let is_straight = |limb: [Bone; 3]| {
        let Some(posed) = bend(pose, limb) else { return false };
        let is_as_bound = bend(&skeleton.reference, limb).is_some_and(|bound| (posed - bound).abs() < STRAIGHT);
        posed < STRAIGHT || is_as_bound && !asset.skins.is_empty()
    };
    Side::BOTH.into_iter().all(|side| is_straight(Bone::arm(side)) && is_straight(Bone::leg(side)))
}
