//! Which node is which bone.

use std::collections::BTreeMap;

use super::bone::{Bone, Side};

const LIMB_ROOTS: [Bone; 4] =
    [Bone::UpperArm(Side::Left), Bone::UpperArm(Side::Right), Bone::UpperLeg(Side::Left), Bone::UpperLeg(Side::Right)];

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct SkeletonMap(BTreeMap<Bone, usize>);

impl SkeletonMap {
    pub fn node(&self, bone: Bone) -> Option<usize> {
        self.0.get(&bone).copied()
    }

    pub fn has(&self, bone: Bone) -> bool {
        self.0.contains_key(&bone)
    }

    pub fn uses(&self, node: usize) -> bool {
        self.0.values().any(|&used| used == node)
    }

    /// A bone comes after its parent.
    pub fn iter(&self) -> impl Iterator<Item = (Bone, usize)> {
        self.0.iter().map(|(&bone, &node)| (bone, node))
    }

    /// A node is one bone at most, so the bone that had it loses it.
    pub fn set(&mut self, bone: Bone, node: Option<usize>) {
        self.0.retain(|&other, &mut used| other != bone && Some(used) != node);
        if let Some(node) = node {
            self.0.insert(bone, node);
        }
    }

    /// Does nothing if the node is some bone already.
    pub(super) fn set_if_unused(&mut self, bone: Bone, node: Option<usize>) {
        if node.is_some_and(|node| !self.uses(node)) {
            self.set(bone, node);
        }
    }

    /// The nearest bone above that the map has.
    pub fn parent(&self, bone: Bone) -> Option<Bone> {
        bone.ancestors().find(|&above| self.has(above))
    }

    pub(super) fn has_limbs(&self) -> bool {
        LIMB_ROOTS.iter().all(|&bone| self.has(bone))
    }

    /// The bones without which it is no humanoid.
    pub fn missing(&self) -> Vec<Bone> {
        std::iter::once(Bone::Hips).chain(LIMB_ROOTS).filter(|&bone| !self.has(bone)).collect()
    }
}
