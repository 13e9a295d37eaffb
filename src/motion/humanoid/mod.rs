//! Finding the human figure in a tree of nodes.

mod bone;
mod by_name;
mod by_shape;
mod fingers;
mod map;
mod survey;
mod trunk;
mod words;

pub(crate) use bone::{Bone, Finger, Side};
pub(crate) use map::SkeletonMap;
pub(super) use words::Words;

use glam::DVec3;

use crate::asset::Asset;
use survey::Survey;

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

    let mut survey = Survey::of(asset, positions);
    survey.candidates.retain(|&node| !is_copy(node));
    let mut map = by_name::jointed_limbs(&survey);
    if !map.has_limbs() {
        map = by_shape::limbs(&survey).or_else(|| by_name::one_piece_limbs(&survey)).unwrap_or(map);
    }
    trunk::add(&survey, &mut map);
    fingers::add(&survey, &mut map);
    map
}
