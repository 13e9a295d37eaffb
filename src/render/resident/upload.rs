//! Images to textures.

use std::sync::Arc;

use crate::gpu::{Format, Recording, TexelLayers, Texture, TextureDesc, Usage};
use crate::raster::mips::Encoding;
use crate::{Image, Result};

/// A texture with all its mipmaps, but for the finest.
pub(super) struct MipChain {
    pub name: &'static str,
    /// The size of the image before any level is left out.
    pub size: [u32; 2],
    pub encoding: Encoding,
    pub usage: Usage,
    /// How many of the finest levels are not read.
    pub unread_levels: u32,
}

impl MipChain {
    /// Every level of one image.
    pub fn of(name: &'static str, size: [u32; 2], encoding: Encoding) -> Self {
        Self { name, size, encoding, usage: Usage::Sampled, unread_levels: 0 }
    }

    /// Levels past `largest_side` are left out too. `layers` is called when the upload is executed.
    pub fn upload(
        self,
        recording: &mut Recording,
        largest_side: u32,
        layers: impl FnOnce() -> Result<Vec<Image>> + Send + 'static,
    ) -> Arc<Texture> {
        let Self { name, size, encoding, usage, unread_levels } = self;
        let longer_side = size[0].max(size[1]);
        let last_level = longer_side.ilog2();
        let mut first_level = unread_levels.min(last_level);
        while longer_side >> first_level > largest_side {
            first_level += 1;
        }

        let format = if encoding == Encoding::Color { Format::R8G8B8A8_SRGB } else { Format::R8G8B8A8_UNORM };
        let size = size.map(|side| (side >> first_level).max(1));
        let levels = last_level - first_level + 1;
        let desc = TextureDesc { usage, levels, ..TextureDesc::sampled(name, size, format) };
        recording.upload_texture(desc, move || Ok(texels(layers()?, encoding, first_level)))
    }
}

fn texels(layers: Vec<Image>, encoding: Encoding, first_level: u32) -> TexelLayers {
    let mut texels = Vec::new();
    for layer in layers {
        let chain = std::iter::successors(Some(layer), |level| level.halved(encoding));
        texels.push(chain.skip(first_level as usize).map(|level| level.pixels.into_flattened()).collect());
    }
    texels
}
