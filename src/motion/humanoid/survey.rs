//! What is known of each node before any is given a bone.

use glam::DVec3;

use super::bone::Side;
use super::words::Words;
use crate::asset::Asset;
use crate::motion::hierarchy::Hierarchy;

pub(super) struct Survey<'a> {
    pub asset: &'a Asset,
    pub tree: Hierarchy<'a>,
    pub words: Vec<Words>,
    /// In the world, standing.
    pub positions: &'a [DVec3],
    pub is_joint: Vec<bool>,
    /// The nodes that may be bones, likeliest first: joints before other nodes, meshes last, and then by depth.
    pub candidates: Vec<usize>,
}

impl<'a> Survey<'a> {
    pub fn of(asset: &'a Asset, positions: &'a [DVec3]) -> Self {
        let tree = Hierarchy::of(&asset.nodes);
        let words: Vec<Words> = asset.nodes.iter().map(|node| Words::of(&node.name)).collect();
        let is_joint = crate::motion::reference::joint_flags(asset);

        // Rigify exports its controls too, under the same names. Only the `DEF-` bones move the skin.
        let is_rigify = words.iter().any(|words| words.has("def") && words.has("thigh"));
        let may_be_bone = |&node: &usize| {
            let deforms = !is_rigify || words[node].has("def");
            deforms && !words[node].is_helper() && asset.nodes[node].skin.is_none()
        };
        let mut candidates: Vec<usize> = (0..asset.nodes.len()).filter(may_be_bone).collect();
        candidates.sort_by_key(|&node| (asset.nodes[node].mesh.is_some(), !is_joint[node], tree.depth(node)));
        Self { asset, tree, words, positions, is_joint, candidates }
    }

    /// The likeliest node of that side that has one of `terms` and passes `accepts`. An earlier term wins.
    pub fn find(&self, side: Option<Side>, terms: &[&str], accepts: impl Fn(usize) -> bool) -> Option<usize> {
        terms.iter().find_map(|term| {
            let fits = |&node: &usize| self.words[node].side() == side && self.words[node].has(term) && accepts(node);
            self.candidates.iter().copied().find(fits)
        })
    }

    pub fn distance(&self, from: usize, to: usize) -> f64 {
        self.positions[from].distance(self.positions[to])
    }
}
