//! How a texture is filtered and wrapped.

use ash::vk;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SamplerDesc {
    pub wrap: [vk::SamplerAddressMode; 2],
    pub magnify: vk::Filter,
    pub minify: vk::Filter,
    /// `None` reads only the full-size level.
    pub mipmap: Option<vk::Filter>,
}

impl SamplerDesc {
    pub const fn clamped(filter: vk::Filter) -> Self {
        Self { wrap: [vk::SamplerAddressMode::CLAMP_TO_EDGE; 2], magnify: filter, minify: filter, mipmap: None }
    }

    pub(super) fn create_info(&self) -> vk::SamplerCreateInfo<'static> {
        /// The specification's recipe for no mipmaps: 0 would never choose the minifying filter.
        const FIRST_LEVEL_ONLY: f32 = 0.25;
        let (mipmap_mode, max_lod) = match self.mipmap {
            Some(vk::Filter::LINEAR) => (vk::SamplerMipmapMode::LINEAR, vk::LOD_CLAMP_NONE),
            Some(_) => (vk::SamplerMipmapMode::NEAREST, vk::LOD_CLAMP_NONE),
            None => (vk::SamplerMipmapMode::NEAREST, FIRST_LEVEL_ONLY),
        };
        vk::SamplerCreateInfo::default()
            .mag_filter(self.magnify)
            .min_filter(self.minify)
            .mipmap_mode(mipmap_mode)
            .address_mode_u(self.wrap[0])
            .address_mode_v(self.wrap[1])
            .max_lod(max_lod)
    }
}
