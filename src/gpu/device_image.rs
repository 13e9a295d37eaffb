//! Vulkan images and their memory.

use std::sync::{Arc, Mutex};

use ash::vk;
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::Allocation;

use super::access::History;
use super::checked::Checked;
use super::device::Gpu;
use super::memory::Owner;
use super::texture_desc::{TextureDesc, Usage};
use crate::{Error, Result};

pub(super) struct DeviceImage {
    gpu: Arc<Gpu>,
    pub desc: TextureDesc,
    pub raw: vk::Image,
    pub view: vk::ImageView,
    pub history: Mutex<History>,
    allocation: Option<Allocation>,
}

impl DeviceImage {
    pub fn new(gpu: &Arc<Gpu>, desc: TextureDesc) -> Result<Arc<Self>> {
        let [width, height] = desc.size;
        let most = if desc.usage == Usage::Target { gpu.tuning.largest_picture } else { gpu.tuning.largest_texture };
        if width.max(height) > most {
            let device = &gpu.adapter.name;
            return Err(Error::device(format!(
                "the size {width}x{height} is past the limit of {device}, which is {most}x{most}"
            )));
        }

        let usage = match desc.usage {
            Usage::Sampled | Usage::SampledArray(_) => vk::ImageUsageFlags::TRANSFER_DST,
            _ if desc.is_depth() => vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT,
            Usage::Target | Usage::Presented => vk::ImageUsageFlags::COLOR_ATTACHMENT,
        };
        let read = if desc.is_depth() { vk::ImageUsageFlags::empty() } else { vk::ImageUsageFlags::TRANSFER_SRC };
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(desc.format)
            .extent(vk::Extent3D { width, height, depth: 1 })
            .mip_levels(desc.levels)
            .array_layers(desc.layers())
            .samples(vk::SampleCountFlags::from_raw(desc.samples))
            .usage(usage | read | vk::ImageUsageFlags::SAMPLED);
        // SAFETY: the info points to nothing, and keeps to the device's limits.
        let raw = unsafe { gpu.device.create_image(&info, None) }
            .or_cannot(&format!("create a {width}x{height} {}", desc.name))?;
        let mut image = Self::without_view(gpu, raw, desc);
        gpu.name(raw, desc.name);

        // SAFETY: the image is alive.
        let requirements = unsafe { gpu.device.get_image_memory_requirements(raw) };
        let allocation = gpu.memory.allocate(desc.name, requirements, MemoryLocation::GpuOnly, Owner::Image(raw))?;
        let allocation = image.allocation.insert(allocation);
        // SAFETY: the allocation meets the image's requirements and lives as long as it does.
        unsafe { gpu.device.bind_image_memory(raw, allocation.memory(), allocation.offset()) }
            .or_cannot("bind an image's memory")?;
        image.view = create_view(gpu, raw, &desc)?;
        Ok(Arc::new(image))
    }

    /// A swapchain's image, which must outlive this.
    pub fn presented(gpu: &Arc<Gpu>, raw: vk::Image, desc: TextureDesc) -> Result<Arc<Self>> {
        let mut image = Self::without_view(gpu, raw, desc);
        image.view = create_view(gpu, raw, &desc)?;
        Ok(Arc::new(image))
    }

    fn without_view(gpu: &Arc<Gpu>, raw: vk::Image, desc: TextureDesc) -> Self {
        Self { gpu: gpu.clone(), desc, raw, view: vk::ImageView::null(), history: Mutex::default(), allocation: None }
    }
}

fn create_view(gpu: &Gpu, image: vk::Image, desc: &TextureDesc) -> Result<vk::ImageView> {
    let is_array = matches!(desc.usage, Usage::SampledArray(_));
    let info = vk::ImageViewCreateInfo::default()
        .image(image)
        .view_type(if is_array { vk::ImageViewType::TYPE_2D_ARRAY } else { vk::ImageViewType::TYPE_2D })
        .format(desc.format)
        .subresource_range(desc.whole());
    // SAFETY: the image has its memory, and `desc` describes it.
    unsafe { gpu.device.create_image_view(&info, None) }.or_cannot("create an image view")
}

impl Drop for DeviceImage {
    fn drop(&mut self) {
        // SAFETY: a frame holds each texture that it uses until its fence. Null handles are ignored.
        unsafe {
            self.gpu.device.destroy_image_view(self.view, None);
            if self.desc.usage != Usage::Presented {
                self.gpu.device.destroy_image(self.raw, None);
            }
        }
        if let Some(allocation) = self.allocation.take() {
            self.gpu.free(allocation);
        }
    }
}
