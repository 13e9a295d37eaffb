//! A model's and a style's images on the device, each uploaded when it is first used.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use glam::Vec4;

use crate::asset::Asset;
use crate::asset::material::{Filter, Material, Sampler, Texture, Wrap};
use crate::bake::{self, Surface};
use crate::gpu::{self, Binding, Format, Frame, SamplerAddressMode, SamplerDesc, TextureDesc, Usage, shader_struct};
use crate::raster::mips::Encoding;
use crate::raster::relief::ReliefMap;
use crate::style::settings::{SelfShadow, Tiling};
use crate::style::value::{Loaded, Ramp, Texels};
use crate::{Image, Result};

shader_struct! {
    pub(super) struct UvTransform {
        u: Vec4,
        v: Vec4,
    }
}

impl UvTransform {
    pub fn of(texture: Option<Texture>) -> Self {
        let texture = texture.unwrap_or(Texture::new(0));
        let [u, v] = texture.uv_rows();
        Self { u: u.extend(texture.uv_set as f32), v: v.extend(0.0) }
    }
}

fn sampler_desc(sampler: Sampler) -> SamplerDesc {
    let filter = |filter| if filter == Filter::Linear { gpu::Filter::LINEAR } else { gpu::Filter::NEAREST };
    let wrap = sampler.wrap.map(|wrap| match wrap {
        Wrap::Repeat => SamplerAddressMode::REPEAT,
        Wrap::Mirror => SamplerAddressMode::MIRRORED_REPEAT,
        Wrap::Clamp => SamplerAddressMode::CLAMP_TO_EDGE,
    });
    SamplerDesc {
        wrap,
        magnify: filter(sampler.magnify),
        minify: filter(sampler.minify),
        mipmap: sampler.mipmap.map(filter),
    }
}

/// Uploads with mipmaps, leaving out the levels that are too large for the device.
fn upload(
    frame: &mut Frame,
    name: &'static str,
    layers: &[Image],
    encoding: Encoding,
    usage: Usage,
) -> Result<Arc<gpu::Texture>> {
    let largest = frame.gpu.adapter.limits.max_image_dimension2_d;
    let smaller: Vec<Vec<Image>> = layers.iter().map(|layer| layer.smaller_levels(encoding)).collect();
    let fitting = |(layer, smaller)| {
        std::iter::once(layer)
            .chain(smaller)
            .filter(|level: &&Image| level.width.max(level.height) <= largest)
            .collect()
    };
    let chains: Vec<Vec<&Image>> = layers.iter().zip(&smaller).map(fitting).collect();
    let desc = TextureDesc {
        name,
        size: [chains[0][0].width, chains[0][0].height],
        format: if encoding == Encoding::Color { Format::R8G8B8A8_SRGB } else { Format::R8G8B8A8_UNORM },
        usage,
        samples: 1,
        levels: chains[0].len() as u32,
    };
    frame.upload_texture(
        desc,
        &chains.iter().map(|chain| chain.iter().map(|level| level.as_bytes()).collect()).collect::<Vec<_>>(),
    )
}

fn upload_relief(frame: &mut Frame, layers: &[Image]) -> Result<Arc<gpu::Texture>> {
    upload(frame, "self-shadow map", layers, Encoding::Data, Usage::SampledArray(layers.len() as u32))
}

#[derive(Default)]
pub(super) struct ModelTextures {
    uploaded: HashMap<(usize, Encoding), Arc<gpu::Texture>>,
    least_alphas: HashMap<usize, f32>,
    /// By source image, the bits of its strength, and whether it tiles.
    baked: HashMap<(usize, u32, bool), Arc<gpu::Texture>>,
}

#[derive(Default)]
pub(super) struct StyleTextures {
    ramps: HashMap<(Texels, Encoding), Arc<gpu::Texture>>,
    maps: Vec<(Arc<Loaded<ReliefMap>>, Arc<gpu::Texture>)>,
    blank_array: Option<Arc<gpu::Texture>>,
}

impl StyleTextures {
    /// Lets go of what no style holds any more.
    pub fn prune(&mut self) {
        self.ramps.retain(|(texels, _), _| texels.len() == 1 || Arc::strong_count(texels) > 1);
        self.maps.retain(|(file, _)| Arc::strong_count(file) > 1);
    }

    /// White, if the ramp is empty.
    pub fn ramp(&mut self, frame: &mut Frame, ramp: &Ramp, encoding: Encoding, filter: gpu::Filter) -> Result<Binding> {
        let key = (if ramp.texels.is_empty() { [[u8::MAX; 4]].into() } else { ramp.texels.clone() }, encoding);
        if !self.ramps.contains_key(&key) {
            let image = Image { width: key.0.len() as u32, height: 1, pixels: key.0.to_vec() };
            self.ramps.insert(key.clone(), upload(frame, "ramp", &[image], encoding, Usage::Sampled)?);
        }
        Ok(Binding::Sampled(self.ramps[&key].clone(), SamplerDesc::clamped(filter)))
    }

    /// Fills a binding that the pipeline's features leave unread.
    pub fn blank(&mut self, frame: &mut Frame) -> Result<Binding> {
        self.ramp(frame, &Ramp::default(), Encoding::Data, gpu::Filter::NEAREST)
    }
}

pub(super) struct Textures<'a> {
    pub model: &'a Asset,
    pub of_model: &'a mut ModelTextures,
    pub of_style: &'a mut StyleTextures,
}

impl Textures<'_> {
    pub fn bind(&mut self, frame: &mut Frame, texture: Option<Texture>, encoding: Encoding) -> Result<Binding> {
        let Some(texture) = texture else { return self.of_style.blank(frame) };
        let (uploaded, key) = (&mut self.of_model.uploaded, (texture.image, encoding));
        if let Entry::Vacant(place) = uploaded.entry(key) {
            place.insert(upload(
                frame,
                "texture",
                std::slice::from_ref(&*self.model.images[texture.image]),
                encoding,
                Usage::Sampled,
            )?);
        }
        Ok(Binding::Sampled(uploaded[&key].clone(), sampler_desc(texture.sampler)))
    }

    pub fn least_alpha(&mut self, texture: Option<Texture>) -> f32 {
        let Some(texture) = texture else { return 1.0 };
        let least = || self.model.images[texture.image].pixels.iter().map(|pixel| pixel[3]).min().unwrap_or(0);
        *self.of_model.least_alphas.entry(texture.image).or_insert_with(|| f32::from(least()) / 255.0)
    }

    pub fn blank_relief(&mut self, frame: &mut Frame) -> Result<Binding> {
        let blank = self
            .of_style
            .blank_array
            .take()
            .map_or_else(|| upload_relief(frame, &[Image::filled(1, 1, [0; 4])]), Ok)?;
        Ok(Binding::texels(self.of_style.blank_array.insert(blank)))
    }

    /// A material's self-shadow map: the style's, else one baked from the material's own maps, if it has any.
    pub fn relief(&mut self, frame: &mut Frame, material: &Material, settings: &SelfShadow) -> Result<Option<Binding>> {
        let sampler = material.normal_texture.map_or(Sampler::default(), |texture| texture.sampler);
        let tiles = match settings.tiling {
            Tiling::Auto => sampler.wrap == [Wrap::Repeat; 2],
            chosen => chosen == Tiling::Repeat,
        };
        let map = match (&settings.map, material.normal_texture) {
            (Some(file), _) => {
                self.map_from_file(frame, file, ReliefMap::LAYERS[(settings.mode as usize).saturating_sub(1)], tiles)?
            }
            (None, Some(normals)) => self.baked_map(frame, material, normals, tiles)?,
            (None, None) => return Ok(None),
        };
        Ok(Some(Binding::Sampled(map, sampler_desc(sampler))))
    }

    fn map_from_file(
        &mut self,
        frame: &mut Frame,
        file: &Arc<Loaded<ReliefMap>>,
        needed: u32,
        tiles: bool,
    ) -> Result<Arc<gpu::Texture>> {
        let maps = &mut self.of_style.maps;
        let is_enough =
            |texture: &gpu::Texture| matches!(texture.desc.usage, Usage::SampledArray(layers) if layers >= needed);
        if let Some((_, texture)) = maps.iter().find(|(known, texture)| Arc::ptr_eq(known, file) && is_enough(texture))
        {
            return Ok(texture.clone());
        }
        let mut layers = file.contents.layers.clone();
        if layers.len() < needed as usize {
            // A map made for a simpler mode still has its normals, from which the rest can be baked.
            layers = bake::bake(&frame.gpu, &Surface::from_normals(bake::small_enough(&layers[0]), 1.0, tiles))?.layers;
        }
        let texture = upload_relief(frame, &layers)?;
        maps.push((file.clone(), texture.clone()));
        Ok(texture)
    }

    fn baked_map(
        &mut self,
        frame: &mut Frame,
        material: &Material,
        normals: Texture,
        tiles: bool,
    ) -> Result<Arc<gpu::Texture>> {
        let (baked, images, key) =
            (&mut self.of_model.baked, &self.model.images, (normals.image, material.normal_scale.to_bits(), tiles));
        if let Entry::Vacant(place) = baked.entry(key) {
            let normals = bake::small_enough(&images[normals.image]);
            let surface = match material.relief {
                Some((heights, depth)) => {
                    Surface { normals, ..Surface::from_height_image(&images[heights.image], depth, tiles) }
                }
                None => Surface::from_normals(normals, material.normal_scale, tiles),
            };
            let map = bake::bake(&frame.gpu, &surface)?;
            place.insert(upload_relief(frame, &map.layers)?);
        }
        Ok(baked[&key].clone())
    }
}
