//! The hips, spine, neck and head: what joins the limbs.

use super::bone::{Bone, Side};
use super::by_shape::extreme;
use super::candidates::Candidates;
use super::map::SkeletonMap;

/// A neck has two bones at most before the head, where no name says otherwise.
const MOST_BONES_ABOVE_CHEST: usize = 3;

pub(super) fn add(candidates: &Candidates, map: &mut SkeletonMap) {
    let tree = &candidates.tree;
    let fork = |bone: fn(Side) -> Bone| tree.common_ancestor(map.node(bone(Side::Left))?, map.node(bone(Side::Right))?);
    let arm_fork = fork(Bone::UpperArm);
    let leg_fork = fork(Bone::UpperLeg);

    let head = named_head(candidates, arm_fork).or_else(|| head_above(candidates, map, arm_fork?));
    map.set_if_unused(Bone::Head, head);
    let Some(top) = head.or(arm_fork) else { return };
    let Some(hips) = find_hips(candidates, leg_fork, top) else { return };
    map.set_if_unused(Bone::Hips, Some(hips));

    let mut spine = tree.path(hips, top);
    spine.retain(|&node| Some(node) != head);
    let neck = spine.split_off(neck_start(candidates, map, &spine, arm_fork));
    map.set_if_unused(Bone::Neck, neck.first().copied());

    // Where the legs and the spine hang on a `Body`, the `Hips` beside the legs belong to neither.
    if spine.len() > 1 && candidates.names[spine[0]].has_any(&["hips", "pelvis"]) {
        spine.remove(0);
    }
    if spine.len() > Bone::SPINE.len() {
        spine = vec![spine[0], spine[spine.len() / 2], spine[spine.len() - 1]];
    }
    for (bone, node) in Bone::SPINE.into_iter().zip(spine) {
        map.set_if_unused(bone, Some(node));
    }

    let Some(head) = head else { return };
    let is_in_head = |node: usize| tree.is_below(node, head) && candidates.asset.nodes[node].mesh.is_none();
    map.set_if_unused(Bone::Jaw, candidates.find(None, &["jaw"], is_in_head));
    for side in Side::BOTH {
        let is_eye = |node: usize| is_in_head(node) && !candidates.names[node].has_any(&["lid", "brow", "lash"]);
        map.set_if_unused(Bone::Eye(side), candidates.find(Some(side), &["eye"], is_eye));
    }
}

fn find_hips(candidates: &Candidates, leg_fork: Option<usize>, top: usize) -> Option<usize> {
    let tree = &candidates.tree;
    let fork = leg_fork.and_then(|leg_fork| tree.common_ancestor(leg_fork, top));
    let fork = fork.filter(|fork| candidates.nodes.contains(fork));
    let Some(fork) = fork else {
        // The legs hang on controls, so the hips are where the spine starts.
        return candidates.find(None, &["hips", "pelvis", "spine"], |node| tree.is_below(top, node));
    };
    // 3ds Max hangs the thighs on the first bone of the spine.
    let pelvis = tree.parent(fork).filter(|&parent| candidates.names[parent].has("pelvis"));
    Some(pelvis.unwrap_or(fork))
}

fn named_head(candidates: &Candidates, arm_fork: Option<usize>) -> Option<usize> {
    let names = &candidates.names;
    // A file of clips may keep the node of a mesh called `Head`, empty, beside the skeleton.
    let on_chest = candidates.find(None, &["head"], |node| {
        let is_bone = candidates.asset.nodes[node].mesh.is_none() && names[node].ends_with("head");
        is_bone && arm_fork.is_some_and(|chest| candidates.tree.is_below(node, chest))
    });
    let by_last_word = candidates.find(None, &["head"], |node| names[node].ends_with("head"));
    let by_any_word = candidates.find(None, &["head"], |node| candidates.is_joint[node]);
    // Rigify numbers its spine right up to the head.
    let top_of_spine = candidates.find(None, &["spine"], |node| names[node].after("spine") == Some("006"));
    on_chest.or(by_last_word).or(by_any_word).or(top_of_spine)
}

/// Follows the bones that rise from the chest between the arms, until they end or branch.
fn head_above(candidates: &Candidates, map: &SkeletonMap, chest: usize) -> Option<usize> {
    let tree = &candidates.tree;
    let rising_from = |node: usize| -> Vec<usize> {
        let rises = |&child: &usize| {
            let leads_to_limb = map.iter().any(|(_, bone)| tree.is_within(bone, child));
            let is_bone = candidates.asset.nodes[child].mesh.is_none() && !candidates.names[child].is_helper();
            is_bone && !leads_to_limb && candidates.positions[child].y > candidates.positions[node].y
        };
        tree.children(node).iter().copied().filter(rises).collect()
    };
    let mut head = extreme(&rising_from(chest), |node| candidates.positions[node].y)?;
    for _ in 1..MOST_BONES_ABOVE_CHEST {
        let [only] = rising_from(head)[..] else { break };
        head = only;
    }
    Some(head)
}

/// Where the neck starts in the bones between the hips and the head.
fn neck_start(candidates: &Candidates, map: &SkeletonMap, bones: &[usize], arm_fork: Option<usize>) -> usize {
    if let Some(named) = bones.iter().position(|&node| candidates.names[node].has("neck")) {
        return named;
    }
    if let Some(chest) = bones.iter().position(|&node| Some(node) == arm_fork) {
        return chest + 1;
    }
    let Some(arm) = map.node(Bone::UpperArm(Side::Left)) else { return bones.len() };
    bones.iter().take_while(|&&node| candidates.positions[node].y <= candidates.positions[arm].y).count()
}
