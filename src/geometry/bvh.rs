//! A bounding volume hierarchy, for finding the pairs of things whose boxes overlap.

use std::ops::ControlFlow;

use glam::{Affine3A, Mat3A, Vec3A};

const MOST_IN_A_LEAF: usize = 4;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Aabb {
    pub min: Vec3A,
    pub max: Vec3A,
}

impl Aabb {
    pub const EMPTY: Self = Self { min: Vec3A::INFINITY, max: Vec3A::NEG_INFINITY };

    pub fn of_triangle([a, b, c]: [Vec3A; 3]) -> Self {
        Self { min: a.min(b).min(c), max: a.max(b).max(c) }
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        (self.min.cmple(other.max) & other.min.cmple(self.max)).all()
    }

    pub fn transformed(&self, matrix: &Affine3A) -> Self {
        let centre = matrix.transform_point3a(self.min.midpoint(self.max));
        let half_extents = Mat3A::abs(&matrix.matrix3) * ((self.max - self.min) / 2.0);
        Self { min: centre - half_extents, max: centre + half_extents }
    }

    pub fn diagonal_squared(&self) -> f32 {
        self.min.distance_squared(self.max)
    }
}

/// Which items lie in which node. The boxes are kept apart, so that one tree serves every pose of a mesh.
pub(crate) struct Tree {
    /// A node's first child comes straight after it.
    nodes: Vec<TreeNode>,
    items: Vec<u32>,
}

#[derive(Clone, Copy)]
enum TreeNode {
    Branch { second_child: u32 },
    Leaf { first: u32, count: u8 },
}

/// A tree with a box for each node.
#[derive(Clone, Copy)]
pub(crate) struct Bvh<'a> {
    pub tree: &'a Tree,
    pub boxes: &'a [Aabb],
}

impl Tree {
    /// Halves the items along the longest axis of their centres, again and again.
    pub fn new(centres: impl Iterator<Item = Vec3A>) -> Self {
        let mut items: Vec<([f32; 3], u32)> = centres.map(|centre| centre.to_array()).zip(0..).collect();
        let mut nodes = Vec::with_capacity(items.len());
        add_nodes(&mut items, 0, &mut nodes);
        Self { nodes, items: items.into_iter().map(|(_, item)| item).collect() }
    }

    /// Returns a box for each node. The first box holds everything.
    pub fn fit(&self, box_of_item: impl Fn(u32) -> Aabb) -> Vec<Aabb> {
        let mut boxes = vec![Aabb::EMPTY; self.nodes.len()];
        for (index, &node) in self.nodes.iter().enumerate().rev() {
            boxes[index] = match node {
                TreeNode::Branch { second_child } => boxes[index + 1].union(boxes[second_child as usize]),
                TreeNode::Leaf { .. } => {
                    self.items_of(node).iter().map(|&item| box_of_item(item)).fold(Aabb::EMPTY, Aabb::union)
                }
            };
        }
        boxes
    }

    fn items_of(&self, node: TreeNode) -> &[u32] {
        match node {
            TreeNode::Leaf { first, count } => &self.items[first as usize..][..usize::from(count)],
            TreeNode::Branch { .. } => &[],
        }
    }
}

fn add_nodes(items: &mut [([f32; 3], u32)], first: usize, nodes: &mut Vec<TreeNode>) {
    if items.len() <= MOST_IN_A_LEAF {
        nodes.push(TreeNode::Leaf { first: first as u32, count: items.len() as u8 });
        return;
    }
    let mut around = Aabb::EMPTY;
    for &(centre, _) in items.iter() {
        around = around.union(Aabb { min: centre.into(), max: centre.into() });
    }
    let axis = (around.max - around.min).max_position();
    // Whole leaves on one side keep the leaves full.
    let half = (items.len() / 2).next_multiple_of(MOST_IN_A_LEAF);
    items.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));

    let own = nodes.len();
    nodes.push(TreeNode::Branch { second_child: 0 });
    add_nodes(&mut items[..half], first, nodes);
    nodes[own] = TreeNode::Branch { second_child: nodes.len() as u32 };
    add_nodes(&mut items[half..], first + half, nodes);
}

impl Bvh<'_> {
    /// Visits the items of each two leaves that overlap, and of each leaf with itself, as the same slice twice.
    pub fn visit_own_pairs(self, mut visit: impl FnMut(&[u32], &[u32]) -> ControlFlow<()>) -> ControlFlow<()> {
        let mut stack = Vec::new();
        for (index, &node) in self.tree.nodes.iter().enumerate() {
            match node {
                TreeNode::Branch { second_child } => {
                    stack.push([index + 1, second_child as usize]);
                    self.descend(self, |own| *own, &mut stack, &mut visit)?;
                }
                TreeNode::Leaf { .. } => visit(self.tree.items_of(node), self.tree.items_of(node))?,
            }
        }
        ControlFlow::Continue(())
    }

    /// Visits the items of each leaf that overlaps a box.
    pub fn visit_overlapping(self, wanted: &Aabb, visit: &mut impl FnMut(u32) -> ControlFlow<()>) -> ControlFlow<()> {
        self.visit_below(0, wanted, visit)
    }

    fn visit_below(
        self,
        index: usize,
        wanted: &Aabb,
        visit: &mut impl FnMut(u32) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        if !self.boxes[index].overlaps(wanted) {
            return ControlFlow::Continue(());
        }
        match self.tree.nodes[index] {
            TreeNode::Branch { second_child } => {
                self.visit_below(index + 1, wanted, visit)?;
                self.visit_below(second_child as usize, wanted, visit)
            }
            leaf => self.tree.items_of(leaf).iter().try_for_each(|&item| visit(item)),
        }
    }

    /// Visits the items of each leaf of this and leaf of `other` that overlap.
    pub fn visit_pairs_with(
        self,
        other: Self,
        other_to_own: &Affine3A,
        mut visit: impl FnMut(&[u32], &[u32]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.descend(other, |theirs| theirs.transformed(other_to_own), &mut vec![[0, 0]], &mut visit)
    }

    fn descend(
        self,
        other: Self,
        place: impl Fn(&Aabb) -> Aabb,
        stack: &mut Vec<[usize; 2]>,
        visit: &mut impl FnMut(&[u32], &[u32]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        while let Some([ours, theirs]) = stack.pop() {
            let our_box = &self.boxes[ours];
            let their_box = place(&other.boxes[theirs]);
            if !our_box.overlaps(&their_box) {
                continue;
            }
            let is_ours_larger = our_box.diagonal_squared() > their_box.diagonal_squared();
            match (self.tree.nodes[ours], other.tree.nodes[theirs], is_ours_larger) {
                (TreeNode::Branch { second_child }, TreeNode::Leaf { .. }, _)
                | (TreeNode::Branch { second_child }, _, true) => {
                    stack.extend([[ours + 1, theirs], [second_child as usize, theirs]]);
                }
                (_, TreeNode::Branch { second_child }, _) => {
                    stack.extend([[ours, theirs + 1], [ours, second_child as usize]]);
                }
                (our_leaf, their_leaf, _) => visit(self.tree.items_of(our_leaf), other.tree.items_of(their_leaf))?,
            }
        }
        ControlFlow::Continue(())
    }
}

/// Visits each two items of a pair of leaves, once.
pub(crate) fn each_pair(first: &[u32], second: &[u32], mut visit: impl FnMut(u32, u32)) {
    let is_one_leaf = std::ptr::eq(first, second);
    for (index, &ours) in first.iter().enumerate() {
        let others = if is_one_leaf { &second[index + 1..] } else { second };
        for &theirs in others {
            visit(ours, theirs);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_the_pairs_that_trying_all_finds() {
        let place = |index: u32| (Vec3A::new(0.7548, 0.5698, 0.4142) * index as f32).fract();
        let boxes: Vec<Aabb> = (0..301).map(|index| Aabb { min: place(index), max: place(index) + 0.13 }).collect();
        let overlap = |a: u32, b: u32| boxes[a as usize].overlaps(&boxes[b as usize]);
        let all = (0..301).flat_map(|a| (a + 1..301).map(move |b| (a, b)));
        let expected: Vec<_> = all.filter(|&(a, b)| overlap(a, b)).collect();

        let tree = Tree::new(boxes.iter().map(|each| each.min));
        let mut found = Vec::new();
        let _ = Bvh { tree: &tree, boxes: &tree.fit(|item| boxes[item as usize]) }.visit_own_pairs(|first, second| {
            each_pair(first, second, |a, b| found.push((a.min(b), a.max(b))));
            ControlFlow::Continue(())
        });
        found.retain(|&(a, b)| overlap(a, b));
        found.sort_unstable();
        assert!(expected.len() > 100);
        assert_eq!(found, expected);
    }
}
