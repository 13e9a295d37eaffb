//! Carrying a clip's material and visibility keys over to another model, by the names of materials and nodes.

use std::collections::HashMap;

use super::keys::keyed_nodes;
use super::same_rig::pair_by_name;
use crate::asset::Asset;
use crate::asset::clip::{Channel, Clip, MaterialChannel, Property};

pub(super) struct AppearanceBinding {
    /// This maps a node of the source to the target's node of the same name.
    nodes: HashMap<usize, usize>,
    /// This maps a material of the source to the target's materials of the same name.
    materials: HashMap<usize, Vec<usize>>,
}

impl AppearanceBinding {
    /// It holds only what the source's clips have keys for.
    pub fn new(target: &Asset, source: &Asset) -> Self {
        let has_keys = keyed_nodes(source, |property| property == Property::Visibility);
        let mut nodes = HashMap::new();
        if has_keys.contains(&true) {
            let [target_names, source_names]: [Vec<&str>; 2] =
                [target, source].map(|asset| asset.nodes.iter().map(|node| node.name.as_str()).collect());
            let pairs = pair_by_name(&target_names, &source_names);
            nodes.extend(pairs.iter().filter(|pair| has_keys[pair.source]).map(|pair| (pair.source, pair.target)));
        }

        let mut materials = HashMap::new();
        for channel in source.clips.iter().flat_map(|clip| &clip.material_channels) {
            materials.entry(channel.material).or_insert_with(|| namesakes(target, source, channel.material));
        }
        materials.retain(|_, namesakes| !namesakes.is_empty());
        Self { nodes, materials }
    }

    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty() && self.materials.is_empty()
    }

    /// The material and visibility keys of one of the source's clips, as a clip of the target.
    pub fn translate(&self, clip: &Clip) -> Clip {
        let mut translated = Clip::default();
        for channel in clip.channels.iter().filter(|channel| channel.property == Property::Visibility) {
            if let Some(&node) = self.nodes.get(&channel.node) {
                translated.channels.push(Channel { node, ..channel.clone() });
            }
        }
        for channel in &clip.material_channels {
            for &material in self.materials.get(&channel.material).into_iter().flatten() {
                translated.material_channels.push(MaterialChannel { material, ..channel.clone() });
            }
        }
        translated
    }
}

/// Finds the target's materials that are named as one of the source's. There may be several, as importing copies some.
fn namesakes(target: &Asset, source: &Asset, material: usize) -> Vec<usize> {
    let name = &source.materials[material].name;
    if name.is_empty() {
        return Vec::new();
    }
    (0..target.materials.len()).filter(|&index| target.materials[index].name.eq_ignore_ascii_case(name)).collect()
}
