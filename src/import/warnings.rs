//! Warnings for what a sound file holds and its picture will not show.

use super::context::Context;
use super::errors::quoted;
use super::placement::first_placements;
use super::primitives::primitives;
use crate::asset::Asset;
use crate::asset::clip::{Clip, Property};
use crate::asset::material::{Alpha, Material};
use crate::geometry::mesh::{Primitive, Topology};
use crate::geometry::normals::area_normal;

pub(super) fn warn(asset: &Asset, context: &Context) {
    if let Some(cause) = why_blank(asset) {
        context.warn(cause);
    }
    for (_, primitive) in primitives(asset) {
        let material = &asset.materials[primitive.material];
        if let Some(texture) = material.base_texture
            && primitive.uvs[texture.uv_set].is_empty()
            && asset.images[texture.image].small.pixels.len() > 1
        {
            context
                .warn(format!("material {} has a texture, but a mesh has no UVs to place it", quoted(&material.name)));
        }
    }
}

fn why_blank(asset: &Asset) -> Option<&'static str> {
    if asset.is_only_animation() {
        return Some("the file holds animation and no geometry to draw; add its clips to a model");
    }
    if asset.meshes.is_empty() {
        return Some("the file has no geometry to draw");
    }
    if asset.clips.iter().any(can_reveal) {
        return None;
    }

    let placements = first_placements(asset);
    let mut shown: Vec<&Primitive> = Vec::new();
    for (id, primitive) in primitives(asset) {
        if placements[id.mesh].is_some() {
            shown.push(primitive);
        }
    }
    if shown.is_empty() {
        return Some("the file hides every mesh, so the picture is blank");
    }

    let is_clear: Vec<bool> = asset.materials.iter().map(|material| is_clear(material, asset)).collect();
    shown.retain(|primitive| !is_clear[primitive.material]);
    if shown.is_empty() {
        return Some("every material is fully transparent, so the picture is blank");
    }
    if !shown.into_iter().any(has_area) {
        return Some("no triangle has any area, so the picture is blank");
    }
    None
}

fn can_reveal(clip: &Clip) -> bool {
    !clip.material_channels.is_empty() || clip.channels.iter().any(|channel| channel.property == Property::Visibility)
}

fn is_clear(material: &Material, asset: &Asset) -> bool {
    let least_visible = match material.alpha {
        Alpha::Opaque => return false,
        Alpha::Mask { cutoff } => cutoff,
        Alpha::Blend => 1.0 / f32::from(u8::MAX),
    };
    let shows = |alpha: u8| material.base_color.w * f32::from(alpha) / f32::from(u8::MAX) >= least_visible;
    let greatest_alpha = material.base_texture.map_or(u8::MAX, |texture| asset.images[texture.image].greatest_alpha);
    !shows(greatest_alpha)
}

/// Lines and points show without any, and a morph may give some.
fn has_area(primitive: &Primitive) -> bool {
    let has_area = |triangle: &[u32; 3]| area_normal(primitive.corners(triangle)).length_squared() > 0.0;
    primitive.topology != Topology::Triangles
        || !primitive.morph_targets.is_empty()
        || primitive.triangles().iter().any(has_area)
}
