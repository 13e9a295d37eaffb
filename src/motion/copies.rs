//! Copies of a skeleton. Clothes often come on an armature of their own, which must move as the body's does.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use glam::{DMat4, DVec3};

use super::hierarchy::joint_flags;
use super::humanoid::SplitName;
use super::sample::{LocalPose, inverse, origin};
use crate::asset::Asset;
use crate::geometry::Bounds;

/// A joint lies on its original if they are this near, as a share of the radius of the original's armature.
const TOLERANCE: f64 = 0.1;
/// How many words may have been put before a name, and after it, as in `Coat_Hips` and `Hips.001`.
const AFFIXES: [(usize, usize); 5] = [(0, 0), (0, 1), (1, 0), (0, 2), (2, 0)];
/// The armature with the most of these joints is the body's, since clothes often leave them out.
const EXTREMITIES: [&str; 8] = ["head", "neck", "hand", "wrist", "thumb", "foot", "ankle", "toe"];
/// A file with more armatures holds a crowd. Comparing them all would take too long.
const MOST_ARMATURES: usize = 256;
const MOST_COMPARED: usize = 4;

#[derive(Clone)]
pub(super) struct Copies {
    /// This maps each copy to its original, and to the matrix from the copy's space to the original's.
    originals: BTreeMap<usize, (usize, DMat4)>,
}

/// A joint that hangs on no other, and all the joints below it.
struct Armature {
    joints: Vec<(usize, SplitName)>,
    bounds: Bounds,
}

impl Copies {
    /// `node_to_file` is the reference pose.
    pub fn of(asset: &Asset, node_to_file: &[DMat4]) -> Self {
        let positions: Vec<DVec3> = node_to_file.iter().copied().map(origin).collect();
        let mut originals = BTreeMap::new();
        let mut bodies: Vec<Armature> = Vec::new();
        for armature in armatures(asset, &positions) {
            let mut near = bodies.iter().filter(|body| body.reaches(&armature)).take(MOST_COMPARED);
            let Some(pairs) = near.find_map(|body| armature.pair_with(body, &positions)) else {
                bodies.push(armature);
                continue;
            };
            for (copy, original) in pairs {
                if let Some(file_to_original) = inverse(node_to_file[original]) {
                    originals.insert(copy, (original, file_to_original * node_to_file[copy]));
                }
            }
        }
        Self { originals }
    }

    pub fn is_empty(&self) -> bool {
        self.originals.is_empty()
    }

    pub fn has(&self, node: usize) -> bool {
        self.originals.contains_key(&node)
    }

    /// Moves each copy as its original has moved.
    pub fn follow(&self, asset: &Asset, pose: &mut LocalPose) {
        let node_to_file = pose.node_to_file(&asset.nodes);
        let mut pinned = vec![None; asset.nodes.len()];
        for (&copy, &(original, copy_to_original)) in &self.originals {
            pinned[copy] = Some(node_to_file[original] * copy_to_original);
        }
        *pose = pose.clone().pinned(&asset.nodes, &pinned);
    }
}

/// The likeliest to be a body's comes first.
fn armatures(asset: &Asset, positions: &[DVec3]) -> Vec<Armature> {
    let is_joint = joint_flags(asset);
    let mut armatures: Vec<Armature> = Vec::new();
    let mut armature_of: Vec<Option<usize>> = Vec::with_capacity(asset.nodes.len());
    for (index, node) in asset.nodes.iter().enumerate() {
        armature_of.push(node.parent.and_then(|parent| armature_of[parent]));
        if !is_joint[index] {
            continue;
        }
        let armature = *armature_of[index].get_or_insert(armatures.len());
        if armature == armatures.len() {
            armatures.push(Armature { joints: Vec::new(), bounds: Bounds::EMPTY });
        }
        armatures[armature].joints.push((index, SplitName::of(&node.name)));
        armatures[armature].bounds.include(positions[index]);
    }
    if armatures.len() > MOST_ARMATURES {
        return Vec::new();
    }

    let stated_hips = asset.avatar.as_ref().and_then(|avatar| avatar.bones.get("hips"));
    armatures.sort_by_cached_key(|armature| {
        let has_stated_hips = armature.joints.iter().any(|(node, _)| Some(node) == stated_hips);
        let extremities = armature.joints.iter().filter(|(_, words)| words.has_any(&EXTREMITIES)).count();
        // Tools lengthen the names of whichever armature came later.
        let name_length = asset.nodes[armature.joints[0].0].name.len();
        (Reverse((has_stated_hips, extremities)), name_length)
    });
    armatures
}

impl Armature {
    fn tolerance(&self) -> f64 {
        TOLERANCE * self.bounds.radius()
    }

    fn reaches(&self, other: &Self) -> bool {
        let gap = (other.bounds.min - self.bounds.max).max(self.bounds.min - other.bounds.max);
        gap.max_element() <= self.tolerance()
    }

    /// Each joint with its namesake in `body`. `None` unless most joints of the smaller armature lie on theirs.
    fn pair_with(&self, body: &Self, positions: &[DVec3]) -> Option<Vec<(usize, usize)>> {
        let distance = |joint: usize, original: usize| positions[joint].distance(positions[original]);
        let mut best = Vec::new();
        let mut most_near = self.joints.len().min(body.joints.len()) / 2;
        for body_affixes in AFFIXES {
            let originals = body.joints_by_name(body_affixes);
            for affixes in AFFIXES {
                let mut pairs = Vec::new();
                for (joint, words) in &self.joints {
                    let namesakes = originals.get(&without(affixes, words)).into_iter().flatten().take(MOST_COMPARED);
                    let nearest = namesakes.min_by(|&&a, &&b| distance(*joint, a).total_cmp(&distance(*joint, b)));
                    pairs.extend(nearest.map(|&original| (*joint, original)));
                }

                let near = pairs.iter().filter(|&&(joint, original)| distance(joint, original) <= body.tolerance());
                let near_count = near.count();
                // One joint may match by chance once words are left out, as the roots of two strands of hair do.
                let is_telling = near_count > 2 || affixes == (0, 0) && body_affixes == (0, 0);
                if near_count > most_near && is_telling {
                    most_near = near_count;
                    best = pairs;
                }
            }
        }
        (!best.is_empty()).then_some(best)
    }

    fn joints_by_name(&self, affixes: (usize, usize)) -> HashMap<String, Vec<usize>> {
        let mut joints: HashMap<String, Vec<usize>> = HashMap::new();
        for (joint, words) in &self.joints {
            joints.entry(without(affixes, words)).or_default().push(*joint);
        }
        joints.remove("");
        joints
    }
}

/// A name without so many words at its start and at its end.
fn without((before, after): (usize, usize), words: &SplitName) -> String {
    let end = words.iter().count().saturating_sub(after);
    words.iter().take(end).skip(before).collect()
}
