//! Materials.

use std::sync::Arc;

use glam::{Vec3, Vec4};
use serde_json::Value;

use super::base_color::BaseColorMaps;
use super::buffers::File;
use super::glass::Glass;
use super::json::Json;
use super::textures::{TextureReader, unless_map_is_lost};
use super::{mtoon, pointer, unity_materials};
use crate::Result;
use crate::asset::TextureImage;
use crate::asset::material::{Alpha, Material, Texture};
use crate::import::colors::PLAIN_NAME;
use crate::import::context::Context;
use crate::import::errors::{about, quoted};
use crate::import::images::ImageSet;

/// What a material's meshes and clips need to know of it, before its images are decoded.
#[derive(Clone, Copy)]
pub(super) struct MaterialInputs {
    /// The file's number for each of our two UV sets.
    pub uv_sets: [usize; 2],
    pub reads_colors: bool,
    pub glass: Option<Glass>,
    /// An unlit material does not, nor does one whose emission map is lost.
    pub can_emit: bool,
}

/// The file's materials, and after them the default one if a primitive needs it. Their images are not yet decoded.
pub(super) struct Materials<'a> {
    materials: Vec<Material>,
    maps: Vec<BaseColorMaps>,
    images: ImageSet<'a>,
}

impl<'a> Materials<'a> {
    pub fn read(file: &'a File<'a>) -> Result<(Self, Vec<MaterialInputs>)> {
        let document = file.document;
        let mut textures = TextureReader::new(file);
        let mut materials = Vec::new();
        let mut maps = Vec::new();
        let with_animated_transmission = pointer::materials_with_animated_transmission(document);
        for (index, json) in document.materials.iter().enumerate() {
            let mut material = read(json, &mut textures).map_err(about("material", index, None))?;
            let is_animated = with_animated_transmission.contains(&index);
            let own_maps = BaseColorMaps::read(json, &mut material, is_animated, &mut textures);
            maps.push(own_maps.map_err(about("material", index, None))?);
            materials.push(material);
        }

        let unity_properties =
            if document.is_vrm_0() { document.extensions["VRM"]["materialProperties"].items() } else { &[] };
        unity_materials::migrate_all(unity_properties, &mut materials, &mut textures)?;

        let mut primitives = document.meshes.iter().flat_map(|mesh| mesh.primitives.iter());
        if primitives.any(|primitive| primitive.material.0.is_none()) {
            materials.push(Material { name: PLAIN_NAME.into(), ..Material::default() });
            maps.push(BaseColorMaps::default());
        }

        let mut inputs = Vec::new();
        for (index, (material, maps)) in materials.iter_mut().zip(&mut maps).enumerate() {
            // Avatars keep masks for other shaders in their vertex colours.
            let ignores_colors = material.mtoon.is_some()
                || unity_properties.get(index).is_some_and(unity_materials::ignores_vertex_colors);
            if material.is_only_unlit() {
                // What else such a material states is a fallback for viewers that lack the extension.
                material.emission = Vec3::ZERO;
                material.emission_texture = None;
            }
            let names_emission_map =
                document.materials.get(index).is_some_and(|json| json["emissiveTexture"].is_object());
            inputs.push(MaterialInputs {
                uv_sets: assign_uv_sets(material, maps, file.context),
                reads_colors: !ignores_colors,
                glass: maps.glass,
                can_emit: !material.is_only_unlit() && (material.emission_texture.is_some() || !names_emission_map),
            });
        }
        Ok((Self { materials, maps, images: textures.images }, inputs))
    }

    pub fn decode_images(mut self) -> Result<(Vec<Material>, Vec<Arc<TextureImage>>)> {
        let mut wanted = Vec::new();
        for (material, maps) in self.materials.iter_mut().zip(&mut self.maps) {
            wanted.extend(all_textures(material, maps).into_iter().map(|texture| texture.image));
        }
        let mut images = self.images.decode(&wanted)?;

        for (material, maps) in self.materials.iter_mut().zip(&self.maps) {
            maps.apply(material, &mut images)?;
        }
        let images = images.keep_used(&mut self.materials);
        Ok((self.materials, images))
    }
}

fn read(json: &Value, textures: &mut TextureReader) -> Result<Material> {
    let extensions = &json["extensions"];
    let mut material = Material {
        name: json["name"].as_str().unwrap_or_default().to_owned(),
        base_color: base_color_factor(json),
        normal_scale: json["normalTexture"]["scale"].number_or(1.0),
        alpha: match json["alphaMode"].as_str() {
            Some("MASK") => Alpha::Mask { cutoff: json["alphaCutoff"].number_or(0.5) },
            Some("BLEND") => Alpha::Blend,
            _ => Alpha::Opaque,
        },
        double_sided: json["doubleSided"] == true,
        unlit: extensions.get("KHR_materials_unlit").is_some(),
        ..Material::default()
    };

    if let Some(glossy) = extensions.get("KHR_materials_pbrSpecularGlossiness") {
        material.base_texture = textures.slot(&glossy["diffuseTexture"])?;
        material.roughness = 1.0 - glossy["glossinessFactor"].number_or(1.0);
    } else {
        let metallic = &json["pbrMetallicRoughness"];
        material.base_texture = textures.slot(&metallic["baseColorTexture"])?;
        material.roughness = metallic["roughnessFactor"].number_or(1.0);
        if !material.unlit {
            material.metallic = metallic["metallicFactor"].number_or(1.0).clamp(0.0, 1.0);
            material.metallic_roughness_texture = textures.slot(&metallic["metallicRoughnessTexture"])?;
        }
    }
    material.roughness = material.roughness.clamp(0.0, 1.0);
    material.normal_texture = textures.slot(&json["normalTexture"])?;
    material.occlusion_texture = textures.slot(&json["occlusionTexture"])?;
    material.occlusion_strength = json["occlusionTexture"]["strength"].number_or(1.0).clamp(0.0, 1.0);

    let emission = emissive_factor(json) * emissive_strength(json);
    material.emission_texture = textures.slot(&json["emissiveTexture"])?;
    material.emission = unless_map_is_lost(emission, &json["emissiveTexture"]["index"], material.emission_texture);

    if let Some(mtoon) = extensions.get("VRMC_materials_mtoon") {
        material.render_queue = Some(mtoon::render_queue(mtoon));
        material.mtoon = Some(Box::new(mtoon::read(mtoon, textures)?));
    }
    Ok(material)
}

pub(super) fn base_color_factor(json: &Value) -> Vec4 {
    match json["extensions"].get("KHR_materials_pbrSpecularGlossiness") {
        Some(glossy) => glossy["diffuseFactor"].rgba_or(Vec4::ONE),
        None => json["pbrMetallicRoughness"]["baseColorFactor"].rgba_or(Vec4::ONE),
    }
}

pub(super) fn emissive_factor(json: &Value) -> Vec3 {
    json["emissiveFactor"].rgb_or(Vec3::ZERO)
}

pub(super) fn emissive_strength(json: &Value) -> f32 {
    let extensions = &json["extensions"];
    let standard = extensions["KHR_materials_emissive_strength"]["emissiveStrength"].as_float();
    let of_vrm = extensions["VRMC_materials_hdr_emissiveMultiplier"]["emissiveMultiplier"].as_float();
    standard.or(of_vrm).unwrap_or(1.0).max(0.0)
}

fn all_textures<'a>(material: &'a mut Material, maps: &'a mut BaseColorMaps) -> Vec<&'a mut Texture> {
    material.slots_mut().into_iter().flatten().chain(maps.textures_mut()).collect()
}

/// Fits the file's UV sets that a material reads into our two, and returns which they are.
fn assign_uv_sets(material: &mut Material, maps: &mut BaseColorMaps, context: &Context) -> [usize; 2] {
    let name = quoted(&material.name);
    let textures = all_textures(material, maps);

    // The file's first two keep their numbers.
    let mut sets = [None; 2];
    for texture in &textures {
        if let Some(set) = sets.get_mut(texture.uv_set) {
            *set = Some(texture.uv_set);
        }
    }
    for texture in textures {
        let assigned = sets.iter().position(|set| *set == Some(texture.uv_set));
        let free = sets.iter().position(Option::is_none);
        if let Some(ours) = assigned.or(free) {
            sets[ours] = Some(texture.uv_set);
            texture.uv_set = ours;
        } else {
            context.warn(format!("material {name} reads more than two UV sets; the rest use its first"));
            texture.uv_set = 0;
        }
    }
    [sets[0].unwrap_or(0), sets[1].unwrap_or(1)]
}
