//! Joining the keys of several properties that together give one value.

use crate::Result;
use crate::asset::keys::KeySample;
use crate::import::budget::Budget;
use crate::import::channels::Keys;

/// A product of two straight lines is a curve, which joined keys follow this many times a second.
const SAMPLES_A_SECOND: f32 = 60.0;
const MOST_SAMPLES_BETWEEN_KEYS: f32 = 64.0;

/// A property's keys, or else the value that it holds throughout.
pub(super) struct FactorKeys<'a, const N: usize> {
    pub keys: Option<&'a Keys>,
    pub rest: [f32; N],
}

impl<const N: usize> FactorKeys<'_, N> {
    fn at(&self, time: f32) -> [f32; N] {
        match self.keys {
            Some(keys) => KeySample::at(time.into(), keys.interpolation, &keys.times, &keys.values).floats(),
            None => self.rest,
        }
    }
}

/// Linear keys that follow what `combine` makes of a colour and a factor.
pub(super) fn join<const N: usize>(
    color: FactorKeys<N>,
    factor: FactorKeys<1>,
    combine: impl Fn([f32; N], f32) -> [f32; N],
    budget: &Budget,
) -> Result<Keys> {
    let mut key_times = Vec::new();
    for keys in [color.keys, factor.keys].into_iter().flatten() {
        key_times.extend(&keys.times);
    }
    key_times.sort_by(f32::total_cmp);
    key_times.dedup();

    let mut joined = Keys::linear();
    let mut add_key = |time: f32, sampled_at: f32| {
        let [factor] = factor.at(sampled_at);
        joined.push(time.into(), combine(color.at(sampled_at), factor));
    };
    add_key(key_times[0], key_times[0]);
    for pair in key_times.windows(2) {
        let [start, end] = [pair[0], pair[1]];
        let steps = ((end - start) * SAMPLES_A_SECOND).ceil().min(MOST_SAMPLES_BETWEEN_KEYS) as usize;
        budget.claim(steps + 1, (N + 1) * size_of::<f32>())?;
        for step in 1..steps {
            let time = (start + (end - start) * step as f32 / steps as f32).min(end);
            add_key(time, time);
        }
        // Two keys at one time keep a step sharp.
        add_key(end, end.next_down());
        add_key(end, end);
    }
    Ok(joined)
}
