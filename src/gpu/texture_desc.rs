//! The size, format and use of a texture.

use ash::vk;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Usage {
    /// Uploaded, then sampled.
    Sampled,
    /// The same, as an array of this many layers.
    SampledArray(u32),
    /// Drawn to, then sampled or copied from.
    Target,
    /// Drawn to, then shown. The image is a swapchain's.
    Presented,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TextureDesc {
    pub name: &'static str,
    pub size: [u32; 2],
    pub format: vk::Format,
    pub usage: Usage,
    pub samples: u32,
    pub levels: u32,
}

impl TextureDesc {
    pub fn target(name: &'static str, size: [u32; 2], format: vk::Format, samples: u32) -> Self {
        Self { name, size, format, usage: Usage::Target, samples, levels: 1 }
    }

    /// A single level that is uploaded and then sampled.
    pub fn sampled(name: &'static str, size: [u32; 2], format: vk::Format) -> Self {
        Self { name, size, format, usage: Usage::Sampled, samples: 1, levels: 1 }
    }

    pub(super) fn level_size(&self, level: u32) -> [u32; 2] {
        self.size.map(|side| (side >> level).max(1))
    }

    /// Only the formats that are uploaded or read back are known.
    pub(super) fn texel_bytes(&self) -> u64 {
        if self.format == vk::Format::R8G8_UNORM { 2 } else { 4 }
    }

    pub(super) fn level_bytes(&self, level: u32) -> u64 {
        let [width, height] = self.level_size(level).map(u64::from);
        width * height * self.texel_bytes()
    }

    pub fn layers(&self) -> u32 {
        if let Usage::SampledArray(layers) = self.usage { layers } else { 1 }
    }

    pub(super) fn is_depth(&self) -> bool {
        matches!(self.format, vk::Format::D16_UNORM | vk::Format::X8_D24_UNORM_PACK32 | vk::Format::D32_SFLOAT)
    }

    pub(super) fn whole(&self) -> vk::ImageSubresourceRange {
        let aspect = if self.is_depth() { vk::ImageAspectFlags::DEPTH } else { vk::ImageAspectFlags::COLOR };
        vk::ImageSubresourceRange::default().aspect_mask(aspect).level_count(self.levels).layer_count(self.layers())
    }
}
