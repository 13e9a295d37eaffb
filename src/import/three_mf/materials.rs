//! The materials that a package's triangles turn out to need.

use std::collections::HashMap;

use glam::{Vec3, Vec4};

use super::package::Package;
use super::properties::{Paint, Properties};
use crate::Result;
use crate::asset::Asset;
use crate::asset::material::{Alpha, Material, Texture};
use crate::color::{to_byte, to_display};
use crate::import::colors::{linear_of_bytes, plain_material};
use crate::import::context::Context;
use crate::import::images::ImageSet;

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Plain,
    VertexColors,
    Base {
        name: String,
        color: [u8; 4],
    },
    /// `under` is as displayed.
    Texture {
        path: String,
        id: u32,
        under: Option<[u8; 3]>,
    },
}

pub(super) struct Materials<'a> {
    materials: Vec<Material>,
    numbers: HashMap<Key, usize>,
    /// For each material whose texture lies over a colour, that colour as displayed.
    underlays: Vec<(usize, [u8; 3])>,
    images: ImageSet<'a>,
    /// By path: the image, if it could be read.
    opened: HashMap<String, Option<usize>>,
}

impl<'a> Materials<'a> {
    pub fn new(context: &'a Context<'a>) -> Self {
        Self {
            materials: Vec::new(),
            numbers: HashMap::new(),
            underlays: Vec::new(),
            images: ImageSet::new(context),
            opened: HashMap::new(),
        }
    }

    /// The material of a triangle whose first corner has this paint.
    pub fn number(&mut self, paint: Paint, properties: &Properties, package: &mut Package) -> usize {
        let key = match paint {
            Paint::Plain => Key::Plain,
            Paint::Color(_) => Key::VertexColors,
            Paint::Material(material) => Key::Base { name: material.name.clone(), color: material.color },
            Paint::Texture { texture, under, .. } => match properties.textures.get(&texture) {
                Some(resource) => {
                    Key::Texture { path: resource.path.clone(), id: texture, under: under.map(displayed) }
                }
                None => Key::Plain,
            },
        };
        if let Some(&number) = self.numbers.get(&key) {
            return number;
        }

        let number = self.materials.len();
        let material = self.make(&key, properties, package);
        if let Key::Texture { under: Some(under), .. } = key {
            self.underlays.push((number, under));
        }
        self.materials.push(material);
        self.numbers.insert(key, number);
        number
    }

    fn make(&mut self, key: &Key, properties: &Properties, package: &mut Package) -> Material {
        let mut material = plain_material();
        match key {
            Key::Plain => {}
            Key::VertexColors => {
                material.name = "colours".into();
                material.has_display_gradients = true;
                material.base_color = Vec4::ONE;
            }
            Key::Base { name, color } => {
                material.name.clone_from(name);
                material.base_color = linear_of_bytes(*color);
                // Nothing is printed in an invisible material, so 0 is an alpha that was never set.
                if material.base_color.w == 0.0 {
                    material.base_color.w = 1.0;
                }
                if material.base_color.w < 1.0 {
                    material.alpha = Alpha::Blend;
                }
            }
            Key::Texture { path, id, .. } => {
                let resource = &properties.textures[id];
                material.name = path.rsplit('/').next().unwrap_or(path).to_owned();
                if let Some(image) = self.image(path, package) {
                    material.base_color = Vec4::ONE;
                    material.base_texture = Some(Texture {
                        sampler: resource.sampler,
                        has_own_filter: resource.has_own_filter,
                        ..Texture::new(image)
                    });
                }
            }
        }
        material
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

    pub fn finish(mut self, asset: &mut Asset) -> Result<()> {
        let wanted: Vec<usize> = self.opened.values().flatten().copied().collect();
        let mut images = self.images.decode(&wanted)?;
        for (material, under) in self.underlays {
            if let Some(texture) = &mut self.materials[material].base_texture {
                texture.image = images.combine(None, texture.image, |_, texel| over(texel, under))?;
            }
        }
        asset.images = images.keep_used(&mut self.materials);
        asset.materials = self.materials;
        Ok(())
    }
}

fn displayed(linear: Vec4) -> [u8; 3] {
    linear.truncate().to_array().map(|channel| to_byte(to_display(channel)))
}

fn over([red, green, blue, alpha]: [u8; 4], under: [u8; 3]) -> [u8; 4] {
    let top = Vec3::from_array([red, green, blue].map(f32::from));
    let mixed = Vec3::from_array(under.map(f32::from)).lerp(top, f32::from(alpha) / f32::from(u8::MAX)).round();
    [mixed.x as u8, mixed.y as u8, mixed.z as u8, u8::MAX]
}
