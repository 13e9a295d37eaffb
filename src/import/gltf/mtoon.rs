//! `VRMC_materials_mtoon` 1.0.

use glam::Vec2;
use serde_json::Value;

use super::json::Json;
use super::textures::TextureReader;
use crate::Result;
use crate::asset::material::{MToon, OutlineWidth, RenderQueue};

/// Either way from 0.
pub(super) const MOST_QUEUE_OFFSET: usize = 9;

pub(super) fn render_queue(json: &Value) -> RenderQueue {
    let most_offset = MOST_QUEUE_OFFSET as f32;
    RenderQueue {
        writes_depth: json["transparentWithZWrite"] == true,
        offset: json["renderQueueOffsetNumber"].number_or(0.0).clamp(-most_offset, most_offset) as i32,
    }
}

pub(super) fn read(json: &Value, textures: &mut TextureReader) -> Result<MToon> {
    let default = MToon::default();
    let width = json["outlineWidthFactor"].number_or(0.0).max(0.0);
    let scroll = ["uvAnimationScrollXSpeedFactor", "uvAnimationScrollYSpeedFactor"].map(|key| json[key].number_or(0.0));

    Ok(MToon {
        shade_color: json["shadeColorFactor"].rgb_or(default.shade_color),
        shade_texture: textures.slot(&json["shadeMultiplyTexture"])?,
        shading_shift: json["shadingShiftFactor"].number_or(default.shading_shift),
        shading_shift_texture: textures.slot(&json["shadingShiftTexture"])?,
        shading_shift_texture_scale: json["shadingShiftTexture"]["scale"]
            .number_or(default.shading_shift_texture_scale),
        shading_toony: json["shadingToonyFactor"].number_or(default.shading_toony).clamp(0.0, 1.0),
        gi_equalization: json["giEqualizationFactor"].number_or(default.gi_equalization).clamp(0.0, 1.0),
        matcap_color: json["matcapFactor"].rgb_or(default.matcap_color),
        matcap_texture: textures.slot(&json["matcapTexture"])?,
        rim_color: json["parametricRimColorFactor"].rgb_or(default.rim_color),
        rim_texture: textures.slot(&json["rimMultiplyTexture"])?,
        rim_lighting_mix: json["rimLightingMixFactor"].number_or(default.rim_lighting_mix).clamp(0.0, 1.0),
        rim_fresnel_power: json["parametricRimFresnelPowerFactor"].number_or(default.rim_fresnel_power).max(0.0),
        rim_lift: json["parametricRimLiftFactor"].number_or(default.rim_lift),
        outline: match json["outlineWidthMode"].as_str() {
            Some("worldCoordinates") => OutlineWidth::World(width),
            Some("screenCoordinates") => OutlineWidth::Screen(width),
            _ => OutlineWidth::None,
        },
        outline_width_texture: textures.slot(&json["outlineWidthMultiplyTexture"])?,
        outline_color: json["outlineColorFactor"].rgb_or(default.outline_color),
        outline_lighting_mix: json["outlineLightingMixFactor"].number_or(default.outline_lighting_mix).clamp(0.0, 1.0),
        uv_animation_mask: textures.slot(&json["uvAnimationMaskTexture"])?,
        uv_scroll: Vec2::from_array(scroll),
        uv_rotation: json["uvAnimationRotationSpeedFactor"].number_or(default.uv_rotation),
    })
}
