//! Normals and depth as pictures.

use glam::Vec3;

use super::{Context, Shade};
use crate::Result;
use crate::gpu::shader_struct;
use crate::render::textures::UvTransform;
use crate::shaders::{DATA_DEPTH, DATA_FRAG, LIT_VERT, when};
use crate::style::settings::Shading;

shader_struct! {
    pub(in crate::render) struct DataParameters {
        normal_uv: UvTransform,
        padding: Vec3,
        normal_scale: f32,
    }
}

pub(super) fn shade(context: &mut Context) -> Result<Shade> {
    let is_depth = context.settings.shading == Shading::Depth;
    let normal_scale = if is_depth { 0.0 } else { context.material.normal_scale };
    let parameters = DataParameters {
        normal_uv: UvTransform::of(context.material.normal_texture),
        padding: Vec3::ZERO,
        normal_scale,
    };
    let parameters = Some(context.frame.uniform(&parameters)?);
    let mut shade = Shade { features: when(is_depth, DATA_DEPTH), parameters, ..Shade::new(LIT_VERT, DATA_FRAG) };
    shade.add_normal_map(context, normal_scale)?;
    Ok(shade)
}
