//! Materials, textures and samplers.

use std::collections::HashMap;

use glam::{Vec2, Vec3, Vec4};
use serde_json::Value;

use super::buffers::{File, embedded};
use super::json::Json;
use super::mtoon;
use crate::asset::material::{Alpha, Filter, Material, Sampler, Texture, Wrap};
use crate::import::quote::quoted;
use crate::import::textures::{ImageSet, slots};
use crate::{Error, Result};

pub(super) struct Textures<'a> {
    file: &'a File<'a>,
    pub images: ImageSet<'a>,
    /// For each of the file's images that was asked for, its index in `images` if it could be read.
    opened: HashMap<usize, Option<usize>>,
}

/// The file's materials, and after them the default one if a primitive needs it.
pub(super) fn read_all<'a>(file: &'a File<'a>) -> Result<(Vec<Material>, ImageSet<'a>)> {
    let mut textures = Textures { file, images: ImageSet::new(file.context), opened: HashMap::new() };
    let document = file.document;
    let read =
        |(index, described)| read(described, &mut textures).map_err(|error| error.about(format!("material {index}")));
    let mut materials: Vec<Material> = document.materials.iter().enumerate().map(read).collect::<Result<_>>()?;
    if super::vrm::is_version_0(document) {
        mtoon::migrate_all(document.extensions["VRM"]["materialProperties"].items(), &mut materials, &mut textures)?;
    }
    if document.meshes.iter().flat_map(|mesh| mesh.primitives.iter()).any(|primitive| primitive.material.0.is_none()) {
        materials.push(Material { name: "default".into(), ..Material::default() });
    }
    Ok((materials, textures.images))
}

fn read(described: &Value, textures: &mut Textures) -> Result<Material> {
    let (extensions, metallic) = (&described["extensions"], &described["pbrMetallicRoughness"]);
    let (color, color_texture, roughness) = match extensions.get("KHR_materials_pbrSpecularGlossiness") {
        Some(glossy) => {
            (&glossy["diffuseFactor"], &glossy["diffuseTexture"], 1.0 - glossy["glossinessFactor"].number_or(1.0))
        }
        None => {
            (&metallic["baseColorFactor"], &metallic["baseColorTexture"], metallic["roughnessFactor"].number_or(1.0))
        }
    };
    let strength = (extensions["KHR_materials_emissive_strength"]["emissiveStrength"].as_float())
        .or(extensions["VRMC_materials_hdr_emissiveMultiplier"]["emissiveMultiplier"].as_float());
    let emission = described["emissiveFactor"].rgb_or(Vec3::ZERO) * strength.unwrap_or(1.0).max(0.0);
    let emission_texture = textures.slot(&described["emissiveTexture"])?;
    Ok(Material {
        name: described["name"].as_str().unwrap_or_default().to_owned(),
        base_color: color.rgba_or(Vec4::ONE),
        base_texture: textures.slot(color_texture)?,
        normal_texture: textures.slot(&described["normalTexture"])?,
        normal_scale: described["normalTexture"]["scale"].number_or(1.0),
        emission: unless_map_is_lost(emission, &described["emissiveTexture"]["index"], emission_texture),
        emission_texture,
        alpha: match described["alphaMode"].as_str() {
            Some("MASK") => Alpha::Mask { cutoff: described["alphaCutoff"].number_or(0.5) },
            Some("BLEND") => Alpha::Blend,
            _ => Alpha::Opaque,
        },
        double_sided: described["doubleSided"] == true,
        unlit: extensions.get("KHR_materials_unlit").is_some(),
        roughness: roughness.clamp(0.0, 1.0),
        mtoon: extensions
            .get("VRMC_materials_mtoon")
            .map(|toon| mtoon::read(toon, textures))
            .transpose()?
            .map(Box::new),
        ..Material::default()
    })
}

/// Emission without its missing map would light up the whole surface.
pub(super) fn unless_map_is_lost(emission: Vec3, index: &Value, map: Option<Texture>) -> Vec3 {
    if index.as_index().is_some() && map.is_none() { Vec3::ZERO } else { emission }
}

/// Fits the file's UV sets that a material reads into our two, and returns which they are.
pub(super) fn assign_uv_sets(material: &mut Material, file: &File) -> [usize; 2] {
    let mut sets = [None; 2];
    let mut textures: Vec<&mut Texture> = slots(material).flatten().collect();
    textures
        .iter()
        .filter(|texture| texture.uv_set < 2)
        .for_each(|texture| sets[texture.uv_set] = Some(texture.uv_set));
    let mut has_too_many = false;
    for texture in &mut textures {
        let place = [Some(texture.uv_set), None].iter().find_map(|wanted| sets.iter().position(|set| set == wanted));
        place.inspect(|&place| sets[place] = Some(texture.uv_set));
        has_too_many |= place.is_none();
        texture.uv_set = place.unwrap_or(0);
    }
    if has_too_many {
        file.context
            .warn(format!("material {} reads more than two UV sets; the rest use its first", quoted(&material.name)));
    }
    [sets[0].unwrap_or(0), sets[1].unwrap_or(1)]
}

impl Textures<'_> {
    /// Reads a `textureInfo`, which may be absent.
    pub fn slot(&mut self, info: &Value) -> Result<Option<Texture>> {
        let transform = &info["extensions"]["KHR_texture_transform"];
        Ok(self.texture(&info["index"])?.map(|texture| Texture {
            uv_set: transform["texCoord"].as_index().or(info["texCoord"].as_index()).unwrap_or(0),
            scale: transform["scale"].vec2_or(Vec2::ONE),
            rotation: transform["rotation"].number_or(0.0),
            offset: transform["offset"].vec2_or(Vec2::ZERO),
            ..texture
        }))
    }

    pub fn texture(&mut self, index: &Value) -> Result<Option<Texture>> {
        let Some(index) = index.as_index() else { return Ok(None) };
        let document = self.file.document;
        let described = document.textures.item("texture", index)?;
        // Unity writes sampler 0 even where it wrote no samplers.
        let sampler = described["sampler"].as_index().and_then(|index| document.samplers.get(index));
        let sampler = sampler.map_or_else(Sampler::default, read_sampler);
        let extensions = &described["extensions"];
        let holders = [&extensions["EXT_texture_webp"], &extensions["KHR_texture_basisu"], described];
        let sources: Vec<usize> = holders.iter().filter_map(|holder| holder["source"].as_index()).collect();
        if sources.is_empty() {
            self.images.leave_out(&index.to_string(), Error::input("it has no image in a format that Acetate reads"));
        }
        for source in sources {
            if let Some(image) = self.image(source)? {
                return Ok(Some(Texture { sampler, ..Texture::new(image) }));
            }
        }
        Ok(None)
    }

    fn image(&mut self, index: usize) -> Result<Option<usize>> {
        if let Some(&known) = self.opened.get(&index) {
            return Ok(known);
        }
        let (file, images) = (self.file, &mut self.images);
        let described = file.document.images.item("image", index)?;
        let mut name = described.name.clone().filter(|name| !name.is_empty()).unwrap_or_else(|| index.to_string());
        let uri = described.uri.as_deref().filter(|uri| !uri.is_empty());
        let added = match (described.buffer_view.0, uri, uri.and_then(embedded)) {
            (Some(view), ..) => Ok(images.add(&name, file.view(view)?)),
            (_, _, Some(bytes)) => bytes.map(|bytes| images.add(&name, bytes)),
            (_, Some(uri), None) => {
                name = uri.to_owned();
                images.add_file(uri, &file.context.path)
            }
            (None, None, _) => Err(Error::input("it has no data")),
        };
        let added = added.map_err(|cause| images.leave_out(&name, cause)).ok();
        self.opened.insert(index, added);
        Ok(added)
    }
}

fn read_sampler(described: &Value) -> Sampler {
    use Filter::{Linear, Nearest};
    let wrap = |key: &str| match described[key].as_index() {
        Some(33071) => Wrap::Clamp,
        Some(33648) => Wrap::Mirror,
        _ => Wrap::Repeat,
    };
    let (minify, mipmap) = match described["minFilter"].as_index() {
        Some(9728) => (Nearest, None),
        Some(9729) => (Linear, None),
        Some(9984) => (Nearest, Some(Nearest)),
        Some(9985) => (Linear, Some(Nearest)),
        Some(9986) => (Nearest, Some(Linear)),
        _ => (Linear, Some(Linear)),
    };
    let magnify = if described["magFilter"].as_index() == Some(9728) { Nearest } else { Linear };
    Sampler { wrap: [wrap("wrapS"), wrap("wrapT")], magnify, minify, mipmap }
}
