//! Animations to clips.

use std::collections::{BTreeMap, HashMap};

use super::accessor::Accessor;
use super::buffers::File;
use super::keys::{self, FactorKeys};
use super::material::{MaterialInputs, base_color_factor, emissive_factor, emissive_strength};
use super::pointer::{self, Factor, PointerTarget};
use super::schema::{self, ChannelTarget, Path};
use super::tree::SceneTree;
use crate::Result;
use crate::asset::clip::{Clip, Interpolation, MaterialProperty, Property};
use crate::import::channels::{Keys, add_channel, add_material_channel, admit};
use crate::import::errors::quoted;

/// `inputs` has an entry for each material.
pub(super) fn read(file: &File, tree: &SceneTree, inputs: &[MaterialInputs], json: &schema::Animation) -> Result<Clip> {
    let mut reader = ClipReader { file, clip: Clip { name: json.name.clone().unwrap_or_default(), ..Clip::default() } };
    let mut factors_by_material: BTreeMap<usize, HashMap<Factor, Keys>> = BTreeMap::new();
    for channel in json.channels.iter() {
        let Some(target) = reader.target(&channel.target) else { continue };
        let keys = reader.keys(json.samplers.item("sampler", channel.sampler.0)?, &target)?;
        match target {
            PointerTarget::Node(node, property) => {
                let node = tree.place(file.document, node)?;
                add_channel(&mut reader.clip, node, property, keys, file.context);
            }
            PointerTarget::Material(material, property) => {
                file.document.materials.item("material", material)?;
                add_material_channel(&mut reader.clip, material, property, keys, file.context);
            }
            PointerTarget::Factor(material, factor) => {
                file.document.materials.item("material", material)?;
                if admit(&mut reader.clip, &keys, Some(factor.width()), file.context) {
                    factors_by_material.entry(material).or_default().insert(factor, keys);
                }
            }
        }
    }

    for (material, mut factors) in factors_by_material {
        reader.add_base_color(material, inputs[material], &mut factors)?;
        if inputs[material].can_emit {
            reader.add_emission(material, &factors)?;
        }
    }
    Ok(reader.clip)
}

struct ClipReader<'a> {
    file: &'a File<'a>,
    clip: Clip,
}

impl ClipReader<'_> {
    /// `None` for what cannot be animated here.
    fn target(&self, json: &ChannelTarget) -> Option<PointerTarget> {
        let property = match json.path {
            Path::Translation => Property::Translation,
            Path::Rotation => Property::Rotation,
            Path::Scale => Property::Scale,
            Path::Weights => Property::MorphWeights,
            Path::Other => {
                let pointer = pointer::of(json)?;
                let target = pointer::target(pointer);
                if target.is_none() {
                    self.warn_of_still(&quoted(pointer));
                }
                return target;
            }
        };
        Some(PointerTarget::Node(json.node.0?, property))
    }

    fn warn_of_still(&self, what: &str) {
        self.file.context.warn(format!("animation {} changes {what}, which stays still", quoted(&self.clip.name)));
    }

    fn keys(&self, sampler: &schema::Sampler, target: &PointerTarget) -> Result<Keys> {
        let times = self.file.accessor(sampler.input.0)?.floats::<1>(None)?.into_flattened();
        let output = self.file.accessor(sampler.output.0)?;
        let values = match *target {
            PointerTarget::Node(_, property) => node_values(output, property)?,
            PointerTarget::Material(_, property) => values(&output, property.width())?,
            PointerTarget::Factor(_, factor) => values(&output, factor.width())?,
        };
        let interpolation = match sampler.interpolation.as_deref() {
            Some("STEP") => Interpolation::Step,
            Some("CUBICSPLINE") => Interpolation::Cubic,
            _ => Interpolation::Linear,
        };
        Ok(Keys { interpolation, times, values })
    }

    /// The alpha of glass follows both its colour and its transmission.
    fn add_base_color(
        &mut self,
        material: usize,
        inputs: MaterialInputs,
        factors: &mut HashMap<Factor, Keys>,
    ) -> Result<()> {
        let mut keys = factors.remove(&Factor::BaseColor);
        let transmission = factors.get(&Factor::Transmission);
        if transmission.is_some() && inputs.glass.is_none_or(|glass| glass.has_map) {
            self.warn_of_still("the transmission of a material with a transmission map");
        }

        if let Some(glass) = inputs.glass
            && (keys.is_some() || transmission.is_some())
        {
            let rest = base_color_factor(&self.file.document.materials[material]).to_array();
            keys = Some(keys::join(
                FactorKeys { keys: keys.as_ref(), rest },
                FactorKeys { keys: transmission, rest: [glass.factor] },
                |[red, green, blue, alpha], factor| [red, green, blue, glass.opacity(alpha, factor)],
                &self.file.context.budget,
            )?);
        }
        if let Some(keys) = keys {
            add_material_channel(&mut self.clip, material, MaterialProperty::BaseColor, keys, self.file.context);
        }
        Ok(())
    }

    fn add_emission(&mut self, material: usize, factors: &HashMap<Factor, Keys>) -> Result<()> {
        let json = &self.file.document.materials[material];
        let color = FactorKeys { keys: factors.get(&Factor::EmissiveColor), rest: emissive_factor(json).to_array() };
        let strength = FactorKeys { keys: factors.get(&Factor::EmissiveStrength), rest: [emissive_strength(json)] };
        if color.keys.is_some() || strength.keys.is_some() {
            let multiply = |color: [f32; 3], strength: f32| color.map(|channel| channel * strength);
            let keys = keys::join(color, strength, multiply, &self.file.context.budget)?;
            add_material_channel(&mut self.clip, material, MaterialProperty::Emission, keys, self.file.context);
        }
        Ok(())
    }
}

fn node_values(output: Accessor, property: Property) -> Result<Vec<f32>> {
    let width = property.width().unwrap_or(1);
    match property {
        Property::Translation | Property::Scale | Property::Visibility => values(&output, width),
        _ => values(&output.normalised(), width),
    }
}

/// The output's elements, each cut or padded to `width` numbers.
fn values(output: &Accessor, width: usize) -> Result<Vec<f32>> {
    Ok(match width {
        1 => output.floats::<1>(None)?.into_flattened(),
        2 => output.floats::<2>(None)?.into_flattened(),
        3 => output.floats::<3>(None)?.into_flattened(),
        _ => output.floats::<4>(None)?.into_flattened(),
    })
}
