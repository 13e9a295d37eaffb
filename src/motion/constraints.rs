//! VRM's node constraints, which turn twist bones and sleeves after the bones that clips move.

use glam::DQuat;

use super::hierarchy::Hierarchy;
use super::sample::{LocalPose, arc, origin, rest_matrix, rotation, twist_angle};
use crate::asset::Asset;
use crate::asset::secondary::{Constraint, ConstraintKind};

/// Orders the asset's constraints so that each follows those that it reads. A circle, which VRM forbids, is left out.
pub(super) fn in_order(asset: &Asset) -> Vec<Constraint> {
    let constraints = &asset.secondary.constraints;
    if constraints.is_empty() {
        return Vec::new();
    }
    let tree = Hierarchy::of(&asset.nodes);
    let reads = |reader: &Constraint, writer: &Constraint| match reader.kind {
        ConstraintKind::Aim { .. } => {
            tree.is_below(reader.source, writer.node) || tree.is_below(reader.node, writer.node)
        }
        ConstraintKind::Rotation | ConstraintKind::Roll { .. } => reader.source == writer.node,
    };
    let count_read = |reader: &Constraint| constraints.iter().filter(|writer| reads(reader, writer)).count();
    let mut waits_for: Vec<usize> = constraints.iter().map(count_read).collect();
    let mut ready: Vec<usize> = (0..constraints.len()).filter(|&index| waits_for[index] == 0).collect();

    let mut ordered = Vec::new();
    while let Some(writer) = ready.pop() {
        ordered.push(constraints[writer]);
        for reader in (0..constraints.len()).filter(|&reader| reads(&constraints[reader], &constraints[writer])) {
            waits_for[reader] -= 1;
            if waits_for[reader] == 0 {
                ready.push(reader);
            }
        }
    }
    ordered
}

pub(super) fn apply(asset: &Asset, constraints: &[Constraint], pose: &mut LocalPose) {
    for constraint in constraints {
        let node = constraint.node;
        let rest = rotation(rest_matrix(&asset.nodes[node]));
        let wanted = rest.slerp(full_rotation(asset, constraint, rest, pose), constraint.weight);
        pose.set_rotation(node, wanted);
    }
}

/// The node's rotation in its parent's space, at a weight of 1.
fn full_rotation(asset: &Asset, constraint: &Constraint, rest: DQuat, pose: &LocalPose) -> DQuat {
    let source_rest = rotation(rest_matrix(&asset.nodes[constraint.source]));
    let source = rotation(pose.node_to_parent[constraint.source]);
    match constraint.kind {
        ConstraintKind::Rotation => rest * source_rest.inverse() * source,
        ConstraintKind::Roll { axis } => {
            let turn_in_node = rest.inverse() * source * source_rest.inverse() * rest;
            rest * DQuat::from_axis_angle(axis, twist_angle(turn_in_node, axis))
        }
        ConstraintKind::Aim { axis } => {
            let parent = rotation(pose.parent_to_file(&asset.nodes, constraint.node));
            let [from, to] =
                [constraint.node, constraint.source].map(|node| origin(pose.one_node_to_file(&asset.nodes, node)));
            arc(rest * axis, parent.inverse() * (to - from)) * rest
        }
    }
}
