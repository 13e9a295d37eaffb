//! A clip's travel over the ground.

use glam::DVec3;

use super::hierarchy::Hierarchy;
use super::sample::{LocalPose, origin};
use crate::asset::Asset;
use crate::geometry::Bounds;

/// A node travels if it ends this far from where it began, as a share of the model's radius.
const NOTICEABLE: f64 = 0.02;

pub(super) struct RootMotion {
    /// The topmost node that carries much of the model, and ends the clip elsewhere than it began.
    root: usize,
    /// The start and the course are in the model's world space.
    start: DVec3,
    course: DVec3,
}

impl RootMotion {
    /// Compares a clip's first and last poses. Returns `None` if the model only sways on the spot.
    pub fn between(asset: &Asset, first: &LocalPose, last: &LocalPose) -> Option<Self> {
        let positions = |pose: &LocalPose| -> Vec<DVec3> {
            pose.node_to_space(&asset.nodes, asset.file_to_world).into_iter().map(origin).collect()
        };
        let starts = positions(first);
        let ends = positions(last);
        let course = |node: usize| (ends[node] - starts[node]).with_y(0.0);
        let noticeable = Bounds::of(starts.iter().copied()).or_unit().radius() * NOTICEABLE;
        let (carried, total) = count_carried(asset);
        let travels = |&node: &usize| {
            let [from, to] = [first, last].map(|pose| origin(pose.node_to_parent[node]));
            // Retargeting leaves rounding errors in the offsets of bones that only turn.
            let is_translated = from.distance(to) > from.length() * 1e-6;
            is_translated && course(node).length() > noticeable && 3 * carried[node] > total
        };

        let tree = Hierarchy::of(&asset.nodes);
        let root = (0..asset.nodes.len()).filter(travels).min_by_key(|&node| tree.depth(node))?;
        Some(Self { root, start: starts[root], course: course(root) })
    }

    /// How far a pose has come. The root's sway to either side of its course is left, or the feet would slide.
    pub fn travel(&self, asset: &Asset, pose: &LocalPose) -> DVec3 {
        let position = origin(asset.file_to_world * pose.one_node_to_file(&asset.nodes, self.root));
        (position - self.start).project_onto(self.course)
    }
}

/// How many meshes and skin joints each node carries, and how many there are in all.
fn count_carried(asset: &Asset) -> (Vec<usize>, usize) {
    let mut carried = vec![0; asset.nodes.len()];
    for (index, node) in asset.nodes.iter().enumerate() {
        if let Some(skin) = node.skin {
            for joint in &asset.skins[skin].joints {
                carried[joint.node] += 1;
            }
        } else if node.mesh.is_some() {
            carried[index] += 1;
        }
    }
    let total = carried.iter().sum();
    for (index, node) in asset.nodes.iter().enumerate().rev() {
        if let Some(parent) = node.parent {
            carried[parent] += carried[index];
        }
    }
    (carried, total)
}
