//! The default look.

use glam::{Vec2, Vec3, Vec4};

use super::context::{StyleContext, UvTransform};
use super::program::{LineColor, Program, ShadingNeeds};
use crate::asset::material::{Alpha, Material};
use crate::gpu::{Binding, BindingSet, Filter, SamplerDesc, shader_bindings, shader_constants, shader_struct};
use crate::raster::mips::Encoding;
use crate::scene::viewpoint::direction;
use crate::shaders::{HAS_UVS, TOON_FRAG, TOON_VERT, when};
use crate::style::settings::{Mode, Pattern, PatternKind, Toon};
use crate::style::value::Thresholds;
use crate::{Color, Result};

const MOST_BANDS: usize = Thresholds::MOST + 1;
const MOST_FILL_LIGHTS: usize = 3;
/// At a `toon.simplify` of 1: the size of the bumps that are smoothed out of a scan, as a share of its radius.
const BUMP_RADIUS: f32 = 0.025;
/// The same for maps, as a share of the picture's shorter side.
const FINEST_MAP_DETAIL: f32 = 0.008;
/// The same for the slopes of a matt material's normal map: the sine of 15 degrees.
const LEAST_TILT: f32 = 0.26;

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
        metallic_roughness_uv: UvTransform,
        occlusion_uv: UvTransform,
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
        glass_tint: Vec3,
        rim_width: f32,
        glass_shine: f32,
        glass_opacity: f32,
        roughness: f32,
        matt_roughness: f32,
        metallic: f32,
        metallic_threshold: f32,
        dull_roughness: f32,
        metal_strength: f32,
        contact_strength: f32,
        occlusion_strength: f32,
        face_smoothing: f32,
        detail_bias: f32,
        padding: Vec2,
        least_tilt: f32,
        exposure: f32,
    }
}

shader_bindings! {
    struct ToonBindings { toon, normal_map, emission_map, ramp, relief_map, metallic_roughness_map, occlusion_map, face_map, }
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
        has_face: bool,
        has_face_map: bool,
        has_contact: bool,
        has_occlusion_map: bool,
        has_metallic_roughness_map: bool,
        has_metal: bool,
        is_glass: bool,
        has_exposure: bool,
    }
}

pub(super) fn program(context: &mut StyleContext) -> Result<Program> {
    let settings = context.settings;
    let toon = &settings.toon;
    let fill_lights = fill_lights(context);
    let parameters = parameters(context, &fill_lights);
    let has_ramp = !toon.ramp.texels.is_empty();
    let material = context.material;
    let shading = shading_needs(context);
    let face_map = if shading.face == Mode::Off { None } else { settings.face.map.as_ref() };
    let occlusion_map = if parameters.occlusion_strength * parameters.contact_strength > 0.0 {
        material.occlusion_texture
    } else {
        None
    };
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
        has_face: shading.face != Mode::Off,
        has_face_map: face_map.is_some(),
        has_contact: shading.contact,
        has_occlusion_map: occlusion_map.is_some(),
        has_metallic_roughness_map: material.metallic_roughness_texture.is_some(),
        has_metal: settings.metal.mode != Mode::Off,
        is_glass: settings.glass.mode == Mode::On,
        has_exposure: parameters.exposure > 1.0,
    };
    let reads_uvs = constants.has_face_map || constants.has_occlusion_map || constants.has_metallic_roughness_map;

    let normal_map = context.normal_map(parameters.normal_scale);
    let emission_map = context.emission_map();
    let relief_map = if toon.self_shadow { context.relief_map()? } else { context.no_relief_map() };
    let bindings = ToonBindings {
        toon: context.recording.uniform(&parameters),
        normal_map: with_mipmaps(normal_map.binding),
        emission_map: emission_map.binding,
        ramp: context.ramp(&toon.ramp, Encoding::Color, Filter::NEAREST),
        relief_map: relief_map.binding,
        metallic_roughness_map: with_mipmaps(context.texture(material.metallic_roughness_texture, Encoding::Data)),
        occlusion_map: with_mipmaps(context.texture(occlusion_map, Encoding::Data)),
        face_map: match face_map {
            Some(file) => {
                let texture =
                    context.textures.image(context.recording, context.tuning, &file.contents, Encoding::Data, 0);
                Binding::Sampled(texture, SamplerDesc::clamped(Filter::LINEAR))
            }
            None => context.textures.blank(context.recording),
        },
    };
    Ok(Program {
        features: context.light_features()
            | context.shadow_features()
            | normal_map.features
            | emission_map.features
            | relief_map.features
            | when(reads_uvs, HAS_UVS),
        constants: constants.into(),
        set: Some(BindingSet::new(bindings)),
        line_color: line_color(context),
        reads_mesh_shading: true,
        shading,
        is_glass: constants.is_glass,
        is_costly: true,
        allows_sample_grid: settings.pattern.kind == PatternKind::None,
        has_tone: settings.pattern.kind != PatternKind::None,
        ..Program::new(TOON_VERT, TOON_FRAG)
    })
}

fn shading_needs(context: &StyleContext) -> ShadingNeeds {
    let settings = context.settings;
    let has_shade = !settings.toon.thresholds.0.is_empty() || !settings.toon.ramp.texels.is_empty();
    // The folds of the rest pose would go with the limbs wherever they move.
    let is_rigid = context.model.instance.asset.skins.is_empty();
    let wants_contact = settings.contact.mode == Mode::On || settings.contact.mode == Mode::Auto && is_rigid;
    ShadingNeeds {
        face: context.face_mode(),
        contact: has_shade && wants_contact && settings.contact.strength > 0.0,
        bump_radius: settings.toon.simplify * BUMP_RADIUS,
    }
}

/// A map that shapes the light is read smoothly at a coarser level, whatever its sampler says.
fn with_mipmaps(mut binding: Binding) -> Binding {
    if let Binding::Sampled(_, sampler) = &mut binding {
        sampler.minify = Filter::LINEAR;
        sampler.mipmap = Some(Filter::LINEAR);
    }
    binding
}

fn parameters(context: &StyleContext, lights: &[FillLight]) -> ToonParameters {
    /// What is left of a solid material's alpha when it is made glass.
    const GLASS_OPACITY: f32 = 0.3;
    let material = context.material;
    let settings = context.settings;
    let is_all_metal = settings.metal.mode == Mode::On;
    let is_solid = material.alpha != Alpha::Blend || material.base_color.w >= 1.0;
    let toon = &context.settings.toon;
    let pattern = &context.settings.pattern;
    let mut fill_lights = [FillLight::default(); MOST_FILL_LIGHTS];
    fill_lights[..lights.len()].copy_from_slice(lights);
    ToonParameters {
        bands: bands(toon),
        fill_lights,
        normal_uv: UvTransform::of(material.normal_texture),
        emission_uv: UvTransform::of(material.emission_texture),
        metallic_roughness_uv: UvTransform::of(material.metallic_roughness_texture),
        occlusion_uv: UvTransform::of(material.occlusion_texture),
        pattern_color: pattern.color.display().extend(pattern.color.alpha()),
        paint: context.settings.color.linear(),
        albedo: toon.albedo,
        highlight_color: toon.highlight_color.linear(),
        highlight: toon.highlight,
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
        glass_tint: settings.glass.tint.linear(),
        rim_width: toon.rim_width,
        glass_shine: settings.glass.shine,
        glass_opacity: if is_solid { GLASS_OPACITY } else { 1.0 },
        roughness: material.roughness,
        matt_roughness: toon.highlight_roughness,
        metallic: material.metallic,
        metallic_threshold: if is_all_metal { -1.0 } else { Material::LEAST_METALLIC },
        dull_roughness: if is_all_metal { 2.0 } else { Material::DULL_ROUGHNESS },
        metal_strength: settings.metal.strength,
        contact_strength: settings.contact.strength,
        occlusion_strength: material.occlusion_strength * settings.contact.map,
        face_smoothing: settings.face.smoothing,
        detail_bias: detail_bias(toon, context.job.shot.size),
        padding: Vec2::ZERO,
        least_tilt: if toon.self_shadow { 0.0 } else { toon.simplify * LEAST_TILT },
        exposure: exposure(context),
    }
}

fn detail_bias(toon: &Toon, [width, height]: [u32; 2]) -> f32 {
    // Bumps that shade each other are wanted as they are.
    if toon.self_shadow {
        return 0.0;
    }
    let pixels = toon.simplify * FINEST_MAP_DETAIL * width.min(height) as f32;
    pixels.max(1.0).log2()
}

/// The gain that takes a dark model's darker colours up to a middle grey.
fn exposure(context: &StyleContext) -> f32 {
    const WANTED_TONE: f32 = 0.2;
    const GREATEST_GAIN: f32 = 10.0;
    let share = context.settings.toon.auto_exposure;
    if share == 0.0 {
        return 1.0;
    }
    // The shader's curve multiplies a tone's odds by the gain.
    let odds = |tone: f32| tone / (1.0 - tone);
    let tone = context.model.dark_tone().clamp(f32::EPSILON, WANTED_TONE);
    (odds(WANTED_TONE) / odds(tone)).min(GREATEST_GAIN).powf(share)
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
