//! Textures, as commands name them. Each gets its memory when the first command that uses it is executed.

use std::sync::{Arc, OnceLock};

use ash::vk;

use super::device::Gpu;
use super::device_image::DeviceImage;
use super::texture_desc::{TextureDesc, Usage};
use crate::Result;

pub(crate) struct Texture {
    pub desc: TextureDesc,
    pub(super) memory: OnceLock<Arc<DeviceImage>>,
}

impl Texture {
    /// An image to draw to, with undefined contents. A later target of the same name may take its memory over.
    pub fn target(name: &'static str, size: [u32; 2], format: vk::Format, samples: u32) -> Arc<Self> {
        Self::new(TextureDesc::target(name, size, format, samples))
    }

    pub(super) fn new(desc: TextureDesc) -> Arc<Self> {
        Arc::new(Self { desc, memory: OnceLock::new() })
    }

    /// A swapchain's image, which must outlive the texture.
    pub(super) fn presented(gpu: &Arc<Gpu>, raw: vk::Image, size: [u32; 2], format: vk::Format) -> Result<Arc<Self>> {
        let desc = TextureDesc { usage: Usage::Presented, ..TextureDesc::target("window", size, format, 1) };
        Ok(Arc::new(Self { desc, memory: DeviceImage::presented(gpu, raw, desc)?.into() }))
    }

    pub(super) fn memory(&self) -> &Arc<DeviceImage> {
        self.memory.get().expect("a command declares its use of a texture before it is encoded")
    }
}
