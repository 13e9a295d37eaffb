//! The hips, spine, neck and head: what joins the limbs.

use super::bone::{Bone, Side};
use super::map::SkeletonMap;
use super::survey::Survey;

/// A neck has two bones at most before the head, where no name says otherwise.
const MOST_BONES_ABOVE_CHEST: usize = 3;

pub(super) fn add(survey: &Survey, map: &mut SkeletonMap) {
    let tree = &survey.tree;
    let fork = |bone: fn(Side) -> Bone| tree.common_ancestor(map.node(bone(Side::Left))?, map.node(bone(Side::Right))?);
    let arm_fork = fork(Bone::UpperArm);
    let leg_fork = fork(Bone::UpperLeg);

    let named_head = survey.find(None, &["head"], |node| survey.words[node].ends_with("head")).or(survey.find(
        None,
        &["head"],
        |node| survey.is_joint[node],
    ));
    let head = named_head.or_else(|| top_of_spine(survey)).or_else(|| head_above(survey, map, arm_fork?));
    map.offer(Bone::Head, head);
    let Some(top) = head.or(arm_fork) else { return };
    let Some(hips) = find_hips(survey, leg_fork, top) else { return };
    map.offer(Bone::Hips, Some(hips));

    let mut spine = tree.path(hips, top);
    spine.retain(|&node| Some(node) != head);
    let neck = spine.split_off(neck_start(survey, map, &spine, arm_fork));
    map.offer(Bone::Neck, neck.first().copied());

    // Where the legs and the spine hang on a `Body`, the `Hips` beside the legs belong to neither.
    if spine.len() > 1 && survey.words[spine[0]].has_any(&["hips", "pelvis"]) {
        spine.remove(0);
    }
    if spine.len() > Bone::SPINE.len() {
        spine = vec![spine[0], spine[spine.len() / 2], spine[spine.len() - 1]];
    }
    for (bone, node) in Bone::SPINE.into_iter().zip(spine) {
        map.offer(bone, Some(node));
    }

    let Some(head) = head else { return };
    let is_in_head = |node: usize| tree.is_below(node, head) && survey.asset.nodes[node].mesh.is_none();
    map.offer(Bone::Jaw, survey.find(None, &["jaw"], is_in_head));
    for side in Side::BOTH {
        let is_eye = |node: usize| is_in_head(node) && !survey.words[node].has_any(&["lid", "brow", "lash"]);
        map.offer(Bone::Eye(side), survey.find(Some(side), &["eye"], is_eye));
    }
}

fn find_hips(survey: &Survey, leg_fork: Option<usize>, top: usize) -> Option<usize> {
    let tree = &survey.tree;
    let fork = leg_fork.and_then(|leg_fork| tree.common_ancestor(leg_fork, top));
    let fork = fork.filter(|fork| survey.candidates.contains(fork));
    let Some(fork) = fork else {
        // The legs hang on controls, so the hips are where the spine starts.
        return survey.find(None, &["hips", "pelvis", "spine"], |node| tree.is_below(top, node));
    };
    // 3ds Max hangs the thighs on the first bone of the spine.
    let pelvis = tree.parent(fork).filter(|&parent| survey.words[parent].has("pelvis"));
    Some(pelvis.unwrap_or(fork))
}

/// Rigify numbers its spine right up to the head.
fn top_of_spine(survey: &Survey) -> Option<usize> {
    survey.find(None, &["spine"], |node| survey.words[node].after("spine") == Some("006"))
}

/// Follows the bones that rise from the chest between the arms, until they end or branch.
fn head_above(survey: &Survey, map: &SkeletonMap, chest: usize) -> Option<usize> {
    let tree = &survey.tree;
    let rising_from = |node: usize| -> Vec<usize> {
        let rises = |&child: &usize| {
            let leads_to_limb = map.iter().any(|(_, bone)| tree.is_within(bone, child));
            let is_bone = survey.asset.nodes[child].mesh.is_none() && !survey.words[child].is_helper();
            is_bone && !leads_to_limb && survey.positions[child].y > survey.positions[node].y
        };
        tree.children(node).iter().copied().filter(rises).collect()
    };
    let height = |&node: &usize| survey.positions[node].y;
    let mut head = rising_from(chest).into_iter().max_by(|a, b| height(a).total_cmp(&height(b)))?;
    for _ in 1..MOST_BONES_ABOVE_CHEST {
        let [only] = rising_from(head)[..] else { break };
        head = only;
    }
    Some(head)
}

/// Where the neck starts in the bones between the hips and the head.
fn neck_start(survey: &Survey, map: &SkeletonMap, bones: &[usize], arm_fork: Option<usize>) -> usize {
    if let Some(named) = bones.iter().position(|&node| survey.words[node].has("neck")) {
        return named;
    }
    if let Some(chest) = bones.iter().position(|&node| Some(node) == arm_fork) {
        return chest + 1;
    }
    let Some(arm) = map.node(Bone::UpperArm(Side::Left)) else { return bones.len() };
    bones.iter().take_while(|&&node| survey.positions[node].y <= survey.positions[arm].y).count()
}
