//! The shadow on the ground under the model.

use glam::{Vec2, Vec4};

use super::inputs::PassInputs;
use crate::gpu::{BindingSet, Blend, Count, Cull, Draw, Pipeline, PushConstants, shader_struct};
use crate::render::shadow_fit::shadow_reach;
use crate::shaders::{GROUND_FRAG, GROUND_VERT, HAS_POINT_LIGHT, IS_ANTIALIASED, when};

shader_struct! {
    pub(in crate::render) struct Ground {
        color: Vec4,
        padding: Vec2,
        height: f32,
        half_side: f32,
    }
}

/// It must come before all that is shown. There is none while the light is below the ground.
pub(super) fn draw(inputs: &PassInputs, frame_set: &BindingSet) -> Option<Draw> {
    let settings = &inputs.job.style.settings;
    let unit = inputs.unit;
    if !settings.shadow.ground || unit.light.y <= unit.ground_height * unit.light.w {
        return None;
    }
    let pipeline = Pipeline {
        features: when(unit.light.w != 0.0, HAS_POINT_LIGHT) | when(settings.samples > 1, IS_ANTIALIASED),
        blend: Blend::Over,
        ..Pipeline::new(GROUND_VERT, GROUND_FRAG)
    };
    let ground = Ground {
        color: settings.shadow.ground_color.premultiplied(),
        padding: Vec2::ZERO,
        height: unit.ground_height as f32,
        half_side: shadow_reach(unit) as f32,
    };
    Some(Draw {
        push: PushConstants::of(&ground),
        cull: Cull::Back,
        ..Draw::new(pipeline, vec![frame_set.clone()], Count::Vertices(6))
    })
}
