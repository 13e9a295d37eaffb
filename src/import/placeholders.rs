//! Telling the colours that an author chose from those that an exporter left behind.
//!
//! Only glTF and 3MF say how a material's colour, its texture and vertex colours combine. In the other formats a tool
//! writes all three whether or not they are used, and multiplying them would darken the surface.

use glam::{Vec3, Vec4};

use super::colors::{NEUTRAL, is_white};
use super::primitives::{change_materials, primitives};
use crate::asset::Asset;
use crate::asset::material::Material;
use crate::geometry::mesh::Primitive;

/// Linear channels nearer than this are equal.
const TOLERANCE: f32 = 0.01;
/// A linear channel below this is black as displayed.
const BLACK: f32 = 0.001;

/// What became of the colour texture that a material names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ColorMap {
    None,
    Read,
    Lost,
}

/// Every tool's default is a grey, black or white. Only a tint is surely meant.
fn is_untinted(color: Vec3) -> bool {
    color.max_element() - color.min_element() < TOLERANCE || color == NEUTRAL.truncate()
}

/// Baked light and occlusion are grey or nearly so, and are meant to multiply a material's colour.
fn is_mostly_vivid(colors: &[Vec4]) -> bool {
    let is_vivid = |color: &&Vec4| color.truncate().min_element() < color.truncate().max_element() / 2.0;
    colors.iter().filter(is_vivid).count() * 2 > colors.len()
}

fn is_black(color: &Vec4) -> bool {
    color.truncate().max_element() < BLACK
}

/// Replaces the colour that was left beside a texture. `is_replaced` if the tool never multiplies the two.
pub(super) fn resolve_material_color(material: &mut Material, map: ColorMap, is_replaced: bool) {
    let is_untinted = is_untinted(material.base_color.truncate());
    let color = match map {
        ColorMap::Read if is_untinted || is_replaced => Vec4::ONE,
        ColorMap::Lost if is_untinted => NEUTRAL,
        _ => return,
    };
    material.base_color = color.with_w(material.base_color.w);
}

/// A metal has no diffuse colour, so it shows its specular one. A grey one is only the gloss on black paint, unless
/// it is bright and the material `reflects` its surroundings.
pub(super) fn resolve_metal(material: &mut Material, specular: Vec3, reflects: bool) {
    const DARKEST_METAL: f32 = 0.1;
    /// This is above the 0.5 that Blender writes by default.
    const DARKEST_MIRROR: f32 = 0.55;
    let has_no_diffuse = material.base_color.truncate().max_element() < TOLERANCE;
    let is_tinted_metal = !is_untinted(specular) && specular.max_element() > DARKEST_METAL;
    let is_mirror = reflects && specular.max_element() > DARKEST_MIRROR;
    if has_no_diffuse && (is_tinted_metal || is_mirror) {
        material.base_color = specular.min(Vec3::ONE).extend(material.base_color.w);
        material.metallic = 1.0;
    }
}

/// Drops the vertex colours that are not paint, and lets those that are show as they are. `maps` is by material.
pub(super) fn resolve_vertex_colors(asset: &mut Asset, maps: &[ColorMap]) {
    let has_paint = primitives(asset)
        .any(|(_, primitive)| !primitive.colors.iter().all(is_black) && !primitive.colors.iter().all(is_white));

    for primitive in asset.meshes.iter_mut().flat_map(|mesh| &mut mesh.primitives) {
        if !is_paint(primitive, &asset.materials[primitive.material], maps[primitive.material], has_paint) {
            primitive.colors = Vec::new();
        }
        if primitive.colors.iter().all(|color| color.w == 0.0) {
            for color in &mut primitive.colors {
                color.w = 1.0;
            }
        }
    }

    let mut painted = Vec::new();
    for (id, primitive) in primitives(asset) {
        let has_default_color = is_untinted(asset.materials[primitive.material].base_color.truncate());
        if !primitive.colors.is_empty() && (has_default_color || is_mostly_vivid(&primitive.colors)) {
            painted.push(id);
        }
    }
    change_materials(asset, &painted, |material| material.base_color = Vec3::ONE.extend(material.base_color.w));
}

/// `has_paint` if some primitive of the model is neither all black nor all white.
fn is_paint(primitive: &Primitive, material: &Material, map: ColorMap, has_paint: bool) -> bool {
    let colors = &primitive.colors;
    let black_count = colors.iter().filter(|color| is_black(color)).count();
    // One part of a model that is painted all over may well be black or white.
    let is_among_paint = has_paint && is_untinted(material.base_color.truncate());
    match map {
        // Under a texture, scanners keep a coarse copy of it, and games keep masks for their own shaders.
        ColorMap::Read if !primitive.uvs[0].is_empty() => false,
        // A mask is mostly black.
        ColorMap::Lost if black_count * 2 > colors.len() => false,
        _ if black_count == colors.len() => is_among_paint,
        // White is all that is known of a surface without a material.
        ColorMap::None if material.base_color == NEUTRAL => true,
        _ => is_among_paint || !colors.iter().all(is_white),
    }
}
