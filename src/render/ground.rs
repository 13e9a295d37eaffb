//! The shadow on the ground under the model.

use glam::{Vec2, Vec4};

use super::globals::UnitShot;
use crate::gpu::{BindingSet, Blend, Count, Cull, Draw, Pipeline, PrimitiveTopology, PushConstants, shader_struct};
use crate::shaders::{GROUND_FRAG, GROUND_VERT, HAS_POINT_LIGHT, IS_SMOOTHED, when};
use crate::style::Settings;

shader_struct! {
    pub(super) struct Ground {
        color: Vec4,
        padding: Vec2,
        height: f32,
        reach: f32,
    }
}

/// It must be the first draw. There is none while the light is below the ground.
pub(super) fn draw(unit: &UnitShot, settings: &Settings, globals: &BindingSet) -> Option<Draw> {
    const FURTHEST: f64 = 30.0;
    let shadow_reach = |corner: glam::DVec3| {
        let to_light = unit.light.truncate() - corner * unit.light.w;
        let fall = (corner.y - unit.ground_height).max(0.0) / to_light.y.max(1e-9);
        (corner - to_light * fall).with_y(0.0).abs().max_element()
    };
    let reach = unit.stage.corners().into_iter().map(shadow_reach).fold(0.0, f64::max).min(FURTHEST);
    let pipeline = Pipeline {
        features: when(unit.light.w != 0.0, HAS_POINT_LIGHT) | when(settings.samples > 1, IS_SMOOTHED),
        topology: PrimitiveTopology::TRIANGLE_STRIP,
        blend: Blend::Over,
        ..Pipeline::new(GROUND_VERT, GROUND_FRAG)
    };
    let ground = Ground {
        color: settings.shadow.ground_color.premultiplied(),
        padding: Vec2::ZERO,
        height: unit.ground_height as f32,
        reach: reach as f32,
    };
    (unit.light.y > unit.ground_height * unit.light.w).then(|| Draw {
        push: PushConstants::of(&ground),
        cull: Cull::Back,
        ..Draw::new(pipeline, vec![globals.clone()], Count::Vertices(4))
    })
}
