//! Animations to clips.

use super::accessor::Accessor;
use super::buffers::File;
use super::material::{emissive_factor, emissive_strength};
use super::pointer::{self, Target};
use super::schema::{self, ChannelTarget, Path};
use super::tree::Tree;
use crate::Result;
use crate::asset::clip::{Channel, Clip, Interpolation, MaterialChannel, MaterialProperty, Property};
use crate::import::channels::{add_channel, add_material_channel};
use crate::import::quote::quoted;

pub(super) fn read(file: &File, tree: &Tree, json: &schema::Animation) -> Result<Clip> {
    let mut clip = Clip { name: json.name.clone().unwrap_or_default(), ..Clip::default() };
    for channel in json.channels.iter() {
        let Some(target) = target(&channel.target, &clip, file) else { continue };
        let sampler = json.samplers.item("sampler", channel.sampler.0)?;
        let times = file.accessor(sampler.input.0)?.floats::<1>(None)?.into_flattened();
        let output = file.accessor(sampler.output.0)?;
        let interpolation = match sampler.interpolation {
            Some(schema::Interpolation::Step) => Interpolation::Step,
            Some(schema::Interpolation::CubicSpline) => Interpolation::Cubic,
            Some(schema::Interpolation::Linear) | None => Interpolation::Linear,
        };

        match target {
            Target::Node(node, property) => {
                let node = tree.place(file.document, node)?;
                let values = node_values(output, property)?;
                add_channel(&mut clip, Channel { node, property, interpolation, times, values }, file.context);
            }
            Target::Material(material, property) => {
                let json = file.document.materials.item("material", material)?;
                let mut values = values(&output, property.width())?;
                if property == MaterialProperty::Emission {
                    let strength = emissive_strength(json);
                    values = values.into_iter().map(|value| value * strength).collect();
                }
                add_material_channel(
                    &mut clip,
                    MaterialChannel { material, property, interpolation, times, values },
                    file.context,
                );
            }
            Target::EmissiveStrength { material } => {
                let factor = emissive_factor(file.document.materials.item("material", material)?);
                let values =
                    values(&output, 1)?.into_iter().flat_map(|strength| (factor * strength).to_array()).collect();
                let property = MaterialProperty::Emission;
                add_material_channel(
                    &mut clip,
                    MaterialChannel { material, property, interpolation, times, values },
                    file.context,
                );
            }
        }
    }
    Ok(clip)
}

/// `None` for what cannot be animated here.
fn target(json: &ChannelTarget, clip: &Clip, file: &File) -> Option<Target> {
    let property = match json.path {
        Path::Translation => Property::Translation,
        Path::Rotation => Property::Rotation,
        Path::Scale => Property::Scale,
        Path::Weights => Property::MorphWeights,
        Path::Other => {
            let pointer = json.extensions["KHR_animation_pointer"]["pointer"].as_str()?;
            let target = pointer::target(pointer);
            if target.is_none() {
                file.context.warn(format!(
                    "animation {} changes {}, which stays still",
                    quoted(&clip.name),
                    quoted(pointer)
                ));
            }
            return target;
        }
    };
    Some(Target::Node(json.node.0?, property))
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
