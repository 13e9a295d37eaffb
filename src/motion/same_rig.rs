//! Playing a clip on the rig that it was made for, though another exporter wrote the file.

use std::collections::{HashMap, HashSet};

use glam::{DMat3, DMat4, DVec3};

use super::copies::Copies;
use super::hierarchy::joint_flags;
use super::humanoid::SplitName;
use super::keys::keyed_nodes;
use super::sample::{LocalPose, inverse, median, origin};
use super::skeleton::Skeleton;
use crate::asset::clip::Property;
use crate::asset::{Asset, Node};

/// Two joints are at one place if they are this near, as a share of the skeleton's size.
const PLACE_TOLERANCE: f64 = 0.01;
/// Two bones are the same if their ends are this near, as a share of their length.
const BONE_TOLERANCE: f64 = 0.03;
/// The share of bones that must be the same. The hips and the controls move, so theirs are not.
const SAME_BONES: f64 = 0.75;

/// An asset in its reference pose.
pub(super) struct ReferenceRig<'a> {
    asset: &'a Asset,
    copies: &'a Copies,
    node_to_world: Vec<DMat4>,
}

impl<'a> ReferenceRig<'a> {
    pub fn new(asset: &'a Asset, skeleton: &'a Skeleton) -> Self {
        let node_to_world = skeleton.reference.node_to_space(&asset.nodes, asset.file_to_world);
        Self { asset, copies: &skeleton.copies, node_to_world }
    }

    /// Each node's name. A copy of a joint has none, as it follows its original.
    fn names(&self) -> Vec<&str> {
        let nodes = self.asset.nodes.iter().enumerate();
        nodes.map(|(index, node)| if self.copies.has(index) { "" } else { node.name.as_str() }).collect()
    }

    fn position(&self, node: usize) -> DVec3 {
        origin(self.node_to_world[node])
    }

    /// The way from one node to another, along the first's axes but in the world's units.
    fn offset(&self, from: usize, to: usize) -> DVec3 {
        let axes = DMat3::from_mat4(self.node_to_world[from]);
        let offset = self.position(to) - self.position(from);
        DVec3::from_array([axes.x_axis, axes.y_axis, axes.z_axis].map(|axis| axis.normalize_or_zero().dot(offset)))
    }
}

/// A node of the target and a node of the source that have the same name.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub target: usize,
    pub source: usize,
}

pub(super) struct NameBinding {
    /// Whether the two skeletons have one shape. If not, this binding is a last resort.
    pub is_same_rig: bool,
    /// The names of the moving nodes that the target lacks.
    pub unplaced: Vec<String>,
    places_enough: bool,
    source_file_to_target_file: DMat4,
    /// Each pair comes with the matrix from the target node's space to the source node's.
    driven: Vec<(Pair, DMat4)>,
}

impl NameBinding {
    pub fn new(target: &ReferenceRig, source: &ReferenceRig) -> Self {
        let all_pairs = pair_by_name(&target.names(), &source.names());
        let is_animated = without_copies(keyed_nodes(source.asset, Property::moves_node), source.copies);
        let is_moved = source.asset.with_descendants(is_animated.clone());
        let is_joint = without_copies(joint_flags(target.asset), target.copies);
        let mut pairs = all_pairs.clone();
        pairs.retain(|pair| is_moved[pair.source] && target.asset.nodes[pair.target].skin.is_none());

        let placed: HashSet<usize> = all_pairs.iter().map(|pair| pair.source).collect();
        let unplaced = (0..is_animated.len()).filter(|node| is_animated[*node] && !placed.contains(node));
        let unplaced: Vec<String> = unplaced.map(|node| source.asset.nodes[node].name.clone()).collect();
        let joints: Vec<Pair> = all_pairs.iter().copied().filter(|pair| is_joint[pair.target]).collect();
        let places_most_of_clip = 2 * unplaced.len() <= count(&is_animated);
        let covers_most_of_target = 2 * joints.len() > count(&is_joint);

        let compared = if joints.is_empty() { &pairs } else { &joints };
        let bones = bones_between(&target.asset.nodes, compared);
        let scale = scale_between(target, source, &bones);
        let (overlay, stands_alike) = best_overlay(target, source, compared, scale);
        let shares_axes = !stands_alike && has_same_bones(target, source, &bones, scale);
        let source_to_target = if shares_axes { DMat4::from_scale(DVec3::splat(scale)) } else { overlay };

        let mut driven = Vec::new();
        for pair in pairs {
            let Some(world_to_source) = inverse(source_to_target * source.node_to_world[pair.source]) else {
                continue;
            };
            // ReferenceRig alike, the nodes differ by a fixed change of axes. Sharing axes, they differ only in
            // their units.
            let mut target_to_source = world_to_source * target.node_to_world[pair.target];
            if shares_axes && (joints.is_empty() || is_joint[pair.target]) {
                target_to_source = DMat4::from_scale(DVec3::splat(target_to_source.determinant().abs().cbrt()));
            }
            driven.push((pair, target_to_source));
        }
        Self {
            is_same_rig: stands_alike || shares_axes,
            unplaced,
            places_enough: places_most_of_clip || covers_most_of_target,
            source_file_to_target_file: target.asset.file_to_world.inverse()
                * source_to_target
                * source.asset.file_to_world,
            driven,
        }
    }

    pub fn fits(&self) -> bool {
        self.places_enough && !self.driven.is_empty()
    }

    pub fn pose(&self, target: &Asset, source_node_to_file: &[DMat4]) -> LocalPose {
        let mut pinned = vec![None; target.nodes.len()];
        for &(pair, target_to_source) in &self.driven {
            pinned[pair.target] =
                Some(self.source_file_to_target_file * source_node_to_file[pair.source] * target_to_source);
        }
        LocalPose::rest(target).pinned(&target.nodes, &pinned)
    }
}

fn count(flags: &[bool]) -> usize {
    flags.iter().filter(|&&flag| flag).count()
}

fn without_copies(flags: Vec<bool>, copies: &Copies) -> Vec<bool> {
    flags.into_iter().enumerate().map(|(node, flag)| flag && !copies.has(node)).collect()
}

/// Names match whatever their namespace, case and punctuation. So do `Hero_Hips` and `Hips`, if that matches more.
pub(super) fn pair_by_name(targets: &[&str], sources: &[&str]) -> Vec<Pair> {
    const LONGEST_PREFIX: usize = 2;
    let mut best = Vec::new();
    let keys_by_prefix = |names: &[&str]| -> Vec<Vec<String>> {
        let words: Vec<SplitName> = names.iter().map(|name| SplitName::of(name)).collect();
        (0..=LONGEST_PREFIX).map(|prefix| words.iter().map(|words| key(words, prefix)).collect()).collect()
    };
    let source_keys = keys_by_prefix(sources);
    for target_keys in keys_by_prefix(targets) {
        for source_keys in &source_keys {
            let pairs = pair_keys(&target_keys, source_keys);
            if pairs.len() > best.len() {
                best = pairs;
            }
        }
    }
    best
}

/// A name without its first `prefix` words. A side is no prefix, and a number alone is no name.
fn key(words: &SplitName, prefix: usize) -> String {
    let drops_side = words.iter().take(prefix).any(|word| matches!(word, "l" | "r" | "left" | "right"));
    let key: String = words.iter().skip(prefix).collect();
    let is_name = key.chars().filter(|letter| letter.is_alphabetic()).count() > 2;
    if prefix == 0 || is_name && !drops_side { key } else { words.iter().collect() }
}

/// Nodes that share a name are paired in their order.
fn pair_keys(target_keys: &[String], source_keys: &[String]) -> Vec<Pair> {
    let mut unpaired: HashMap<&str, Vec<usize>> = HashMap::new();
    for (source, key) in source_keys.iter().enumerate().rev().filter(|(_, key)| !key.is_empty()) {
        unpaired.entry(key).or_default().push(source);
    }
    let mut pairs = Vec::new();
    for (target, key) in target_keys.iter().enumerate() {
        if let Some(source) = unpaired.get_mut(key.as_str()).and_then(Vec::pop) {
            pairs.push(Pair { target, source });
        }
    }
    pairs
}

/// Each pair whose parent in the target is paired too, after that parent.
fn bones_between(targets: &[Node], pairs: &[Pair]) -> Vec<[Pair; 2]> {
    let by_target: HashMap<usize, Pair> = pairs.iter().map(|&pair| (pair.target, pair)).collect();
    pairs.iter().filter_map(|&pair| Some([*by_target.get(&targets[pair.target].parent?)?, pair])).collect()
}

/// How many times longer the target's bones are: the median, as a file's stated unit is often wrong.
fn scale_between(target: &ReferenceRig, source: &ReferenceRig, bones: &[[Pair; 2]]) -> f64 {
    let ratio = |[from, to]: &[Pair; 2]| {
        target.offset(from.target, to.target).length() / source.offset(from.source, to.source).length()
    };
    median(bones.iter().map(ratio).filter(|ratio| ratio.is_normal())).unwrap_or(1.0)
}

fn has_same_bones(target: &ReferenceRig, source: &ReferenceRig, bones: &[[Pair; 2]], scale: f64) -> bool {
    let is_same = |[from, to]: &&[Pair; 2]| {
        let offset = target.offset(from.target, to.target);
        offset.distance(source.offset(from.source, to.source) * scale) <= BONE_TOLERANCE * offset.length()
    };
    bones.iter().filter(is_same).count() as f64 > SAME_BONES * bones.len() as f64
}

/// Lays the source over the target, turned by whichever quarter turns fit best, and says if every joint then agrees.
fn best_overlay(target: &ReferenceRig, source: &ReferenceRig, pairs: &[Pair], scale: f64) -> (DMat4, bool) {
    let count = pairs.len().max(1) as f64;
    let target_centre = pairs.iter().map(|pair| target.position(pair.target)).sum::<DVec3>() / count;
    let source_centre = pairs.iter().map(|pair| source.position(pair.source)).sum::<DVec3>() / count;
    let size = pairs.iter().map(|pair| target.position(pair.target).distance(target_centre)).fold(0.0, f64::max);
    let overlay = |turn: DMat3| {
        DMat4::from_translation(target_centre)
            * DMat4::from_mat3(turn * scale)
            * DMat4::from_translation(-source_centre)
    };
    let fits = |overlay: &DMat4| {
        let miss =
            |pair: &Pair| overlay.transform_point3(source.position(pair.source)).distance(target.position(pair.target));
        pairs.len() < 2 || pairs.iter().all(|pair| miss(pair) <= PLACE_TOLERANCE * size)
    };
    match quarter_turns().into_iter().map(overlay).find(fits) {
        Some(overlay) => (overlay, true),
        None => (overlay(DMat3::IDENTITY), false),
    }
}

/// The 24 rotations that take axes to axes, the identity first.
fn quarter_turns() -> Vec<DMat3> {
    let directions = [DVec3::X, DVec3::Y, DVec3::Z, DVec3::NEG_X, DVec3::NEG_Y, DVec3::NEG_Z];
    let mut turns = Vec::new();
    for x in directions {
        for y in directions.into_iter().filter(|y| y.dot(x) == 0.0) {
            turns.push(DMat3::from_cols(x, y, x.cross(y)));
        }
    }
    turns
}
