//! Interpolating between keyframes, as glTF defines it.

use glam::{DQuat, DVec3};

use super::transform::unit_rotation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interpolation {
    Step,
    Linear,
    Cubic,
}

impl Interpolation {
    /// A cubic key holds three values: in-tangent, value, out-tangent.
    pub fn values_per_key(self) -> usize {
        if self == Self::Cubic { 3 } else { 1 }
    }
}

/// A channel's keys at one instant. The end keys hold beyond the ends.
pub(crate) struct KeySample<'a> {
    interpolation: Interpolation,
    /// The numbers of the keys on either side.
    before: &'a [f32],
    after: &'a [f32],
    /// Seconds between those keys.
    span: f64,
    /// How far between them, from 0 to 1.
    fraction: f64,
}

impl<'a> KeySample<'a> {
    pub fn at(time: f64, interpolation: Interpolation, times: &[f32], values: &'a [f32]) -> Self {
        // Keys are single precision, so a time typed as a key's own must be rounded as the key was.
        let next = times.partition_point(|&key| key <= time as f32);
        let before = next.saturating_sub(1);
        let after = next.min(times.len() - 1);

        let start = f64::from(times[before]);
        let span = f64::from(times[after]) - start;
        let mut fraction = 0.0;
        if span > 0.0 && interpolation != Interpolation::Step {
            fraction = ((time - start) / span).clamp(0.0, 1.0);
        }

        let key_length = values.len() / times.len();
        let key = |index: usize| &values[index * key_length..][..key_length];
        Self { interpolation, before: key(before), after: key(after), span, fraction }
    }

    /// How many numbers the value has.
    pub fn width(&self) -> usize {
        self.before.len() / self.interpolation.values_per_key()
    }

    pub fn component(&self, index: usize) -> f64 {
        let t = self.fraction;
        let s = 1.0 - t;
        if self.interpolation != Interpolation::Cubic {
            return f64::from(self.before[index]) * s + f64::from(self.after[index]) * t;
        }

        // A Hermite curve.
        let width = self.width();
        let start = f64::from(self.before[width + index]);
        let out_tangent = f64::from(self.before[2 * width + index]);
        let in_tangent = f64::from(self.after[index]);
        let end = f64::from(self.after[width + index]);
        let from_start = (1.0 + 2.0 * t) * start + t * self.span * out_tangent;
        let from_end = (1.0 + 2.0 * s) * end - s * self.span * in_tangent;
        s * s * from_start + t * t * from_end
    }

    pub fn floats<const N: usize>(&self) -> [f32; N] {
        std::array::from_fn(|index| self.component(index) as f32)
    }

    pub fn vector(&self) -> DVec3 {
        DVec3::new(self.component(0), self.component(1), self.component(2))
    }

    pub fn rotation(&self) -> DQuat {
        if self.interpolation == Interpolation::Cubic {
            return unit_rotation(std::array::from_fn(|index| self.component(index)));
        }
        let from = unit_rotation(std::array::from_fn(|index| self.before[index].into()));
        let to = unit_rotation(std::array::from_fn(|index| self.after[index].into()));
        from.slerp(to, self.fraction).normalize()
    }
}
