//! What two extensions add to a base colour: a metal's colour, which lies in its specular, and the clearness of glass.

use glam::{Vec3, Vec4};
use serde_json::Value;

use super::glass::Glass;
use super::json::Json;
use super::textures::TextureReader;
use crate::asset::material::{Alpha, Material, Texture};
use crate::color::{linear_rgb, to_byte, to_display};
use crate::import::colors::glass_opacity;
use crate::import::images::DecodedImages;
use crate::{Image, Result};

/// A surface whose linear diffuse colour is brighter than this is no metal.
const BRIGHTEST_METAL_DIFFUSE: f32 = 0.1;
/// No dielectric has a linear specular colour above the first of these, and every metal has one above the second.
const DIELECTRIC_SPECULAR: f32 = 0.1;
const METAL_SPECULAR: f32 = 0.3;

/// What is still to be mixed into a material's base texture once the images are decoded.
#[derive(Default)]
pub(super) struct BaseColorMaps {
    /// The specular map, with the factor that multiplies it.
    specular: Option<(Texture, Vec3)>,
    pub glass: Option<Glass>,
    transmission: Option<Texture>,
}

impl BaseColorMaps {
    /// Applies to `material` what needs no image. `is_animated` if a clip has keys for its transmission.
    pub fn read(
        json: &Value,
        material: &mut Material,
        is_animated: bool,
        textures: &mut TextureReader,
    ) -> Result<Self> {
        let mut maps = Self::default();
        if let Some(glossy) = json["extensions"].get("KHR_materials_pbrSpecularGlossiness") {
            let factor = glossy["specularFactor"].rgb_or(Vec3::ONE).min(Vec3::ONE);
            let diffuse = material.base_color.truncate();
            material.metallic = metalness(diffuse, factor);
            match textures.slot(&glossy["specularGlossinessTexture"])? {
                Some(texture) => maps.specular = Some((texture, factor)),
                None => material.base_color = visible_color(diffuse, factor).extend(material.base_color.w),
            }
        }

        maps.glass = Glass::of(json, material.alpha, material.base_color.w, is_animated);
        if let Some(glass) = &mut maps.glass {
            let map = textures.slot(&json["extensions"]["KHR_materials_transmission"]["transmissionTexture"])?;
            maps.transmission = map.filter(|&map| is_aligned(material, map));
            glass.has_map = maps.transmission.is_some();
        }
        Ok(maps)
    }

    pub fn textures_mut(&mut self) -> impl Iterator<Item = &mut Texture> {
        self.specular.as_mut().map(|(texture, _)| texture).into_iter().chain(&mut self.transmission)
    }

    pub fn apply(&self, material: &mut Material, images: &mut DecodedImages) -> Result<()> {
        if let Some((texture, specular_factor)) = self.specular
            && can_mix(material, texture, images)
        {
            let diffuse_factor = material.base_color.truncate();
            mix_into_base(material, texture, images, |diffuse, specular| {
                let color = visible_color(linear_rgb(diffuse) * diffuse_factor, linear_rgb(specular) * specular_factor);
                let [red, green, blue] = color.to_array().map(|channel| to_byte(to_display(channel)));
                [red, green, blue, diffuse[3]]
            })?;
            material.base_color = Vec4::ONE.with_w(material.base_color.w);
        }

        match self.glass {
            Some(glass) => self.apply_glass(glass, material, images),
            None => Ok(()),
        }
    }

    fn apply_glass(&self, mut glass: Glass, material: &mut Material, images: &mut DecodedImages) -> Result<()> {
        let transmission = glass.transmission(glass.factor);
        let coverage = move |alpha: u8| glass.coverage(f32::from(alpha) / f32::from(u8::MAX));
        let map = self.transmission.filter(|&map| can_mix(material, map, images));
        if let Some(map) = map {
            mix_into_base(material, map, images, |[red, green, blue, alpha], [share, ..]| {
                let opacity = glass_opacity(transmission * f32::from(share) / f32::from(u8::MAX));
                [red, green, blue, to_byte(coverage(alpha) * opacity)]
            })?;
        } else if let Some(base) = material.base_texture
            && material.alpha != Alpha::Blend
            && images.get(base.image).is_some_and(Image::has_alpha)
        {
            mix_into_base(material, base, images, |[red, green, blue, alpha], _| {
                [red, green, blue, to_byte(coverage(alpha))]
            })?;
        }

        glass.has_map = map.is_some();
        material.transmission = transmission;
        material.base_color.w = glass.opacity(material.base_color.w, glass.factor);
        material.alpha = Alpha::Blend;
        Ok(())
    }
}

/// The diffuse colour, or for a metal, which has none, the specular one.
fn visible_color(diffuse: Vec3, specular: Vec3) -> Vec3 {
    diffuse.lerp(specular, metalness(diffuse, specular))
}

/// How much of a metal a surface is, from 0 to 1.
fn metalness(diffuse: Vec3, specular: Vec3) -> f32 {
    let darkness = 1.0 - diffuse.max_element() / BRIGHTEST_METAL_DIFFUSE;
    let shine = (specular.max_element() - DIELECTRIC_SPECULAR) / (METAL_SPECULAR - DIELECTRIC_SPECULAR);
    darkness.clamp(0.0, 1.0) * shine.clamp(0.0, 1.0)
}

/// Whether a map lies on the mesh as the base texture does.
fn is_aligned(material: &Material, map: Texture) -> bool {
    material.base_texture.is_none_or(|base| base.uv_set == map.uv_set && base.uv_rows() == map.uv_rows())
}

fn can_mix(material: &Material, map: Texture, images: &DecodedImages) -> bool {
    is_aligned(material, map) && images.get(map.image).is_some()
}

fn mix_into_base(
    material: &mut Material,
    map: Texture,
    images: &mut DecodedImages,
    mix: impl Fn([u8; 4], [u8; 4]) -> [u8; 4],
) -> Result<()> {
    let base = material.base_texture;
    let image = images.combine(base.map(|base| base.image), map.image, mix)?;
    material.base_texture = Some(Texture { image, ..base.unwrap_or(map) });
    Ok(())
}
