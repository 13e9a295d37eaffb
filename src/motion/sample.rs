//! A clip at one instant.

use glam::DMat4;

use crate::asset::clip::{Clip, Property};
use crate::asset::{Asset, Transform};

/// Each node's node-to-file matrix and morph weights at a time of a clip.
pub(crate) fn animate(model: &Asset, clip: Option<&Clip>, time: f64) -> (Vec<DMat4>, Vec<Vec<f32>>) {
    let mut transforms: Vec<Transform> = model.nodes.iter().map(|node| node.rest).collect();
    let mut fixed: Vec<Option<DMat4>> = model.nodes.iter().map(|node| node.matrix).collect();
    let mut weights: Vec<Vec<f32>> = model.nodes.iter().map(|node| node.morph_weights.clone()).collect();
    for channel in clip.iter().flat_map(|clip| &clip.channels) {
        channel.apply(time, &mut transforms[channel.node], &mut weights[channel.node]);
        fixed[channel.node].take_if(|_| channel.property != Property::MorphWeights);
    }
    let mut node_to_file: Vec<DMat4> = Vec::with_capacity(model.nodes.len());
    for ((node, transform), fixed) in model.nodes.iter().zip(transforms).zip(fixed) {
        let local = fixed.unwrap_or_else(|| transform.matrix());
        node_to_file.push(node.parent.map_or(local, |parent| node_to_file[parent] * local));
    }
    (node_to_file, weights)
}
