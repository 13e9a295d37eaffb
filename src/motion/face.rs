//! Carrying a clip's morph weights, expressions and gaze over to another model, by their names.

use std::collections::HashMap;

use glam::DVec3;

use super::keys::keyed_nodes;
use super::look_at::Gaze;
use super::sample::{LocalPose, origin, rotation};
use crate::asset::Asset;
use crate::asset::clip::Property;

/// The index of a node, and that of a morph target of its mesh.
type Morph = (usize, usize);

pub(super) struct FaceBinding {
    /// Each pair is a morph of the target and the source's morph that drives it.
    morphs: Vec<(Morph, Morph)>,
    /// The index of one of the target's expressions, and the source's node that drives it.
    expressions: Vec<(usize, usize)>,
    gaze_node: Option<usize>,
}

impl FaceBinding {
    pub fn new(target: &Asset, source: &Asset) -> Self {
        let known = target.avatar.as_ref().map_or(&[][..], |avatar| &avatar.expressions);
        let bind = |(name, node): &(String, usize)| {
            Some((known.iter().position(|expression| expression.name.eq_ignore_ascii_case(name))?, *node))
        };
        Self {
            morphs: bind_morphs(target, source),
            expressions: source.secondary.expression_nodes.iter().filter_map(bind).collect(),
            gaze_node: source.secondary.gaze_node.filter(|_| target.secondary.look_at.is_some()),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.morphs.is_empty() && self.expressions.is_empty() && self.gaze_node.is_none()
    }

    /// Sets the morph weights in `pose` and those of `expressions`, and returns the gaze.
    pub fn apply(&self, source: &LocalPose, pose: &mut LocalPose, expressions: &mut [f32]) -> Option<Gaze> {
        for &((node, target), (source_node, source_target)) in &self.morphs {
            pose.morph_weights[node][target] = source.morph_weights[source_node][source_target];
        }
        for &(expression, node) in &self.expressions {
            expressions[expression] = origin(source.node_to_parent[node]).x.clamp(0.0, 1.0) as f32;
        }
        self.gaze_node.map(|node| Gaze::along(rotation(source.node_to_parent[node]) * DVec3::Z))
    }
}

/// A morph follows its namesake on the node of the same name, or else on any node. A number names one only on its node.
fn bind_morphs(target: &Asset, source: &Asset) -> Vec<(Morph, Morph)> {
    let is_morphed =
        keyed_nodes(source, |property| matches!(property, Property::MorphWeights | Property::MorphWeight { .. }));
    let mut on_same_node: HashMap<(&str, &str), Morph> = HashMap::new();
    let mut on_any_node: HashMap<&str, Morph> = HashMap::new();
    for (morph, name) in morphs(source).filter(|&((node, _), _)| is_morphed[node]) {
        on_same_node.entry((&source.nodes[morph.0].name, name)).or_insert(morph);
        if name.parse::<usize>().is_err() {
            on_any_node.entry(name).or_insert(morph);
        }
    }
    let bind = |(morph, name): (Morph, &str)| {
        let driver = on_same_node.get(&(target.nodes[morph.0].name.as_str(), name)).or(on_any_node.get(name));
        driver.map(|&driver| (morph, driver))
    };
    morphs(target).filter_map(bind).collect()
}

/// Each morph target of each node, with its name.
pub(crate) fn morphs(asset: &Asset) -> impl Iterator<Item = (Morph, &str)> {
    asset.nodes.iter().enumerate().flat_map(|(index, node)| {
        let names = node.mesh.map_or(&[][..], |mesh| &asset.meshes[mesh].morph_names);
        names.iter().enumerate().map(move |(target, name)| ((index, target), name.as_str()))
    })
}
