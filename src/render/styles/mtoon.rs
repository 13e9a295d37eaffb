//! MToon 1.0.

use glam::{Vec2, Vec3};

use super::context::{StyleContext, UvTransform};
use super::program::{Hull, Program, ShadingNeeds};
use crate::asset::material::{MToon, Material, OutlineWidth};
use crate::gpu::{BindingSet, shader_bindings, shader_constants, shader_struct};
use crate::raster::mips::Encoding;
use crate::shaders::{HAS_UVS, MTOON_FRAG, MTOON_VERT, when};
use crate::style::Settings;
use crate::style::settings::PatternKind;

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

shader_bindings! {
    struct MToonBindings {
        mtoon,
        normal_map,
        emission_map,
        shade_map,
        shift_map,
        matcap,
        rim_map,
        width_map,
        animation_map,
    }
}

shader_constants! {
    struct MToonConstants {
        is_outline: bool,
        has_shade_map: bool,
        has_shift_map: bool,
        has_matcap: bool,
        has_rim_map: bool,
        has_width_map: bool,
        has_animation_map: bool,
    }
}

pub(super) fn program(context: &mut StyleContext) -> Program {
    let material = context.material;
    let stand_in = stand_in(material);
    let mtoon = material.mtoon.as_deref().unwrap_or(&stand_in);
    let outline = context.settings.mtoon_outline(material);

    let normal_map = context.normal_map(material.normal_scale);
    let emission_map = context.emission_map();
    let bindings = MToonBindings {
        mtoon: context.recording.uniform(&parameters(material, mtoon, outline, context.settings)),
        normal_map: normal_map.binding,
        emission_map: emission_map.binding,
        shade_map: context.texture(mtoon.shade_texture, Encoding::Color),
        shift_map: context.texture(mtoon.shading_shift_texture, Encoding::Data),
        matcap: context.texture(mtoon.matcap_texture, Encoding::Color),
        rim_map: context.texture(mtoon.rim_texture, Encoding::Color),
        width_map: context.texture(mtoon.outline_width_texture, Encoding::Data),
        animation_map: context.texture(mtoon.uv_animation_mask, Encoding::Data),
    };
    let constants = MToonConstants {
        is_outline: false,
        has_shade_map: mtoon.shade_texture.is_some(),
        has_shift_map: mtoon.shading_shift_texture.is_some(),
        has_matcap: mtoon.matcap_texture.is_some(),
        has_rim_map: mtoon.rim_texture.is_some(),
        has_width_map: mtoon.outline_width_texture.is_some(),
        has_animation_map: mtoon.uv_animation_mask.is_some(),
    };
    let reads_uvs = constants.has_shade_map
        || constants.has_shift_map
        || constants.has_rim_map
        || constants.has_width_map
        || constants.has_animation_map;

    let mut hull = None;
    if outline != OutlineWidth::None {
        hull = Some(Hull { constants: MToonConstants { is_outline: true, ..constants }.into(), width: outline });
    }
    Program {
        features: context.light_features()
            | context.shadow_features()
            | normal_map.features
            | emission_map.features
            | when(reads_uvs, HAS_UVS),
        constants: constants.into(),
        set: Some(BindingSet::new(bindings)),
        hull,
        queue: context.material.render_queue.unwrap_or_default(),
        uses_vertex_colors: false,
        allows_sample_grid: context.settings.pattern.kind == PatternKind::None,
        blends_as_specified: true,
        shading: ShadingNeeds { face: context.face_mode(), ..ShadingNeeds::NONE },
        ..Program::new(MTOON_VERT, MTOON_FRAG)
    }
}

/// For a material that declares no MToon: its own colour, a little cooler in the shade.
fn stand_in(material: &Material) -> MToon {
    const COOL_SHADE: Vec3 = Vec3::new(0.5, 0.45, 0.62);
    let shade = if material.unlit { Vec3::ONE } else { COOL_SHADE };
    MToon {
        shade_color: material.base_color.truncate() * shade,
        shade_texture: material.base_texture,
        ..MToon::default()
    }
}

fn parameters(material: &Material, mtoon: &MToon, outline: OutlineWidth, settings: &Settings) -> MToonParameters {
    let (world_width, screen_width) = match outline {
        OutlineWidth::None => (0.0, 0.0),
        OutlineWidth::World(width) => (width, 0.0),
        OutlineWidth::Screen(width) => (0.0, width),
    };
    MToonParameters {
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
    }
}
