//! Models' and styles' images on the device, each uploaded when it is first used.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::relief::ReliefMaps;
use super::upload::MipChain;
use crate::Image;
use crate::asset::TextureImage;
use crate::asset::material::{Filter, Sampler, Wrap};
use crate::gpu::{self, Binding, Format, Recording, SamplerAddressMode, SamplerDesc, Texture, TextureDesc, Tuning};
use crate::identity::Identity;
use crate::raster::mips::Encoding;
use crate::style::value::{Ramp, Texels};

#[derive(Default)]
pub(in crate::render) struct Textures {
    /// The key's last part is the number of levels that are left out.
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

    /// A texture that leaves out some of its finest levels must be sampled with mipmaps.
    pub fn image(
        &mut self,
        recording: &mut Recording,
        tuning: &Tuning,
        image: &Arc<TextureImage>,
        encoding: Encoding,
        unread_levels: u32,
    ) -> Arc<Texture> {
        let uploaded = self.images.entry((Identity::of(image), encoding, unread_levels)).or_insert_with(|| {
            let chain = MipChain { unread_levels, ..MipChain::of("texture", [image.width, image.height], encoding) };
            let image = image.clone();
            chain.upload(recording, tuning.largest_texture, move || Ok(vec![image.full_size()?.into_owned()]))
        });
        uploaded.clone()
    }

    /// An empty ramp gives white.
    pub fn ramp(
        &mut self,
        recording: &mut Recording,
        tuning: &Tuning,
        ramp: &Ramp,
        encoding: Encoding,
        filter: gpu::Filter,
    ) -> Binding {
        if ramp.texels.is_empty() {
            return self.blank(recording);
        }
        let texture = self.ramps.entry((ramp.texels.clone(), encoding)).or_insert_with(|| {
            let image = Image::new(ramp.texels.len() as u32, 1, ramp.texels.to_vec());
            MipChain::of("ramp", [image.width, 1], encoding)
                .upload(recording, tuning.largest_texture, || Ok(vec![image]))
        });
        Binding::Sampled(texture.clone(), SamplerDesc::clamped(filter))
    }

    /// One white texel, for a binding that the pipeline's features leave unread.
    pub fn blank(&mut self, recording: &mut Recording) -> Binding {
        Binding::texels(self.blank.get_or_insert_with(|| {
            let desc = TextureDesc::sampled("blank", [1, 1], Format::R8G8B8A8_UNORM);
            recording.upload_texture(desc, || Ok(vec![vec![vec![u8::MAX; 4]]]))
        }))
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
