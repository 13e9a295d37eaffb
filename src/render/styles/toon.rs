//! The default look.

use glam::{Vec2, Vec3, Vec4};

use super::{Context, Shade};
use crate::gpu::{Filter, shader_struct};
use crate::raster::mips::Encoding;
use crate::render::globals::fill_lights;
use crate::render::textures::UvTransform;
use crate::shaders::*;
use crate::style::settings::{PatternKind, Toon};
use crate::style::value::Thresholds;
use crate::{Color, Result};

shader_struct! {
    pub(in crate::render) struct ToonParameters {
        bands: [Vec4; Thresholds::MOST + 1],
        normal_uv: UvTransform,
        emission_uv: UvTransform,
        paint: Vec4,
        highlight: Vec4,
        rim: Vec4,
        pattern_color: Vec4,
        emission: Vec3,
        normal_scale: f32,
        pattern_axis: Vec2,
        pattern_spacing: f32,
        pattern_shade: f32,
        pattern_albedo: f32,
        pattern_tones: f32,
        softness: f32,
        saturation: f32,
        sky: f32,
        greyscale: f32,
        highlight_cosine: f32,
        brighten: f32,
        padding: Vec3,
        rim_width: f32,
    }
}

/// The colour a share of the way along a list.
fn along(colors: &[Color], share: f32) -> Vec3 {
    let place = share * (colors.len() - 1) as f32;
    let color = |index: f32| colors[(index as usize).min(colors.len() - 1)].linear();
    color(place).lerp(color(place + 1.0), place.fract())
}

fn bands(toon: &Toon) -> [Vec4; Thresholds::MOST + 1] {
    let thresholds = &toon.thresholds.0;
    std::array::from_fn(|band| {
        let share = if thresholds.is_empty() { 1.0 } else { band as f32 / thresholds.len() as f32 };
        along(&toon.colors, share)
            .extend(band.checked_sub(1).and_then(|below| thresholds.get(below)).copied().unwrap_or(0.0))
    })
}

pub(super) fn shade(context: &mut Context) -> Result<Shade> {
    let (settings, material) = (context.settings, context.material);
    let (toon, pattern, thresholds) = (&settings.toon, &settings.pattern, &settings.toon.thresholds.0);
    let has_ramp = !toon.ramp.texels.is_empty();
    // If no band begins at 0 or above, shadow takes the brightest.
    let first_lit = (thresholds.partition_point(|threshold| *threshold < 0.0) + 1).min(thresholds.len());
    let highlight = toon.highlight * (1.6 - 1.6 * material.roughness).clamp(0.0, 1.0);
    let parameters = ToonParameters {
        bands: bands(toon),
        normal_uv: UvTransform::of(material.normal_texture),
        emission_uv: UvTransform::of(material.emission_texture),
        paint: settings.color.linear().extend(toon.albedo),
        highlight: toon.highlight_color.linear().extend(highlight),
        rim: toon.rim_color.linear().extend(toon.rim),
        pattern_color: pattern.color.display().extend(pattern.color.alpha()),
        emission: material.emission * toon.emission,
        normal_scale: material.normal_scale * toon.normal_strength,
        pattern_axis: Vec2::from_angle(pattern.angle.to_radians()),
        // Finer than this, a pattern is only noise.
        pattern_spacing: pattern.spacing.pixels(context.job.shot.size).max(if pattern.kind == PatternKind::Hatching {
            4.5
        } else {
            3.0
        }),
        pattern_shade: pattern.shade,
        pattern_albedo: pattern.albedo,
        pattern_tones: pattern.tones as f32,
        softness: toon.softness,
        saturation: toon.saturation,
        sky: toon.sky,
        greyscale: toon.greyscale,
        highlight_cosine: toon.highlight_size.to_radians().cos(),
        padding: Vec3::ZERO,
        brighten: toon.brighten,
        rim_width: toon.rim_width,
    };
    let features = context.light_features()
        | context.shadow_features()
        | when(has_ramp, TOON_RAMP)
        | when(fill_lights(context.job.style).iter().any(Option::is_some), TOON_FILL_LIGHTS)
        | when(highlight > 0.0 || toon.rim > 0.0, TOON_ACCENTS)
        | when(pattern.kind == PatternKind::Halftone, TOON_HALFTONE)
        | when(pattern.kind == PatternKind::Hatching, TOON_HATCHING)
        | when(toon.albedo < 1.0 || toon.greyscale > 0.0, TOON_PAINT)
        | when(parameters.emission != Vec3::ZERO, TOON_EMISSION)
        | when(settings.light.color != Color::WHITE, TOON_TINT)
        | (if has_ramp { 0 } else { first_lit as u32 }) << TOON_FIRST_LIT_SHIFT
        | (thresholds.len() as u32) << TOON_THRESHOLDS_SHIFT;
    let mut shade =
        Shade { features, parameters: Some(context.frame.uniform(&parameters)?), ..Shade::new(LIT_VERT, TOON_FRAG) };
    shade.add_normal_map(context, parameters.normal_scale)?;
    shade.add_texture(context, material.emission_texture, Encoding::Color, HAS_EMISSION_MAP)?;
    shade.textures.push(context.textures.of_style.ramp(context.frame, &toon.ramp, Encoding::Color, Filter::NEAREST)?);
    shade.add_relief(context, toon.self_shadow)?;
    Ok(shade)
}
