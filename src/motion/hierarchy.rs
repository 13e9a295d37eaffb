//! Questions about a tree of nodes.

use crate::asset::{Asset, Node};

pub(super) struct Hierarchy<'a> {
    nodes: &'a [Node],
    children: Vec<Vec<usize>>,
    depths: Vec<usize>,
    /// Each node's place in a depth-first walk, in which its descendants follow it directly.
    places: Vec<usize>,
    /// A subtree's size counts its top node.
    subtree_sizes: Vec<usize>,
}

impl<'a> Hierarchy<'a> {
    pub fn of(nodes: &'a [Node]) -> Self {
        let mut subtree_sizes = vec![1; nodes.len()];
        for (index, node) in nodes.iter().enumerate().rev() {
            if let Some(parent) = node.parent {
                subtree_sizes[parent] += subtree_sizes[index];
            }
        }

        let mut children = vec![Vec::new(); nodes.len()];
        let mut depths = vec![0; nodes.len()];
        let mut places = vec![0; nodes.len()];
        let mut next_child_places = vec![0; nodes.len()];
        let mut next_root_place = 0;
        for (index, node) in nodes.iter().enumerate() {
            let mut next_place = &mut next_root_place;
            if let Some(parent) = node.parent {
                children[parent].push(index);
                depths[index] = depths[parent] + 1;
                next_place = &mut next_child_places[parent];
            }
            places[index] = *next_place;
            *next_place += subtree_sizes[index];
            next_child_places[index] = places[index] + 1;
        }
        Self { nodes, children, depths, places, subtree_sizes }
    }

    pub fn parent(&self, node: usize) -> Option<usize> {
        self.nodes[node].parent
    }

    pub fn children(&self, node: usize) -> &[usize] {
        &self.children[node]
    }

    pub fn depth(&self, node: usize) -> usize {
        self.depths[node]
    }

    pub fn ancestors(&self, node: usize) -> impl Iterator<Item = usize> {
        ancestors(self.nodes, node)
    }

    /// Whether `node` is `top` or one of its descendants.
    pub fn is_within(&self, node: usize, top: usize) -> bool {
        (self.places[top]..self.places[top] + self.subtree_sizes[top]).contains(&self.places[node])
    }

    pub fn is_below(&self, node: usize, top: usize) -> bool {
        node != top && self.is_within(node, top)
    }

    /// The deepest node that both are within.
    pub fn common_ancestor(&self, first: usize, second: usize) -> Option<usize> {
        std::iter::once(first).chain(self.ancestors(first)).find(|&top| self.is_within(second, top))
    }

    /// The nodes from just below `top` down to `bottom`, which is the last.
    pub fn path(&self, top: usize, bottom: usize) -> Vec<usize> {
        let upwards = std::iter::once(bottom).chain(self.ancestors(bottom));
        let mut path: Vec<usize> = upwards.take_while(|&node| !self.is_within(top, node)).collect();
        path.reverse();
        path
    }
}

/// The nodes above one, from its parent up to the root.
pub(super) fn ancestors(nodes: &[Node], node: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(nodes[node].parent, |&above| nodes[above].parent)
}

/// Flags each node that a skin has as a joint.
pub(super) fn joint_flags(asset: &Asset) -> Vec<bool> {
    let mut is_joint = vec![false; asset.nodes.len()];
    for joint in asset.skins.iter().flat_map(|skin| &skin.joints) {
        is_joint[joint.node] = asset.nodes[joint.node].skin.is_none();
    }
    is_joint
}
