//! Dot3 cel shading.

use glam::Vec3;

use super::{Context, Shade};
use crate::Result;
use crate::gpu::shader_struct;
use crate::shaders::{CEL_FRAG, CEL_HALF_SHININESS_SHIFT, CEL_SPECULAR, CEL_VERT, when};

shader_struct! {
    pub(in crate::render) struct CelParameters {
        edge_color: Vec3,
        edge_width: f32,
        ambient: Vec3,
        shades: f32,
        shininess: f32,
        specular: f32,
        shade_step: f32,
        padding: f32,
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
        shade_step: 1.0 / cel.shades as f32,
        padding: 0.0,
    };
    let half_shininess = if cel.shininess % 2.0 == 0.0 { cel.shininess as u32 / 2 } else { 0 };
    Ok(Shade {
        features: context.light_features()
            | when(cel.specular > 0.0, CEL_SPECULAR)
            | half_shininess << CEL_HALF_SHININESS_SHIFT,
        parameters: Some(context.frame.uniform(&parameters)?),
        ..Shade::new(CEL_VERT, CEL_FRAG)
    })
}
