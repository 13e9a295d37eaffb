//! Motion, tested on skeletons that the tests build.

mod clips;
mod figures;
mod lead_ins;
mod maps;
mod odd_rigs;
mod retargeting;
mod secondary;

use std::sync::Arc;

use glam::{DMat4, DQuat, DVec3};

use super::sample::{origin, rotation};
use super::{Animator, ClipFile, ClipId, PoseOptions};
use crate::asset::{Asset, Joint, Node, Skin};

fn clip_file(name: &str, asset: Asset) -> Arc<ClipFile> {
    Arc::new(ClipFile::new(name.into(), asset))
}

/// Each of the target's node-to-world matrices, at a time of the source's first clip.
fn play(target: &Asset, source: Asset, time: f64) -> Vec<DMat4> {
    let mut animator = Animator::new(target);
    let clip = animator.add_clips(target, clip_file("moves.fbx", source)).unwrap()[0];
    let animated =
        animator.pose(target, &PoseOptions { clip: Some(ClipId::Listed(clip)), time, ..PoseOptions::default() });
    animated.node_to_file.into_iter().map(|matrix| target.file_to_world * matrix).collect()
}

/// Binds a skin, at rest, to the nodes from `first` on.
fn add_skin(asset: &mut Asset, first: usize, mesh_to_file: DMat4) {
    let rest = asset.rest_matrices();
    let joints = (first..rest.len()).map(|node| Joint { node, mesh_to_joint: rest[node].inverse() * mesh_to_file });
    asset.skins.push(Skin { joints: joints.collect() });
    asset.nodes.push(Node { skin: Some(asset.skins.len() - 1), ..Node::default() });
}

fn degrees(axis: DVec3, degrees: f64) -> DQuat {
    DQuat::from_axis_angle(axis, degrees.to_radians())
}

#[track_caller]
fn assert_near(found: DVec3, expected: DVec3) {
    assert!(found.distance(expected) < 1e-4 * expected.length().max(1.0), "{found} is not {expected}");
}

#[track_caller]
fn assert_turned(found: DQuat, expected: DQuat, what: &str) {
    let off = found.angle_between(expected).to_degrees();
    assert!(off < 0.1, "{what} is {off} degrees off");
}
