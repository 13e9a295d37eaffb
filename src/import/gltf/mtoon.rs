//! MToon 1.0, and VRM 0.x materials migrated to it as UniVRM does.

use std::collections::BTreeSet;

use glam::{Vec2, Vec3, Vec4};
use serde_json::Value;

use super::json::Json;
use super::material::{Textures, unless_map_is_lost};
use crate::Result;
use crate::asset::material::{Alpha, MToon, Material, OutlineWidth, Texture};
use crate::color::to_linear;
use crate::import::textures::flipped_offset;

/// Reads `VRMC_materials_mtoon`.
pub(super) fn read(toon: &Value, textures: &mut Textures) -> Result<MToon> {
    let default = MToon::default();
    let width = toon["outlineWidthFactor"].number_or(0.0).max(0.0);
    let scroll = ["uvAnimationScrollXSpeedFactor", "uvAnimationScrollYSpeedFactor"].map(|key| toon[key].number_or(0.0));
    Ok(MToon {
        transparent_with_z_write: toon["transparentWithZWrite"] == true,
        render_queue_offset: toon["renderQueueOffsetNumber"].number_or(0.0).clamp(-9.0, 9.0) as i32,
        shade_color: toon["shadeColorFactor"].rgb_or(default.shade_color),
        shade_texture: textures.slot(&toon["shadeMultiplyTexture"])?,
        shading_shift: toon["shadingShiftFactor"].number_or(default.shading_shift),
        shading_shift_texture: textures.slot(&toon["shadingShiftTexture"])?,
        shading_shift_texture_scale: toon["shadingShiftTexture"]["scale"]
            .number_or(default.shading_shift_texture_scale),
        shading_toony: toon["shadingToonyFactor"].number_or(default.shading_toony).clamp(0.0, 1.0),
        gi_equalization: toon["giEqualizationFactor"].number_or(default.gi_equalization).clamp(0.0, 1.0),
        matcap_color: toon["matcapFactor"].rgb_or(default.matcap_color),
        matcap_texture: textures.slot(&toon["matcapTexture"])?,
        rim_color: toon["parametricRimColorFactor"].rgb_or(default.rim_color),
        rim_texture: textures.slot(&toon["rimMultiplyTexture"])?,
        rim_lighting_mix: toon["rimLightingMixFactor"].number_or(default.rim_lighting_mix).clamp(0.0, 1.0),
        rim_fresnel_power: toon["parametricRimFresnelPowerFactor"].number_or(default.rim_fresnel_power).max(0.0),
        rim_lift: toon["parametricRimLiftFactor"].number_or(default.rim_lift),
        outline: match toon["outlineWidthMode"].as_str() {
            Some("worldCoordinates") => OutlineWidth::World(width),
            Some("screenCoordinates") => OutlineWidth::Screen(width),
            _ => OutlineWidth::None,
        },
        outline_width_texture: textures.slot(&toon["outlineWidthMultiplyTexture"])?,
        outline_color: toon["outlineColorFactor"].rgb_or(default.outline_color),
        outline_lighting_mix: toon["outlineLightingMixFactor"].number_or(default.outline_lighting_mix).clamp(0.0, 1.0),
        uv_animation_mask: textures.slot(&toon["uvAnimationMaskTexture"])?,
        uv_scroll: Vec2::from_array(scroll),
        uv_rotation: toon["uvAnimationRotationSpeedFactor"].number_or(default.uv_rotation),
    })
}

/// Overrides each material with its entry in VRM 0.x's `materialProperties`.
pub(super) fn migrate_all(properties: &[Value], materials: &mut [Material], textures: &mut Textures) -> Result<()> {
    for (old, material) in properties.iter().zip(&mut *materials) {
        match old["shader"].as_str().unwrap_or_default() {
            "VRM/MToon" => *material = migrate(old, material, textures)?,
            shader if shader.starts_with("VRM/Unlit") => {
                material.unlit = true;
                material.base_texture = Slots::of(old, textures).get("_MainTex")?.or(material.base_texture);
                material.alpha = match shader {
                    "VRM/UnlitCutout" => Alpha::Mask { cutoff: old["floatProperties"]["_Cutoff"].number_or(0.5) },
                    "VRM/UnlitTransparent" | "VRM/UnlitTransparentZWrite" => Alpha::Blend,
                    _ => Alpha::Opaque,
                };
            }
            _ => {}
        }
    }
    rank_render_queues(properties, materials);
    Ok(())
}

/// Unity's queue numbers become offsets in the same order: from 0 up with depth writes, and down to it without.
fn rank_render_queues(properties: &[Value], materials: &mut [Material]) {
    for writes_depth in [false, true] {
        let blended = properties.iter().zip(&mut *materials).filter(|(_, material)| material.alpha == Alpha::Blend);
        let queued: Vec<(i32, &mut Box<MToon>)> = blended
            .filter_map(|(old, material)| Some((old["renderQueue"].number_or(0.0) as i32, material.mtoon.as_mut()?)))
            .filter(|(_, toon)| toon.transparent_with_z_write == writes_depth)
            .collect();
        let queues: BTreeSet<i32> = queued.iter().map(|(queue, _)| *queue).collect();
        for (queue, toon) in queued {
            let (earlier, later) =
                (queues.range(..queue).take(9).count(), queues.range(queue..).skip(1).take(9).count());
            toon.render_queue_offset = if writes_depth { earlier as i32 } else { -(later as i32) };
        }
    }
}

/// An sRGB colour of Unity's.
pub(super) fn linear(color: Vec4) -> Vec4 {
    color.truncate().map(to_linear).extend(color.w)
}

/// A 0.x material's textures, which all take the main one's transform.
struct Slots<'a, 'file> {
    indices: &'a Value,
    textures: &'a mut Textures<'file>,
    scale: Vec2,
    offset: Vec2,
}

impl<'a, 'file> Slots<'a, 'file> {
    fn of(old: &'a Value, textures: &'a mut Textures<'file>) -> Self {
        let [x, y, width, height] = old["vectorProperties"]["_MainTex"].as_floats().unwrap_or([0.0, 0.0, 1.0, 1.0]);
        let scale = Vec2::new(width, height);
        Self { indices: &old["textureProperties"], textures, scale, offset: flipped_offset(scale, Vec2::new(x, y)) }
    }

    fn get(&mut self, name: &str) -> Result<Option<Texture>> {
        let texture = self.textures.texture(&self.indices[name])?;
        Ok(texture.map(|texture| Texture { scale: self.scale, offset: self.offset, ..texture }))
    }
}

fn migrate(old: &Value, core: &Material, textures: &mut Textures) -> Result<Material> {
    let number = |name: &str, default: f32| old["floatProperties"][name].number_or(default);
    let choice = |name: &str| old["floatProperties"][name].as_index();
    let vectors = &old["vectorProperties"];
    let color = |name: &str, default: Vec3| vectors[name].rgb_or(default).map(to_linear);
    let matcap_texture = textures.texture(&old["textureProperties"]["_SphereAdd"])?;
    let mut slots = Slots::of(old, textures);
    let base_texture = slots.get("_MainTex")?.or(core.base_texture);
    let (old_shift, old_toony) = (number("_ShadeShift", 0.0), number("_ShadeToony", 0.9));
    let toony = old_toony + (1.0 - old_toony) * (0.5 + 0.5 * old_shift);
    let width = number("_OutlineWidth", 0.0).max(0.0);
    let is_outline_lit = choice("_OutlineColorMode") == Some(1);
    let emission_texture = slots.get("_EmissionMap")?;
    let toon = MToon {
        transparent_with_z_write: choice("_BlendMode") == Some(3),
        // The defaults are those of the Unity shader.
        shade_color: color("_ShadeColor", Vec3::new(0.97, 0.81, 0.86)),
        shade_texture: slots.get("_ShadeTexture")?.or(base_texture),
        shading_shift: (-old_shift - (1.0 - toony)).clamp(-1.0, 1.0),
        shading_toony: toony.clamp(0.0, 1.0),
        gi_equalization: (1.0 - number("_IndirectLightIntensity", 0.1)).clamp(0.0, 1.0),
        matcap_color: if matcap_texture.is_some() { Vec3::ONE } else { Vec3::ZERO },
        matcap_texture,
        rim_color: color("_RimColor", Vec3::ZERO),
        rim_texture: slots.get("_RimTexture")?,
        rim_fresnel_power: number("_RimFresnelPower", 1.0).max(0.0),
        rim_lift: number("_RimLift", 0.0),
        outline: match choice("_OutlineWidthMode") {
            Some(1) => OutlineWidth::World(width * 0.01),
            Some(2) => OutlineWidth::Screen(width * 0.005),
            _ => OutlineWidth::None,
        },
        outline_width_texture: slots.get("_OutlineWidthTexture")?,
        outline_color: color("_OutlineColor", Vec3::ZERO),
        outline_lighting_mix: if is_outline_lit { number("_OutlineLightingMix", 1.0).clamp(0.0, 1.0) } else { 0.0 },
        uv_animation_mask: slots.get("_UvAnimMaskTexture")?,
        uv_scroll: Vec2::new(number("_UvAnimScrollX", 0.0), -number("_UvAnimScrollY", 0.0)),
        uv_rotation: number("_UvAnimRotation", 0.0) * std::f32::consts::TAU,
        ..MToon::default()
    };
    Ok(Material {
        base_color: vectors.get("_Color").map_or(core.base_color, |color| linear(color.rgba_or(Vec4::ONE))),
        base_texture,
        normal_texture: slots.get("_BumpMap")?,
        normal_scale: number("_BumpScale", 1.0),
        emission: unless_map_is_lost(
            vectors["_EmissionColor"].rgb_or(Vec3::ZERO),
            &slots.indices["_EmissionMap"],
            emission_texture,
        ),
        emission_texture,
        alpha: match choice("_BlendMode") {
            Some(0) => Alpha::Opaque,
            Some(1) => Alpha::Mask { cutoff: number("_Cutoff", 0.5) },
            Some(2 | 3) => Alpha::Blend,
            _ => core.alpha,
        },
        double_sided: choice("_CullMode").map_or(core.double_sided, |culled| culled != 2),
        mtoon: Some(Box::new(toon)),
        ..core.clone()
    })
}
