//! Images on the device.

use std::sync::{Arc, Mutex};

use ash::vk;
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::Allocation;

use super::access::History;
use super::checked::Checked;
use super::device::Gpu;
use super::memory::Owner;
use crate::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Usage {
    /// Uploaded, then sampled.
    Sampled,
    /// The same, as an array of this many layers.
    SampledArray(u32),
    /// Drawn to, then sampled or copied from.
    Target,
    /// The same, and it may also be overwritten from the host.
    WritableTarget,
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

    pub fn writable(self) -> Self {
        Self { usage: Usage::WritableTarget, ..self }
    }

    /// A single level that is uploaded and then sampled.
    pub fn sampled(name: &'static str, size: [u32; 2], format: vk::Format) -> Self {
        Self { name, size, format, usage: Usage::Sampled, samples: 1, levels: 1 }
    }

    pub(super) fn level_size(&self, level: u32) -> [u32; 2] {
        self.size.map(|side| (side >> level).max(1))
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

pub(crate) struct Texture {
    gpu: Arc<Gpu>,
    pub desc: TextureDesc,
    pub(super) raw: vk::Image,
    pub(super) view: vk::ImageView,
    pub(super) history: Mutex<History>,
    allocation: Option<Allocation>,
}

impl Texture {
    /// The size and sample count must be within the device's limits.
    pub fn new(gpu: &Arc<Gpu>, desc: TextureDesc) -> Result<Arc<Self>> {
        let mut texture = Self {
            gpu: gpu.clone(),
            desc,
            raw: vk::Image::null(),
            view: vk::ImageView::null(),
            history: Mutex::default(),
            allocation: None,
        };
        if gpu.is_dry_run() {
            return Ok(Arc::new(texture));
        }

        let color_target = vk::ImageUsageFlags::COLOR_ATTACHMENT | vk::ImageUsageFlags::TRANSFER_SRC;
        let usage = match desc.usage {
            Usage::Sampled | Usage::SampledArray(_) => vk::ImageUsageFlags::TRANSFER_DST,
            Usage::Target if desc.is_depth() => vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT,
            Usage::Target | Usage::Presented => color_target,
            Usage::WritableTarget => color_target | vk::ImageUsageFlags::TRANSFER_DST,
        };
        let [width, height] = desc.size;
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(desc.format)
            .extent(vk::Extent3D { width, height, depth: 1 })
            .mip_levels(desc.levels)
            .array_layers(desc.layers())
            .samples(vk::SampleCountFlags::from_raw(desc.samples))
            .usage(usage | vk::ImageUsageFlags::SAMPLED);
        // SAFETY: the info points to nothing, and callers keep to the device's limits.
        let raw = unsafe { gpu.device.create_image(&info, None) }
            .or_cannot(&format!("create a {width}x{height} {}", desc.name))?;
        texture.raw = raw;
        gpu.name(raw, desc.name);
        // SAFETY: the image is alive.
        let requirements = unsafe { gpu.device.get_image_memory_requirements(raw) };
        let allocation = gpu.memory.allocate(desc.name, requirements, MemoryLocation::GpuOnly, Owner::Image(raw))?;
        let allocation = texture.allocation.insert(allocation);
        // SAFETY: the allocation meets the image's requirements and lives as long as it does.
        unsafe { gpu.device.bind_image_memory(raw, allocation.memory(), allocation.offset()) }
            .or_cannot("bind an image's memory")?;
        texture.view = create_view(gpu, raw, &desc)?;
        Ok(Arc::new(texture))
    }

    /// A swapchain's image, which must outlive the texture.
    pub(super) fn presented(gpu: &Arc<Gpu>, raw: vk::Image, size: [u32; 2], format: vk::Format) -> Result<Arc<Self>> {
        let desc = TextureDesc { usage: Usage::Presented, ..TextureDesc::target("window", size, format, 1) };
        let view = create_view(gpu, raw, &desc)?;
        Ok(Arc::new(Self { gpu: gpu.clone(), desc, raw, view, history: Mutex::default(), allocation: None }))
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

impl Drop for Texture {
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
