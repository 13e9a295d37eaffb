//! Making a file's keys what a clip relies on.

use super::context::Context;
use super::quote::quoted;
use super::vertices::LARGEST_COORDINATE;
use crate::asset::clip::{Channel, Clip, Interpolation, MaterialChannel};

/// Adds a sound channel and lengthens the clip to hold it. A faulty one is left out with a warning.
pub(super) fn add_channel(clip: &mut Clip, channel: Channel, context: &Context) {
    if admit(clip, channel.interpolation, &channel.times, &channel.values, channel.property.width(), context) {
        clip.channels.push(channel);
    }
}

/// As [`add_channel`].
pub(super) fn add_material_channel(clip: &mut Clip, channel: MaterialChannel, context: &Context) {
    if admit(clip, channel.interpolation, &channel.times, &channel.values, Some(channel.property.width()), context) {
        clip.material_channels.push(channel);
    }
}

/// Lengthens the clip to hold these keys, or warns and returns false if they are faulty.
pub(super) fn admit(
    clip: &mut Clip,
    interpolation: Interpolation,
    times: &[f32],
    values: &[f32],
    width: Option<usize>,
    context: &Context,
) -> bool {
    if let Some(fault) = fault(interpolation, times, values, width) {
        context.warn(format!("a channel of animation {} is left out: {fault}", quoted(&clip.name)));
        return false;
    }
    if let Some(&end) = times.last() {
        clip.duration = clip.duration.max(end.into());
    }
    true
}

/// `width` is how many numbers a value has, where that is fixed.
fn fault(interpolation: Interpolation, times: &[f32], values: &[f32], width: Option<usize>) -> Option<&'static str> {
    let value_count = times.len() * interpolation.values_per_key();
    let width = width.unwrap_or(values.len() / value_count.max(1));
    if values.is_empty() || values.len() != value_count * width {
        return Some("its times and values do not pair up");
    }
    if !times.iter().chain(values).all(|number| number.abs() <= LARGEST_COORDINATE as f32) {
        return Some("a key is not a finite number");
    }
    if !times.is_sorted() {
        return Some("its times run backwards");
    }
    None
}
