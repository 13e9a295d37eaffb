//! The materials of VRM 0.x, which are Unity's, migrated to glTF and MToon 1.0 as UniVRM does it.

use std::collections::BTreeSet;
use std::f32::consts::TAU;

use glam::{Vec2, Vec3, Vec4};
use serde_json::Value;

use super::json::Json;
use super::mtoon::MOST_QUEUE_OFFSET;
use super::textures::{TextureReader, unless_map_is_lost};
use crate::Result;
use crate::asset::material::{Alpha, MToon, Material, OutlineWidth, RenderQueue, Texture};
use crate::color::to_linear;
use crate::import::colors::linear_rgba;
use crate::import::uv_transform::flipped_offset;

// The values of the shader's `_BlendMode`, `_CullMode`, `_OutlineWidthMode` and `_OutlineColorMode`.
const OPAQUE: usize = 0;
const CUTOUT: usize = 1;
const TRANSPARENT: usize = 2;
const TRANSPARENT_WITH_Z_WRITE: usize = 3;
const CULL_BACK: usize = 2;
const WORLD_WIDTH: usize = 1;
const SCREEN_WIDTH: usize = 2;
const MIXED_LIGHTING: usize = 1;

// Where Unity's blended shaders are queued by default.
const Z_WRITE_QUEUE: usize = 2501;
const TRANSPARENT_QUEUE: usize = 3000;

/// The shader's outline widths are in centimetres, or in hundredths of half the screen's height.
const WIDTH_UNIT: f32 = 0.01;
const DEFAULT_SHADE_COLOR: Vec3 = Vec3::new(0.97, 0.81, 0.86);

/// Overrides each material with its entry in `materialProperties`.
pub(super) fn migrate_all(
    properties: &[Value],
    materials: &mut [Material],
    textures: &mut TextureReader,
) -> Result<()> {
    for (json, material) in properties.iter().zip(&mut *materials) {
        let mut unity = UnityMaterial { json, textures };
        if json["shader"] == "VRM/MToon" {
            unity.migrate_mtoon(material)?;
        } else if is_unlit(json) {
            unity.migrate_unlit(material)?;
        }
    }
    rank_render_queues(properties, materials, false);
    rank_render_queues(properties, materials, true);
    Ok(())
}

/// Unlit shaders do, unless this one is told to multiply by them.
pub(super) fn ignores_vertex_colors(properties: &Value) -> bool {
    if properties["shader"] == "UniGLTF/UniUnlit" {
        return properties["keywordMap"]["_VERTEXCOL_MUL"] != true;
    }
    is_unlit(properties)
}

fn is_unlit(properties: &Value) -> bool {
    properties["shader"].as_str().is_some_and(|shader| shader.starts_with("VRM/Unlit"))
}

/// Unity's queue numbers become offsets in the same order: from 0 up with depth writes, and down to it without.
fn rank_render_queues(properties: &[Value], materials: &mut [Material], writes_depth: bool) {
    let mut queued = Vec::new();
    for (json, material) in properties.iter().zip(materials) {
        let has_queue = material.alpha == Alpha::Blend && (material.mtoon.is_some() || material.unlit);
        if has_queue && has_z_write(json) == writes_depth {
            queued.push((queue_number(json), material));
        }
    }

    let numbers: BTreeSet<usize> = queued.iter().map(|(number, _)| *number).collect();
    for (number, material) in queued {
        let earlier = numbers.range(..number).take(MOST_QUEUE_OFFSET).count() as i32;
        let later = numbers.range(number..).skip(1).take(MOST_QUEUE_OFFSET).count() as i32;
        let offset = if writes_depth { earlier } else { -later };
        material.render_queue = Some(RenderQueue { writes_depth, offset });
    }
}

fn has_z_write(properties: &Value) -> bool {
    match properties["shader"].as_str() {
        Some("VRM/UnlitTransparentZWrite") => true,
        Some("VRM/MToon") => properties["floatProperties"]["_BlendMode"].as_index() == Some(TRANSPARENT_WITH_Z_WRITE),
        _ => false,
    }
}

/// Unity writes -1 for a material that stays in its shader's own queue.
fn queue_number(properties: &Value) -> usize {
    let shaders_own = if has_z_write(properties) { Z_WRITE_QUEUE } else { TRANSPARENT_QUEUE };
    properties["renderQueue"].as_index().unwrap_or(shaders_own)
}

/// The defaults that its methods give are those of the Unity shader.
struct UnityMaterial<'a, 'file> {
    json: &'a Value,
    textures: &'a mut TextureReader<'file>,
}

impl UnityMaterial<'_, '_> {
    fn number(&self, name: &str, default: f32) -> f32 {
        self.json["floatProperties"][name].number_or(default)
    }

    fn choice(&self, name: &str) -> Option<usize> {
        self.json["floatProperties"][name].as_index()
    }

    fn color(&self, name: &str, default: Vec3) -> Vec3 {
        self.json["vectorProperties"][name].rgb_or(default).map(to_linear)
    }

    /// Every texture takes the main one's transform.
    fn texture(&mut self, name: &str) -> Result<Option<Texture>> {
        let Some(texture) = self.textures.texture(&self.json["textureProperties"][name])? else { return Ok(None) };
        let [x, y, width, height] =
            self.json["vectorProperties"]["_MainTex"].as_floats().unwrap_or([0.0, 0.0, 1.0, 1.0]);
        let scale = Vec2::new(width, height);
        Ok(Some(Texture { scale, offset: flipped_offset(scale, 0.0, Vec2::new(x, y)), ..texture }))
    }

    fn cutout(&self) -> Alpha {
        Alpha::Mask { cutoff: self.number("_Cutoff", 0.5) }
    }

    fn migrate_unlit(&mut self, material: &mut Material) -> Result<()> {
        material.unlit = true;
        material.base_texture = self.texture("_MainTex")?.or(material.base_texture);
        material.alpha = match self.json["shader"].as_str() {
            Some("VRM/UnlitCutout") => self.cutout(),
            Some("VRM/UnlitTransparent" | "VRM/UnlitTransparentZWrite") => Alpha::Blend,
            _ => Alpha::Opaque,
        };
        Ok(())
    }

    fn migrate_mtoon(&mut self, material: &mut Material) -> Result<()> {
        let json = self.json;
        if let Some(color) = json["vectorProperties"].get("_Color") {
            material.base_color = linear_rgba(color.rgba_or(Vec4::ONE));
        }
        material.base_texture = self.texture("_MainTex")?.or(material.base_texture);
        material.normal_texture = self.texture("_BumpMap")?;
        material.normal_scale = self.number("_BumpScale", 1.0);

        let emission = json["vectorProperties"]["_EmissionColor"].rgb_or(Vec3::ZERO);
        material.emission_texture = self.texture("_EmissionMap")?;
        material.emission =
            unless_map_is_lost(emission, &json["textureProperties"]["_EmissionMap"], material.emission_texture);

        match self.choice("_BlendMode") {
            Some(OPAQUE) => material.alpha = Alpha::Opaque,
            Some(CUTOUT) => material.alpha = self.cutout(),
            Some(TRANSPARENT | TRANSPARENT_WITH_Z_WRITE) => material.alpha = Alpha::Blend,
            _ => {}
        }
        if let Some(culled) = self.choice("_CullMode") {
            material.double_sided = culled != CULL_BACK;
        }
        material.mtoon = Some(Box::new(self.mtoon(material.base_texture)?));
        Ok(())
    }

    fn mtoon(&mut self, base_texture: Option<Texture>) -> Result<MToon> {
        // The old ramp starts at the shift; the new one is centred on it.
        let old_shift = self.number("_ShadeShift", 0.0);
        let old_toony = self.number("_ShadeToony", 0.9);
        let toony = old_toony + (1.0 - old_toony) * (0.5 + 0.5 * old_shift);
        let shift = -old_shift - (1.0 - toony);

        let matcap_texture = self.textures.texture(&self.json["textureProperties"]["_SphereAdd"])?;
        let width = self.number("_OutlineWidth", 0.0).max(0.0) * WIDTH_UNIT;
        let is_outline_lit = self.choice("_OutlineColorMode") == Some(MIXED_LIGHTING);

        Ok(MToon {
            shade_color: self.color("_ShadeColor", DEFAULT_SHADE_COLOR),
            shade_texture: self.texture("_ShadeTexture")?.or(base_texture),
            shading_shift: shift.clamp(-1.0, 1.0),
            shading_toony: toony.clamp(0.0, 1.0),
            gi_equalization: (1.0 - self.number("_IndirectLightIntensity", 0.1)).clamp(0.0, 1.0),
            matcap_color: if matcap_texture.is_some() { Vec3::ONE } else { Vec3::ZERO },
            matcap_texture,
            rim_color: self.color("_RimColor", Vec3::ZERO),
            rim_texture: self.texture("_RimTexture")?,
            rim_fresnel_power: self.number("_RimFresnelPower", 1.0).max(0.0),
            rim_lift: self.number("_RimLift", 0.0),
            outline: match self.choice("_OutlineWidthMode") {
                Some(WORLD_WIDTH) => OutlineWidth::World(width),
                Some(SCREEN_WIDTH) => OutlineWidth::Screen(width / 2.0),
                _ => OutlineWidth::None,
            },
            outline_width_texture: self.texture("_OutlineWidthTexture")?,
            outline_color: self.color("_OutlineColor", Vec3::ZERO),
            outline_lighting_mix: if is_outline_lit {
                self.number("_OutlineLightingMix", 1.0).clamp(0.0, 1.0)
            } else {
                0.0
            },
            uv_animation_mask: self.texture("_UvAnimMaskTexture")?,
            uv_scroll: Vec2::new(self.number("_UvAnimScrollX", 0.0), -self.number("_UvAnimScrollY", 0.0)),
            uv_rotation: self.number("_UvAnimRotation", 0.0) * TAU,
            ..MToon::default()
        })
    }
}
