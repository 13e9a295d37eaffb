//! Checking a file's keys before they join a clip, whose code relies on them.

use super::context::Context;
use super::errors::quoted;
use super::vertices::LARGEST_COORDINATE;
use crate::asset::clip::{Channel, Clip, Interpolation, MaterialChannel, MaterialProperty, Property};

/// The keys of one property, laid out as a [`Channel`]'s but not yet checked.
pub(super) struct Keys {
    pub interpolation: Interpolation,
    pub times: Vec<f32>,
    pub values: Vec<f32>,
}

impl Keys {
    /// Starts with no keys.
    pub fn linear() -> Self {
        Self { interpolation: Interpolation::Linear, times: Vec::new(), values: Vec::new() }
    }

    pub fn push(&mut self, time: f64, value: impl IntoIterator<Item = f32>) {
        self.times.push(time as f32);
        self.values.extend(value);
    }
}

/// Adds sound keys and lengthens the clip to hold them. Faulty ones are left out with a warning.
pub(super) fn add_channel(clip: &mut Clip, node: usize, property: Property, keys: Keys, context: &Context) {
    if admit(clip, &keys, property.width(), context) {
        let Keys { interpolation, times, values } = keys;
        clip.channels.push(Channel { node, property, interpolation, times, values });
    }
}

/// Does for a material what [`add_channel`] does for a node.
pub(super) fn add_material_channel(
    clip: &mut Clip,
    material: usize,
    property: MaterialProperty,
    keys: Keys,
    context: &Context,
) {
    if admit(clip, &keys, Some(property.width()), context) {
        let Keys { interpolation, times, values } = keys;
        clip.material_channels.push(MaterialChannel { material, property, interpolation, times, values });
    }
}

/// Lengthens the clip to hold these keys, or warns and returns false if they are faulty.
pub(super) fn admit(clip: &mut Clip, keys: &Keys, width: Option<usize>, context: &Context) -> bool {
    if let Some(fault) = fault(keys, width) {
        context.warn(format!("a channel of animation {} is left out: {fault}", quoted(&clip.name)));
        return false;
    }
    if let Some(&end) = keys.times.last() {
        clip.duration = clip.duration.max(end.into());
    }
    true
}

/// `width` is how many numbers a value has, where that is fixed.
fn fault(Keys { interpolation, times, values }: &Keys, width: Option<usize>) -> Option<&'static str> {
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
