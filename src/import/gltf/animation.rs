//! Animations to clips.

use super::buffers::File;
use super::nodes::Tree;
use super::schema::{self, Path};
use crate::Result;
use crate::asset::clip::{Channel, Clip, Interpolation, Property};
use crate::import::channels::add_channel;

pub(super) fn read(file: &File, tree: &Tree, animation: &schema::Animation) -> Result<Clip> {
    let mut clip = Clip { name: animation.name.clone().unwrap_or_default(), ..Clip::default() };
    for described in animation.channels.iter() {
        if let Some(channel) = read_channel(file, tree, animation, described)? {
            add_channel(&mut clip, channel, file.context);
        }
    }
    Ok(clip)
}

/// `None` for a channel that belongs to an extension.
fn read_channel(
    file: &File,
    tree: &Tree,
    animation: &schema::Animation,
    described: &schema::Channel,
) -> Result<Option<Channel>> {
    let (node, property) = match (described.target.node.0, described.target.path) {
        (None, _) | (_, Path::Other) => return Ok(None),
        (Some(node), Path::Translation) => (node, Property::Translation),
        (Some(node), Path::Rotation) => (node, Property::Rotation),
        (Some(node), Path::Scale) => (node, Property::Scale),
        (Some(node), Path::Weights) => (node, Property::MorphWeights),
    };
    let sampler = animation.samplers.item("sampler", described.sampler.0)?;
    let output = file.accessor(sampler.output.0)?;
    Ok(Some(Channel {
        node: tree.place(file.document, node)?,
        property,
        interpolation: match sampler.interpolation {
            Some(schema::Interpolation::Step) => Interpolation::Step,
            Some(schema::Interpolation::CubicSpline) => Interpolation::Cubic,
            Some(schema::Interpolation::Linear) | None => Interpolation::Linear,
        },
        times: file.accessor(sampler.input.0)?.floats::<1>(None)?.into_flattened(),
        values: match property {
            Property::Translation | Property::Scale => output.floats::<3>(None)?.into_flattened(),
            Property::Rotation => output.normalised().floats::<4>(None)?.into_flattened(),
            _ => output.normalised().floats::<1>(None)?.into_flattened(),
        },
    }))
}
