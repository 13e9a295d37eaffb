//! A clip's travel over the ground.

use glam::{DMat4, DVec3};

use super::sample::animate;
use crate::asset::clip::{Clip, Property};
use crate::asset::{Asset, Node};
use crate::geometry::Bounds;

/// How far a clip has carried the model over the ground by `time`.
///
/// The root is the topmost node that ends the clip elsewhere than it began. One that only sways is left alone, and so is
/// the root's sway to either side of its course, without which the feet would slide.
pub(crate) fn root_motion(model: &Asset, clip: &Clip, time: f64) -> DVec3 {
    let [start, now, end] = [0.0, time, clip.duration].map(|time| animate(model, Some(clip), time).0);
    let travel = |to: &[DMat4], node: usize| {
        model.file_to_world.transform_vector3((to[node].w_axis - start[node].w_axis).truncate()).with_y(0.0)
    };
    let places = start.iter().map(|matrix| (model.file_to_world * *matrix).w_axis.truncate());
    let noticeable = Bounds::of(places).or_unit().radius() * 0.02;
    let translated = clip.channels.iter().filter(|channel| channel.property == Property::Translation);
    let depth = |node: usize| std::iter::successors(Some(node), |&node| model.nodes[node].parent).count();
    let carries_most = |node: usize| {
        let below = model.with_descendants((0..model.nodes.len()).map(|other| other == node).collect());
        let anchor = |(index, node): (usize, &Node)| match node.skin {
            Some(skin) => model.skins[skin].joints.iter().map(|joint| joint.node).collect(),
            None => Vec::from_iter(node.mesh.map(|_| index)),
        };
        let anchors: Vec<usize> = model.nodes.iter().enumerate().flat_map(anchor).collect();
        anchors.iter().filter(|&&anchor| below[anchor]).count() * 3 > anchors.len()
    };
    let travellers = translated.map(|channel| channel.node).filter(|&node| travel(&end, node).length() > noticeable);
    let root = travellers.filter(|&node| carries_most(node)).min_by_key(|&node| depth(node));
    root.map_or(DVec3::ZERO, |root| travel(&now, root).project_onto(travel(&end, root)))
}
