//! What a clip's keys change, and several clips as one.

use std::collections::{HashMap, HashSet};

use crate::asset::Asset;
use crate::asset::clip::{Clip, Interpolation, Property};

/// Whether a channel's value is not the same at every key.
pub(super) fn varies(interpolation: Interpolation, times: &[f32], values: &[f32]) -> bool {
    const NOISE: f32 = 1e-3;
    let key_length = values.len() / times.len();
    let width = key_length / interpolation.values_per_key();
    // A cubic key has its value between two tangents.
    let value_of = |key: usize| &values[key * key_length + (key_length - width) / 2..][..width];
    let differs = |(value, first): (&f32, &f32)| (value - first).abs() > NOISE * first.abs().max(1.0);
    (1..times.len()).any(|key| value_of(key).iter().zip(value_of(0)).any(differs))
}

/// Something that a clip can change.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum KeyTarget {
    Node(usize),
    Morphs(usize),
    Material(usize),
}

/// The target and the key times of each channel that varies.
fn changes(clip: &Clip) -> impl Iterator<Item = (KeyTarget, &[f32])> {
    let of_nodes = clip.channels.iter().filter(|keys| varies(keys.interpolation, &keys.times, &keys.values));
    let of_nodes = of_nodes.map(|keys| match keys.property {
        Property::MorphWeights | Property::MorphWeight { .. } => (KeyTarget::Morphs(keys.node), &keys.times[..]),
        _ => (KeyTarget::Node(keys.node), &keys.times[..]),
    });
    let of_materials =
        clip.material_channels.iter().filter(|keys| varies(keys.interpolation, &keys.times, &keys.values));
    of_nodes.chain(of_materials.map(|keys| (KeyTarget::Material(keys.material), &keys.times[..])))
}

/// Flags each node for which some clip of the asset has keys of a property that `counts`.
pub(super) fn keyed_nodes(asset: &Asset, counts: impl Fn(Property) -> bool) -> Vec<bool> {
    let mut has_keys = vec![false; asset.nodes.len()];
    for channel in asset.clips.iter().flat_map(|clip| &clip.channels) {
        has_keys[channel.node] |= counts(channel.property);
    }
    has_keys
}

pub(super) fn moves(clip: &Clip) -> bool {
    changes(clip).next().is_some()
}

/// The time of the earliest key of anything that changes. Exporters key what holds still from time 0.
/// It is never below 0, and is 0 for a clip in which nothing changes.
pub(super) fn first_key_time(clip: &Clip) -> f64 {
    let earliest = changes(clip).map(|(_, times)| f64::from(times[0])).reduce(f64::min);
    earliest.unwrap_or(0.0).max(0.0)
}

/// The time that is `share` of the way from a clip's first key to its end.
pub(super) fn time_through(clip: &Clip, share: f64) -> f64 {
    let start = first_key_time(clip);
    start + (clip.duration - start) * share
}

/// Whether several of the asset's clips change something, and no two change the same thing.
pub(crate) fn has_clip_for_each_object(asset: &Asset) -> bool {
    let mut clip_of_target = HashMap::new();
    for (index, clip) in asset.clips.iter().enumerate() {
        for (target, _) in changes(clip) {
            if *clip_of_target.entry(target).or_insert(index) != index {
                return false;
            }
        }
    }
    clip_of_target.into_values().collect::<HashSet<usize>>().len() > 1
}

/// Clips of one file as a single clip. Where two key the same property, the first that changes it wins.
pub(super) fn merge(clips: &[&Clip]) -> Clip {
    let mut merged = Clip::default();
    for clip in clips.iter().rev() {
        merged.duration = merged.duration.max(clip.duration);
        merged.channels.extend(clip.channels.iter().cloned());
        merged.material_channels.extend(clip.material_channels.iter().cloned());
    }

    // Channels are applied in order, so the last of a property wins.
    merged.channels.sort_by_cached_key(|keys| varies(keys.interpolation, &keys.times, &keys.values));
    merged.material_channels.sort_by_cached_key(|keys| varies(keys.interpolation, &keys.times, &keys.values));
    merged
}
