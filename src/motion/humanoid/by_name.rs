//! Arms and legs by what their bones are called.
//!
//! The forearm and the shin come first, since only their names mean the same in every family: a `Shoulder` may be the
//! clavicle or the upper arm, and a `Leg` the thigh or the shin.

use super::bone::{Bone, Side};
use super::candidates::Candidates;
use super::map::SkeletonMap;

const CLAVICLE: [&str; 3] = ["clavicle", "collar", "shoulder"];
const UPPER_ARM: [&str; 5] = ["upperarm", "uparm", "arm", "shldr", "humerus"];
const FOREARM: [&str; 6] = ["forearm", "lowerarm", "lowarm", "armlower", "radius", "elbow"];
const HAND: [&str; 2] = ["hand", "wrist"];
const THIGH: [&str; 5] = ["thigh", "upperleg", "upleg", "legupper", "femur"];
const SHIN: [&str; 7] = ["shin", "calf", "lowerleg", "lowleg", "leglower", "tibia", "knee"];
const FOOT: [&str; 2] = ["ankle", "foot"];
const TOES: [&str; 4] = ["toe", "toes", "ball", "foot"];

pub(super) fn jointed_limbs(candidates: &Candidates) -> SkeletonMap {
    let mut map = SkeletonMap::default();
    for side in Side::BOTH {
        add_arm(candidates, side, &mut map);
        add_leg(candidates, side, &mut map);
    }
    map
}

/// Limbs without elbows or knees, as blocky characters have.
pub(super) fn one_piece_limbs(candidates: &Candidates) -> Option<SkeletonMap> {
    let mut map = SkeletonMap::default();
    for side in Side::BOTH {
        map.set_if_unused(Bone::UpperArm(side), candidates.find(Some(side), &["arm"], |_| true));
        map.set_if_unused(Bone::UpperLeg(side), candidates.find(Some(side), &["leg"], |_| true));
    }
    map.has_limbs().then_some(map)
}

fn add_arm(candidates: &Candidates, side: Side, map: &mut SkeletonMap) {
    let tree = &candidates.tree;
    let Some(forearm) = candidates.find(Some(side), &FOREARM, |_| true) else { return };
    let Some(upper_arm) = bone_above(candidates, side, forearm, &UPPER_ARM) else { return };
    map.set_if_unused(Bone::LowerArm(side), Some(forearm));
    map.set_if_unused(Bone::UpperArm(side), Some(upper_arm));

    let clavicle = candidates.find(Some(side), &CLAVICLE, |node| !tree.is_within(node, upper_arm));
    map.set_if_unused(Bone::Shoulder(side), clavicle);

    // A palm that hangs on the forearm is the hand, whatever the bones beyond it are called.
    let palm = candidates.find(Some(side), &["palm"], |node| tree.parent(node) == Some(forearm));
    let hand = candidates.find(Some(side), &HAND, |node| tree.is_below(node, forearm));
    let loose_hand = || candidates.find(Some(side), &HAND, |node| candidates.is_joint[node]);
    map.set_if_unused(Bone::Hand(side), palm.or(hand).or_else(loose_hand));
}

fn add_leg(candidates: &Candidates, side: Side, map: &mut SkeletonMap) {
    let tree = &candidates.tree;
    let leg_below_thigh = || {
        let thigh = candidates.find(Some(side), &THIGH, |_| true)?;
        candidates
            .find(Some(side), &["leg"], |node| tree.is_below(node, thigh) && !candidates.names[node].has_any(&THIGH))
    };
    let Some(shin) = candidates.find(Some(side), &SHIN, |_| true).or_else(leg_below_thigh) else { return };
    map.set_if_unused(Bone::LowerLeg(side), Some(shin));
    map.set_if_unused(Bone::UpperLeg(side), bone_above(candidates, side, shin, &THIGH));

    // A foot that is its leg's IK target hangs on the root.
    let foot = candidates.find(Some(side), &FOOT, |node| tree.is_below(node, shin));
    let Some(foot) = foot.or_else(|| candidates.find(Some(side), &FOOT, |_| true)) else { return };
    map.set_if_unused(Bone::Foot(side), Some(foot));

    let is_bone_of_foot = |node: usize| tree.is_below(node, foot) && candidates.asset.nodes[node].mesh.is_none();
    map.set_if_unused(Bone::Toes(side), candidates.find(Some(side), &TOES, is_bone_of_foot));
}

/// The ancestor with one of those names, or else the nearest that is no helper.
fn bone_above(candidates: &Candidates, side: Side, below: usize, terms: &[&str]) -> Option<usize> {
    let named = candidates.find(Some(side), terms, |node| candidates.tree.is_below(below, node));
    named.or_else(|| candidates.tree.ancestors(below).find(|&node| !candidates.names[node].is_helper()))
}
