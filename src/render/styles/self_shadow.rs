//! Dot3 self-shadowing.

use glam::Vec4;

use super::context::{StyleContext, UvTransform};
use super::program::Program;
use crate::Result;
use crate::gpu::{BindingSet, shader_bindings, shader_struct};
use crate::shaders::{SELF_SHADOW_FRAG, SELF_SHADOW_VERT};

shader_struct! {
    pub(in crate::render) struct SelfShadowParameters {
        map_uv: UvTransform,
        light_color: Vec4,
        ambient: Vec4,
    }
}

shader_bindings! {
    struct SelfShadowBindings { self_shadow, relief_map, }
}

pub(super) fn program(context: &mut StyleContext) -> Result<Program> {
    let settings = &context.settings.self_shadow;
    let parameters = SelfShadowParameters {
        map_uv: UvTransform::of(context.material.normal_texture),
        light_color: settings.light_color.display().extend(1.0),
        ambient: settings.ambient.display().extend(1.0),
    };
    let relief_map = context.relief_map()?;
    let bindings =
        SelfShadowBindings { self_shadow: context.recording.uniform(&parameters), relief_map: relief_map.binding };
    Ok(Program {
        features: context.light_features() | relief_map.features,
        set: Some(BindingSet::new(bindings)),
        ..Program::new(SELF_SHADOW_VERT, SELF_SHADOW_FRAG)
    })
}
