//! What VRM adds to a model: a named skeleton and expressions.

use std::collections::HashMap;

use glam::{Vec2, Vec4};

use super::material::Material;

#[derive(Clone, Debug, Default)]
pub(crate) struct Avatar {
    /// Nodes by VRM 1.0 bone name: `head`, `leftUpperArm`, ...
    pub bones: HashMap<String, usize>,
    pub expressions: Vec<Expression>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Expression {
    /// VRM 1.0's name for a preset (`happy`, `aa`, `blinkLeft`), else the author's.
    pub name: String,
    /// Other names it answers to, such as VRM 0.x's `joy`.
    pub aliases: Vec<String>,
    pub is_binary: bool,
    pub override_blink: Override,
    pub override_look_at: Override,
    pub override_mouth: Override,
    pub morphs: Vec<MorphBind>,
    pub colors: Vec<ColorBind>,
    pub uv_transforms: Vec<UvBind>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Override {
    #[default]
    None,
    Block,
    Blend,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct MorphBind {
    pub node: usize,
    pub target: usize,
    /// 0..1.
    pub weight: f32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ColorBind {
    pub material: usize,
    pub slot: ColorSlot,
    /// Linear.
    pub target: Vec4,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ColorSlot {
    Base,
    Emission,
    Shade,
    Matcap,
    Rim,
    Outline,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct UvBind {
    pub material: usize,
    pub scale: Vec2,
    pub offset: Vec2,
}

impl Avatar {
    /// The weight that each expression ends with, given those asked for: binary ones snap, and some suppress others.
    pub fn resolve(&self, asked: &[f32]) -> Vec<f32> {
        let snap =
            |expression: &Expression, weight: f32| if expression.is_binary { f32::from(weight > 0.5) } else { weight };
        let snapped: Vec<f32> =
            self.expressions.iter().zip(asked).map(|(expression, &weight)| snap(expression, weight)).collect();
        let remaining = |mode: fn(&Expression) -> Override| {
            let suppression =
                self.expressions.iter().zip(&snapped).map(|(expression, &weight)| match mode(expression) {
                    Override::None => 0.0,
                    Override::Block => f32::from(weight > 0.0),
                    Override::Blend => weight,
                });
            (1.0 - suppression.sum::<f32>()).max(0.0)
        };
        let resolve = |(expression, &weight): (&Expression, &f32)| {
            let share = match expression.name.as_str() {
                "blink" | "blinkLeft" | "blinkRight" => remaining(|other| other.override_blink),
                "lookUp" | "lookDown" | "lookLeft" | "lookRight" => remaining(|other| other.override_look_at),
                "aa" | "ih" | "ou" | "ee" | "oh" => remaining(|other| other.override_mouth),
                _ => 1.0,
            };
            if expression.is_binary && share < 1.0 { 0.0 } else { weight * share }
        };
        self.expressions.iter().zip(&snapped).map(resolve).collect()
    }
}

impl Expression {
    /// Moves `materials` towards the expression's targets, by `weight` of the way from their `rest` values.
    pub fn apply_to_materials(&self, weight: f32, rest: &[Material], materials: &mut [Material]) {
        for bind in &self.colors {
            let (rest, material) = (&rest[bind.material], &mut materials[bind.material]);
            let target = bind.target.truncate();
            match (bind.slot, &rest.mtoon, &mut material.mtoon) {
                (ColorSlot::Base, ..) => material.base_color += (bind.target - rest.base_color) * weight,
                (ColorSlot::Emission, ..) => material.emission += (target - rest.emission) * weight,
                (ColorSlot::Shade, Some(rest), Some(now)) => now.shade_color += (target - rest.shade_color) * weight,
                (ColorSlot::Matcap, Some(rest), Some(now)) => now.matcap_color += (target - rest.matcap_color) * weight,
                (ColorSlot::Rim, Some(rest), Some(now)) => now.rim_color += (target - rest.rim_color) * weight,
                (ColorSlot::Outline, Some(rest), Some(now)) => {
                    now.outline_color += (target - rest.outline_color) * weight
                }
                _ => {}
            }
        }
        for bind in &self.uv_transforms {
            let mut rest = rest[bind.material].clone();
            for (rest, now) in rest.uv_textures_mut().zip(materials[bind.material].uv_textures_mut()) {
                now.scale += (bind.scale - rest.scale) * weight;
                now.offset += (bind.offset - rest.offset) * weight;
            }
        }
    }
}

impl Material {
    /// Every texture that is read through the mesh's UVs; a matcap is not.
    pub fn uv_textures_mut(&mut self) -> impl Iterator<Item = &mut super::material::Texture> {
        let of_mtoon = self.mtoon.iter_mut().flat_map(|mtoon| {
            let super::material::MToon {
                shade_texture,
                shading_shift_texture,
                rim_texture,
                outline_width_texture,
                uv_animation_mask,
                ..
            } = &mut **mtoon;
            [shade_texture, shading_shift_texture, rim_texture, outline_width_texture, uv_animation_mask]
        });
        [&mut self.base_texture, &mut self.normal_texture, &mut self.emission_texture]
            .into_iter()
            .chain(of_mtoon)
            .flatten()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn weights(happy: (bool, Override), blink_is_binary: bool, asked: [f32; 2]) -> Vec<f32> {
        let happy =
            Expression { name: "happy".into(), is_binary: happy.0, override_blink: happy.1, ..Expression::default() };
        let blink = Expression { name: "blink".into(), is_binary: blink_is_binary, ..Expression::default() };
        Avatar { expressions: vec![happy, blink], ..Avatar::default() }.resolve(&asked)
    }

    #[test]
    fn overrides_follow_the_vrm_specification() {
        assert_eq!(weights((false, Override::None), false, [0.25, 1.0]), [0.25, 1.0]);
        assert_eq!(weights((false, Override::Blend), false, [0.25, 1.0]), [0.25, 0.75]);
        assert_eq!(weights((false, Override::Block), false, [0.25, 1.0]), [0.25, 0.0]);
        assert_eq!(weights((true, Override::Blend), false, [0.25, 1.0]), [0.0, 1.0]);
        assert_eq!(weights((true, Override::Blend), false, [0.75, 1.0]), [1.0, 0.0]);
        assert_eq!(weights((false, Override::Blend), true, [0.25, 1.0]), [0.25, 0.0]);
    }
}
