//! Dot3 cel shading.

use glam::{Vec2, Vec3};

use super::{Context, Shade};
use crate::Result;
use crate::gpu::shader_struct;
use crate::shaders::*;

shader_struct! {
    pub(in crate::render) struct CelParameters {
        edge_color: Vec3,
        edge_width: f32,
        ambient: Vec3,
        shades: f32,
        shininess: f32,
        specular: f32,
        padding: Vec2,
    }
}

pub(super) fn shade(context: &mut Context) -> Result<Shade> {
    let cel = &context.settings.cel;
    let parameters = CelParameters {
        edge_color: cel.edge_color.display(),
        edge_width: cel.edge_width,
        ambient: cel.ambient.display(),
        shades: cel.shades as f32,
        shininess: cel.shininess,
        specular: cel.specular,
        padding: Vec2::ZERO,
    };
    let half_shininess = if cel.shininess % 2.0 == 0.0 { cel.shininess as u32 / 2 } else { 0 };
    Ok(Shade {
        features: context.light_features()
            | when(cel.specular > 0.0, CEL_SPECULAR)
            | when(parameters.edge_color != Vec3::ZERO, CEL_EDGE_COLOR)
            | when(parameters.ambient != Vec3::splat(parameters.ambient.x), CEL_COLORED_AMBIENT)
            | when(cel.shades < 8, cel.shades << CEL_SHADES_SHIFT)
            | half_shininess << CEL_HALF_SHININESS_SHIFT,
        parameters: Some(context.frame.uniform(&parameters)?),
        ..Shade::new(CEL_VERT, CEL_FRAG)
    })
}
