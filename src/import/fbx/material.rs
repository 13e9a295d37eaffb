//! FBX materials and textures.

use std::collections::{HashMap, HashSet};

use glam::{Vec2, Vec3};
use ufbx::MaterialMap;

use super::{name, vector};
use crate::asset::material::{Material, Sampler, Texture, Wrap};
use crate::color::to_linear;
use crate::import::context::Context;
use crate::import::phong::{self, Phong};
use crate::import::surface::plain_material;
use crate::import::textures::{ImageSet, flipped_offset};
use crate::{Image, Result, text};

/// The materials that faces have asked for.
pub(super) struct Materials<'a> {
    context: &'a Context<'a>,
    /// Blender writes linear colours; other tools write them as displayed.
    is_linear: bool,
    /// The names that only second UV sets have.
    second_uv_sets: HashSet<&'a str>,
    phongs: Vec<Phong>,
    numbers: HashMap<(Option<u32>, bool), usize>,
    images: ImageSet<'a>,
    /// By ufbx's file index: the image, if it could be read.
    files: HashMap<u32, Option<usize>>,
}

impl<'a> Materials<'a> {
    pub fn new(scene: &'a ufbx::Scene, context: &'a Context<'a>) -> Self {
        let names = |set: usize| -> HashSet<&str> {
            (&scene.meshes).into_iter().filter_map(|mesh| Some(&*mesh.uv_sets.get(set)?.name)).collect()
        };
        Self {
            context,
            is_linear: matches!(scene.metadata.exporter, ufbx::Exporter::BlenderBinary | ufbx::Exporter::BlenderAscii),
            second_uv_sets: names(1).difference(&names(0)).copied().filter(|name| !name.is_empty()).collect(),
            phongs: Vec::new(),
            numbers: HashMap::new(),
            images: ImageSet::new(context),
            files: HashMap::new(),
        }
    }

    /// Our index of a material, or of a plain one for faces without.
    pub fn number(&mut self, material: Option<&ufbx::Material>, has_colors: bool) -> usize {
        let key = (material.map(|material| material.element.typed_id), has_colors && material.is_none());
        if let Some(&number) = self.numbers.get(&key) {
            return number;
        }
        let plain = || Phong { material: plain_material(has_colors), opacity_texture: None };
        let phong = material.map_or_else(plain, |material| self.read(material));
        self.phongs.push(phong);
        self.numbers.insert(key, self.phongs.len() - 1);
        self.phongs.len() - 1
    }

    pub fn is_textured(&self, number: usize) -> bool {
        self.phongs[number].material.base_texture.is_some()
    }

    pub fn finish(self) -> Result<(Vec<Material>, Vec<std::sync::Arc<Image>>)> {
        phong::finish(self.phongs, &self.images)
    }

    fn read(&mut self, source: &ufbx::Material) -> Phong {
        let (pbr, classic) = (&source.pbr, &source.fbx);
        let plain = plain_material(false);
        let base_texture = self.texture(&[&pbr.base_color, &classic.diffuse_color]);
        // A texture takes the colour's place.
        let color = if base_texture.is_some() { Some(Vec3::ONE) } else { self.color(&pbr.base_color) };
        let glow = scalar(&pbr.emission_factor).unwrap_or(1.0).max(0.0);
        let emission_texture = if glow > 0.0 { self.texture(&[&pbr.emission_color]) } else { None };
        let glow_color = match pbr.emission_color.texture {
            Some(_) => emission_texture.map(|_| Vec3::ONE),
            None => self.color(&pbr.emission_color),
        };
        let material = Material {
            name: name(&source.element),
            base_color: color.unwrap_or(plain.base_color.truncate()).min(Vec3::ONE).extend(opacity(source)),
            base_texture,
            normal_texture: self.texture(&[&pbr.normal_map, &classic.bump]),
            emission: glow_color.unwrap_or_default() * glow,
            emission_texture,
            roughness: scalar(&pbr.roughness).unwrap_or(1.0),
            ..plain
        };
        Phong {
            material,
            opacity_texture: self.texture(&[&pbr.opacity, &classic.transparency_color, &classic.transparency_factor]),
        }
    }

    fn color(&self, map: &MaterialMap) -> Option<Vec3> {
        rgb(map).map(|color| if self.is_linear { color } else { color.map(to_linear) })
    }

    /// The first texture among `maps`; of a layered one, the first file.
    fn texture(&mut self, maps: &[&MaterialMap]) -> Option<Texture> {
        let source = maps.iter().find_map(|map| map.texture.as_ref()?.file_textures.first())?;
        let image = match self.files.get(&source.file_index).filter(|_| source.has_file) {
            Some(&known) => known,
            None => self.open(source),
        };
        self.files.insert(source.file_index, image);
        let pair = |from: ufbx::Vec3, default| {
            Some(vector(from).truncate().as_vec2()).filter(|pair| pair.length() < 1e12).unwrap_or(default)
        };
        let (scale, offset) =
            (pair(source.uv_transform.scale, Vec2::ONE), pair(source.uv_transform.translation, Vec2::ZERO));
        let wrap = [source.wrap_u, source.wrap_v]
            .map(|mode| if mode == ufbx::WrapMode::Clamp { Wrap::Clamp } else { Wrap::Repeat });
        Some(Texture {
            uv_set: usize::from(self.second_uv_sets.contains(&*source.uv_set)),
            sampler: Sampler { wrap, ..Sampler::default() },
            scale,
            offset: flipped_offset(scale, offset),
            ..Texture::new(image?)
        })
    }

    fn open(&mut self, source: &ufbx::Texture) -> Option<usize> {
        let paths = [&source.raw_relative_filename, &source.raw_absolute_filename].map(|raw| text::to_utf8(raw));
        let mut paths = paths.iter().filter(|path| !path.is_empty());
        let first = paths.next();
        if !source.content.is_empty() {
            return Some(self.images.add(first.map_or(&source.element.name, |path| path), source.content.to_vec()));
        }
        let (first, model) = (first?, &self.context.path);
        let added = self.images.add_file(first, model);
        let added = added.or_else(|error| paths.find_map(|path| self.images.add_file(path, model).ok()).ok_or(error));
        added.map_err(|cause| self.images.leave_out(first, cause)).ok()
    }
}

fn rgb(map: &MaterialMap) -> Option<Vec3> {
    let ufbx::Vec4 { x, y, z, .. } = map.value_vec4;
    let color = Vec3::new(x as f32, y as f32, z as f32);
    (map.has_value && color.is_finite()).then(|| color.clamp(Vec3::ZERO, Vec3::splat(1e6)))
}

fn scalar(map: &MaterialMap) -> Option<f32> {
    (map.has_value && map.value_vec4.x.abs() < 1e6).then_some(map.value_vec4.x as f32)
}

/// Tools disagree on which of these they write and which way round, so one that comes out invisible is opaque.
fn opacity(material: &ufbx::Material) -> f32 {
    let stated = material.element.props.find_prop("Opacity").map(|property| property.value_vec4.x as f32);
    let tint = rgb(&material.fbx.transparency_color).map_or(1.0, |color| color.element_sum() / 3.0);
    let of_transparency = scalar(&material.fbx.transparency_factor).map(|factor| 1.0 - factor * tint);
    scalar(&material.pbr.opacity).or(stated).or(of_transparency).filter(|opacity| *opacity > 0.0).unwrap_or(1.0)
}
