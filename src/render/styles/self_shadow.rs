//! Dot3 self-shadowing.

use glam::Vec4;

use super::{Context, Shade};
use crate::Result;
use crate::gpu::shader_struct;
use crate::render::textures::UvTransform;
use crate::shaders::*;
use crate::style::settings::ShadowMode;

shader_struct! {
    pub(in crate::render) struct SelfShadowParameters {
        map_uv: UvTransform,
        light_color: Vec4,
        ambient: Vec4,
    }
}

pub(super) fn shade(context: &mut Context) -> Result<Shade> {
    let settings = &context.settings.self_shadow;
    let parameters = Some(context.frame.uniform(&SelfShadowParameters {
        map_uv: UvTransform::of(context.material.normal_texture),
        light_color: settings.light_color.display().extend(1.0),
        ambient: settings.ambient.display().extend(1.0),
    })?);
    let mut shade =
        Shade { features: context.light_features(), parameters, ..Shade::new(SELF_SHADOW_VERT, SELF_SHADOW_FRAG) };
    shade.add_relief(context, true)?;
    Ok(shade)
}

impl Shade {
    /// Adds the self-shadow map's binding, and its features if it is wanted and the material has one.
    pub(super) fn add_relief(&mut self, context: &mut Context, is_wanted: bool) -> Result<()> {
        let settings = &context.settings.self_shadow;
        let map = if is_wanted { context.textures.relief(context.frame, context.material, settings)? } else { None };
        let mode = when(settings.mode == ShadowMode::Off, RELIEF_OFF)
            | when(settings.mode == ShadowMode::Cone, RELIEF_CONE)
            | when(settings.mode == ShadowMode::Horizon, RELIEF_HORIZON);
        self.features |= when(map.is_some(), HAS_RELIEF | HAS_UVS | HAS_TANGENTS | mode);
        self.textures.push(map.map_or_else(|| context.textures.blank_relief(context.frame), Ok)?);
        Ok(())
    }
}
