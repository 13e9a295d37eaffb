//! FBX takes to clips.

use std::collections::HashMap;

use rayon::prelude::*;

use super::convert::{morph_weight, name, rotation, vector};
use super::material::FbxMaterials;
use super::mesh;
use super::nodes::{NodeOrder, can_hide, is_visible_at_rest};
use super::take::{self, Take};
use crate::Result;
use crate::asset::Asset;
use crate::asset::clip::{Clip, Interpolation, MaterialProperty, Property};
use crate::import::channels::{Keys, add_channel, add_material_channel};
use crate::import::context::Context;
use crate::import::errors::quoted;

pub(super) fn read_all(
    scene: &ufbx::SceneRoot,
    tree: &NodeOrder,
    materials: &FbxMaterials,
    asset: &Asset,
    context: &Context,
) -> Result<Vec<Clip>> {
    let bake = |index: usize| take::bake(scene, &scene.anim_stacks[index].anim, context);
    let baked: Vec<_> = (0..scene.anim_stacks.len()).into_par_iter().map(bake).collect();

    let mut clips = Vec::new();
    for (stack, baked) in scene.anim_stacks.iter().zip(baked) {
        let name = name(&stack.element);
        let about = format!("animation {}", quoted(&name));
        let take =
            baked.and_then(|baked| Take::new(&stack.anim, baked, context)).map_err(|error| error.about(&about))?;

        let mut reader = TakeReader { scene, tree, take: &take, context, clip: Clip { name, ..Clip::default() } };
        reader.add_transforms();
        reader.add_morph_weights(asset).map_err(|error| error.about(&about))?;
        reader.add_visibility();
        reader.add_materials(materials);

        let mut clip = reader.clip;
        // A take may be a stretch of a longer curve.
        let duration = take.baked.playback_duration;
        if duration > 0.0 && duration.is_finite() {
            clip.duration = duration;
        }
        // Most tools write an empty "Take 001".
        if !clip.is_empty() {
            clips.push(clip);
        }
    }
    Ok(clips)
}

fn linear_keys<const N: usize>(baked: &[ufbx::BakedVec3], value: impl Fn(ufbx::Vec3) -> [f32; N]) -> Keys {
    let mut keys = Keys::linear();
    for key in baked {
        keys.push(key.time, value(key.value));
    }
    keys
}

fn floats(value: ufbx::Vec3) -> [f32; 3] {
    vector(value).as_vec3().to_array()
}

/// Makes one take's clip.
struct TakeReader<'a> {
    scene: &'a ufbx::Scene,
    tree: &'a NodeOrder<'a>,
    take: &'a Take<'a>,
    context: &'a Context<'a>,
    clip: Clip,
}

impl<'a> TakeReader<'a> {
    fn add(&mut self, node: &ufbx::Node, property: Property, keys: Keys) {
        add_channel(&mut self.clip, self.tree.place(node), property, keys, self.context);
    }

    /// The keys of one property, by the id of each element that has some.
    fn keys_of(&self, property: &str) -> HashMap<u32, Vec<ufbx::BakedVec3>> {
        let mut keys = HashMap::new();
        for element in &self.take.baked.elements {
            for baked in &element.props {
                if baked.name == property && !baked.keys.is_empty() {
                    let id = element.element_id;
                    keys.insert(id, self.take.keys(&self.scene.elements[id as usize], baked));
                }
            }
        }
        keys
    }

    fn add_transforms(&mut self) {
        for baked in &self.take.baked.nodes {
            let node = &self.scene.nodes[baked.typed_id as usize];
            let mut rotations = Keys::linear();
            let mut translations = Keys::linear();
            let mut scales = Keys::linear();
            if let Some(transforms) = self.take.resampled_transforms(node) {
                for (time, transform) in transforms {
                    translations.push(time, floats(transform.translation));
                    rotations.push(time, rotation(transform.rotation).as_quat().to_array());
                    scales.push(time, floats(transform.scale));
                }
            } else {
                translations = linear_keys(&baked.translation_keys, floats);
                for key in &baked.rotation_keys {
                    rotations.push(key.time, rotation(key.value).as_quat().to_array());
                }
                scales = linear_keys(&baked.scale_keys, floats);
            }
            self.add(node, Property::Translation, translations);
            self.add(node, Property::Rotation, rotations);
            self.add(node, Property::Scale, scales);
        }
    }

    fn add_visibility(&mut self) {
        let visibilities = self.keys_of("Visibility");
        for node in &self.scene.nodes {
            let Some(baked) = visibilities.get(&node.element.element_id) else { continue };
            let keys = linear_keys(baked, |value| [f32::from(value.x > 0.0)]);
            // Exporters key every node as visible, even a collision mesh or a coarser level.
            let says_nothing = is_visible_at_rest(node) && !keys.values.contains(&0.0);
            if can_hide(node) && !says_nothing {
                self.add(node, Property::Visibility, Keys { interpolation: Interpolation::Step, ..keys });
            }
        }
    }

    fn add_morph_weights(&mut self, asset: &Asset) -> Result<()> {
        let percentages = self.keys_of("DeformPercent");
        if percentages.is_empty() {
            return Ok(());
        }
        for node in &self.scene.nodes {
            let Some(source) = &node.mesh else { continue };
            if asset.nodes[self.tree.place(node)].mesh.is_none() {
                continue;
            }
            let channels: Vec<_> = mesh::blend_channels(source).collect();
            let keys = self.morph_keys(&channels, &percentages)?;
            if !keys.times.is_empty() {
                self.add(node, Property::MorphWeights, keys);
            }
        }
        Ok(())
    }

    /// Each blend channel has its own keys, and ours holds all the weights at each of their times.
    fn morph_keys(
        &self,
        channels: &[&ufbx::BlendChannel],
        percentages: &HashMap<u32, Vec<ufbx::BakedVec3>>,
    ) -> Result<Keys> {
        let mut times = Vec::new();
        for channel in channels {
            if let Some(baked) = percentages.get(&channel.element.element_id) {
                times.extend(baked.iter().map(|key| key.time));
            }
        }
        times.sort_by(f64::total_cmp);
        times.dedup();
        self.context.budget.claim(times.len(), channels.len() * size_of::<f32>())?;

        let weight_at = |time: f64, channel: &ufbx::BlendChannel| match percentages.get(&channel.element.element_id) {
            Some(baked) => morph_weight(ufbx::evaluate_baked_vec3(baked, time).x / 100.0),
            None => morph_weight(channel.weight),
        };
        let mut keys = Keys::linear();
        for time in times {
            keys.push(time, channels.iter().map(|channel| weight_at(time, channel)));
        }
        Ok(keys)
    }

    /// Plays a diffuse colour that no texture replaces, and warns of whatever else changes in a material or texture.
    fn add_materials(&mut self, materials: &FbxMaterials) {
        for baked in &self.take.baked.elements {
            let element = &self.scene.elements[baked.element_id as usize];
            if !matches!(element.type_, ufbx::ElementType::Material | ufbx::ElementType::Texture) {
                continue;
            }
            for property in baked.props.iter().filter(|property| !property.constant_value) {
                if property.name == "DiffuseColor"
                    && let Some((material, opacity)) = materials.untextured(element)
                {
                    let keys = linear_keys(&self.take.keys(element, property), |value| {
                        materials.linear(vector(value).as_vec3()).extend(opacity).to_array()
                    });
                    add_material_channel(&mut self.clip, material, MaterialProperty::BaseColor, keys, self.context);
                } else {
                    self.context.warn(format!(
                        "animation {} changes {} of {}, which stays still",
                        quoted(&self.clip.name),
                        quoted(&property.name),
                        quoted(&name(element)),
                    ));
                }
            }
        }
    }
}
