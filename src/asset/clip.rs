//! Keyframe animation.

use glam::{Vec2, Vec3, Vec4};

pub(crate) use super::keys::Interpolation;
use super::keys::KeySample;
use super::material::{Material, TextureSlot};
use super::transform::Transform;

#[derive(Clone, Debug, Default)]
pub(crate) struct Clip {
    pub name: String,
    /// Seconds, from time 0 to the last key.
    pub duration: f64,
    pub channels: Vec<Channel>,
    pub material_channels: Vec<MaterialChannel>,
}

/// The keys of one property of a node.
#[derive(Clone, Debug)]
pub(crate) struct Channel {
    pub node: usize,
    pub property: Property,
    pub interpolation: Interpolation,
    /// Not empty, and never decreasing.
    pub times: Vec<f32>,
    /// For each key, the property's numbers. A cubic key has them three times: in-tangent, value, out-tangent.
    pub values: Vec<f32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Property {
    Translation,
    /// A quaternion: x, y, z, w.
    Rotation,
    Scale,
    /// One number for each morph target.
    MorphWeights,
    MorphWeight {
        target: usize,
    },
    /// 0 hides the node and all below it.
    Visibility,
}

/// The keys of one property of a material, laid out as a [`Channel`]'s.
#[derive(Clone, Debug)]
pub(crate) struct MaterialChannel {
    pub material: usize,
    pub property: MaterialProperty,
    pub interpolation: Interpolation,
    pub times: Vec<f32>,
    pub values: Vec<f32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MaterialProperty {
    BaseColor,
    Emission,
    UvOffset(TextureSlot),
    UvRotation(TextureSlot),
    UvScale(TextureSlot),
}

impl Property {
    /// Whether it is a part of the node's transform.
    pub fn moves_node(self) -> bool {
        matches!(self, Self::Translation | Self::Rotation | Self::Scale)
    }

    /// How many numbers a value has, where that is fixed.
    pub fn width(self) -> Option<usize> {
        match self {
            Self::Translation | Self::Scale => Some(3),
            Self::Rotation => Some(4),
            Self::MorphWeight { .. } | Self::Visibility => Some(1),
            Self::MorphWeights => None,
        }
    }
}

impl MaterialProperty {
    /// How many numbers a value has.
    pub fn width(self) -> usize {
        match self {
            Self::BaseColor => 4,
            Self::Emission => 3,
            Self::UvOffset(_) | Self::UvScale(_) => 2,
            Self::UvRotation(_) => 1,
        }
    }
}

impl Clip {
    pub fn is_empty(&self) -> bool {
        self.channels.is_empty() && self.material_channels.is_empty()
    }

    /// Writes the colours and UV transforms that the clip has at `time`.
    pub fn apply_to_materials(&self, time: f64, materials: &mut [Material]) {
        for channel in &self.material_channels {
            channel.apply(time, &mut materials[channel.material]);
        }
    }
}

impl Channel {
    /// Writes the channel's value at `time` into its node's transform or weights.
    pub fn apply(&self, time: f64, transform: &mut Transform, morph_weights: &mut [f32]) {
        let sample = KeySample::at(time, self.interpolation, &self.times, &self.values);
        match self.property {
            Property::Translation => transform.translation = sample.vector(),
            Property::Rotation => transform.rotation = sample.rotation(),
            Property::Scale => transform.scale = sample.vector(),
            Property::MorphWeights => {
                for (target, weight) in morph_weights.iter_mut().enumerate().take(sample.width()) {
                    *weight = sample.component(target) as f32;
                }
            }
            Property::MorphWeight { target } => {
                if let Some(weight) = morph_weights.get_mut(target) {
                    *weight = sample.component(0) as f32;
                }
            }
            Property::Visibility => {}
        }
    }

    /// What a channel of [`Property::Visibility`] says at `time`.
    pub fn is_visible(&self, time: f64) -> bool {
        KeySample::at(time, self.interpolation, &self.times, &self.values).component(0) > 0.0
    }
}

impl MaterialChannel {
    fn apply(&self, time: f64, material: &mut Material) {
        let sample = KeySample::at(time, self.interpolation, &self.times, &self.values);
        match self.property {
            MaterialProperty::BaseColor => {
                material.base_color = Vec4::from_array(sample.floats()).clamp(Vec4::ZERO, Vec4::ONE);
            }
            MaterialProperty::Emission => material.emission = Vec3::from_array(sample.floats()).max(Vec3::ZERO),
            MaterialProperty::UvOffset(slot) => {
                if let Some(texture) = material.texture_mut(slot) {
                    texture.offset = Vec2::from_array(sample.floats());
                }
            }
            MaterialProperty::UvRotation(slot) => {
                if let Some(texture) = material.texture_mut(slot) {
                    texture.rotation = sample.component(0) as f32;
                }
            }
            MaterialProperty::UvScale(slot) => {
                if let Some(texture) = material.texture_mut(slot) {
                    texture.scale = Vec2::from_array(sample.floats());
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::DQuat;

    use super::*;

    fn at(time: f64, property: Property, interpolation: Interpolation, values: &[f32]) -> (Transform, f32) {
        let channel = Channel { node: 0, property, interpolation, times: vec![1.0, 3.0], values: values.to_vec() };
        let mut transform = Transform::default();
        let mut weights = [0.0];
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
