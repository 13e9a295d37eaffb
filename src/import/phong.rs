//! The materials of MTL, FBX and PLY, which leave unsaid what only their images and vertices can tell.

use std::collections::HashMap;

use glam::Vec3;

use super::alpha::{AlphaCounts, Footprint};
use super::colors::plain_material;
use super::context::Context;
use super::errors::quoted;
use super::images::{DecodedImages, ImageSet};
use super::placeholders::{self, ColorMap};
use super::primitives::primitives;
use crate::asset::Asset;
use crate::asset::material::{Alpha, Material, Texture};
use crate::geometry::mesh::Primitive;
use crate::{Image, Result};

pub(super) struct Phong {
    pub material: Material,
    /// Maps of normals or of heights, each with its strength. The last that proves to hold normals is used.
    pub bump_maps: Vec<(Texture, f32)>,
    pub opacity_texture: Option<Texture>,
    /// The specular colour is linear.
    pub specular: Vec3,
    /// The file says that it mirrors its surroundings.
    pub reflects: bool,
    /// The file names a colour texture, whether or not that was found.
    pub names_color_texture: bool,
    /// In the tool that wrote it, a colour texture takes the colour's place and is not tinted by it.
    pub texture_replaces_color: bool,
}

impl Default for Phong {
    fn default() -> Self {
        Self {
            material: plain_material(),
            bump_maps: Vec::new(),
            opacity_texture: None,
            specular: Vec3::ZERO,
            reflects: false,
            names_color_texture: false,
            texture_replaces_color: false,
        }
    }
}

/// Gives `asset` its materials and images. Its primitives number their materials by `phongs`.
pub(super) fn finish(asset: &mut Asset, mut phongs: Vec<Phong>, images: &ImageSet) -> Result<()> {
    let mut wanted = Vec::new();
    for phong in &mut phongs {
        wanted.extend(phong.material.slots_mut().into_iter().flatten().map(|texture| texture.image));
        wanted.extend(phong.bump_maps.iter().map(|(texture, _)| texture.image));
        wanted.extend(phong.opacity_texture.map(|texture| texture.image));
    }
    let mut resolver =
        MaterialResolver { images: images.decode(&wanted)?, masked: HashMap::new(), context: images.context };

    let mut users = vec![Vec::new(); phongs.len()];
    for (_, primitive) in primitives(asset) {
        users[primitive.material].push(primitive);
    }
    let mut materials = Vec::new();
    let mut maps = Vec::new();
    for (mut phong, users) in phongs.into_iter().zip(users) {
        maps.push(resolver.resolve(&mut phong, &users)?);
        materials.push(phong.material);
    }

    asset.images = resolver.images.keep_used(&mut materials);
    asset.materials = materials;
    placeholders::resolve_vertex_colors(asset, &maps);
    show_invisible_materials(asset, &maps, images.context);
    Ok(())
}

struct MaterialResolver<'a> {
    images: DecodedImages<'a>,
    /// The image that was made of each pair of a colour image and an opacity image.
    masked: HashMap<(Option<usize>, usize), usize>,
    context: &'a Context<'a>,
}

impl MaterialResolver<'_> {
    fn resolve(&mut self, phong: &mut Phong, users: &[&Primitive]) -> Result<ColorMap> {
        let material = &mut phong.material;
        material.base_texture.take_if(|texture| self.images.get(texture.image).is_none());
        for &(texture, strength) in &phong.bump_maps {
            if self.images.get(texture.image).is_some_and(looks_like_normals) {
                material.normal_texture = Some(texture);
                material.normal_scale = strength;
            }
        }
        material.roughness = material.roughness.clamp(0.0, 1.0);
        material.base_color.w = material.base_color.w.clamp(0.0, 1.0);

        let map = match material.base_texture {
            Some(_) => ColorMap::Read,
            None if phong.names_color_texture => ColorMap::Lost,
            None => ColorMap::None,
        };
        if map == ColorMap::None {
            placeholders::resolve_metal(material, phong.specular, phong.reflects);
        }
        placeholders::resolve_material_color(material, map, phong.texture_replaces_color);

        match phong.opacity_texture {
            Some(opacity) if self.images.get(opacity.image).is_some() => {
                self.use_opacity_map(material, opacity, users)?
            }
            _ => self.use_color_alpha(material, users)?,
        }
        Ok(map)
    }

    fn use_opacity_map(&mut self, material: &mut Material, opacity: Texture, users: &[&Primitive]) -> Result<()> {
        let color = material.base_texture;
        let image = self.with_opacity(color.map(|color| color.image), opacity.image)?;
        let texture = Texture { image, ..color.unwrap_or(opacity) };
        material.base_texture = Some(texture);
        // As with colour, the map stands in for the factor.
        material.base_color.w = 1.0;

        let counts = self.count_alpha(&texture, users);
        if counts.is_all_clear() {
            self.context.warn(format!(
                "the opacity map of material {} hides all of it, and is ignored",
                quoted(&material.name)
            ));
            material.alpha = Alpha::Opaque;
        } else {
            material.alpha = counts.mode();
        }
        Ok(())
    }

    fn use_color_alpha(&mut self, material: &mut Material, users: &[&Primitive]) -> Result<()> {
        let is_translucent = material.base_color.w < 1.0;
        material.alpha = if is_translucent { Alpha::Blend } else { Alpha::Opaque };
        let Some(texture) = &mut material.base_texture else { return Ok(()) };

        let counts = self.count_alpha(texture, users);
        if counts.is_nearly_all_clear() {
            if is_translucent {
                texture.image =
                    self.images.combine(Some(texture.image), texture.image, |[red, green, blue, _], _| {
                        [red, green, blue, u8::MAX]
                    })?;
            }
        } else if material.base_color.w == 0.0 && counts.mode() != Alpha::Opaque {
            // In Blender 2.7, a cut-out was a clear material whose texture added alpha.
            material.base_color.w = 1.0;
            material.alpha = counts.mode();
        } else if !is_translucent {
            material.alpha = counts.mode();
        }
        Ok(())
    }

    fn count_alpha(&self, texture: &Texture, users: &[&Primitive]) -> AlphaCounts {
        let image = self.images.get(texture.image);
        image.map(|image| AlphaCounts::of(image, &Footprint::of(users, texture))).unwrap_or_default()
    }

    /// The colour image, or white, with the opacity image as its alpha.
    fn with_opacity(&mut self, color: Option<usize>, opacity: usize) -> Result<usize> {
        const GREEN: usize = 1;
        const ALPHA: usize = 3;
        if color == Some(opacity) {
            return Ok(opacity);
        }
        if let Some(&image) = self.masked.get(&(color, opacity)) {
            return Ok(image);
        }

        let has_alpha = self.images.get(opacity).is_some_and(Image::has_alpha);
        let channel = if has_alpha { ALPHA } else { GREEN };
        let image = self
            .images
            .combine(color, opacity, |[red, green, blue, _], opacity| [red, green, blue, opacity[channel]])?;
        self.masked.insert((color, opacity), image);
        Ok(image)
    }
}

/// Tells a normal map, which is mostly blue, from a height map, which is grey and goes in the same slot.
fn looks_like_normals(image: &Image) -> bool {
    const SAMPLES: usize = 4096;
    /// Blue must exceed the mean of red and green by this much. In a flat normal map it does so by 127.
    const LEAST_MEAN_EXCESS: f64 = 32.0;

    // An odd step does not keep to one column.
    let step = (image.pixels.len() / SAMPLES) | 1;
    let mut excess = 0.0;
    let mut count = 0.0;
    for &[red, green, blue, _] in image.pixels.iter().step_by(step) {
        excess += f64::from(blue) - f64::from(red).midpoint(green.into());
        count += 1.0;
    }
    excess > LEAST_MEAN_EXCESS * count
}

/// Old exporters write an opacity of 0 for opaque. It is believed only of a bare material beside others that show.
fn show_invisible_materials(asset: &mut Asset, maps: &[ColorMap], context: &Context) {
    let is_invisible = |material: &Material| material.base_color.w == 0.0;
    let mut is_decorated: Vec<bool> = maps.iter().map(|map| *map != ColorMap::None).collect();
    is_decorated.resize(asset.materials.len(), true);
    let mut anything_shows = false;
    for (_, primitive) in primitives(asset) {
        is_decorated[primitive.material] |= !primitive.colors.is_empty();
        anything_shows |= !is_invisible(&asset.materials[primitive.material]);
    }

    for (material, is_decorated) in asset.materials.iter_mut().zip(is_decorated) {
        if is_invisible(material) && (is_decorated || !anything_shows) {
            context.warn(format!("material {} has an opacity of 0, and is drawn opaque", quoted(&material.name)));
            material.base_color.w = 1.0;
            material.alpha = Alpha::Opaque;
        }
    }
}
