//! FBX animation stacks, baked into linear keys: that folds in layers, pivots, Euler angles and curve tangents.

use std::collections::HashMap;

use rayon::prelude::*;

use super::{Places, allocator, explain, mesh, name, vector, weight};
use crate::Result;
use crate::asset::Asset;
use crate::asset::clip::{Channel, Clip, Interpolation, Property};
use crate::import::channels::add_channel;
use crate::import::context::Context;
use crate::import::quote::quoted;

pub(super) fn read_all(
    scene: &ufbx::SceneRoot,
    places: &Places,
    model: &Asset,
    context: &Context,
) -> Result<Vec<Clip>> {
    let read = |index: usize| {
        let stack = &scene.anim_stacks[index];
        read(scene, stack, places, model, context)
            .map_err(|error| error.about(format!("animation {}", quoted(&name(&stack.element)))))
    };
    let clips: Vec<Result<Clip>> = (0..scene.anim_stacks.len()).into_par_iter().map(read).collect();
    // Most tools write an empty "Take 001".
    clips.into_iter().filter(|clip| !clip.as_ref().is_ok_and(|clip| clip.channels.is_empty())).collect()
}

fn read(
    scene: &ufbx::Scene,
    stack: &ufbx::AnimStack,
    places: &Places,
    model: &Asset,
    context: &Context,
) -> Result<Clip> {
    let options = ufbx::BakeOpts {
        temp_allocator: allocator(context),
        result_allocator: allocator(context),
        trim_start_time: true,
        key_reduction_enabled: true,
        ..ufbx::BakeOpts::default()
    };
    let baked = ufbx::bake_anim(scene, &stack.anim, options).map_err(|error| explain(&error, context))?;
    context.budget.claim(baked.metadata.result_memory_used, 1)?;
    let mut clip = Clip { name: name(&stack.element), ..Clip::default() };
    let mut add = |node, property, (times, values): (Vec<f32>, Vec<f32>)| {
        add_channel(
            &mut clip,
            Channel { node, property, interpolation: Interpolation::Linear, times, values },
            context,
        );
    };
    for node in &baked.nodes {
        let place = places.0[node.typed_id as usize];
        let vectors =
            |keys: &[ufbx::BakedVec3]| flatten(keys.iter().map(|key| (key.time, vector(key.value).to_array())));
        let rotations =
            node.rotation_keys.iter().map(|key| (key.time, [key.value.x, key.value.y, key.value.z, key.value.w]));
        add(place, Property::Translation, vectors(&node.translation_keys));
        add(place, Property::Rotation, flatten(rotations));
        add(place, Property::Scale, vectors(&node.scale_keys));
    }
    let percentages: HashMap<u32, &[ufbx::BakedVec3]> = (baked.elements.iter())
        .filter_map(|element| {
            Some((element.element_id, &*element.props.iter().find(|prop| prop.name == "DeformPercent")?.keys))
        })
        .filter(|(_, keys)| !keys.is_empty())
        .collect();
    for node in
        (&scene.nodes).into_iter().filter(|node| !percentages.is_empty() && model.nodes[places.of(node)].mesh.is_some())
    {
        let channels: Vec<_> = node.mesh.iter().flat_map(|mesh| mesh::blend_channels(mesh)).collect();
        let keys = morph_keys(&channels, &percentages, context)?;
        if !keys.0.is_empty() {
            add(places.of(node), Property::MorphWeights, keys);
        }
    }
    // A take may be a stretch of a longer curve.
    if baked.playback_duration > 0.0 && baked.playback_duration.is_finite() {
        clip.duration = baked.playback_duration;
    }
    Ok(clip)
}

fn flatten<const N: usize>(keys: impl Iterator<Item = (f64, [f64; N])> + Clone) -> (Vec<f32>, Vec<f32>) {
    (keys.clone().map(|key| key.0 as f32).collect(), keys.flat_map(|key| key.1).map(|number| number as f32).collect())
}

/// Each blend channel has its own keys, and ours holds all the weights at each of their times.
fn morph_keys(
    channels: &[&ufbx::BlendChannel],
    percentages: &HashMap<u32, &[ufbx::BakedVec3]>,
    context: &Context,
) -> Result<(Vec<f32>, Vec<f32>)> {
    let keys = |channel: &ufbx::BlendChannel| percentages.get(&channel.element.element_id).copied();
    let mut times: Vec<f64> =
        channels.iter().filter_map(|channel| keys(channel)).flatten().map(|key| key.time).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    context.budget.claim(times.len(), channels.len() * 4)?;
    let weight_at = |time: f64, channel: &ufbx::BlendChannel| {
        weight(keys(channel).map_or(channel.weight, |keys| ufbx::evaluate_baked_vec3(keys, time).x / 100.0))
    };
    let values = times.iter().flat_map(|&time| channels.iter().map(move |channel| weight_at(time, channel))).collect();
    Ok((times.iter().map(|&time| time as f32).collect(), values))
}
