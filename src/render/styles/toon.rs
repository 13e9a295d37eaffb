//! The default look.

use glam::{Vec2, Vec3, Vec4};

use super::context::{StyleContext, UvTransform};
use super::program::{LineColor, Program};
use crate::gpu::{Filter, shader_bindings, shader_constants, shader_struct};
use crate::raster::mips::Encoding;
use crate::scene::viewpoint::direction;
use crate::shaders::{LIT_VERT, TOON_FRAG};
use crate::style::settings::{Pattern, PatternKind, Toon};
use crate::style::value::Thresholds;
use crate::{Color, Result};

const MOST_BANDS: usize = Thresholds::MOST + 1;
const MOST_FILL_LIGHTS: usize = 3;

shader_struct! {
    pub(in crate::render) struct Band {
        color: Vec3,
        threshold: f32,
    }
}

shader_struct! {
    pub(in crate::render) struct FillLight {
        direction: Vec4,
        color: Vec4,
    }
}

shader_struct! {
    pub(in crate::render) struct ToonParameters {
        bands: [Band; MOST_BANDS],
        fill_lights: [FillLight; MOST_FILL_LIGHTS],
        normal_uv: UvTransform,
        emission_uv: UvTransform,
        pattern_color: Vec4,
        paint: Vec3,
        albedo: f32,
        highlight_color: Vec3,
        highlight: f32,
        rim_color: Vec3,
        rim: f32,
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

shader_bindings! {
    struct ToonBindings { toon, normal_map, emission_map, ramp, relief_map, }
}

shader_constants! {
    struct ToonConstants {
        thresholds: u32,
        first_lit_band: u32,
        fill_lights: u32,
        has_ramp: bool,
        has_colored_light: bool,
        has_paint: bool,
        has_accents: bool,
        has_emission: bool,
        has_halftone: bool,
        has_hatching: bool,
    }
}

pub(super) fn program(context: &mut StyleContext) -> Result<Program> {
    let settings = context.settings;
    let toon = &settings.toon;
    let fill_lights = fill_lights(context);
    let parameters = parameters(context, &fill_lights);
    let has_ramp = !toon.ramp.texels.is_empty();
    let constants = ToonConstants {
        thresholds: toon.thresholds.0.len() as u32,
        first_lit_band: if has_ramp { 0 } else { first_lit_band(&toon.thresholds.0) },
        fill_lights: fill_lights.len() as u32,
        has_ramp,
        has_colored_light: settings.light.color != Color::WHITE,
        has_paint: toon.albedo < 1.0 || toon.greyscale > 0.0,
        has_accents: parameters.highlight > 0.0 || parameters.rim > 0.0,
        has_emission: parameters.emission != Vec3::ZERO,
        has_halftone: settings.pattern.kind == PatternKind::Halftone,
        has_hatching: settings.pattern.kind == PatternKind::Hatching,
    };

    let normal_map = context.normal_map(parameters.normal_scale)?;
    let emission_map = context.emission_map()?;
    let relief_map = if toon.self_shadow { context.relief_map()? } else { context.no_relief_map()? };
    let bindings = ToonBindings {
        toon: context.frame.uniform(&parameters)?,
        normal_map: normal_map.binding,
        emission_map: emission_map.binding,
        ramp: context.textures.ramp(context.frame, &toon.ramp, Encoding::Color, Filter::NEAREST)?,
        relief_map: relief_map.binding,
    };
    Ok(Program {
        features: context.light_features()
            | context.shadow_features()
            | normal_map.features
            | emission_map.features
            | relief_map.features,
        constants: constants.into(),
        set: Some(context.frame.bind(bindings)?),
        line_color: line_color(context),
        ..Program::new(LIT_VERT, TOON_FRAG)
    })
}

fn parameters(context: &StyleContext, lights: &[FillLight]) -> ToonParameters {
    /// The highlight is whole up to a roughness of 0.375, and gone at 1.
    const GLOSS_GAIN: f32 = 1.6;
    let material = context.material;
    let toon = &context.settings.toon;
    let pattern = &context.settings.pattern;
    let mut fill_lights = [FillLight::default(); MOST_FILL_LIGHTS];
    fill_lights[..lights.len()].copy_from_slice(lights);
    ToonParameters {
        bands: bands(toon),
        fill_lights,
        normal_uv: UvTransform::of(material.normal_texture),
        emission_uv: UvTransform::of(material.emission_texture),
        pattern_color: pattern.color.display().extend(pattern.color.alpha()),
        paint: context.settings.color.linear(),
        albedo: toon.albedo,
        highlight_color: toon.highlight_color.linear(),
        highlight: toon.highlight * (GLOSS_GAIN * (1.0 - material.roughness)).clamp(0.0, 1.0),
        rim_color: toon.rim_color.linear(),
        rim: toon.rim,
        emission: material.emission * toon.emission,
        normal_scale: material.normal_scale * toon.normal_strength,
        pattern_axis: Vec2::from_angle(pattern.angle.to_radians()),
        pattern_spacing: pattern_spacing(pattern, context.job.shot.size),
        pattern_shade: pattern.shade,
        pattern_albedo: pattern.albedo,
        pattern_tones: pattern.tones as f32,
        softness: toon.softness,
        saturation: toon.saturation,
        sky: toon.sky,
        greyscale: toon.greyscale,
        highlight_cosine: toon.highlight_size.to_radians().cos(),
        brighten: toon.brighten,
        padding: Vec3::ZERO,
        rim_width: toon.rim_width,
    }
}

/// The colours are spread evenly over the bands, however many there are of each.
fn bands(toon: &Toon) -> [Band; MOST_BANDS] {
    let thresholds = &toon.thresholds.0;
    let mut bands = [Band::default(); MOST_BANDS];
    bands[0].color = color_along(&toon.colors, if thresholds.is_empty() { 1.0 } else { 0.0 });
    for (index, &threshold) in thresholds.iter().enumerate() {
        let share = (index + 1) as f32 / thresholds.len() as f32;
        bands[index + 1] = Band { color: color_along(&toon.colors, share), threshold };
    }
    bands
}

/// The colour a share of the way along a list.
fn color_along(colors: &[Color], share: f32) -> Vec3 {
    let last = colors.len() - 1;
    let place = share * last as f32;
    let before = colors[place as usize].linear();
    let after = colors[(place as usize + 1).min(last)].linear();
    before.lerp(after, place.fract())
}

/// The first band that begins at 0 or above. If none does, shadow takes the brightest.
fn first_lit_band(thresholds: &[f32]) -> u32 {
    let below_zero = thresholds.partition_point(|threshold| *threshold < 0.0);
    (below_zero + 1).min(thresholds.len()) as u32
}

/// Those that are on. They follow the camera.
fn fill_lights(context: &StyleContext) -> Vec<FillLight> {
    let settings = context.settings;
    let view_to_world = context.job.shot.viewpoint.view_to_world;
    let mut lights = Vec::new();
    for (color, azimuth, elevation) in [
        (settings.light2.color, settings.light2.azimuth, settings.light2.elevation),
        (settings.light3.color, settings.light3.azimuth, settings.light3.elevation),
        (settings.light4.color, settings.light4.azimuth, settings.light4.elevation),
    ] {
        if color.display().max_element() > 0.0 {
            let towards = view_to_world * direction(azimuth.into(), elevation.into());
            lights.push(FillLight { direction: towards.as_vec3().extend(0.0), color: color.linear().extend(1.0) });
        }
    }
    lights
}

fn pattern_spacing(pattern: &Pattern, size: [u32; 2]) -> f32 {
    /// In pixels. Finer than these, a pattern is only noise.
    const FINEST_HATCHING: f32 = 4.5;
    const FINEST_HALFTONE: f32 = 3.0;
    let finest = if pattern.kind == PatternKind::Hatching { FINEST_HATCHING } else { FINEST_HALFTONE };
    pattern.spacing.pixels(size).max(finest)
}

/// Lines and points that have no colour of their own, or that are mostly painted over, would vanish; so they are ink.
fn line_color(context: &StyleContext) -> LineColor {
    const LEAST_ALBEDO: f32 = 0.5;
    let material = context.material;
    let is_white = material.base_color == Vec4::ONE && context.settings.color == Color::WHITE;
    if context.settings.toon.albedo < LEAST_ALBEDO {
        LineColor::Ink
    } else if is_white && material.base_texture.is_none() {
        LineColor::InkUnlessPainted
    } else {
        LineColor::Own
    }
}
