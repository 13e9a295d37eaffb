//! The materials that a package's triangles turn out to need.

use std::collections::HashMap;

use glam::{Vec2, Vec4};

use super::flatten::{LayerValues, Stack, TriangleAtlas, is_within_image, shared_uvs};
use super::layers::{BlendLayer, TextureResource};
use super::package::Package;
use super::properties::{BaseMaterial, Paint, Properties};
use crate::Result;
use crate::asset::Asset;
use crate::asset::material::{Alpha, Material, Texture};
use crate::import::colors::{linear_of_bytes, plain_material};
use crate::import::context::Context;
use crate::import::images::ImageSet;
use crate::import::numbering::Numbering;

/// Each colour under a texture takes a copy of it. Past this many, an atlas is smaller.
const MOST_BLENDED_COPIES: usize = 16;

/// A group of properties. Each file numbers its own, so resources go by their addresses, which the package keeps fixed.
pub(super) type GroupId = (*const Properties, u32);

#[derive(PartialEq, Eq, Hash)]
enum MaterialKey {
    Plain,
    VertexColors,
    Filament(u32),
    Base(*const BaseMaterial),
    /// Several groups may list one base material.
    Named(String, [u8; 4]),
    Texture(*const TextureResource),
    /// A group's layers blended texel by texel, with the bits of its plain colours and whether it has a rim.
    Blended(GroupId, Vec<[u32; 4]>, bool),
}

/// A texture to be made of layers, once their images are decoded.
struct Flattening {
    material: usize,
    layers: Vec<BlendLayer>,
    method: Method,
}

enum Method {
    Texels { values: LayerValues, has_rim: bool },
    Atlas { atlas: TriangleAtlas, triangles: Vec<LayerValues> },
}

/// The material and the UVs that stand for a triangle's layers.
pub(super) type Flattened = (usize, [Vec2; 3]);

pub(super) struct PackageMaterials<'a> {
    materials: Vec<Material>,
    numbers: HashMap<MaterialKey, usize>,
    flattenings: Vec<Flattening>,
    images: ImageSet<'a>,
    /// The image at each path, or `None` if it could not be read.
    opened: HashMap<String, Option<usize>>,
}

impl<'a> PackageMaterials<'a> {
    pub fn new(context: &'a Context<'a>) -> Self {
        Self {
            materials: Vec::new(),
            numbers: HashMap::new(),
            flattenings: Vec::new(),
            images: ImageSet::new(context),
            opened: HashMap::new(),
        }
    }

    /// The material of a triangle whose first corner has this paint.
    pub fn number(&mut self, paint: Paint, package: &mut Package) -> Result<usize> {
        match paint {
            Paint::Plain => self.number_by(MaterialKey::Plain, |materials| Ok(materials.add(plain_material()))),
            Paint::Color(_) => self.number_by(MaterialKey::VertexColors, |materials| {
                Ok(materials.add(Material { has_display_gradients: true, ..white("colours".into()) }))
            }),
            Paint::Filament { number, color } => self.number_by(MaterialKey::Filament(number), |materials| {
                Ok(materials.add(colored(format!("filament{number}"), color)))
            }),
            Paint::Material(base) => self.number_by(MaterialKey::Base(base), |materials| {
                materials.number_by(MaterialKey::Named(base.name.clone(), base.color), |materials| {
                    Ok(materials.add(colored(base.name.clone(), base.color)))
                })
            }),
            Paint::Texture { resource, .. } => {
                self.number_by(MaterialKey::Texture(resource), |materials| materials.add_textured(resource, package))
            }
        }
    }

    /// Gives triangles of one group a material with one texture. `sides` is as [`TriangleAtlas::new`] takes it.
    pub fn flatten(
        &mut self,
        group: GroupId,
        layers: &[BlendLayer],
        triangles: Vec<LayerValues>,
        sides: &[Vec2],
        package: &mut Package,
    ) -> Result<Vec<Flattened>> {
        let mut colorings = Numbering::default();
        let coloring_of_triangle: Vec<usize> =
            triangles.iter().map(|values| colorings.number(plain_colors(layers, values))).collect();
        let uvs: Option<Vec<[Vec2; 3]>> = triangles.iter().map(|values| shared_uvs(layers, values)).collect();

        let Some(uvs) = uvs.filter(|_| colorings.keys.len() <= MOST_BLENDED_COPIES) else {
            let atlas = TriangleAtlas::new(sides, &self.images.context.budget)?;
            let uvs: Vec<[Vec2; 3]> = (0..triangles.len()).map(|triangle| atlas.uvs(triangle)).collect();
            let material = self.add_flattened(layers, Method::Atlas { atlas, triangles }, package)?;
            return Ok(uvs.into_iter().map(|uvs| (material, uvs)).collect());
        };

        let has_rim = !uvs.iter().copied().all(is_within_image);
        let mut flattened = Vec::new();
        for ((values, uvs), coloring) in triangles.into_iter().zip(uvs).zip(coloring_of_triangle) {
            let key = MaterialKey::Blended(group, colorings.keys[coloring].clone(), has_rim);
            let method = Method::Texels { values, has_rim };
            flattened.push((self.number_by(key, |materials| materials.add_flattened(layers, method, package))?, uvs));
        }
        Ok(flattened)
    }

    pub fn finish(mut self, asset: &mut Asset) -> Result<()> {
        let wanted: Vec<usize> = self.opened.values().flatten().copied().collect();
        let mut images = self.images.decode(&wanted)?;
        for Flattening { material, layers, method } in &self.flattenings {
            let image_of = |layer: &BlendLayer| images.get(self.opened[&layer.texture()?.path]?);
            let stack = Stack { layers, images: layers.iter().map(image_of).collect() };
            let (image, texture) = match method {
                Method::Texels { values, has_rim } => {
                    stack.blend_texels(values, *has_rim, &self.images.context.budget)?
                }
                Method::Atlas { atlas, triangles } => stack.bake(atlas, triangles),
            };
            self.materials[*material].base_texture = Some(Texture { image: images.add(image), ..texture });
        }
        asset.images = images.keep_used(&mut self.materials);
        asset.materials = self.materials;
        Ok(())
    }

    fn number_by(&mut self, key: MaterialKey, add: impl FnOnce(&mut Self) -> Result<usize>) -> Result<usize> {
        if let Some(&number) = self.numbers.get(&key) {
            return Ok(number);
        }
        let number = add(self)?;
        self.numbers.insert(key, number);
        Ok(number)
    }

    fn add(&mut self, material: Material) -> usize {
        self.materials.push(material);
        self.materials.len() - 1
    }

    fn add_textured(&mut self, resource: &TextureResource, package: &mut Package) -> Result<usize> {
        let name = self.name_after(resource)?;
        let Some(image) = self.image(&resource.path, package) else {
            return Ok(self.add(Material { name, ..plain_material() }));
        };
        let texture =
            Texture { sampler: resource.sampler, has_own_filter: resource.has_own_filter, ..Texture::new(image) };
        Ok(self.add(Material { base_texture: Some(texture), ..white(name) }))
    }

    fn add_flattened(&mut self, layers: &[BlendLayer], method: Method, package: &mut Package) -> Result<usize> {
        let mut name = String::new();
        for resource in layers.iter().filter_map(BlendLayer::texture) {
            self.image(&resource.path, package);
            name = self.name_after(resource)?;
        }
        let material = self.add(white(name));
        self.flattenings.push(Flattening { material, layers: layers.to_vec(), method });
        Ok(material)
    }

    fn name_after(&self, resource: &TextureResource) -> Result<String> {
        self.images.context.budget.copy_name(resource.path.rsplit('/').next().unwrap_or_default())
    }

    fn image(&mut self, path: &str, package: &mut Package) -> Option<usize> {
        if let Some(&known) = self.opened.get(path) {
            return known;
        }
        let image = match package.read(path) {
            Ok(bytes) => Some(self.images.add(path, bytes)),
            Err(cause) => {
                self.images.leave_out(path, cause);
                None
            }
        };
        self.opened.insert(path.to_owned(), image);
        image
    }
}

fn white(name: String) -> Material {
    Material { name, base_color: Vec4::ONE, ..plain_material() }
}

/// `color` is as displayed.
fn colored(name: String, color: [u8; 4]) -> Material {
    let mut base_color = linear_of_bytes(color);
    // Nothing is printed in an invisible material, so 0 is an alpha that was never set.
    if base_color.w == 0.0 {
        base_color.w = 1.0;
    }
    let alpha = if base_color.w < 1.0 { Alpha::Blend } else { Alpha::Opaque };
    Material { name, base_color, alpha, ..plain_material() }
}

/// The bits of the colours that a triangle's first corner has in the layers that are no textures.
fn plain_colors(layers: &[BlendLayer], values: &LayerValues) -> Vec<[u32; 4]> {
    let plain = layers.iter().zip(values).filter(|(layer, _)| layer.texture().is_none());
    plain.map(|(_, corners)| corners[0].to_array().map(f32::to_bits)).collect()
}
