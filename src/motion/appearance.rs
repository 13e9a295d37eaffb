//! Carrying a clip's material and visibility keys over to another model, by the names of materials and nodes.

use std::collections::HashMap;

use super::same_rig::pair_by_name;
use crate::asset::Asset;
use crate::asset::clip::{Channel, Clip, MaterialChannel, Property};

pub(super) struct AppearanceBinding {
    /// For nodes of the source, the target's node of that name.
    nodes: HashMap<usize, usize>,
    /// For materials of the source, the target's materials of that name.
    materials: HashMap<usize, Vec<usize>>,
}

impl AppearanceBinding {
    /// It holds only what the source's clips have keys for.
    pub fn new(target: &Asset, source: &Asset) -> Self {
        let mut has_keys = vec![false; source.nodes.len()];
        for channel in source.clips.iter().flat_map(|clip| &clip.channels) {
            has_keys[channel.node] |= channel.property == Property::Visibility;
        }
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

/// The target's materials with the name of one of the source's. There may be several, as importing copies some.
fn namesakes(target: &Asset, source: &Asset, material: usize) -> Vec<usize> {
    let name = &source.materials[material].name;
    if name.is_empty() {
        return Vec::new();
    }
    (0..target.materials.len()).filter(|&index| target.materials[index].name.eq_ignore_ascii_case(name)).collect()
}
