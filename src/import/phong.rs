//! The materials of MTL and FBX, which leave unsaid what only their images can tell.

use std::collections::hash_map::{Entry, HashMap};

use glam::Vec3;

use super::budget::Budget;
use super::textures::{ImageSet, keep_used, slots};
use crate::asset::material::{Alpha, Material, Texture};
use crate::{Image, Result, memory};

pub(super) struct Phong {
    /// Its normal texture may turn out to be a height map.
    pub material: Material,
    pub opacity_texture: Option<Texture>,
}

/// Decodes the images and settles each material.
pub(super) fn finish(mut phongs: Vec<Phong>, images: &ImageSet) -> Result<(Vec<Material>, Vec<std::sync::Arc<Image>>)> {
    let textures = phongs.iter_mut().flat_map(|phong| slots(&mut phong.material).chain([&mut phong.opacity_texture]));
    let mut decoded = images.decode_each(textures.flatten().map(|texture| texture.image))?;
    let is_normal_map: Vec<bool> = decoded.iter().map(|image| image.as_ref().is_some_and(looks_like_normals)).collect();
    let mut masked = HashMap::new();
    let mut materials = Vec::new();
    for Phong { mut material, opacity_texture } in phongs {
        let readable = |texture: Option<Texture>| texture.filter(|texture| decoded[texture.image].is_some());
        let (color, opacity) = (readable(material.base_texture), readable(opacity_texture));
        material.normal_texture.take_if(|texture| !is_normal_map[texture.image]);
        settle_factors(&mut material, color.is_some());
        if let Some(opacity) = opacity {
            let key = (color.map(|color| color.image), opacity.image);
            if let Entry::Vacant(entry) = masked.entry(key) {
                let (image, alpha) = with_opacity(&decoded, key, &images.context.budget)?;
                entry.insert((decoded.len(), alpha));
                decoded.push(Some(image));
            }
            let (image, alpha) = masked[&key];
            material.base_texture = Some(Texture { image, ..color.unwrap_or(opacity) });
            // As with colour, the map stands in for the factor.
            (material.alpha, material.base_color.w) = (alpha, 1.0);
        }
        materials.push(material);
    }
    let images = keep_used(decoded, &mut materials);
    Ok((materials, images))
}

fn settle_factors(material: &mut Material, has_color_map: bool) {
    let color = material.base_color.truncate();
    // Tools leave their default grey, or black, beside a texture that replaces it. Only a tint is meant.
    let is_grey = color.max_element() - color.min_element() < 0.01;
    let opacity = material.base_color.w.clamp(0.0, 1.0);
    material.base_color = if has_color_map && is_grey { Vec3::ONE } else { color }.extend(opacity);
    material.alpha = if opacity < 1.0 { Alpha::Blend } else { Alpha::Opaque };
    material.roughness = material.roughness.clamp(0.0, 1.0);
}

/// The same slot holds height maps, which are grey; a normal map is mostly blue.
fn looks_like_normals(image: &Image) -> bool {
    let samples = image.pixels.iter().step_by((image.pixels.len() / 4096) | 1);
    let blueness: i64 =
        samples.clone().map(|&[red, green, blue, _]| 2 * i64::from(blue) - i64::from(red) - i64::from(green)).sum();
    blueness > 64 * samples.count() as i64
}

/// The colour image, or white, with the opacity image as its alpha; and the mode that suits that alpha.
fn with_opacity(
    decoded: &[Option<Image>],
    (color, opacity): (Option<usize>, usize),
    budget: &Budget,
) -> Result<(Image, Alpha)> {
    let white = Image::filled(1, 1, [255; 4]);
    let is_own_alpha = color == Some(opacity);
    let [color, opacity] =
        [color, Some(opacity)].map(|index| index.and_then(|index| decoded[index].as_ref()).unwrap_or(&white));
    let channel = if is_own_alpha || opacity.pixels.iter().any(|pixel| pixel[3] < 255) { 3 } else { 1 };
    let larger = if color.pixels.len() >= opacity.pixels.len() { color } else { opacity };
    budget.claim(larger.pixels.len(), 1)?;
    memory::ensure_room(larger.pixels.len() as u64 * 8)?;
    let image = Image::from_fn(larger.width, larger.height, |x, y| {
        let scaled = |place: u32, own: u32, whole: u32| (u64::from(place) * u64::from(own) / u64::from(whole)) as u32;
        let texel =
            |from: &Image| from.pixel(scaled(x, from.width, larger.width), scaled(y, from.height, larger.height));
        let [red, green, blue, _] = texel(color);
        [red, green, blue, texel(opacity)[channel]]
    });
    let count = |range: std::ops::Range<u8>| image.pixels.iter().filter(|pixel| range.contains(&pixel[3])).count();
    // A cut-out is partly clear only along its rim.
    let alpha = match (count(0..16), count(16..240)) {
        (0, 0) => Alpha::Opaque,
        (clear, partial) if partial < clear / 2 => Alpha::Mask { cutoff: 0.5 },
        _ => Alpha::Blend,
    };
    Ok((image, alpha))
}
