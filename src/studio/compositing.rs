//! Laying one picture over another, and finding the picture that was laid over. Colours blend as displayed, as they
//! do in 2D engines.

use glam::{Vec3, Vec4};

use crate::Image;
use crate::color::to_byte;

pub(super) const CLEAR: [u8; 4] = [0; 4];
/// Premultiplied levels that differ by less than this differ only by rounding.
pub(super) const ROUNDING: f32 = 2.5 / 255.0;

pub(super) fn over(top: &Image, bottom: &Image) -> Image {
    Image::from_fn(top.width, top.height, |x, y| {
        straight(blend_over(premultiplied(top.pixel(x, y)), premultiplied(bottom.pixel(x, y))))
    })
}

/// Lays one premultiplied pixel over another.
pub(super) fn blend_over(top: Vec4, bottom: Vec4) -> Vec4 {
    top + bottom * (1.0 - top.w)
}

/// The layer that gives `result` when it is laid over `base`.
///
/// It is at least as opaque as `matte`, so that gear also covers what other layers put beneath it. Elsewhere it is as
/// clear as it can be, so that a shadow only darkens. With `hard`, it is never translucent where `result` is not.
pub(super) fn extract(result: &Image, base: &Image, matte: &Image, hard: bool) -> Image {
    Image::from_fn(result.width, result.height, |x, y| {
        let pixel = result.pixel(x, y);
        let wanted = premultiplied(pixel);
        let below = premultiplied(base.pixel(x, y));
        let coverage = premultiplied(matte.pixel(x, y)).w;
        if coverage == 0.0 && wanted.abs_diff_eq(below, ROUNDING) {
            return CLEAR;
        }

        let alpha = least_alpha(wanted, below).max(coverage);
        if below.w == 0.0 || alpha >= 1.0 || (hard && wanted.w == 1.0) {
            return pixel;
        }
        let color = wanted.truncate() - below.truncate() * (1.0 - alpha);
        straight(color.clamp(Vec3::ZERO, Vec3::splat(alpha)).extend(alpha))
    })
}

/// The least alpha with which some colour, laid over `below`, gives `wanted`.
fn least_alpha(wanted: Vec4, below: Vec4) -> f32 {
    if below.w < 1.0 {
        return (wanted.w - below.w) / (1.0 - below.w);
    }

    let mut alpha: f32 = 0.0;
    for channel in 0..3 {
        let change = wanted[channel] - below[channel];
        // Black darkens most, and white lightens most.
        let greatest_change = if change < 0.0 { -below[channel] } else { 1.0 - below[channel] };
        if change != 0.0 {
            alpha = alpha.max(change / greatest_change);
        }
    }
    alpha
}

/// The order of `layers`, from the bottom up, in which they look most like `whole`. Ties keep the order that they have.
pub(super) fn stacking_order(layers: &[&Image], whole: &Image) -> Vec<usize> {
    let mut leads = Vec::new();
    for layer in layers {
        let against_each: Vec<f32> = layers.iter().map(|other| lead(layer, other, whole)).collect();
        leads.push(against_each);
    }

    let mut remaining: Vec<usize> = (0..layers.len()).collect();
    let mut order = Vec::new();
    while !remaining.is_empty() {
        // What is lost by putting a layer under all that remain.
        let cost = |layer: usize| -> f32 { remaining.iter().map(|&other| leads[layer][other].max(0.0)).sum() };
        let mut bottom = 0;
        for place in 1..remaining.len() {
            if cost(remaining[place]) < cost(remaining[bottom]) {
                bottom = place;
            }
        }
        order.push(remaining.remove(bottom));
    }
    order
}

/// How much more like `whole` it looks to have `layer` over `other` than under it.
fn lead(layer: &Image, other: &Image, whole: &Image) -> f32 {
    let mut lead = 0.0;
    for (index, (&own, &others)) in layer.pixels.iter().zip(&other.pixels).enumerate() {
        if own[3] == 0 || others[3] == 0 {
            continue;
        }
        let own = premultiplied(own);
        let others = premultiplied(others);
        let wanted = premultiplied(whole.pixels[index]);
        let error_on_top = wanted.distance(blend_over(own, others));
        let error_beneath = wanted.distance(blend_over(others, own));
        lead += error_beneath - error_on_top;
    }
    lead
}

pub(super) fn premultiplied(pixel: [u8; 4]) -> Vec4 {
    let color = Vec4::from_array(pixel.map(f32::from)) / 255.0;
    (color.truncate() * color.w).extend(color.w)
}

pub(super) fn straight(color: Vec4) -> [u8; 4] {
    if to_byte(color.w) == 0 {
        return CLEAR;
    }
    (color.truncate() / color.w).extend(color.w).to_array().map(to_byte)
}
