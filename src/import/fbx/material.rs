//! FBX materials and textures.

use std::collections::{HashMap, HashSet};

use glam::{Vec2, Vec3};
use ufbx::MaterialMap;

use super::convert::{LARGEST_FACTOR, name, vector};
use crate::asset::Asset;
use crate::asset::material::{Texture, Wrap};
use crate::color::to_linear;
use crate::import::colors::glass_opacity;
use crate::import::context::Context;
use crate::import::errors::quoted;
use crate::import::images::ImageSet;
use crate::import::phong::{self, Phong};
use crate::import::uv_transform::flipped_offset;
use crate::{Result, text};

/// The materials that faces have asked for.
pub(super) struct FbxMaterials<'a> {
    context: &'a Context<'a>,
    /// Blender writes linear colours; other tools write them as displayed.
    is_linear: bool,
    /// The names of all the meshes' UV sets.
    known_uv_sets: HashSet<&'a str>,
    phongs: Vec<Phong>,
    /// For each material, the names of the one or two UV sets that its textures read.
    uv_sets: Vec<Vec<&'a str>>,
    /// Our index of each, by its element's id; `None` is the plain one.
    numbers: HashMap<Option<u32>, usize>,
    images: ImageSet<'a>,
    /// The image of each of ufbx's file indices, or `None` if it could not be read.
    files: HashMap<u32, Option<usize>>,
}

impl<'a> FbxMaterials<'a> {
    pub fn new(scene: &'a ufbx::Scene, context: &'a Context<'a>) -> Self {
        let mut known_uv_sets = HashSet::new();
        for mesh in &scene.meshes {
            known_uv_sets.extend(mesh.uv_sets.iter().map(|set| &*set.name));
        }
        Self {
            context,
            is_linear: matches!(scene.metadata.exporter, ufbx::Exporter::BlenderBinary | ufbx::Exporter::BlenderAscii),
            known_uv_sets,
            phongs: Vec::new(),
            uv_sets: Vec::new(),
            numbers: HashMap::new(),
            images: ImageSet::new(context),
            files: HashMap::new(),
        }
    }

    /// Our index of a material, or of a plain one for faces without.
    pub fn number(&mut self, material: Option<&ufbx::Material>) -> usize {
        let id = material.map(|material| material.element.element_id);
        if let Some(&number) = self.numbers.get(&id) {
            return number;
        }
        self.uv_sets.push(Vec::new());
        let phong = match material {
            Some(material) => self.read(material),
            None => Phong::default(),
        };
        let number = self.phongs.len();
        self.phongs.push(phong);
        self.numbers.insert(id, number);
        number
    }

    /// Which of a mesh's UV sets fill our two, on the faces of a material. Each mesh numbers its sets in its own way.
    pub fn uv_sets_in(&self, mesh: &ufbx::Mesh, material: usize) -> [usize; 2] {
        let mut sets = [0, 1];
        for (set, name) in sets.iter_mut().zip(&self.uv_sets[material]) {
            *set = mesh.uv_sets.iter().position(|set| !name.is_empty() && set.name == *name).unwrap_or(0);
        }
        sets
    }

    /// Our index and the opacity of a material that is drawn, and in its own colour.
    pub fn untextured(&self, element: &ufbx::Element) -> Option<(usize, f32)> {
        let number = *self.numbers.get(&Some(element.element_id))?;
        let material = &self.phongs[number].material;
        if material.base_texture.is_some() { None } else { Some((number, material.base_color.w)) }
    }

    /// A colour of the file's.
    pub fn linear(&self, color: Vec3) -> Vec3 {
        if self.is_linear { color } else { color.map(to_linear) }
    }

    pub fn finish(self, asset: &mut Asset) -> Result<()> {
        phong::finish(asset, self.phongs, &self.images)
    }

    fn read(&mut self, source: &ufbx::Material) -> Phong {
        let pbr = &source.pbr;
        let classic = &source.fbx;
        let color_maps = [&pbr.base_color, &classic.diffuse_color];
        let mut phong = Phong {
            names_color_texture: color_maps.iter().any(|map| map.texture.is_some()),
            texture_replaces_color: true,
            specular: self.linear(rgb(&classic.specular_color).unwrap_or_default()),
            ..Phong::default()
        };
        phong.material.base_texture = self.texture(&color_maps);
        phong.opacity_texture =
            self.texture(&[&pbr.opacity, &classic.transparency_color, &classic.transparency_factor]);
        phong.bump_maps.extend(self.texture(&[&pbr.normal_map, &classic.bump]).map(|texture| (texture, 1.0)));

        let material = &mut phong.material;
        material.name = name(&source.element);
        if let Some(color) = rgb(&pbr.base_color) {
            material.base_color = self.linear(color).min(Vec3::ONE).extend(1.0);
        }
        material.transmission = transmission(source);
        material.base_color.w = opacity(source) * glass_opacity(material.transmission);
        material.roughness = scalar(&pbr.roughness).unwrap_or(1.0);
        // A Phong material's reflection factor says nothing of metal.
        if source.features.pbr.enabled {
            material.metallic = scalar(&pbr.metalness).unwrap_or(0.0).clamp(0.0, 1.0);
        }

        let emission_factor = scalar(&pbr.emission_factor).unwrap_or(1.0);
        if emission_factor > 0.0 {
            material.emission_texture = self.texture(&[&pbr.emission_color]);
            if material.emission_texture.is_some() {
                material.emission = Vec3::splat(emission_factor);
            } else if pbr.emission_color.texture.is_none() {
                material.emission = self.linear(rgb(&pbr.emission_color).unwrap_or_default()) * emission_factor;
            }
        }
        phong
    }

    /// The first texture among `maps`; of a layered one, the first file.
    fn texture(&mut self, maps: &[&MaterialMap]) -> Option<Texture> {
        let connected = || maps.iter().filter_map(|map| map.texture.as_ref());
        let whole = connected().find(|texture| !texture.file_textures.is_empty()).or(connected().next())?;
        let Some(source) = whole.file_textures.first() else {
            self.context.warn(format!(
                "texture {} is left out: it is procedural; bake it to an image",
                quoted(&name(&whole.element))
            ));
            return None;
        };
        if whole.file_textures.len() > 1 {
            self.context
                .warn(format!("texture {} has layers, and only the first is drawn", quoted(&name(&whole.element))));
        }

        let mut texture = Texture::new(self.image(source)?);
        texture.uv_set = self.uv_set(&source.uv_set);
        texture.sampler.wrap = [wrap(source.wrap_u), wrap(source.wrap_v)];

        let transform = &source.uv_transform;
        let angle = 2.0 * transform.rotation.z.atan2(transform.rotation.w);
        texture.scale = pair(transform.scale).unwrap_or(Vec2::ONE);
        texture.rotation = if angle.is_finite() { angle as f32 } else { 0.0 };
        texture.offset =
            flipped_offset(texture.scale, texture.rotation, pair(transform.translation).unwrap_or(Vec2::ZERO));
        Some(texture)
    }

    /// Which of our two UV sets a texture of the latest material reads. A name that no mesh has means the first set.
    fn uv_set(&mut self, name: &str) -> usize {
        let name = self.known_uv_sets.get(name).copied().unwrap_or_default();
        let names = self.uv_sets.last_mut().expect("a material is being read");
        if let Some(set) = names.iter().position(|known| *known == name) {
            return set;
        }
        if names.len() == 2 {
            self.context.warn(format!("a material reads more than two UV sets, so {} is left out", quoted(name)));
            return 0;
        }
        names.push(name);
        names.len() - 1
    }

    fn image(&mut self, source: &ufbx::Texture) -> Option<usize> {
        if source.has_file
            && let Some(&known) = self.files.get(&source.file_index)
        {
            return known;
        }
        let relative = text::to_utf8(&source.raw_relative_filename);
        let absolute = text::to_utf8(&source.raw_absolute_filename);
        let mut paths = vec![&*relative, &*absolute];
        paths.retain(|path| !path.is_empty());

        let image = if source.content.is_empty() {
            self.images.add_file(&paths, &self.context.path)
        } else {
            let name = paths.first().copied().unwrap_or(&source.element.name);
            Some(self.images.add(name, source.content.to_vec()))
        };
        self.files.insert(source.file_index, image);
        image
    }
}

fn wrap(mode: ufbx::WrapMode) -> Wrap {
    if mode == ufbx::WrapMode::Clamp { Wrap::Clamp } else { Wrap::Repeat }
}

fn pair(from: ufbx::Vec3) -> Option<Vec2> {
    let pair = vector(from).truncate();
    if pair.length() < LARGEST_FACTOR { Some(pair.as_vec2()) } else { None }
}

fn rgb(map: &MaterialMap) -> Option<Vec3> {
    let ufbx::Vec4 { x, y, z, .. } = map.value_vec4;
    let color = Vec3::new(x as f32, y as f32, z as f32);
    if !map.has_value || !color.is_finite() {
        return None;
    }
    Some(color.clamp(Vec3::ZERO, Vec3::splat(LARGEST_FACTOR as f32)))
}

fn scalar(map: &MaterialMap) -> Option<f32> {
    let value = map.value_vec4.x;
    if map.has_value && value.abs() < LARGEST_FACTOR { Some(value as f32) } else { None }
}

/// Only the physical shaders have a transmission. ufbx fills it in for the others from their transparency.
fn transmission(material: &ufbx::Material) -> f32 {
    use ufbx::ShaderType::{
        ArnoldStandardSurface, E3DsMaxPhysicalMaterial, GltfMaterial, OpenpbrMaterial, OslStandardSurface,
    };
    match material.shader_type {
        ArnoldStandardSurface | E3DsMaxPhysicalMaterial | GltfMaterial | OpenpbrMaterial | OslStandardSurface => {
            scalar(&material.pbr.transmission_factor).unwrap_or(0.0).clamp(0.0, 1.0)
        }
        _ => 0.0,
    }
}

fn opacity(material: &ufbx::Material) -> f32 {
    if let Some(opacity) = scalar(&material.pbr.opacity) {
        return opacity;
    }
    if let Some(property) = material.element.props.find_prop("Opacity")
        && property.value_vec4.x.is_finite()
    {
        return property.value_vec4.x.clamp(0.0, 1.0) as f32;
    }

    let tint = rgb(&material.fbx.transparency_color).map_or(1.0, |color| color.element_sum() / 3.0);
    let opacity = 1.0 - scalar(&material.fbx.transparency_factor).unwrap_or(0.0) * tint;
    // Tools disagree on which way round these go, so one that comes out invisible is opaque.
    if opacity > 0.0 { opacity } else { 1.0 }
}
