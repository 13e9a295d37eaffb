//! Finding the human figure in a tree of nodes.

mod bone;
mod by_name;
mod by_shape;
mod candidates;
mod fingers;
mod map;
mod split_name;
mod trunk;

pub(crate) use bone::{Bone, Finger, Side};
pub(crate) use map::SkeletonMap;
pub(super) use split_name::SplitName;

use glam::DVec3;

use crate::asset::Asset;
use candidates::Candidates;

/// The file's own map if it is VRM, else what names and shape tell. It may lack any bone.
///
/// `positions` has each node's place in the world, in a standing pose. A node that `is_copy` is no bone.
pub(super) fn find_map(asset: &Asset, positions: &[DVec3], is_copy: impl Fn(usize) -> bool) -> SkeletonMap {
    if let Some(avatar) = asset.avatar.as_ref().filter(|avatar| !avatar.bones.is_empty()) {
        let mut map = SkeletonMap::default();
        for bone in Bone::all() {
            map.set(bone, avatar.bones.get(&bone.name()).copied());
        }
        return map;
    }

    let mut candidates = Candidates::of(asset, positions);
    candidates.nodes.retain(|&node| !is_copy(node));
    let mut map = by_name::jointed_limbs(&candidates);
    if !map.has_limbs() {
        map = by_shape::limbs(&candidates).or_else(|| by_name::one_piece_limbs(&candidates)).unwrap_or(map);
    }
    trunk::add(&candidates, &mut map);
    fingers::add(&candidates, &mut map);
    map
}
