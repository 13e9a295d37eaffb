//! Colours and textures that lie over one another, and what they blend to at a point.

use std::rc::Rc;

use glam::{Vec2, Vec3, Vec4};

use crate::Image;
use crate::asset::material::{Filter, Sampler, Wrap, is_tiny};
use crate::color::{to_byte, to_display};
use crate::import::colors::{NEUTRAL, linear_rgba, unit_rgba};

pub(super) struct TextureResource {
    pub path: String,
    pub sampler: Sampler,
    pub has_own_filter: bool,
    /// Whether the tile style along u and along v is `none`, which is clear beyond the image.
    pub ends: [bool; 2],
}

#[derive(Clone)]
pub(super) struct BlendLayer {
    pub source: LayerSource,
    /// The layer multiplies what is below it, and is not mixed with that by its alpha.
    pub multiplies: bool,
}

/// A layer's value at a point is a colour as displayed, or for a texture its u and v.
#[derive(Clone)]
pub(super) enum LayerSource {
    /// What the object is made of. The other layers are blended among themselves, and then laid on it.
    Material,
    Color,
    Texture {
        resource: Rc<TextureResource>,
        has_alpha: bool,
    },
}

impl BlendLayer {
    pub fn texture(&self) -> Option<&TextureResource> {
        match &self.source {
            LayerSource::Texture { resource, .. } => Some(resource),
            LayerSource::Material | LayerSource::Color => None,
        }
    }

    /// The colour as displayed where the layer has this value. A lost image hides nothing.
    pub fn color(&self, value: Vec4, image: Option<&Image>) -> Vec4 {
        let LayerSource::Texture { resource, has_alpha } = &self.source else { return value };
        let Some(image) = image else {
            return if self.multiplies { Vec4::ONE } else { NEUTRAL.map(to_display).with_w(0.0) };
        };

        let uv = Vec2::new(value.x, value.y);
        let color = sample(image, resource, uv);
        let is_beyond = (0..2).any(|axis| resource.ends[axis] && !(0.0..=1.0).contains(&uv[axis]));
        if is_beyond {
            color.with_w(0.0)
        } else if *has_alpha {
            color
        } else {
            color.with_w(1.0)
        }
    }
}

/// The linear colour that layers make, given the colour of each as displayed.
pub(super) fn blend(layers: &[BlendLayer], colors: impl Iterator<Item = Vec4>) -> Vec3 {
    let mut material = None;
    let mut blended: Option<Vec4> = None;
    for (index, (layer, color)) in layers.iter().zip(colors).enumerate() {
        let color = linear_rgba(color);
        match blended {
            None if index == 0 && matches!(layer.source, LayerSource::Material) => material = Some(color.truncate()),
            None => blended = Some(color),
            Some(below) if layer.multiplies => blended = Some(below * color),
            Some(below) => blended = Some(below.lerp(color.with_w(1.0), color.w)),
        }
    }

    let blended = blended.unwrap_or(Vec4::ZERO);
    match material {
        Some(material) => material.lerp(blended.truncate(), blended.w),
        None => blended.truncate(),
    }
}

pub(super) fn opaque_texel(linear: Vec3) -> [u8; 4] {
    linear.map(to_display).extend(1.0).to_array().map(to_byte)
}

/// 3MF filters the values as displayed.
fn sample(image: &Image, resource: &TextureResource, uv: Vec2) -> Vec4 {
    let [wrap_u, wrap_v] = resource.sampler.wrap;
    let texel =
        |at: Vec2| unit_rgba(image.pixel(wrapped(at.x, image.width, wrap_u), wrapped(at.y, image.height, wrap_v)));
    let at = uv * Vec2::new(image.width as f32, image.height as f32);
    let is_sharp = if resource.has_own_filter {
        resource.sampler.magnify == Filter::Nearest
    } else {
        is_tiny(image.width, image.height)
    };
    if is_sharp {
        return texel(at);
    }

    let first = (at - 0.5).floor();
    let share = at - 0.5 - first;
    let row = |first: Vec2| texel(first).lerp(texel(first + Vec2::X), share.x);
    row(first).lerp(row(first + Vec2::Y), share.y)
}

fn wrapped(place: f32, size: u32, wrap: Wrap) -> u32 {
    let place = place.floor() as i64;
    let size = i64::from(size);
    let inside = match wrap {
        Wrap::Repeat => place.rem_euclid(size),
        Wrap::Clamp => place.clamp(0, size - 1),
        Wrap::Mirror => {
            let in_pair = place.rem_euclid(2 * size);
            in_pair.min(2 * size - 1 - in_pair)
        }
    };
    inside as u32
}
