//! What two extensions add to a base colour: a metal's colour, which lies in its specular, and the clearness of glass.

use glam::{Vec3, Vec4};
use serde_json::Value;

use super::json::Json;
use super::textures::Textures;
use crate::Result;
use crate::asset::material::{Alpha, Material, Texture};
use crate::color::{LINEAR_OF_BYTE, to_byte, to_display};
use crate::import::colors::glass_opacity;
use crate::import::images::DecodedImages;

/// Linear. A surface whose diffuse colour is brighter than this is no metal.
const BRIGHTEST_METAL_DIFFUSE: f32 = 0.1;
/// Linear. No other material reflects more than the first, and every metal more than the second.
const DIELECTRIC_SPECULAR: f32 = 0.1;
const METAL_SPECULAR: f32 = 0.3;

/// What is still to be mixed into a material's base texture once the images are decoded.
#[derive(Default)]
pub(super) struct BaseColorMaps {
    /// With its factor.
    specular: Option<(Texture, Vec3)>,
    transmission: Option<Texture>,
}

impl BaseColorMaps {
    /// Applies to `material` what needs no image.
    pub fn read(json: &Value, material: &mut Material, textures: &mut Textures) -> Result<Self> {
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

        // Light does not pass through a metal.
        let metallic = &json["pbrMetallicRoughness"];
        let has_metallic_map = metallic.get("metallicRoughnessTexture").is_some();
        let metalness = if has_metallic_map { 0.0 } else { metallic["metallicFactor"].number_or(0.0).clamp(0.0, 1.0) };
        let transmission = &json["extensions"]["KHR_materials_transmission"];
        material.transmission = transmission["transmissionFactor"].number_or(0.0).clamp(0.0, 1.0) * (1.0 - metalness);
        if material.transmission > 0.0 {
            maps.transmission = textures.slot(&transmission["transmissionTexture"])?;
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
                let color = visible_color(linear(diffuse) * diffuse_factor, linear(specular) * specular_factor);
                let [red, green, blue] = color.to_array().map(|channel| to_byte(to_display(channel)));
                [red, green, blue, diffuse[3]]
            })?;
            material.base_color = Vec4::ONE.with_w(material.base_color.w);
        }

        let transmission = material.transmission;
        if transmission == 0.0 {
            return Ok(());
        }
        match self.transmission {
            Some(texture) if can_mix(material, texture, images) => {
                mix_into_base(material, texture, images, |[red, green, blue, alpha], [share, ..]| {
                    let opacity = glass_opacity(transmission * f32::from(share) / f32::from(u8::MAX));
                    [red, green, blue, (f32::from(alpha) * opacity).round() as u8]
                })?;
            }
            _ => material.base_color.w *= glass_opacity(transmission),
        }
        material.alpha = Alpha::Blend;
        Ok(())
    }
}

/// The diffuse colour, or for a metal, which has none, the specular one.
fn visible_color(diffuse: Vec3, specular: Vec3) -> Vec3 {
    diffuse.lerp(specular, metalness(diffuse, specular))
}

/// From 0 to 1.
fn metalness(diffuse: Vec3, specular: Vec3) -> f32 {
    let darkness = 1.0 - diffuse.max_element() / BRIGHTEST_METAL_DIFFUSE;
    let shine = (specular.max_element() - DIELECTRIC_SPECULAR) / (METAL_SPECULAR - DIELECTRIC_SPECULAR);
    darkness.clamp(0.0, 1.0) * shine.clamp(0.0, 1.0)
}

fn linear([red, green, blue, _]: [u8; 4]) -> Vec3 {
    Vec3::from_array([red, green, blue].map(|byte| LINEAR_OF_BYTE[usize::from(byte)]))
}

/// Whether the map was read, and lies on the mesh as the base texture does.
fn can_mix(material: &Material, map: Texture, images: &DecodedImages) -> bool {
    let is_aligned =
        material.base_texture.is_none_or(|base| base.uv_set == map.uv_set && base.uv_rows() == map.uv_rows());
    is_aligned && images.get(map.image).is_some()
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
