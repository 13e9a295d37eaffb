//! MToon 1.0.

use std::borrow::Cow;

use glam::{Vec2, Vec3};

use super::{Context, Shade};
use crate::Result;
use crate::asset::material::{MToon, Material, OutlineWidth};
use crate::gpu::shader_struct;
use crate::raster::mips::Encoding;
use crate::render::textures::UvTransform;
use crate::shaders::*;

shader_struct! {
    pub(in crate::render) struct MToonParameters {
        normal_uv: UvTransform,
        emission_uv: UvTransform,
        shade_uv: UvTransform,
        shift_uv: UvTransform,
        matcap_uv: UvTransform,
        rim_uv: UvTransform,
        width_uv: UvTransform,
        animation_uv: UvTransform,
        shade_color: Vec3,
        shift: f32,
        emission: Vec3,
        normal_scale: f32,
        matcap_color: Vec3,
        shift_scale: f32,
        rim_color: Vec3,
        rim_lighting_mix: f32,
        outline_color: Vec3,
        outline_lighting_mix: f32,
        sky: Vec3,
        toony: f32,
        ground: Vec3,
        gi_equalization: f32,
        scroll: Vec2,
        rotation: f32,
        rim_power: f32,
        rim_lift: f32,
        world_width: f32,
        screen_width: f32,
        padding: f32,
    }
}

/// For a material that declares no MToon: its own colour, a little cooler in the shade.
fn stand_in(material: &Material) -> MToon {
    let shade = if material.unlit { Vec3::ONE } else { Vec3::new(0.5, 0.45, 0.62) };
    MToon {
        shade_color: material.base_color.truncate() * shade,
        shade_texture: material.base_texture,
        ..MToon::default()
    }
}

pub(super) fn shade(context: &mut Context) -> Result<Shade> {
    let (settings, material) = (context.settings, context.material);
    let mtoon = material.mtoon.as_deref().map_or_else(|| Cow::Owned(stand_in(material)), Cow::Borrowed);
    let [world_width, screen_width] = match mtoon.outline {
        OutlineWidth::None => [0.0; 2],
        OutlineWidth::World(width) => [width * settings.mtoon.outline, 0.0],
        OutlineWidth::Screen(width) => [0.0, width * settings.mtoon.outline],
    };
    let parameters = context.frame.uniform(&MToonParameters {
        normal_uv: UvTransform::of(material.normal_texture),
        emission_uv: UvTransform::of(material.emission_texture),
        shade_uv: UvTransform::of(mtoon.shade_texture),
        shift_uv: UvTransform::of(mtoon.shading_shift_texture),
        matcap_uv: UvTransform::of(mtoon.matcap_texture),
        rim_uv: UvTransform::of(mtoon.rim_texture),
        width_uv: UvTransform::of(mtoon.outline_width_texture),
        animation_uv: UvTransform::of(mtoon.uv_animation_mask),
        shade_color: mtoon.shade_color * settings.color.linear(),
        shift: mtoon.shading_shift,
        emission: material.emission,
        normal_scale: material.normal_scale,
        matcap_color: mtoon.matcap_color,
        shift_scale: mtoon.shading_shift_texture_scale,
        rim_color: mtoon.rim_color,
        rim_lighting_mix: mtoon.rim_lighting_mix,
        outline_color: mtoon.outline_color,
        outline_lighting_mix: mtoon.outline_lighting_mix,
        sky: settings.mtoon.sky.linear(),
        toony: mtoon.shading_toony,
        ground: settings.mtoon.ground.linear(),
        gi_equalization: mtoon.gi_equalization,
        scroll: mtoon.uv_scroll,
        rotation: mtoon.uv_rotation,
        rim_power: mtoon.rim_fresnel_power,
        rim_lift: mtoon.rim_lift,
        world_width,
        screen_width,
        padding: 0.0,
    })?;
    let mut shade = Shade {
        features: context.light_features() | context.shadow_features(),
        parameters: Some(parameters),
        hull: (world_width + screen_width > 0.0).then_some(MTOON_OUTLINE),
        ..Shade::new(MTOON_VERT, MTOON_FRAG)
    };
    shade.add_normal_map(context, material.normal_scale)?;
    for (texture, encoding, feature) in [
        (material.emission_texture, Encoding::Color, HAS_EMISSION_MAP),
        (mtoon.shade_texture, Encoding::Color, MTOON_SHADE_MAP),
        (mtoon.shading_shift_texture, Encoding::Data, MTOON_SHIFT_MAP),
        (mtoon.matcap_texture, Encoding::Color, MTOON_MATCAP),
        (mtoon.rim_texture, Encoding::Color, MTOON_RIM_MAP),
        (mtoon.outline_width_texture, Encoding::Data, MTOON_WIDTH_MAP),
        (mtoon.uv_animation_mask, Encoding::Data, MTOON_ANIMATION_MAP),
    ] {
        shade.add_texture(context, texture, encoding, feature)?;
    }
    Ok(shade)
}
