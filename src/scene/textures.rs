//! Giving materials another colour texture.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use glam::Vec3;

use super::Scene;
use super::instance::Instance;
use super::qualified_name::QualifiedName;
use crate::asset::TextureImage;
use crate::asset::material::{Material, Texture};
use crate::{Error, Image, LoadOptions, Result, import, names};

impl Scene {
    /// Gives the materials whose names match `pattern` (with `*` and `?`, in any case) another colour texture.
    ///
    /// A material that had no texture loses its own colour, so that the image shows as it is.
    ///
    /// ```
    /// let red = acetate::Image::from_rgba(1, 1, &[255, 0, 0, 255])?;
    /// let mut scene = acetate::Scene::load("builtin:cube")?;
    /// scene.set_texture("*", red)?;
    /// # acetate::Result::Ok(())
    /// ```
    pub fn set_texture(&mut self, pattern: &str, image: Image) -> Result<()> {
        self.set_shared_texture(pattern, &image.into(), false)
    }

    /// As [`set_texture`](Self::set_texture), from a file that joins the scene's sources.
    pub(crate) fn set_texture_file(&mut self, pattern: &str, path: &Path, options: &LoadOptions) -> Result<()> {
        self.qualify_material(pattern)?;
        let image = import::load_image(path, options)?;
        Arc::make_mut(&mut self.origin).sources.push(import::source_of(path));
        self.set_shared_texture(pattern, &image.into(), options.strict)
    }

    pub(super) fn set_shared_texture(&mut self, pattern: &str, image: &Arc<TextureImage>, strict: bool) -> Result<()> {
        let qualified = self.qualify_material(pattern)?;
        self.warn_of_missing_coordinates(qualified, strict)?;

        // Instances that shared their materials go on sharing them, and so are still drawn together.
        let before: Vec<Arc<[Material]>> = self.instances.iter().map(|each| each.materials.clone()).collect();
        let mut first_with = HashMap::new();
        for (index, materials) in before.iter().enumerate() {
            if !has_match(&self.instances[index], qualified) {
                continue;
            }
            let first = *first_with.entry(materials.as_ptr()).or_insert(index);
            if first == index {
                retexture(&mut self.instances[index], qualified.name, image);
            } else {
                self.instances[index].materials = self.instances[first].materials.clone();
                self.instances[index].images = self.instances[first].images.clone();
            }
        }
        Ok(())
    }

    /// The first way to read the pattern that matches a material.
    fn qualify_material<'a>(&self, pattern: &'a str) -> Result<QualifiedName<'a>> {
        for qualified in QualifiedName::all(pattern) {
            if self.instances.iter().any(|instance| has_match(instance, qualified)) {
                return Ok(qualified);
            }
        }
        Err(QualifiedName::unknown("material", pattern, &self.instances, material_names))
    }

    fn warn_of_missing_coordinates(&mut self, qualified: QualifiedName, strict: bool) -> Result<()> {
        let covered = self.instances.iter().filter(|instance| qualified.covers(instance));
        let Some(mesh) = covered.filter_map(|instance| mesh_without_coordinates(instance, qualified.name)).next()
        else {
            return Ok(());
        };

        let mesh = names::printable(mesh);
        let warning = format!("the mesh `{mesh}` has no texture coordinates, so it shows one colour of the image");
        if strict {
            return Err(Error::input(format!("{warning} (strict loading makes this warning an error)")));
        }
        if !self.warnings().contains(&warning) {
            Arc::make_mut(&mut self.origin).warnings.push(warning);
        }
        Ok(())
    }
}

fn material_names(instance: &Instance) -> impl Iterator<Item = &str> {
    instance.materials.iter().map(|material| material.name.as_str())
}

fn has_match(instance: &Instance, qualified: QualifiedName) -> bool {
    qualified.covers(instance) && material_names(instance).any(|name| names::matches(qualified.name, name))
}

fn mesh_without_coordinates<'a>(instance: &'a Instance, pattern: &str) -> Option<&'a str> {
    for mesh in &instance.asset.meshes {
        for primitive in &mesh.primitives {
            let has_coordinates = primitive.uvs.iter().any(|set| !set.is_empty());
            if !has_coordinates && names::matches(pattern, &instance.materials[primitive.material].name) {
                return Some(&mesh.name);
            }
        }
    }
    None
}

fn retexture(instance: &mut Instance, pattern: &str, image: &Arc<TextureImage>) {
    let mut materials = instance.materials.to_vec();
    let mut images = instance.images.to_vec();

    let slot = free_slot(instance, pattern);
    if slot == images.len() {
        images.push(image.clone());
    } else {
        images[slot] = image.clone();
    }

    for material in materials.iter_mut().filter(|material| names::matches(pattern, &material.name)) {
        set_base_image(material, slot);
        material.choose_default_filters(&images);
    }
    instance.materials = materials.into();
    instance.images = images.into();
}

/// The place of an earlier swap that no material goes on using, or else the end. Swapping again and again then
/// takes no more memory.
fn free_slot(instance: &Instance, pattern: &str) -> usize {
    let untouched = instance.materials.iter().filter(|material| !names::matches(pattern, &material.name));
    let in_use: Vec<usize> = untouched.filter_map(|material| material.base_texture).map(|base| base.image).collect();

    let mut swapped_in = instance.asset.images.len()..instance.images.len();
    swapped_in.find(|slot| !in_use.contains(slot)).unwrap_or(instance.images.len())
}

fn set_base_image(material: &mut Material, image: usize) {
    let Some(old) = material.base_texture else {
        material.base_color = Vec3::ONE.extend(material.base_color.w);
        material.base_texture = Some(Texture::new(image));
        if let Some(mtoon) = &mut material.mtoon {
            mtoon.shade_texture.get_or_insert(Texture::new(image));
        }
        return;
    };

    // Toon materials often use the colour texture for their shade and their glow too.
    let shade_texture = material.mtoon.as_mut().and_then(|mtoon| mtoon.shade_texture.as_mut());
    let colour_textures = [material.base_texture.as_mut(), material.emission_texture.as_mut(), shade_texture];
    for texture in colour_textures.into_iter().flatten() {
        if texture.image == old.image {
            texture.image = image;
        }
    }
}
