//! What a portrait takes in.

use glam::{DMat4, DVec3};

use super::Scene;
use super::head_shape::HeadShape;
use super::instance::Instance;
use super::pose::{Object, Pose};
use crate::geometry::Bounds;
use crate::motion::{Bone, Side};

/// Without a head bone or a neck, the head is taken to be this share of the model's height.
const GUESSED_HEAD_SHARE: f64 = 0.25;
/// A bone at the very top of the head must not make the portrait a close-up of the crown.
const LEAST_HEAD_SHARE: f64 = 0.1;
/// What is further from the neck than this many head heights, such as a raised weapon, is left out.
const HEAD_REACH: f64 = 2.0;
/// How far below the neck the picture reaches: in head heights, but no more than a share of the whole height.
const CHEST_IN_HEADS: f64 = 0.75;
const GREATEST_CHEST_SHARE: f64 = 0.14;
/// A head's shape is measured in slices, and may be this much wider between them.
const HEAD_SHAPE_SLACK: f64 = 1.1;
/// So many triangles show a figure's shape well enough.
const MOST_SHAPE_TRIANGLES: usize = 100_000;

/// The model that a portrait is of, with what is attached to it.
struct PortraitSubject<'a> {
    pose: &'a Pose<'a>,
    objects: Vec<&'a Object>,
    neck: Option<DVec3>,
    /// This is the index of the instance, and a flag for each of its nodes that is part of an arm.
    arms: Option<(usize, Vec<bool>)>,
}

impl Scene {
    /// Visits the points that a portrait must hold: the head and chest of the first visible model that has a head.
    pub(crate) fn visit_portrait(&self, visit: &mut dyn FnMut(DVec3)) {
        let pose = self.pose();
        let subject = self.subject(&pose);

        let mut bounds = Bounds::EMPTY;
        subject.visit_without_arms(&mut |point| bounds.include(point));
        let bounds = bounds.or_unit();
        let height = bounds.max.y - bounds.min.y;

        let shape = if subject.arms.is_some() { None } else { HeadShape::above_arms(&subject.triangles(), bounds) };
        let guessed_neck = bounds.max.y - height * GUESSED_HEAD_SHARE;
        let neck_height = match &shape {
            Some(shape) => shape.neck.unwrap_or(guessed_neck.max(shape.hands)),
            None => guessed_neck,
        };
        let neck = subject.neck.unwrap_or(bounds.centre().with_y(neck_height));
        let head_height = (bounds.max.y - neck.y).max(height * LEAST_HEAD_SHARE);
        let reach = shape.map_or(f64::INFINITY, |shape| shape.radius * HEAD_SHAPE_SLACK).min(HEAD_REACH * head_height);

        subject.visit_without_arms(&mut |point| {
            if point.y >= neck.y && (point - neck).with_y(0.0).length() < reach {
                visit(point);
            }
        });

        // The shoulders are cut by the picture's edge, so the chest only sets how far down it reaches.
        let chest_height = (head_height * CHEST_IN_HEADS).min(height * GREATEST_CHEST_SHARE);
        visit(neck - DVec3::Y * chest_height);
        visit(neck + DVec3::Y * head_height);
    }

    fn subject<'a>(&self, pose: &'a Pose) -> PortraitSubject<'a> {
        for objects in pose.objects.chunk_by(|a, b| a.instance == b.instance) {
            let index = objects[0].instance;
            let instance = &self.instances[index];
            let Some(neck) = neck_of(instance, &pose.instances[index].node_to_world) else { continue };
            let is_arm = instance.animator.arm_nodes(&instance.asset);
            let is_member = self.with_attachments(index, &is_arm);
            return PortraitSubject {
                pose,
                objects: pose.objects.iter().filter(|object| is_member[object.instance]).collect(),
                neck: Some(neck),
                arms: is_arm.contains(&true).then_some((index, is_arm)),
            };
        }
        PortraitSubject { pose, objects: pose.objects.iter().collect(), neck: None, arms: None }
    }

    /// Flags the instance `root`, and each instance that hangs from it other than from an arm.
    fn with_attachments(&self, root: usize, is_arm: &[bool]) -> Vec<bool> {
        let mut is_member: Vec<bool> = Vec::with_capacity(self.instances.len());
        for (index, instance) in self.instances.iter().enumerate() {
            let is_held = instance.parent.is_some_and(|parent| parent.instance == root && is_arm[parent.node]);
            let hangs_from_member = instance.parent.is_some_and(|parent| is_member[parent.instance]);
            is_member.push(index == root || hangs_from_member && !is_held);
        }
        is_member
    }
}

/// The neck is at the head bone. A humanoid without one has its face on its body, above its arms.
fn neck_of(instance: &Instance, node_to_world: &[DMat4]) -> Option<DVec3> {
    let position = |node: usize| node_to_world[node].w_axis.truncate();
    let head = instance.bone(Bone::Head);
    // Outside a skeleton, a mesh that is called `Head` has its origin anywhere.
    if let Some(head) = head.filter(|&head| instance.is_humanoid() || instance.asset.nodes[head].mesh.is_none()) {
        return Some(position(head));
    }
    let [left, right] = Side::BOTH.map(|side| instance.bone(Bone::UpperArm(side)));
    Some(position(left?).midpoint(position(right?)))
}

impl PortraitSubject<'_> {
    fn visit_without_arms(&self, visit: &mut dyn FnMut(DVec3)) {
        for object in &self.objects {
            match &self.arms {
                Some((instance, is_arm)) if *instance == object.instance => self.visit_body(object, is_arm, visit),
                _ => self.pose.visit_outline_of(object, &mut *visit),
            }
        }
    }

    /// Leaves out a mesh that hangs on an arm, and each vertex that mostly an arm moves.
    fn visit_body(&self, object: &Object, is_arm: &[bool], visit: &mut dyn FnMut(DVec3)) {
        let asset = self.pose.instances[object.instance].asset;
        let Some(skin) = asset.nodes[object.node].skin.filter(|_| object.deformation.is_some()) else {
            if !is_arm[object.node] {
                self.pose.visit_outline_of(object, visit);
            }
            return;
        };
        let joints = &asset.skins[skin].joints;
        for primitive in &self.pose.mesh(object).primitives {
            for vertex in primitive.drawn_vertices() {
                let of_arms =
                    primitive.influences(vertex).filter(|&(joint, _)| is_arm[joints[usize::from(joint)].node]);
                if of_arms.map(|(_, weight)| weight).sum::<f32>() < 0.5 {
                    visit(object.position(primitive, vertex));
                }
            }
        }
    }

    /// An even sample of the triangles, in the world.
    fn triangles(&self) -> Vec<[DVec3; 3]> {
        let count: usize = self.objects.iter().map(|object| self.pose.mesh(object).triangle_count()).sum();
        let mut triangles = Vec::new();
        for object in &self.objects {
            for primitive in &self.pose.mesh(object).primitives {
                let chosen = primitive.triangles().iter().step_by(count / MOST_SHAPE_TRIANGLES + 1);
                triangles.extend(chosen.map(|triangle| object.corners(primitive, triangle)));
            }
        }
        triangles
    }
}
