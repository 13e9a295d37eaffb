//! Making a file's keys what a clip relies on.

use super::context::{Context, quoted};
use super::vertices::LARGEST_COORDINATE;
use crate::asset::clip::{Channel, Clip, Interpolation, Property};

/// Adds a sound channel and lengthens the clip to hold it. A faulty one is left out with a warning.
pub(super) fn add_channel(clip: &mut Clip, channel: Channel, context: &Context) {
    if let Some(fault) = fault(&channel) {
        return context.warn(format!("a channel of animation {} is left out: {fault}", quoted(&clip.name)));
    }
    clip.duration = clip.duration.max(channel.times.last().copied().unwrap_or_default().into());
    clip.channels.push(channel);
}

fn fault(channel: &Channel) -> Option<&'static str> {
    let groups = channel.times.len() * if channel.interpolation == Interpolation::Cubic { 3 } else { 1 };
    let width = match channel.property {
        Property::Translation | Property::Scale => 3,
        Property::Rotation => 4,
        Property::MorphWeights => channel.values.len() / groups.max(1),
    };
    if groups == 0 || width == 0 || channel.values.len() != groups * width {
        Some("its times and values do not pair up")
    } else if !channel.times.iter().chain(&channel.values).all(|number| number.abs() <= LARGEST_COORDINATE as f32) {
        Some("a key is not a finite number")
    } else {
        (!channel.times.is_sorted()).then_some("its times run backwards")
    }
}
