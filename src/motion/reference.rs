//! The pose in which a skeleton was built. The nodes' own transforms are often just the frame at which it was saved.

use std::cmp::Reverse;

use glam::{DMat4, DVec3};

use super::hierarchy::ancestors;
use super::humanoid::SplitName;
use super::keys::moves;
use super::sample::{LocalPose, inverse, median, origin};
use crate::asset::clip::Clip;
use crate::asset::{Asset, Skin};
use crate::geometry::Bounds;

/// A bind pose is the same skeleton only if its bones are as long, to this share.
const LENGTH_TOLERANCE: f64 = 0.1;
/// Looking for the space of each skin's bind pose costs a pass over its joints for each of these.
const MOST_BIND_SPACES: usize = 16;
/// Scales and places that differ by less than this share are the same.
const ROUNDING: f64 = 1e-3;

/// The skins' bind pose, or else a clip that is named as the reference pose. VRM promises that it is the rest pose.
pub(super) fn stated_pose(asset: &Asset) -> Option<LocalPose> {
    if asset.avatar.is_some() {
        return Some(LocalPose::rest(asset));
    }
    let named_clip = || asset.clips.iter().find(|clip| is_reference_clip(clip));
    bind_pose(asset).or_else(|| Some(LocalPose::sample(asset, named_clip()?, 0.0)))
}

/// Whether it is there only for other tools to retarget by.
pub(super) fn is_reference_clip(clip: &Clip) -> bool {
    SplitName::of(&clip.name).has_any(&["tpose", "apose", "bindpose", "restpose", "targetingpose"]) && !moves(clip)
}

fn bind_pose(asset: &Asset) -> Option<LocalPose> {
    let rest = LocalPose::rest(asset).node_to_file(&asset.nodes);
    let mut pinned: Vec<Option<DMat4>> = vec![None; asset.nodes.len()];
    let mut skins: Vec<(usize, &Skin)> = Vec::new();
    for (holder, node) in asset.nodes.iter().enumerate() {
        skins.extend(node.skin.map(|skin| (holder, &asset.skins[skin])));
    }
    // The more joints a skin has, the surer its space is.
    skins.sort_by_key(|(_, skin)| Reverse(skin.joints.len()));
    for &(holder, skin) in &skins {
        let bound = BoundJoints::of(skin, holder, &rest);
        let is_large = 2 * skin.joints.len() > skins[0].1.joints.len();
        let Some(mesh_to_file) = bound.mesh_to_file(&bind_spaces(asset, skin, holder, &rest), is_large) else {
            continue;
        };
        for &(joint, joint_to_mesh) in &bound.joints {
            pinned[joint].get_or_insert(mesh_to_file * joint_to_mesh);
        }
    }
    let pose = LocalPose::rest(asset).pinned(&asset.nodes, &pinned);

    let bind = pose.node_to_file(&asset.nodes);
    let mut rest_length = 0.0;
    let mut change = 0.0;
    for (index, node) in asset.nodes.iter().enumerate() {
        if let Some(parent) = node.parent.filter(|&parent| pinned[parent].is_some() && pinned[index].is_some()) {
            let length = |matrices: &[DMat4]| origin(matrices[index]).distance(origin(matrices[parent]));
            rest_length += length(&rest);
            change += (length(&bind) - length(&rest)).abs();
        }
    }
    (change < LENGTH_TOLERANCE * rest_length).then_some(pose)
}

/// The mesh-to-file matrices that a skin may have been bound with. Tools put the mesh at the file's origin, at its own
/// node or at the armature.
fn bind_spaces(asset: &Asset, skin: &Skin, holder: usize, rest: &[DMat4]) -> Vec<DMat4> {
    let mut spaces = Vec::new();
    if let Some(joint) = skin.joints.iter().find(|joint| joint.node == holder) {
        spaces.push(rest[holder] * joint.mesh_to_joint);
    }
    spaces.extend([DMat4::IDENTITY, rest[holder]]);

    let top = skin.joints.iter().map(|joint| joint.node).filter(|&node| node != holder).min();
    let above = top.into_iter().flat_map(|top| ancestors(&asset.nodes, top));
    spaces.extend(above.take(MOST_BIND_SPACES - spaces.len()).map(|node| rest[node]));
    spaces
}

/// A skin's joints as it was bound, to be laid over their rest.
struct BoundJoints<'a> {
    /// Each joint's node and its joint-to-mesh matrix.
    joints: Vec<(usize, DMat4)>,
    /// The node-to-file matrix of every node at rest.
    rest: &'a [DMat4],
}

impl<'a> BoundJoints<'a> {
    fn of(skin: &Skin, holder: usize, rest: &'a [DMat4]) -> Self {
        let bones = skin.joints.iter().filter(|joint| joint.node != holder);
        Self { joints: bones.filter_map(|joint| Some((joint.node, inverse(joint.mesh_to_joint)?))).collect(), rest }
    }

    /// Chooses the one of `spaces` that lays the joints nearest their rest.
    ///
    /// The bind matrices of a quantised mesh also hold the scale and the offset that restore it, which are undone here.
    /// Only a skin that `is_large` has enough joints to tell those from a pose.
    fn mesh_to_file(&self, spaces: &[DMat4], is_large: bool) -> Option<DMat4> {
        if self.joints.is_empty() {
            return None;
        }
        let plain = self.nearest(spaces.iter().copied())?;
        let has_rest_scale = (self.scale_to_rest(plain) - 1.0).abs() < ROUNDING;
        if !is_large {
            return has_rest_scale.then_some(plain);
        }

        let fitted = self.nearest(spaces.iter().map(|&space| self.scaled_and_moved_to_rest(space)))?;
        let radius = Bounds::of(self.joints.iter().map(|&(node, _)| origin(self.rest[node]))).radius();
        let tolerance = if has_rest_scale { ROUNDING * radius } else { radius / 2.0 };
        Some(if self.mean_error(fitted) < tolerance { fitted } else { plain })
    }

    fn nearest(&self, spaces: impl Iterator<Item = DMat4>) -> Option<DMat4> {
        spaces.filter(DMat4::is_finite).min_by(|&a, &b| self.mean_error(a).total_cmp(&self.mean_error(b)))
    }

    /// Each joint's position as it was bound, and at rest.
    fn positions(&self, mesh_to_file: DMat4) -> impl Iterator<Item = (DVec3, DVec3)> {
        self.joints.iter().map(move |&(node, matrix)| (origin(mesh_to_file * matrix), origin(self.rest[node])))
    }

    fn mean_error(&self, mesh_to_file: DMat4) -> f64 {
        self.positions(mesh_to_file).map(|(bound, rest)| bound.distance(rest)).sum::<f64>() / self.joints.len() as f64
    }

    /// This takes the median over the joints, as a pose may scale some.
    fn scale_to_rest(&self, mesh_to_file: DMat4) -> f64 {
        let volume_ratio =
            |&(node, matrix): &(usize, DMat4)| self.rest[node].determinant() / (mesh_to_file * matrix).determinant();
        median(self.joints.iter().map(volume_ratio).map(f64::abs)).map_or(1.0, f64::cbrt)
    }

    /// The roots of the two skeletons then lie over each other, and their lowest joints are equally low.
    fn scaled_and_moved_to_rest(&self, mesh_to_file: DMat4) -> DMat4 {
        let scaled = DMat4::from_scale(DVec3::splat(self.scale_to_rest(mesh_to_file))) * mesh_to_file;
        let (top, top_to_mesh) = self.joints.iter().copied().min_by_key(|&(node, _)| node).unwrap_or_default();
        let offset = origin(self.rest[top]) - origin(scaled * top_to_mesh);

        let bound_floor = self.positions(scaled).map(|(bound, _)| bound.y).fold(f64::INFINITY, f64::min);
        let rest_floor = self.positions(scaled).map(|(_, rest)| rest.y).fold(f64::INFINITY, f64::min);
        DMat4::from_translation(offset.with_y(rest_floor - bound_floor)) * scaled
    }
}
