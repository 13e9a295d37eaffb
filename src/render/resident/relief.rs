//! Self-shadow maps on the device: those that styles name, and those baked from materials.

use std::collections::HashMap;
use std::sync::Arc;

use super::identity::Identity;
use super::upload::upload_layers;
use crate::asset::TextureImage;
use crate::asset::material::Material;
use crate::bake::{self, HeightField};
use crate::gpu::{Frame, Texture};
use crate::raster::relief::ReliefMap;
use crate::style::settings::ShadowMode;
use crate::style::value::Loaded;
use crate::{Image, Result};

const NAME: &str = "self-shadow map";

#[derive(Default)]
pub(in crate::render) struct ReliefMaps {
    from_files: HashMap<Identity<Loaded<ReliefMap>>, Arc<Texture>>,
    baked: HashMap<BakeKey, Arc<Texture>>,
    blank: Option<Arc<Texture>>,
}

#[derive(PartialEq, Eq, Hash)]
struct BakeKey {
    normals: Identity<TextureImage>,
    strength_bits: u32,
    tiles: bool,
}

impl ReliefMaps {
    pub(super) fn retain(&mut self, keeps_image: impl Fn(&Identity<TextureImage>) -> bool) {
        self.from_files.retain(|file, _| file.is_alive());
        self.baked.retain(|key, _| keeps_image(&key.normals));
    }

    /// Fills the binding where there is no map.
    pub fn blank(&mut self, frame: &mut Frame) -> Result<Arc<Texture>> {
        if let Some(blank) = &self.blank {
            return Ok(blank.clone());
        }
        let blank = upload_layers(frame, NAME, &[Image::filled(1, 1, [0; 4])])?;
        Ok(self.blank.insert(blank).clone())
    }

    pub fn of_file(
        &mut self,
        frame: &mut Frame,
        file: &Arc<Loaded<ReliefMap>>,
        mode: ShadowMode,
        tiles: bool,
    ) -> Result<Arc<Texture>> {
        let [aperture_layers, cone_layers, horizon_layers] = ReliefMap::LAYERS;
        let needed = match mode {
            ShadowMode::Off | ShadowMode::Aperture => aperture_layers,
            ShadowMode::Cone => cone_layers,
            ShadowMode::Horizon => horizon_layers,
        };
        let key = Identity::of(file);
        if let Some(texture) = self.from_files.get(&key)
            && texture.desc.layers() >= needed
        {
            return Ok(texture.clone());
        }

        let layers = &file.contents.layers;
        let texture = if layers.len() >= needed as usize {
            upload_layers(frame, NAME, layers)?
        } else {
            // A map made for a simpler mode still has its normals, from which the rest can be baked.
            let field = HeightField::from_normals(bake::small_enough(&layers[0]), 1.0, tiles);
            upload_layers(frame, NAME, &bake::bake(&frame.gpu, &field)?.layers)?
        };
        self.from_files.insert(key, texture.clone());
        Ok(texture)
    }

    /// `None` for a material without a normal map.
    pub fn baked(
        &mut self,
        frame: &mut Frame,
        material: &Material,
        images: &[Arc<TextureImage>],
        tiles: bool,
    ) -> Result<Option<Arc<Texture>>> {
        let Some(normal_texture) = material.normal_texture else { return Ok(None) };
        let normals = &images[normal_texture.image];
        let key = BakeKey { normals: Identity::of(normals), strength_bits: material.normal_scale.to_bits(), tiles };
        if let Some(texture) = self.baked.get(&key) {
            return Ok(Some(texture.clone()));
        }

        let normals = bake::small_enough(&*normals.full_size()?);
        let field = match material.relief {
            Some((heights, depth)) => {
                let heights = images[heights.image].full_size()?;
                HeightField { normals, ..HeightField::from_height_image(&heights, depth, tiles) }
            }
            None => HeightField::from_normals(normals, material.normal_scale, tiles),
        };
        let texture = upload_layers(frame, NAME, &bake::bake(&frame.gpu, &field)?.layers)?;
        self.baked.insert(key, texture.clone());
        Ok(Some(texture))
    }
}
