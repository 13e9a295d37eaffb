//! What a portrait takes in.

use glam::DVec3;

use super::Scene;
use super::pose::{Object, Pose};
use crate::asset::Asset;
use crate::geometry::Bounds;
use crate::names;

/// Without a head bone, the head is taken to be this share of the model's height.
const GUESSED_HEAD_SHARE: f64 = 0.25;
/// A bone at the very top of the head must not make the portrait a close-up of the crown.
const LEAST_HEAD_SHARE: f64 = 0.1;
/// What is further from the neck than this many head heights, such as a raised weapon, is left out.
const HEAD_REACH: f64 = 2.0;
/// How far below the neck the picture reaches: in head heights, but no more than a share of the whole height.
const CHEST_IN_HEADS: f64 = 0.75;
const GREATEST_CHEST_SHARE: f64 = 0.14;

/// The model that a portrait is of, with what is attached to it.
struct Sitter<'a> {
    objects: Vec<&'a Object>,
    neck: Option<DVec3>,
}

impl Scene {
    /// Visits the points that a portrait must hold: the head and chest of the first visible model that has a head.
    pub(crate) fn visit_portrait(&self, visit: &mut dyn FnMut(DVec3)) {
        let pose = self.pose();
        let sitter = self.sitter(&pose);

        let mut bounds = Bounds::EMPTY;
        for object in &sitter.objects {
            pose.visit_outline_of(object, |point| bounds.include(point));
        }
        let bounds = bounds.or_unit();
        let height = bounds.max.y - bounds.min.y;
        let neck = sitter.neck.unwrap_or(bounds.centre().with_y(bounds.max.y - height * GUESSED_HEAD_SHARE));
        let head_height = (bounds.max.y - neck.y).max(height * LEAST_HEAD_SHARE);

        for object in &sitter.objects {
            pose.visit_outline_of(object, |point| {
                let distance_aside = (point - neck).with_y(0.0).length();
                if point.y >= neck.y && distance_aside < HEAD_REACH * head_height {
                    visit(point);
                }
            });
        }

        // The shoulders are cut by the picture's edge, so the chest only sets how far down it reaches.
        let chest_height = (head_height * CHEST_IN_HEADS).min(height * GREATEST_CHEST_SHARE);
        visit(neck - DVec3::Y * chest_height);
        visit(neck + DVec3::Y * head_height);
    }

    fn sitter<'a>(&self, pose: &'a Pose) -> Sitter<'a> {
        for objects in pose.objects.chunk_by(|a, b| a.instance == b.instance) {
            let index = objects[0].instance;
            let Some(head) = head_of(&self.instances[index].asset) else { continue };
            let is_member = self.with_attachments(index);
            return Sitter {
                objects: pose.objects.iter().filter(|object| is_member[object.instance]).collect(),
                neck: Some(pose.instances[index].node_to_world[head].w_axis.truncate()),
            };
        }
        Sitter { objects: pose.objects.iter().collect(), neck: None }
    }

    /// For each instance, whether it is this one or hangs from it.
    fn with_attachments(&self, root: usize) -> Vec<bool> {
        let mut is_member = Vec::with_capacity(self.instances.len());
        for (index, instance) in self.instances.iter().enumerate() {
            is_member.push(index == root || instance.parent.is_some_and(|parent| is_member[parent.instance]));
        }
        is_member
    }
}

fn head_of(asset: &Asset) -> Option<usize> {
    if let Some(avatar) = &asset.avatar
        && let Some(&head) = avatar.bones.get("head")
    {
        return Some(head);
    }
    asset.nodes.iter().position(|node| node.mesh.is_none() && names::matches("*head", &node.name))
}
