//! Self-shadow maps on the device: those that styles name, and those baked from materials.

use std::collections::HashMap;
use std::sync::Arc;

use super::upload::MipChain;
use crate::asset::TextureImage;
use crate::asset::material::Material;
use crate::bake::{self, HeightField};
use crate::gpu::{Recording, Texture, Tuning, Usage};
use crate::identity::Identity;
use crate::raster::mips::Encoding;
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
    pub fn blank(&mut self, recording: &mut Recording) -> Arc<Texture> {
        let texel = || Ok(vec![Image::filled(1, 1, [0; 4])]);
        self.blank.get_or_insert_with(|| mip_chain([1, 1], 1).upload(recording, 1, texel)).clone()
    }

    pub fn of_file(
        &mut self,
        recording: &mut Recording,
        tuning: &Tuning,
        file: &Arc<Loaded<ReliefMap>>,
        mode: ShadowMode,
        tiles: bool,
    ) -> Arc<Texture> {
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
            return texture.clone();
        }

        let layers = &file.contents.layers;
        let texture = if layers.len() >= needed as usize {
            let file = file.clone();
            let chain = mip_chain([layers[0].width, layers[0].height], layers.len() as u32);
            chain.upload(recording, tuning.largest_texture, move || Ok(file.contents.layers.clone()))
        } else {
            // A map made for a simpler mode still has its normals, from which the rest can be baked.
            let field = HeightField::from_normals(bake::small_enough(&layers[0]), 1.0, tiles);
            bake_and_upload(recording, tuning, field)
        };
        self.from_files.insert(key, texture.clone());
        texture
    }

    /// `None` for a material without a normal map.
    pub fn baked(
        &mut self,
        recording: &mut Recording,
        tuning: &Tuning,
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
        let texture = bake_and_upload(recording, tuning, field);
        self.baked.insert(key, texture.clone());
        Ok(Some(texture))
    }
}

fn mip_chain(size: [u32; 2], layers: u32) -> MipChain {
    MipChain { usage: Usage::SampledArray(layers), ..MipChain::of(NAME, size, Encoding::Data) }
}

/// The map passes through the CPU, so that its mipmaps are those of the same map read from a file.
fn bake_and_upload(recording: &mut Recording, tuning: &Tuning, field: HeightField) -> Arc<Texture> {
    let chain = mip_chain([field.normals.width, field.normals.height], ReliefMap::LAYERS[2]);
    let baking = bake::record(recording, field);
    chain.upload(recording, tuning.largest_texture, || Ok(baking.read()?.layers))
}
