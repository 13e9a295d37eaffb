//! The shadow on the ground under the model.

use glam::{Vec2, Vec4};

use super::inputs::PassInputs;
use crate::gpu::{BindingSet, Blend, Count, Cull, Draw, Pipeline, PushConstants, shader_struct};
use crate::render::unit_space::UnitShot;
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

/// How far from the centre the stage's shadow falls, along either axis.
pub(super) fn shadow_reach(unit: &UnitShot) -> f64 {
    /// A low sun's shadows have no end.
    const FURTHEST: f64 = 30.0;
    const LEAST_RISE: f64 = 1e-9;
    let mut reach: f64 = 0.0;
    for corner in unit.stage.corners() {
        let to_light = unit.light.truncate() - corner * unit.light.w;
        let height = (corner.y - unit.ground_height).max(0.0);
        let shadow = corner - to_light * (height / to_light.y.max(LEAST_RISE));
        reach = reach.max(shadow.x.abs()).max(shadow.z.abs());
    }
    reach.min(FURTHEST)
}
