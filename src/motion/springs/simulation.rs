//! One step of VRM's spring bones: each bone's tail is a Verlet particle, held at the bone's length.

use glam::{DMat4, DQuat, DVec3};

use crate::asset::Asset;
use crate::asset::secondary::{Collider, ColliderShape, Constraint, Spring, SpringJoint};
use crate::motion::hierarchy::Hierarchy;
use crate::motion::sample::{LocalPose, arc, inverse, origin};

/// VRM 0.x gives the last bone of a chain this many metres.
const LAST_BONE_LENGTH: f64 = 0.07;

struct Particle<'a> {
    joint: &'a SpringJoint,
    spring: &'a Spring,
    /// Where the bone ends, in its node's space.
    tail: DVec3,
    /// Both positions are in the space of the spring's center.
    position: DVec3,
    previous_position: DVec3,
}

pub(super) struct Simulation<'a> {
    asset: &'a Asset,
    /// These are in the order of their nodes, so parents come first.
    particles: Vec<Particle<'a>>,
    /// This flags each node that is a spring's joint or hangs on one.
    swings: Vec<bool>,
}

impl<'a> Simulation<'a> {
    /// Every bone starts still, where `pose` has it.
    pub fn new(asset: &'a Asset, springs: impl IntoIterator<Item = &'a Spring>, pose: &LocalPose) -> Self {
        let rest = LocalPose::rest(asset);
        let rest_to_file = rest.node_to_file(&asset.nodes);
        let node_to_file = pose.node_to_file(&asset.nodes);
        let mut particles = Vec::new();
        let mut is_joint = vec![false; asset.nodes.len()];
        for spring in springs {
            for joint in &spring.joints {
                let file_to_node = inverse(rest_to_file[joint.node]).unwrap_or_default();
                let tail = match joint.tail {
                    Some(tail) => file_to_node.transform_point3(origin(rest_to_file[tail])),
                    None => origin(rest.node_to_parent[joint.node]).normalize_or_zero() * LAST_BONE_LENGTH,
                };
                let position = node_to_center(spring, joint.node, &node_to_file).transform_point3(tail);
                particles.push(Particle { joint, spring, tail, position, previous_position: position });
                is_joint[joint.node] = true;
            }
        }
        particles.sort_by_key(|particle| particle.joint.node);
        Self { asset, particles, swings: asset.with_descendants(is_joint) }
    }

    /// The joints' nodes, in the order in which `step` gives their bends.
    pub fn nodes(&self) -> Vec<usize> {
        self.particles.iter().map(|particle| particle.joint.node).collect()
    }

    /// An estimate of the transforms that a step works out.
    pub fn step_cost(&self) -> usize {
        let tests: usize = self.particles.iter().map(|particle| 1 + particle.spring.colliders.len()).sum();
        let tree = Hierarchy::of(&self.asset.nodes);
        let depths = |constraint: &Constraint| tree.depth(constraint.node) + tree.depth(constraint.source);
        self.asset.nodes.len() + tests + self.asset.secondary.constraints.iter().map(depths).sum::<usize>()
    }

    /// Advances to `pose`, with at least that drag. Returns how each joint is bent from the pose, in its own space.
    pub fn step(&mut self, pose: &LocalPose, seconds: f64, least_drag: f64) -> Vec<DQuat> {
        let mut node_to_file = pose.node_to_file(&self.asset.nodes);
        let mut particles = self.particles.iter_mut().peekable();
        let mut bends = Vec::new();
        for (index, node) in self.asset.nodes.iter().enumerate().filter(|&(index, _)| self.swings[index]) {
            if let Some(parent) = node.parent {
                node_to_file[index] = node_to_file[parent] * pose.node_to_parent[index];
            }
            if let Some(particle) = particles.next_if(|particle| particle.joint.node == index) {
                let bend = particle.step(&self.asset.secondary.colliders, &node_to_file, seconds, least_drag);
                node_to_file[index] *= DMat4::from_quat(bend);
                bends.push(bend);
            }
        }
        bends
    }

    /// Moves every bone, with its speed, as the body jumps from one pose to another. A walk that travels jumps
    /// so where it loops.
    pub fn carry(&mut self, from: &LocalPose, to: &LocalPose) {
        let [from, to] = [from, to].map(|pose| pose.node_to_file(&self.asset.nodes));
        for particle in &mut self.particles {
            let [from, to] = [&from, &to].map(|pose| node_to_center(particle.spring, particle.joint.node, pose));
            let Some(center_to_node) = inverse(from) else { continue };
            let jump = to * center_to_node;
            particle.position = jump.transform_point3(particle.position);
            particle.previous_position = jump.transform_point3(particle.previous_position);
        }
    }
}

impl Particle<'_> {
    fn step(&mut self, colliders: &[Collider], node_to_file: &[DMat4], seconds: f64, least_drag: f64) -> DQuat {
        let bone_to_file = node_to_file[self.joint.node];
        let center_to_file = self.spring.center.map_or(DMat4::IDENTITY, |center| node_to_file[center]);
        let (Some(file_to_bone), Some(file_to_center)) = (inverse(bone_to_file), inverse(center_to_file)) else {
            return DQuat::IDENTITY;
        };
        let head = origin(bone_to_file);
        let unbent = bone_to_file.transform_vector3(self.tail);
        let at_bone_length = |point: DVec3| head + (point - head).normalize_or_zero() * unbent.length();

        let inertia = (self.position - self.previous_position) * (1.0 - self.joint.drag.max(least_drag));
        let pull = unbent.normalize_or_zero() * self.joint.stiffness + self.joint.gravity;
        let mut tail = at_bone_length(center_to_file.transform_point3(self.position + inertia) + pull * seconds);
        for collider in self.spring.colliders.iter().map(|&collider| &colliders[collider]) {
            if let Some(push) = push(collider.shape, node_to_file[collider.node], tail, self.joint.hit_radius) {
                tail = at_bone_length(tail + push);
            }
        }

        self.previous_position = self.position;
        self.position = file_to_center.transform_point3(tail);
        arc(self.tail, file_to_bone.transform_point3(tail))
    }
}

fn node_to_center(spring: &Spring, node: usize, node_to_file: &[DMat4]) -> DMat4 {
    let file_to_center = spring.center.and_then(|center| inverse(node_to_file[center]));
    file_to_center.unwrap_or_default() * node_to_file[node]
}

/// The least move that takes a ball to the right side of a collider; `None` if it is there.
fn push(shape: ColliderShape, shape_to_file: DMat4, ball: DVec3, ball_radius: f64) -> Option<DVec3> {
    let (direction, depth) = match shape {
        ColliderShape::Plane { point, normal } => {
            let normal = shape_to_file.transform_vector3(normal).normalize_or_zero();
            (normal, ball_radius - (ball - shape_to_file.transform_point3(point)).dot(normal))
        }
        ColliderShape::Capsule { ends, radius, keeps_inside } => {
            let [start, end] = ends.map(|end| shape_to_file.transform_point3(end));
            let along = (ball - start).dot(end - start) / start.distance_squared(end).max(f64::MIN_POSITIVE);
            let outwards = ball - start.lerp(end, along.clamp(0.0, 1.0));
            if keeps_inside {
                (-outwards, outwards.length() + ball_radius - radius)
            } else {
                (outwards, radius + ball_radius - outwards.length())
            }
        }
    };
    (depth > 0.0).then(|| direction.normalize_or_zero() * depth)
}
