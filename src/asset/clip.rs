//! Keyframe animation.

use glam::{DQuat, DVec3};

use super::Transform;

#[derive(Clone, Debug, Default)]
pub(crate) struct Clip {
    pub name: String,
    /// Seconds, from time 0 to the last key.
    pub duration: f64,
    pub channels: Vec<Channel>,
}

#[derive(Clone, Debug)]
pub(crate) struct Channel {
    pub node: usize,
    pub property: Property,
    pub interpolation: Interpolation,
    /// Not empty, and never decreasing.
    pub times: Vec<f32>,
    /// For each key: 3 numbers, a quaternion's 4 (x, y, z, w), or one for each morph target.
    /// A cubic key has three such groups: in-tangent, value, out-tangent.
    pub values: Vec<f32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Property {
    Translation,
    Rotation,
    Scale,
    MorphWeights,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interpolation {
    Step,
    Linear,
    Cubic,
}

impl Channel {
    /// Writes the channel's value at `time` into its node's transform or weights. The end keys hold beyond the ends.
    pub fn apply(&self, time: f64, transform: &mut Transform, morph_weights: &mut [f32]) {
        // Keys are single precision, so a time typed as a key's own must be rounded as the key was.
        let next = self.times.partition_point(|&key| key <= time as f32);
        let (before, after) = (next.saturating_sub(1), next.min(self.times.len() - 1));
        let span = f64::from(self.times[after]) - f64::from(self.times[before]);
        let moves = span > 0.0 && self.interpolation != Interpolation::Step;
        let t = if moves { ((time - f64::from(self.times[before])) / span).clamp(0.0, 1.0) } else { 0.0 };
        let groups = if self.interpolation == Interpolation::Cubic { 3 } else { 1 };
        let width = self.values.len() / self.times.len() / groups;
        let stored =
            |key: usize, group: usize, lane: usize| f64::from(self.values[(key * groups + group) * width + lane]);
        let lane = |lane: usize| match self.interpolation {
            Interpolation::Cubic => {
                let s = 1.0 - t;
                s * s * ((1.0 + 2.0 * t) * stored(before, 1, lane) + t * span * stored(before, 2, lane))
                    + t * t * ((1.0 + 2.0 * s) * stored(after, 1, lane) - s * span * stored(after, 0, lane))
            }
            _ => stored(before, 0, lane) * (1.0 - t) + stored(after, 0, lane) * t,
        };
        match self.property {
            Property::Translation => transform.translation = DVec3::from_array(std::array::from_fn(lane)),
            Property::Scale => transform.scale = DVec3::from_array(std::array::from_fn(lane)),
            Property::Rotation if self.interpolation == Interpolation::Cubic => transform.rotation = rotation(lane),
            Property::Rotation => {
                let [from, to] = [before, after].map(|key| rotation(|lane| stored(key, 0, lane)));
                transform.rotation = from.slerp(to, t).normalize();
            }
            Property::MorphWeights => {
                for (index, weight) in morph_weights.iter_mut().enumerate().take(width) {
                    *weight = lane(index) as f32;
                }
            }
        }
    }
}

fn rotation(lane: impl Fn(usize) -> f64) -> DQuat {
    let stored = DQuat::from_array(std::array::from_fn(lane));
    if stored.length_squared() > 0.0 { stored.normalize() } else { DQuat::IDENTITY }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(time: f64, property: Property, interpolation: Interpolation, values: &[f32]) -> (Transform, f32) {
        let channel = Channel { node: 0, property, interpolation, times: vec![1.0, 3.0], values: values.to_vec() };
        let (mut transform, mut weights) = (Transform::default(), [0.0]);
        channel.apply(time, &mut transform, &mut weights);
        (transform, weights[0])
    }

    #[test]
    fn the_three_interpolations_follow_gltf() {
        let weight = |time, interpolation, values: &[f32]| at(time, Property::MorphWeights, interpolation, values).1;
        assert_eq!(
            [0.0, 2.9, 3.0, 9.0].map(|time| weight(time, Interpolation::Step, &[2.0, 6.0])),
            [2.0, 2.0, 6.0, 6.0]
        );
        assert_eq!([0.0, 1.5, 9.0].map(|time| weight(time, Interpolation::Linear, &[2.0, 6.0])), [2.0, 3.0, 6.0]);
        // The Hermite curve through x^3 at 1 and 3, with its slopes there, is x^3.
        assert_eq!(weight(1.5, Interpolation::Cubic, &[0.0, 1.0, 3.0, 27.0, 27.0, 0.0]), 3.375);
    }

    #[test]
    fn rotations_take_the_short_way_at_a_steady_rate() {
        let end = -DQuat::from_rotation_y(2.0).as_quat();
        let values = [[0.0, 0.0, 0.0, 1.0], end.to_array()].concat();
        let turned = at(1.5, Property::Rotation, Interpolation::Linear, &values).0.rotation;
        assert!(turned.angle_between(DQuat::from_rotation_y(0.5)) < 1e-5);
    }
}
