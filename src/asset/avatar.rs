//! What VRM adds to a model: a named skeleton and expressions.

use std::collections::HashMap;

use glam::{Vec2, Vec3, Vec4};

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
    pub override_blink: ExpressionOverride,
    pub override_look_at: ExpressionOverride,
    pub override_mouth: ExpressionOverride,
    pub morphs: Vec<MorphBind>,
    pub colors: Vec<ColorBind>,
    pub uv_transforms: Vec<UvBind>,
}

impl Expression {
    pub fn is_bound(&self) -> bool {
        !self.morphs.is_empty() || !self.colors.is_empty() || !self.uv_transforms.is_empty()
    }

    /// The kind of expression that others can override: 0 for a blink, 1 for a gaze and 2 for a shape of the mouth.
    fn procedural_kind(&self) -> Option<usize> {
        const KINDS: [&[&str]; 3] = [
            &["blink", "blinkLeft", "blinkRight"],
            &["lookUp", "lookDown", "lookLeft", "lookRight"],
            &["aa", "ih", "ou", "ee", "oh"],
        ];
        KINDS.iter().position(|names| names.contains(&self.name.as_str()))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum ExpressionOverride {
    #[default]
    None,
    Block,
    Blend,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct MorphBind {
    pub node: usize,
    pub target: usize,
    /// The weight is from 0 to 1.
    pub weight: f32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ColorBind {
    pub material: usize,
    pub slot: ColorSlot,
    /// The target colour is linear.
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
        let mut weights = Vec::with_capacity(self.expressions.len());
        let mut suppressions = [0.0; 3];
        for (expression, &asked) in self.expressions.iter().zip(asked) {
            let weight = if expression.is_binary { f32::from(asked > 0.5) } else { asked };
            let overrides = [expression.override_blink, expression.override_look_at, expression.override_mouth];
            for (kind, mode) in overrides.into_iter().enumerate() {
                // VRM makes an override of an expression's own kind void.
                if expression.procedural_kind() != Some(kind) {
                    suppressions[kind] += mode.suppression(weight);
                }
            }
            weights.push(weight);
        }

        for (expression, weight) in self.expressions.iter().zip(&mut weights) {
            let suppression: f32 = expression.procedural_kind().map_or(0.0, |kind| suppressions[kind]);
            if expression.is_binary && suppression > 0.0 {
                *weight = 0.0;
            } else {
                *weight *= (1.0 - suppression).max(0.0);
            }
        }
        weights
    }
}

impl ExpressionOverride {
    /// The share that an expression of this weight takes from those that it overrides.
    fn suppression(self, weight: f32) -> f32 {
        match self {
            Self::None => 0.0,
            Self::Block => f32::from(weight > 0.0),
            Self::Blend => weight,
        }
    }
}

impl Expression {
    /// Moves `materials` towards the expression's targets, by `weight` of the way from their `rest` values.
    pub fn apply_to_materials(&self, weight: f32, rest: &[Material], materials: &mut [Material]) {
        for bind in &self.colors {
            bind.apply(weight, &rest[bind.material], &mut materials[bind.material]);
        }
        for bind in &self.uv_transforms {
            bind.apply(weight, &rest[bind.material], &mut materials[bind.material]);
        }
    }
}

impl ColorBind {
    fn apply(&self, weight: f32, rest: &Material, material: &mut Material) {
        let change_from = |rest: Vec3| (self.target.truncate() - rest) * weight;
        match (self.slot, &rest.mtoon, &mut material.mtoon) {
            (ColorSlot::Base, ..) => material.base_color += (self.target - rest.base_color) * weight,
            (ColorSlot::Emission, ..) => material.emission += change_from(rest.emission),
            (ColorSlot::Shade, Some(rest), Some(mtoon)) => mtoon.shade_color += change_from(rest.shade_color),
            (ColorSlot::Matcap, Some(rest), Some(mtoon)) => mtoon.matcap_color += change_from(rest.matcap_color),
            (ColorSlot::Rim, Some(rest), Some(mtoon)) => mtoon.rim_color += change_from(rest.rim_color),
            (ColorSlot::Outline, Some(rest), Some(mtoon)) => mtoon.outline_color += change_from(rest.outline_color),
            _ => {}
        }
    }
}

impl UvBind {
    fn apply(&self, weight: f32, rest: &Material, material: &mut Material) {
        let mut rest = rest.clone();
        for (rest, texture) in rest.uv_textures_mut().zip(material.uv_textures_mut()) {
            texture.scale += (self.scale - rest.scale) * weight;
            texture.offset += (self.offset - rest.offset) * weight;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn weights(happy: (bool, ExpressionOverride), blink_is_binary: bool, asked: [f32; 2]) -> Vec<f32> {
        let happy =
            Expression { name: "happy".into(), is_binary: happy.0, override_blink: happy.1, ..Expression::default() };
        let blink = Expression { name: "blink".into(), is_binary: blink_is_binary, ..Expression::default() };
        Avatar { expressions: vec![happy, blink], ..Avatar::default() }.resolve(&asked)
    }

    #[test]
    fn overrides_follow_the_vrm_specification() {
        assert_eq!(weights((false, ExpressionOverride::None), false, [0.25, 1.0]), [0.25, 1.0]);
        assert_eq!(weights((false, ExpressionOverride::Blend), false, [0.25, 1.0]), [0.25, 0.75]);
        assert_eq!(weights((false, ExpressionOverride::Block), false, [0.25, 1.0]), [0.25, 0.0]);
        assert_eq!(weights((true, ExpressionOverride::Blend), false, [0.25, 1.0]), [0.0, 1.0]);
        assert_eq!(weights((true, ExpressionOverride::Blend), false, [0.75, 1.0]), [1.0, 0.0]);
        assert_eq!(weights((false, ExpressionOverride::Blend), true, [0.25, 1.0]), [0.25, 0.0]);
    }

    #[test]
    fn an_override_of_an_expressions_own_kind_is_void() {
        let blocking = |name: &str| Expression {
            name: name.into(),
            override_blink: ExpressionOverride::Block,
            override_mouth: ExpressionOverride::Blend,
            ..Expression::default()
        };
        let avatar = Avatar { expressions: ["blink", "blinkLeft", "aa"].map(blocking).to_vec(), ..Avatar::default() };
        assert_eq!(avatar.resolve(&[1.0, 0.5, 0.0]), [1.0, 0.5, 0.0]);
        assert_eq!(avatar.resolve(&[0.0, 0.0, 0.5]), [0.0, 0.0, 0.5]);
        assert_eq!(avatar.resolve(&[0.5, 0.0, 1.0]), [0.0, 0.0, 0.5]);
    }
}
