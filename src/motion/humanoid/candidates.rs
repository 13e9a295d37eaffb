//! The nodes that may be bones, and what is known of each.

use glam::DVec3;

use super::bone::Side;
use super::split_name::SplitName;
use crate::asset::Asset;
use crate::motion::hierarchy::{Hierarchy, joint_flags};

pub(super) struct Candidates<'a> {
    /// The likeliest come first: joints before other nodes, meshes last, and otherwise the nearer to the root.
    pub nodes: Vec<usize>,
    pub asset: &'a Asset,
    pub tree: Hierarchy<'a>,
    /// This and the lists below have an entry for every node of the asset.
    pub names: Vec<SplitName>,
    /// Where each node is in the world while the figure stands.
    pub positions: &'a [DVec3],
    pub is_joint: Vec<bool>,
}

impl<'a> Candidates<'a> {
    pub fn of(asset: &'a Asset, positions: &'a [DVec3]) -> Self {
        let tree = Hierarchy::of(&asset.nodes);
        let names: Vec<SplitName> = asset.nodes.iter().map(|node| SplitName::of(&node.name)).collect();
        let is_joint = joint_flags(asset);

        // Rigify exports its controls too, under the same names. Only the `DEF-` bones move the skin.
        let is_rigify = names.iter().any(|name| name.has("def") && name.has("thigh"));
        let may_be_bone = |&node: &usize| {
            let deforms = !is_rigify || names[node].has("def");
            deforms && !names[node].is_helper() && asset.nodes[node].skin.is_none()
        };
        let mut nodes: Vec<usize> = (0..asset.nodes.len()).filter(may_be_bone).collect();
        nodes.sort_by_key(|&node| (asset.nodes[node].mesh.is_some(), !is_joint[node], tree.depth(node)));
        Self { nodes, asset, tree, names, positions, is_joint }
    }

    /// The likeliest node of that side that has one of `terms` and passes `accepts`. An earlier term wins.
    pub fn find(&self, side: Option<Side>, terms: &[&str], accepts: impl Fn(usize) -> bool) -> Option<usize> {
        terms.iter().find_map(|term| {
            let fits = |&node: &usize| self.names[node].side() == side && self.names[node].has(term) && accepts(node);
            self.nodes.iter().copied().find(fits)
        })
    }

    pub fn distance(&self, from: usize, to: usize) -> f64 {
        self.positions[from].distance(self.positions[to])
    }
}
