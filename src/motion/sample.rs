//! An asset's nodes at one instant, each in its parent's space.

use std::collections::BTreeMap;

use glam::{DMat4, DQuat, DVec3};

use super::hierarchy::ancestors;
use crate::asset::clip::Clip;
use crate::asset::{Asset, Node, Transform};

#[derive(Clone)]
pub(super) struct LocalPose {
    pub node_to_parent: Vec<DMat4>,
    /// Each node has a weight for each morph target of its mesh.
    pub morph_weights: Vec<Vec<f32>>,
}

impl LocalPose {
    pub fn rest(asset: &Asset) -> Self {
        Self {
            node_to_parent: asset.nodes.iter().map(rest_matrix).collect(),
            morph_weights: asset.nodes.iter().map(|node| node.morph_weights.clone()).collect(),
        }
    }

    /// One of the asset's own clips at `time`.
    pub fn sample(asset: &Asset, clip: &Clip, time: f64) -> Self {
        let mut pose = Self::rest(asset);
        // A large scene has few nodes that move, so only theirs are kept.
        let mut moved: BTreeMap<usize, Transform> = BTreeMap::new();
        for channel in &clip.channels {
            let node = channel.node;
            if channel.property.moves_node() {
                channel.apply(time, moved.entry(node).or_insert(asset.nodes[node].rest), &mut []);
            } else {
                channel.apply(time, &mut Transform::default(), &mut pose.morph_weights[node]);
            }
        }

        for (node, transform) in moved {
            pose.node_to_parent[node] = transform.matrix();
        }
        pose
    }

    /// Takes from another pose all that is not at rest in it.
    pub fn overlay(&mut self, asset: &Asset, other: Self) {
        // ClipBinding a clip leaves rounding errors in the nodes that it does not move.
        const NOISE: f64 = 1e-6;
        for (index, (node, weights)) in asset.nodes.iter().zip(other.morph_weights).enumerate() {
            if !other.node_to_parent[index].abs_diff_eq(rest_matrix(node), NOISE) {
                self.node_to_parent[index] = other.node_to_parent[index];
            }
            if weights != node.morph_weights {
                self.morph_weights[index] = weights;
            }
        }
    }

    pub fn node_to_file(&self, nodes: &[Node]) -> Vec<DMat4> {
        concatenate(nodes, self.node_to_parent.clone())
    }

    /// Each node's matrix into the space that `file_to_space` leads to.
    pub fn node_to_space(&self, nodes: &[Node], file_to_space: DMat4) -> Vec<DMat4> {
        self.node_to_file(nodes).into_iter().map(|matrix| file_to_space * matrix).collect()
    }

    /// This spares the cost of the other nodes.
    pub fn one_node_to_file(&self, nodes: &[Node], node: usize) -> DMat4 {
        self.parent_to_file(nodes, node) * self.node_to_parent[node]
    }

    pub fn parent_to_file(&self, nodes: &[Node], node: usize) -> DMat4 {
        ancestors(nodes, node).fold(DMat4::IDENTITY, |below, above| self.node_to_parent[above] * below)
    }

    /// Gives each node the node-to-file matrix that `pinned` has for it, if any. The others follow their parents.
    pub fn pinned(mut self, nodes: &[Node], pinned: &[Option<DMat4>]) -> Self {
        let mut node_to_file: Vec<DMat4> = Vec::with_capacity(nodes.len());
        for (index, node) in nodes.iter().enumerate() {
            let parent_to_file = node.parent.map_or(DMat4::IDENTITY, |parent| node_to_file[parent]);
            if let Some(wanted) = pinned[index]
                && let Some(file_to_parent) = inverse(parent_to_file)
            {
                self.node_to_parent[index] = file_to_parent * wanted;
            }
            node_to_file.push(parent_to_file * self.node_to_parent[index]);
        }
        self
    }

    /// Replaces a node's rotation in its parent's space, and keeps its position and scale.
    pub fn set_rotation(&mut self, node: usize, wanted: DQuat) {
        let matrix = &mut self.node_to_parent[node];
        let turned = DMat4::from_quat(wanted * rotation(*matrix).inverse()) * *matrix;
        *matrix = DMat4 { w_axis: matrix.w_axis, ..turned };
    }

    /// Turns a node about its origin, by a rotation that is given in `file_to_space`'s space.
    pub fn turn(&mut self, nodes: &[Node], node: usize, file_to_space: DMat4, rotation: DQuat) {
        let parent_to_space = file_to_space * self.parent_to_file(nodes, node);
        let Some(space_to_parent) = inverse(parent_to_space) else { return };
        let node_to_space = parent_to_space * self.node_to_parent[node];
        let pivot = origin(node_to_space);
        let about_pivot = DMat4::from_rotation_translation(rotation, pivot) * DMat4::from_translation(-pivot);
        self.node_to_parent[node] = space_to_parent * about_pivot * node_to_space;
    }
}

/// Turns node-to-parent matrices into node-to-file ones, in place.
pub(super) fn concatenate(nodes: &[Node], mut matrices: Vec<DMat4>) -> Vec<DMat4> {
    for (index, node) in nodes.iter().enumerate() {
        if let Some(parent) = node.parent {
            matrices[index] = matrices[parent] * matrices[index];
        }
    }
    matrices
}

pub(super) fn rest_matrix(node: &Node) -> DMat4 {
    node.matrix.unwrap_or_else(|| node.rest.matrix())
}

pub(super) fn origin(matrix: DMat4) -> DVec3 {
    matrix.w_axis.truncate()
}

/// `None` for a matrix that flattens space, as clips do to hide a node.
pub(super) fn inverse(matrix: DMat4) -> Option<DMat4> {
    if !matrix.determinant().is_normal() {
        return None;
    }
    Some(matrix.inverse()).filter(DMat4::is_finite)
}

/// A matrix that flattens space has none to find, and gives the identity.
pub(super) fn rotation(matrix: DMat4) -> DQuat {
    Transform::from_matrix(matrix).rotation
}

/// The shortest rotation from one direction to another; none if either has no length.
pub(super) fn arc(from: DVec3, to: DVec3) -> DQuat {
    match (from.try_normalize(), to.try_normalize()) {
        (Some(from), Some(to)) => DQuat::from_rotation_arc(from, to),
        _ => DQuat::IDENTITY,
    }
}

/// How far a rotation turns about a unit axis, in radians from -π to π.
pub(super) fn twist_angle(rotation: DQuat, axis: DVec3) -> f64 {
    let shorter = if rotation.w < 0.0 { -rotation } else { rotation };
    2.0 * shorter.xyz().dot(axis).atan2(shorter.w)
}

/// The middle value, or `None` if there are none.
pub(super) fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}
