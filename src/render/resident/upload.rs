//! Images to textures.

use std::sync::Arc;

use crate::gpu::{Format, Frame, Texture, TextureDesc, Usage};
use crate::raster::mips::Encoding;
use crate::{Image, Result};

pub(super) fn upload_image(
    frame: &mut Frame,
    name: &'static str,
    image: &Image,
    encoding: Encoding,
) -> Result<Arc<Texture>> {
    upload(frame, name, std::slice::from_ref(image), encoding, Usage::Sampled)
}

pub(super) fn upload_layers(frame: &mut Frame, name: &'static str, layers: &[Image]) -> Result<Arc<Texture>> {
    upload(frame, name, layers, Encoding::Data, Usage::SampledArray(layers.len() as u32))
}

/// With mipmaps, leaving out the levels that are too large for the device.
fn upload(
    frame: &mut Frame,
    name: &'static str,
    layers: &[Image],
    encoding: Encoding,
    usage: Usage,
) -> Result<Arc<Texture>> {
    let largest = frame.gpu.adapter.limits.max_image_dimension2_d;
    let mipmaps: Vec<Vec<Image>> = layers.iter().map(|layer| layer.smaller_levels(encoding)).collect();
    let mut chains: Vec<Vec<&Image>> = Vec::new();
    for (layer, smaller) in layers.iter().zip(&mipmaps) {
        let levels = std::iter::once(layer).chain(smaller);
        chains.push(levels.filter(|level| level.width.max(level.height) <= largest).collect());
    }

    let first = chains[0][0];
    let format = if encoding == Encoding::Color { Format::R8G8B8A8_SRGB } else { Format::R8G8B8A8_UNORM };
    let desc = TextureDesc {
        usage,
        levels: chains[0].len() as u32,
        ..TextureDesc::sampled(name, [first.width, first.height], format)
    };
    let bytes: Vec<Vec<&[u8]>> =
        chains.iter().map(|chain| chain.iter().map(|level| level.as_bytes()).collect()).collect();
    frame.upload_texture(desc, &bytes)
}
