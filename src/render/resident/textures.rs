//! Models' and styles' images on the device, each uploaded when it is first used.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::identity::Identity;
use super::relief::ReliefMaps;
use super::upload::upload_image;
use crate::asset::TextureImage;
use crate::asset::material::{Filter, Sampler, Wrap};
use crate::gpu::{self, Binding, Frame, SamplerAddressMode, SamplerDesc, Texture};
use crate::raster::mips::Encoding;
use crate::render::texture_levels::UnreadLevels;
use crate::style::value::{Ramp, Texels};
use crate::{Image, Result};

#[derive(Default)]
pub(in crate::render) struct Textures {
    /// For the frame at hand.
    pub unread_levels: UnreadLevels,
    /// With the number of levels that are left out.
    images: HashMap<(Identity<TextureImage>, Encoding, u32), Arc<Texture>>,
    ramps: HashMap<(Texels, Encoding), Arc<Texture>>,
    blank: Option<Arc<Texture>>,
    pub relief: ReliefMaps,
}

impl Textures {
    /// Lets go of what no scene or style holds any more.
    pub(super) fn prune(&mut self) {
        self.retain_images(Identity::is_alive);
        self.ramps.retain(|(texels, _), _| Arc::strong_count(texels) > 1);
    }

    pub(super) fn keep_only(&mut self, images: &HashSet<Identity<TextureImage>>) {
        self.retain_images(|image| images.contains(image));
    }

    fn retain_images(&mut self, keeps: impl Fn(&Identity<TextureImage>) -> bool) {
        self.images.retain(|(image, ..), _| keeps(image));
        self.relief.retain(keeps);
    }

    pub fn image(&mut self, frame: &mut Frame, image: &Arc<TextureImage>, encoding: Encoding) -> Result<Arc<Texture>> {
        self.image_from_level(frame, image, encoding, 0)
    }

    /// Without the levels that this frame does not read. It must be sampled with mipmaps.
    pub fn coarse_image(
        &mut self,
        frame: &mut Frame,
        image: &Arc<TextureImage>,
        encoding: Encoding,
    ) -> Result<Arc<Texture>> {
        self.image_from_level(frame, image, encoding, self.unread_levels.count(image))
    }

    fn image_from_level(
        &mut self,
        frame: &mut Frame,
        image: &Arc<TextureImage>,
        encoding: Encoding,
        level: u32,
    ) -> Result<Arc<Texture>> {
        let key = (Identity::of(image), encoding, level);
        if let Some(texture) = self.images.get(&key) {
            return Ok(texture.clone());
        }
        let mut finest = image.full_size()?;
        for _ in 0..level {
            let Some(half) = finest.halved(encoding) else { break };
            finest = Cow::Owned(half);
        }
        let texture = upload_image(frame, "texture", &finest, encoding)?;
        self.images.insert(key, texture.clone());
        Ok(texture)
    }

    /// White, if the ramp is empty.
    pub fn ramp(&mut self, frame: &mut Frame, ramp: &Ramp, encoding: Encoding, filter: gpu::Filter) -> Result<Binding> {
        if ramp.texels.is_empty() {
            return self.blank(frame);
        }
        let key = (ramp.texels.clone(), encoding);
        if !self.ramps.contains_key(&key) {
            let image = Image::new(ramp.texels.len() as u32, 1, ramp.texels.to_vec());
            self.ramps.insert(key.clone(), upload_image(frame, "ramp", &image, encoding)?);
        }
        Ok(Binding::Sampled(self.ramps[&key].clone(), SamplerDesc::clamped(filter)))
    }

    /// One white texel, for a binding that the pipeline's features leave unread.
    pub fn blank(&mut self, frame: &mut Frame) -> Result<Binding> {
        if let Some(blank) = &self.blank {
            return Ok(Binding::texels(blank));
        }
        let blank = upload_image(frame, "blank", &Image::filled(1, 1, [u8::MAX; 4]), Encoding::Data)?;
        Ok(Binding::texels(self.blank.insert(blank)))
    }
}

pub(in crate::render) fn sampler_desc(sampler: Sampler) -> SamplerDesc {
    let filter = |filter| match filter {
        Filter::Linear => gpu::Filter::LINEAR,
        Filter::Nearest => gpu::Filter::NEAREST,
    };
    let address_mode = |wrap| match wrap {
        Wrap::Repeat => SamplerAddressMode::REPEAT,
        Wrap::Mirror => SamplerAddressMode::MIRRORED_REPEAT,
        Wrap::Clamp => SamplerAddressMode::CLAMP_TO_EDGE,
    };
    SamplerDesc {
        wrap: sampler.wrap.map(address_mode),
        magnify: filter(sampler.magnify),
        minify: filter(sampler.minify),
        mipmap: sampler.mipmap.map(filter),
    }
}
