//! An asset's nodes at one instant, each in its parent's space.

use glam::{DMat4, DQuat, DVec3};

use crate::asset::clip::Clip;
use crate::asset::{Asset, Node, Transform};

#[derive(Clone)]
pub(super) struct LocalPose {
    pub node_to_parent: Vec<DMat4>,
    /// For each node, one for each morph target of its mesh.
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
        // Only the nodes that move, as a large scene has few of those.
        let mut moved: Vec<(usize, Transform)> = Vec::new();
        let mut place_in_moved: Vec<Option<usize>> = vec![None; asset.nodes.len()];
        for channel in &clip.channels {
            let node = channel.node;
            if !channel.property.moves_node() {
                channel.apply(time, &mut Transform::default(), &mut pose.morph_weights[node]);
                continue;
            }
            let place = *place_in_moved[node].get_or_insert_with(|| {
                moved.push((node, asset.nodes[node].rest));
                moved.len() - 1
            });
            channel.apply(time, &mut moved[place].1, &mut []);
        }

        for (node, transform) in moved {
            pose.node_to_parent[node] = transform.matrix();
        }
        pose
    }

    /// Takes from another pose all that is not at rest in it.
    pub fn overlay(&mut self, asset: &Asset, other: Self) {
        // Binding a clip leaves rounding errors in the nodes that it does not move.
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

    /// The same for one node, without the cost of the others.
    pub fn one_node_to_file(&self, nodes: &[Node], node: usize) -> DMat4 {
        self.parent_to_file(nodes, node) * self.node_to_parent[node]
    }

    pub fn parent_to_file(&self, nodes: &[Node], node: usize) -> DMat4 {
        let ancestors = std::iter::successors(nodes[node].parent, |&above| nodes[above].parent);
        ancestors.fold(DMat4::IDENTITY, |below, above| self.node_to_parent[above] * below)
    }

    /// Gives each node the node-to-file matrix that `pinned` has for it, if any. The others follow their parents.
    pub fn pin(&mut self, nodes: &[Node], pinned: &[Option<DMat4>]) {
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
    if !matrix.determinant().is_normal() {
        return DQuat::IDENTITY;
    }
    let rotation = matrix.to_scale_rotation_translation().1.normalize();
    if rotation.is_finite() { rotation } else { DQuat::IDENTITY }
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
