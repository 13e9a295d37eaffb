//! An animation stack, baked into linear keys. That folds in layers, pivots, Euler angles and curve tangents.
//!
//! ufbx bakes only between a curve's first and last key. What a curve repeats or extends beyond them is sampled here.

use std::collections::HashMap;

use ufbx::{AnimCurve, BakedVec3, ExtrapolationMode};

use super::load::{allocator, explain};
use crate::Result;
use crate::import::context::Context;

/// A take is sampled at least and at most this many times a second.
const LEAST_RATE: f64 = 30.0;
const MOST_RATE: f64 = 3840.0;
/// Quaternions take the shorter way round, so a spin needs several samples for each turn.
const MOST_DEGREES_A_SAMPLE: f64 = 60.0;
/// Keys that come faster than this were sampled by the exporter, and ufbx leaves them as they are.
const SAMPLED_RATE: f64 = 19.5;
/// Over nine hours at the least rate. ufbx's own limit of 32 is too few for a spin between two keys.
const MOST_SAMPLES_BETWEEN_KEYS: usize = 1 << 20;
/// A repeated key is sampled this long before and after its time, so that a jump there stays sharp.
const STEP_SECONDS: f64 = 1e-5;
/// A sample takes about this many bytes, as a transform in double precision and then as keys.
const BYTES_A_SAMPLE: usize = 160;

pub(super) struct Take<'a> {
    anim: &'a ufbx::Anim,
    pub baked: ufbx::BakedAnimRoot,
    /// The file's time at the take's time 0.
    start: f64,
    /// By the id of each element that moves beyond its keys, the take's times at which to sample it.
    resampled: HashMap<u32, Vec<f64>>,
}

pub(super) fn bake(scene: &ufbx::Scene, anim: &ufbx::Anim, context: &Context) -> Result<ufbx::BakedAnimRoot> {
    let options = ufbx::BakeOpts {
        temp_allocator: allocator(context),
        result_allocator: allocator(context),
        trim_start_time: true,
        resample_rate: sample_rate(anim),
        minimum_sample_rate: SAMPLED_RATE,
        max_keyframe_segments: MOST_SAMPLES_BETWEEN_KEYS,
        key_reduction_enabled: true,
        ..ufbx::BakeOpts::default()
    };
    let baked = ufbx::bake_anim(scene, anim, options).map_err(|error| explain(&error, context))?;
    context.budget.claim(baked.metadata.result_memory_used, 1)?;
    Ok(baked)
}

impl<'a> Take<'a> {
    pub fn new(anim: &'a ufbx::Anim, baked: ufbx::BakedAnimRoot, context: &Context) -> Result<Self> {
        let mut take = Self { anim, baked, start: anim.time_begin.max(0.0), resampled: HashMap::new() };
        take.plan_resampling(sample_rate(anim), context)?;
        Ok(take)
    }

    /// A node's transform at each time, if it moves beyond its keys. Otherwise its baked keys hold.
    pub fn resampled_transforms(&self, node: &ufbx::Node) -> Option<Vec<(f64, ufbx::Transform)>> {
        let times = self.resampled.get(&node.element.element_id)?;
        Some(times.iter().map(|&time| (time, node.evaluate_transform(self.anim, self.start + time))).collect())
    }

    /// The keys of a property that is no part of a transform.
    pub fn keys(&self, element: &ufbx::Element, property: &ufbx::BakedProp) -> Vec<BakedVec3> {
        let Some(times) = self.resampled.get(&element.element_id) else {
            return property.keys.iter().map(|key| BakedVec3 { ..*key }).collect();
        };
        let key = |&time: &f64| {
            let ufbx::Vec4 { x, y, z, .. } =
                ufbx::evaluate_prop(self.anim, element, &property.name, self.start + time).value_vec4;
            BakedVec3 { time, value: ufbx::Vec3 { x, y, z }, flags: Default::default() }
        };
        times.iter().map(key).collect()
    }

    fn plan_resampling(&mut self, rate: f64, context: &Context) -> Result<()> {
        let duration = self.baked.playback_duration;
        if !(duration > 0.0 && duration.is_finite()) {
            return Ok(());
        }
        let end = self.start + duration;

        for (property, curve) in curves(self.anim) {
            let id = property.element.element_id;
            let is_extended = curve.min_time > self.start
                && curve.pre_extrapolation.mode != ExtrapolationMode::Constant
                || curve.max_time < end && curve.post_extrapolation.mode != ExtrapolationMode::Constant;
            if is_extended && !self.resampled.contains_key(&id) {
                let steps = (duration * rate).ceil();
                context.budget.claim(steps as usize, BYTES_A_SAMPLE)?;
                self.resampled.insert(id, (0..=steps as usize).map(|step| duration * step as f64 / steps).collect());
            }
        }

        for (property, curve) in curves(self.anim) {
            let Some(times) = self.resampled.get_mut(&property.element.element_id) else { continue };
            for time in repeated_key_times(curve, [self.start, end], context)? {
                times.extend([time - self.start - STEP_SECONDS, time - self.start + STEP_SECONDS]);
            }
        }
        for times in self.resampled.values_mut() {
            times.retain(|time| (0.0..=duration).contains(time));
            times.sort_by(f64::total_cmp);
            times.dedup();
        }
        Ok(())
    }
}

fn curves(anim: &ufbx::Anim) -> impl Iterator<Item = (&ufbx::AnimProp, &AnimCurve)> {
    let properties = anim.layers.iter().flat_map(|layer| &layer.anim_props);
    properties.flat_map(|property| property.anim_value.curves.iter().flatten().map(move |curve| (property, &**curve)))
}

/// How many samples a second the take's fastest spin needs.
fn sample_rate(anim: &ufbx::Anim) -> f64 {
    let mut fastest: f64 = 0.0;
    for (property, curve) in curves(anim) {
        if property.prop_name != "Lcl Rotation" {
            continue;
        }
        for pair in curve.keyframes.windows(2) {
            let seconds = pair[1].time - pair[0].time;
            let is_gradual = matches!(pair[0].interpolation, ufbx::Interpolation::Linear | ufbx::Interpolation::Cubic);
            if is_gradual && seconds * SAMPLED_RATE > 1.0 {
                fastest = fastest.max((pair[1].value - pair[0].value).abs() / seconds);
            }
        }
    }
    // A multiple of the least rate keeps a sample on each of the usual frames.
    let multiple = (fastest / MOST_DEGREES_A_SAMPLE / LEAST_RATE).ceil().max(1.0);
    (LEAST_RATE * multiple).min(MOST_RATE)
}

/// The times of a curve's keys, and of their copies in each repetition that touches a span of time.
fn repeated_key_times(curve: &AnimCurve, [start, end]: [f64; 2], context: &Context) -> Result<Vec<f64>> {
    let modes = [curve.pre_extrapolation.mode, curve.post_extrapolation.mode];
    let period = curve.max_time - curve.min_time;
    let repeats = modes.iter().any(|mode| !matches!(mode, ExtrapolationMode::Constant | ExtrapolationMode::Slope));
    if !repeats || period <= 0.0 {
        return Ok(curve.keyframes.iter().map(|key| key.time).collect());
    }

    let mut times = Vec::new();
    let cycle_at = |time: f64| ((time - curve.min_time) / period).floor() as i64;
    for cycle in cycle_at(start)..=cycle_at(end) {
        context.budget.claim(2 * curve.keyframes.len().max(1), BYTES_A_SAMPLE)?;
        let is_mirrored = cycle % 2 != 0 && modes[usize::from(cycle > 0)] == ExtrapolationMode::Mirror;
        for key in &curve.keyframes {
            let within = if is_mirrored { curve.max_time - key.time } else { key.time - curve.min_time };
            times.push(curve.min_time + cycle as f64 * period + within);
        }
    }
    Ok(times)
}
