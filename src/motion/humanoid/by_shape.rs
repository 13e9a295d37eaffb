//! Arms and legs by where the joints are, for skeletons whose names say too little.

use super::bone::{Bone, Side};
use super::candidates::Candidates;
use super::map::SkeletonMap;

/// The two sides of a body differ in length by less than this share.
const SYMMETRY: f64 = 0.2;

/// The legs end lowest, and the arms farthest to each side. The figure stands along Y, and faces along Z.
pub(super) fn limbs(candidates: &Candidates) -> Option<SkeletonMap> {
    let is_bare_skeleton = candidates.asset.meshes.is_empty();
    let joints: Vec<usize> =
        candidates.nodes.iter().copied().filter(|&node| is_bare_skeleton || candidates.is_joint[node]).collect();
    let x = |node: usize| candidates.positions[node].x;
    let y = |node: usize| candidates.positions[node].y;

    let [least_x, most_x] = [extreme(&joints, |node| -x(node))?, extreme(&joints, x)?].map(x);
    let middle = least_x.midpoint(most_x);
    let margin = (most_x - least_x) / 100.0;
    let lowest_on = |side: Side| {
        let on_side: Vec<usize> =
            joints.iter().copied().filter(|&node| (x(node) - middle) * side.sign() > margin).collect();
        extreme(&on_side, |node| -y(node))
    };
    let legs = branches(candidates, [lowest_on(Side::Left)?, lowest_on(Side::Right)?])?;

    let is_in_leg = |node: usize| legs.iter().any(|leg| candidates.tree.is_within(node, leg[0]));
    let above: Vec<usize> = joints.iter().copied().filter(|&node| !is_in_leg(node)).collect();
    let arms = branches(candidates, [extreme(&above, x)?, extreme(&above, |node| -x(node))?])?;

    let is_turned_round = faces_backwards(candidates, &legs[0]);
    let mut map = SkeletonMap::default();
    for (index, side) in Side::BOTH.into_iter().enumerate() {
        let side = if is_turned_round { side.opposite() } else { side };
        let start = add_limb(candidates, &arms[index], &Bone::arm(side), &mut map)?;
        map.set_if_unused(Bone::Shoulder(side), arms[index][..start].last().copied());

        let leg = [Bone::UpperLeg(side), Bone::LowerLeg(side), Bone::Foot(side), Bone::Toes(side)];
        add_limb(candidates, &legs[index], &leg, &mut map)?;
    }
    is_symmetric(candidates, &map).then_some(map)
}

pub(super) fn extreme(nodes: &[usize], measure: impl Fn(usize) -> f64) -> Option<usize> {
    nodes.iter().copied().max_by(|&a, &b| measure(a).total_cmp(&measure(b)))
}

/// The paths to two tips, from where they part.
fn branches(candidates: &Candidates, tips: [usize; 2]) -> Option<[Vec<usize>; 2]> {
    let fork = candidates.tree.common_ancestor(tips[0], tips[1])?;
    let paths = tips.map(|tip| candidates.tree.path(fork, tip));
    paths.iter().all(|path| path.len() >= 3).then_some(paths)
}

/// The names tell, if they have sides. Otherwise the toes point forwards.
fn faces_backwards(candidates: &Candidates, leg_at_positive_x: &[usize]) -> bool {
    if let Some(side) = leg_at_positive_x.iter().find_map(|&node| candidates.names[node].side()) {
        return side == Side::Right;
    }
    let [_, _, .., ankle, toes] = *leg_at_positive_x else { return false };
    candidates.positions[toes].z < candidates.positions[ankle].z
}

/// A limb's two long bones are the longest pair in its path. Returns where in the path they start.
fn add_limb(candidates: &Candidates, path: &[usize], bones: &[Bone], map: &mut SkeletonMap) -> Option<usize> {
    let length = |index: usize| candidates.distance(path[index], path[index + 1]);
    let starts: Vec<usize> = (0..path.len() - 2).collect();
    let start = extreme(&starts, |start| length(start) * length(start + 1))?;
    for (&bone, &node) in bones.iter().zip(&path[start..]) {
        map.set_if_unused(bone, Some(node));
    }
    Some(start)
}

fn is_symmetric(candidates: &Candidates, map: &SkeletonMap) -> bool {
    let length = |bone: Bone| Some(candidates.distance(map.node(bone)?, map.node(bone.parent()?)?));
    [Bone::LowerArm, Bone::Hand, Bone::LowerLeg, Bone::Foot].into_iter().all(|bone| {
        match (length(bone(Side::Left)), length(bone(Side::Right))) {
            (Some(left), Some(right)) => (left - right).abs() < SYMMETRY * left,
            _ => false,
        }
    })
}
