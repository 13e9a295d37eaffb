//! Telling a figure's left from its right by where its feet point, for rigs that have the names on the wrong sides.

use glam::{DMat4, DVec3};

use super::humanoid::{Bone, Side, SkeletonMap};
use super::sample::origin;
use super::vertices::{bones_above, visit_vertices};
use crate::asset::Asset;

/// A foot points clearly one way if it reaches this share of its length further that way than the other.
const CLEAR: f64 = 0.25;

/// Swaps the sides of whichever of the legs, arms and eyes are named wrongly. Returns whether any were.
pub(super) fn correct(asset: &Asset, map: &mut SkeletonMap, node_to_world: &[DMat4]) -> bool {
    let figure = NamedFigure { asset, map, node_to_world };
    let Some(named_left) = figure.leftwards(Bone::UpperLeg) else { return false };
    let left = match Side::BOTH.map(|side| figure.reach_ahead(side, named_left).unwrap_or(0.0)) {
        [left, right] if left.min(right) > CLEAR => named_left,
        [left, right] if left.max(right) < -CLEAR => -named_left,
        _ => return false,
    };

    let mut corrected = SkeletonMap::default();
    for (bone, node) in map.iter() {
        let first_of_limb = match bone {
            Bone::Eye(_) => Bone::Eye,
            Bone::UpperLeg(_) | Bone::LowerLeg(_) | Bone::Foot(_) | Bone::Toes(_) => Bone::UpperLeg,
            _ => Bone::UpperArm,
        };
        let is_swapped = figure.leftwards(first_of_limb).is_some_and(|named| named.dot(left) < 0.0);
        corrected.set(if is_swapped { bone.mirrored() } else { bone }, Some(node));
    }
    std::mem::replace(map, corrected) != *map
}

struct NamedFigure<'a> {
    asset: &'a Asset,
    map: &'a SkeletonMap,
    node_to_world: &'a [DMat4],
}

impl NamedFigure<'_> {
    fn position(&self, bone: Bone) -> Option<DVec3> {
        Some(origin(self.node_to_world[self.map.node(bone)?]))
    }

    /// The direction from the bone that is named as the right one to the left one.
    fn leftwards(&self, bone: fn(Side) -> Bone) -> Option<DVec3> {
        (self.position(bone(Side::Left))? - self.position(bone(Side::Right))?).try_normalize()
    }

    /// Returns 1 for a foot that lies wholly ahead of its shin, and -1 for one wholly behind it.
    fn reach_ahead(&self, side: Side, left: DVec3) -> Option<f64> {
        let foot = self.map.node(Bone::Foot(side))?;
        let ankle = origin(self.node_to_world[foot]);
        let ahead = left.cross(self.position(Bone::LowerLeg(side))? - ankle).try_normalize()?;
        let towards = |point: DVec3| (point - ankle).normalize_or_zero().dot(ahead);

        // Toes that confirm the names spare a visit to every vertex.
        let by_toes = self.position(Bone::Toes(side)).map(towards);
        if by_toes.is_some_and(|reach| reach > CLEAR) {
            return by_toes;
        }
        let by_end_marker = || {
            let marker = self.asset.nodes.iter().position(|node| node.parent == Some(foot))?;
            self.asset.meshes.is_empty().then(|| towards(origin(self.node_to_world[marker])))
        };
        self.reach_of_mesh(side, ankle, ahead).or(by_toes).or_else(by_end_marker)
    }

    fn reach_of_mesh(&self, side: Side, ankle: DVec3, ahead: DVec3) -> Option<f64> {
        let mut front: f64 = 0.0;
        let mut back: f64 = 0.0;
        let bone_of = bones_above(self.asset, self.map, &[Bone::Foot(side)]);
        visit_vertices(self.asset, self.node_to_world, &bone_of, |_, point| {
            front = front.max((point - ankle).dot(ahead));
            back = back.max((ankle - point).dot(ahead));
        });
        (front + back > 0.0).then(|| (front - back) / (front + back))
    }
}
