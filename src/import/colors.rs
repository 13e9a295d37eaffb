//! The colours that importers choose themselves, and vertex colours on whatever scale they come.

use glam::{Vec3, Vec4};

use super::primitives::{change_materials, primitives};
use crate::asset::Asset;
use crate::asset::material::Material;
use crate::color::to_linear;
use crate::geometry::mesh::Topology;

/// This light warm grey, in linear light, shows both shade and highlights.
pub(super) const NEUTRAL: Vec4 = Vec4::new(0.72, 0.69, 0.64, 1.0);
/// This slate, in linear light, stands out from both light and dark backgrounds.
const SLATE: Vec4 = Vec4::new(0.1, 0.14, 0.22, 1.0);
/// The name of the material that is made up for faces that have none.
pub(super) const PLAIN_NAME: &str = "default";

pub(super) fn is_white(color: &Vec4) -> bool {
    const DARKEST_WHITE: f32 = 0.99;
    color.truncate().min_element() > DARKEST_WHITE
}

/// The material of the faces that name none.
pub(super) fn plain_material() -> Material {
    Material { name: PLAIN_NAME.into(), base_color: NEUTRAL, double_sided: true, ..Material::default() }
}

/// Vertex colours as displayed, on a scale of 1, 255 or 65535, to linear ones. `least_scale` is what their type implies.
pub(super) fn linear_colors(colors: &[Vec3], least_scale: f32) -> Vec<Vec4> {
    let mut brightest = least_scale;
    for color in colors {
        brightest = brightest.max(color.max_element());
    }
    // Some tools overshoot 1 a little.
    let scale = if brightest < 2.0 {
        1.0
    } else if brightest <= f32::from(u8::MAX) {
        f32::from(u8::MAX)
    } else {
        f32::from(u16::MAX)
    };
    colors.iter().map(|color| (color / scale).map(to_linear).extend(1.0)).collect()
}

/// What a surface that lets this share of the light through is blended with. Some is left, to keep it in sight.
pub(super) fn glass_opacity(transmission: f32) -> f32 {
    const CLEAREST: f32 = 0.7;
    1.0 - CLEAREST * transmission
}

/// A colour as displayed, with alpha.
pub(super) fn linear_of_bytes(rgba: [u8; 4]) -> Vec4 {
    linear_rgba(unit_rgba(rgba))
}

/// Scales a colour's bytes to 0..1, and leaves it as displayed.
pub(super) fn unit_rgba(rgba: [u8; 4]) -> Vec4 {
    Vec4::from_array(rgba.map(f32::from)) / f32::from(u8::MAX)
}

/// Alpha is linear already.
pub(super) fn linear_rgba(displayed: Vec4) -> Vec4 {
    displayed.truncate().map(to_linear).extend(displayed.w)
}

/// Points have no outline or shade to set them off, so those that the file leaves white get a dark colour.
pub(super) fn darken_plain_points(asset: &mut Asset) {
    let mut plain = Vec::new();
    for (id, primitive) in primitives(asset) {
        let material = &asset.materials[primitive.material];
        let is_made_up = material.name == PLAIN_NAME && [NEUTRAL, Vec4::ONE].contains(&material.base_color);
        if primitive.topology == Topology::Points
            && primitive.colors.iter().all(is_white)
            && is_made_up
            && material.base_texture.is_none()
        {
            plain.push(id);
        }
    }
    change_materials(asset, &plain, |material| material.base_color = SLATE);
}
