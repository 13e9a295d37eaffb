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
    /// In the model's world space.
    start: DVec3,
    course: DVec3,
}

impl RootMotion {
    /// From a clip's first and last poses. `None` if it only sways on the spot.
    pub fn between(asset: &Asset, first: &LocalPose, last: &LocalPose) -> Option<Self> {
        let [starts, ends] = [first, last].map(|pose| {
            let node_to_file = pose.node_to_file(&asset.nodes);
            node_to_file.into_iter().map(|matrix| origin(asset.file_to_world * matrix)).collect::<Vec<_>>()
        });
        let course = |node: usize| (ends[node] - starts[node]).with_y(0.0);
        let noticeable = Bounds::of(starts.iter().copied()).or_unit().radius() * NOTICEABLE;
        let (loads, whole_load) = loads(asset);
        let travels = |&node: &usize| {
            let [from, to] = [first, last].map(|pose| origin(pose.node_to_parent[node]));
            // Retargeting leaves rounding errors in the offsets of bones that only turn.
            let is_translated = from.distance(to) > from.length() * 1e-6;
            is_translated && course(node).length() > noticeable && 3 * loads[node] > whole_load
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
fn loads(asset: &Asset) -> (Vec<usize>, usize) {
    let mut loads = vec![0; asset.nodes.len()];
    for (index, node) in asset.nodes.iter().enumerate() {
        match node.skin {
            Some(skin) => asset.skins[skin].joints.iter().for_each(|joint| loads[joint.node] += 1),
            None => loads[index] += usize::from(node.mesh.is_some()),
        }
    }
    let whole_load = loads.iter().sum();
    for (index, node) in asset.nodes.iter().enumerate().rev() {
        if let Some(parent) = node.parent {
            loads[parent] += loads[index];
        }
    }
    (loads, whole_load)
}
