//! How each bone of one humanoid turns to match another, whichever bones either lacks.

use glam::{DQuat, DVec3};

use super::body::{BodyPose, outwards};
use crate::motion::humanoid::{Bone, Finger, Side, SkeletonMap};
use crate::motion::sample::arc;

/// How far each joint of a finger is curled, in degrees, where the clip has no fingers.
const RELAXED_CURL: [f64; Finger::JOINTS] = [15.0, 25.0, 15.0];

/// The turn from the T-pose of one of the bones of `target`. `None` where it just follows its parent.
pub(super) fn turn_of(bone: Bone, target: &SkeletonMap, source: &BodyPose) -> Option<DQuat> {
    let same = source.get(&bone).map(|pose| pose.turn);
    match bone {
        Bone::Spine | Bone::Chest | Bone::UpperChest => Some(spine_turn(bone, target, source)),
        Bone::Neck if same.is_none() => {
            let head = source.get(&Bone::Head)?.turn;
            Some(inherited_turn(bone, source).slerp(head, 0.5))
        }
        // Rigs disagree on their rest, and the face has expressions and gaze to move it.
        Bone::Jaw | Bone::Eye(_) => None,
        Bone::UpperArm(side) if !target.has(Bone::LowerArm(side)) => {
            whole_limb_turn(source, bone, Bone::Hand(side), outwards(side))
        }
        Bone::UpperLeg(side) if !target.has(Bone::LowerLeg(side)) => {
            whole_limb_turn(source, bone, Bone::Foot(side), DVec3::NEG_Y)
        }
        Bone::LowerArm(_) | Bone::Hand(_) | Bone::LowerLeg(_) | Bone::Foot(_) => Some(inherited_turn(bone, source)),
        Bone::Finger(_, Finger::Thumb, _) => same,
        Bone::Finger(side, finger, joint) => Some(finger_turn(side, finger, joint, source)),
        _ => same,
    }
}

/// The bone's turn, or that of the nearest bone above it.
fn inherited_turn(bone: Bone, source: &BodyPose) -> DQuat {
    let nearest = std::iter::once(bone).chain(bone.ancestors()).find_map(|bone| source.get(&bone));
    nearest.map_or(DQuat::IDENTITY, |pose| pose.turn)
}

/// Spreads the source's bend over the target's bones, so that the topmost, which carry the arms, agree.
fn spine_turn(bone: Bone, target: &SkeletonMap, source: &BodyPose) -> DQuat {
    let bones: Vec<Bone> = Bone::SPINE.into_iter().filter(|&bone| target.has(bone)).collect();
    let share = bones.iter().filter(|&&other| other <= bone).count() as f64 / bones.len() as f64;

    let source_bones = std::iter::once(Bone::Hips).chain(Bone::SPINE);
    let turns: Vec<DQuat> = source_bones.filter_map(|bone| Some(source.get(&bone)?.turn)).collect();
    if bones.len() == 1
        && let [_, spine @ .., top] = &turns[..]
    {
        // A torso of one piece leans as the whole spine does.
        let lean: DVec3 = spine.iter().chain([top]).map(|turn| *turn * DVec3::Y).sum();
        return arc(*top * DVec3::Y, lean) * *top;
    }
    let place = share * (turns.len() - 1) as f64;
    turns[place.floor() as usize].slerp(turns[place.ceil() as usize], place.fract())
}

/// A limb of one piece points from the source's first joint to its last.
fn whole_limb_turn(source: &BodyPose, first: Bone, last: Bone, in_t_pose: DVec3) -> Option<DQuat> {
    let first = source.get(&first)?;
    let Some(last) = source.get(&last) else { return Some(first.turn) };
    Some(arc(first.turn * in_t_pose, last.position - first.position) * first.turn)
}

/// A finger that the source lacks moves as its nearest neighbour does.
fn finger_turn(side: Side, finger: Finger, joint: usize, source: &BodyPose) -> DQuat {
    let present = Finger::WITHOUT_THUMB.into_iter().filter(|&other| source.contains_key(&Bone::Finger(side, other, 0)));
    if let Some(nearest) = present.min_by_key(|&other| (other as usize).abs_diff(finger as usize)) {
        return inherited_turn(Bone::Finger(side, nearest, joint), source);
    }
    let curl: f64 = RELAXED_CURL[..=joint].iter().sum();
    inherited_turn(Bone::Hand(side), source) * DQuat::from_rotation_z(-side.sign() * curl.to_radians())
}
