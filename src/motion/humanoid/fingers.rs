//! Fingers by what their bones are called.

use super::bone::{Bone, Finger, Side};
use super::candidates::Candidates;
use super::map::SkeletonMap;
use super::split_name::SplitName;

/// Bones inside the palm, which bear their fingers' names.
const METACARPAL: [&str; 5] = ["metacarpal", "carpal", "palm", "middlehand", "fingerbase"];

pub(super) fn add(candidates: &Candidates, map: &mut SkeletonMap) {
    for side in Side::BOTH {
        let Some(hand) = map.node(Bone::Hand(side)) else { continue };
        let forearm = map.node(Bone::LowerArm(side)).unwrap_or(hand);
        let is_in_arm = |node: usize| candidates.tree.is_below(node, forearm) || candidates.tree.is_below(node, hand);
        let mut bones: Vec<usize> = candidates.nodes.iter().copied().filter(|&node| is_in_arm(node)).collect();
        bones.retain(|&node| candidates.asset.nodes[node].mesh.is_none() && !map.uses(node));
        bones.sort_by_key(|&node| candidates.tree.depth(node));

        for finger in Finger::ALL {
            let mut chain: Vec<usize> = Vec::new();
            for &node in bones.iter().filter(|&&node| finger_of(&candidates.names[node]) == Some(finger)) {
                if chain.last().is_none_or(|&last| candidates.tree.is_below(node, last)) {
                    chain.push(node);
                }
            }
            if is_placeholder(candidates, hand, &chain) {
                continue;
            }
            // A thumb of two bones has the two that show, and none in the palm.
            let first_joint = usize::from(finger == Finger::Thumb && chain.len() == 2);
            for (joint, &node) in (first_joint..Finger::JOINTS).zip(&chain) {
                map.set_if_unused(Bone::Finger(side, finger, joint), Some(node));
            }
        }
    }
}

/// Motion capture often has one bone for a finger that it did not record, at the wrist or on a bone that is.
fn is_placeholder(candidates: &Candidates, hand: usize, chain: &[usize]) -> bool {
    let [only] = *chain else { return false };
    let parent = candidates.tree.parent(only).filter(|&parent| parent != hand);
    candidates.distance(hand, parent.unwrap_or(only)) == 0.0
}

fn finger_of(words: &SplitName) -> Option<Finger> {
    if words.has("thumb") {
        return Some(Finger::Thumb);
    }
    if words.has_any(&METACARPAL) {
        return None;
    }
    // 3ds Max: `Finger0` is the thumb, and `Finger12` the index finger's last joint.
    if words.has("bip")
        && let Some(number) = words.after("finger")
    {
        let digit = number.chars().next()?.to_digit(10)?;
        return Finger::ALL.get(digit as usize).copied();
    }
    let names: [(&[&str], Finger); 5] = [
        (&["index"], Finger::Index),
        (&["middle", "mid"], Finger::Middle),
        (&["ring"], Finger::Ring),
        (&["little", "pinky", "pinkie"], Finger::Little),
        // A mitten has one chain for all its fingers.
        (&["finger", "fingers"], Finger::Middle),
    ];
    names.into_iter().find(|(terms, _)| words.has_any(terms)).map(|(_, finger)| finger)
}
