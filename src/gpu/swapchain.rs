//! Showing frames in a window.

use std::sync::Arc;

use ash::{khr, vk};
use winit::window::Window;

use super::access::{Access, History};
use super::surface::Surface;
use super::{Checked, Frame, Gpu, GpuOptions, Texture, locked};
use crate::{Error, Result};

/// A hidden window may never free an image, and its events must still be read.
const ACQUIRE_TIMEOUT_NS: u64 = 1_000_000_000;
const FIRST_USE: vk::PipelineStageFlags2 = vk::PipelineStageFlags2::COLOR_ATTACHMENT_OUTPUT;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum PresentMode {
    /// At once, with tearing
    Immediate,
    /// The newest frame at each refresh
    Mailbox,
    /// Each frame waits for a refresh
    Fifo,
    /// The same, but a late frame is shown at once
    FifoRelaxed,
}

impl PresentMode {
    const ALL: [(Self, vk::PresentModeKHR, &str); 4] = [
        (Self::Immediate, vk::PresentModeKHR::IMMEDIATE, "immediate"),
        (Self::Mailbox, vk::PresentModeKHR::MAILBOX, "mailbox"),
        (Self::Fifo, vk::PresentModeKHR::FIFO, "fifo"),
        (Self::FifoRelaxed, vk::PresentModeKHR::FIFO_RELAXED, "fifo-relaxed"),
    ];

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].2
    }
}

struct Semaphore {
    gpu: Arc<Gpu>,
    raw: vk::Semaphore,
}

impl Semaphore {
    fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        // SAFETY: the info points to nothing.
        let raw = unsafe { gpu.device.create_semaphore(&vk::SemaphoreCreateInfo::default(), None) };
        Ok(Self { gpu: gpu.clone(), raw: raw.or_cannot("create a semaphore")? })
    }

    fn at(&self, stages: vk::PipelineStageFlags2) -> [vk::SemaphoreSubmitInfo<'static>; 1] {
        [vk::SemaphoreSubmitInfo::default().semaphore(self.raw).stage_mask(stages)]
    }
}

impl Drop for Semaphore {
    fn drop(&mut self) {
        // SAFETY: the swapchain lets the queue go idle before it drops a semaphore.
        unsafe { self.gpu.device.destroy_semaphore(self.raw, None) };
    }
}

pub(crate) struct Swapchain {
    pub mode: PresentMode,
    loader: khr::swapchain::Device,
    raw: vk::SwapchainKHR,
    format: vk::SurfaceFormatKHR,
    /// The window's size when the images were made, or `None` if they must be made again.
    made_for: Option<[u32; 2]>,
    /// Each with the semaphore that its presentation waits for.
    images: Vec<(Arc<Texture>, Semaphore)>,
    /// One serves, as the frame that waited for it has always finished before the next image is acquired.
    acquired: Semaphore,
    frame: Frame,
    surface: Surface,
}

impl Swapchain {
    /// Opens a device for `window`. With no `mode`, it takes the one that waits least.
    pub fn open(window: &Arc<Window>, options: &GpuOptions, mode: Option<PresentMode>) -> Result<Self> {
        let surface = Surface::open(window, options)?;
        let (gpu, offered) = (&surface.gpu, surface.present_modes()?);
        let offered = PresentMode::ALL.into_iter().filter(|known| offered.contains(&known.1)).map(|known| known.0);
        let Some(mode) = offered.clone().find(|&offer| mode.is_none_or(|mode| mode == offer)) else {
            let offered = offered.map(PresentMode::name).collect::<Vec<_>>().join(" or ");
            let name = &gpu.adapter.name;
            return Err(Error::device(format!("{name} cannot present that way here; use --present-mode {offered}")));
        };
        Ok(Self {
            mode,
            loader: khr::swapchain::Device::new(&gpu.instance.raw, &gpu.device),
            raw: vk::SwapchainKHR::null(),
            format: surface.format()?,
            made_for: None,
            images: Vec::new(),
            acquired: Semaphore::new(gpu)?,
            frame: Frame::new(gpu, "window")?,
            surface,
        })
    }

    pub fn gpu(&self) -> &Arc<Gpu> {
        &self.surface.gpu
    }

    /// Shows what `draw` puts in the next image of a window of `size`. False if there was no image to be had just now.
    pub fn present(
        &mut self,
        size: [u32; 2],
        draw: impl FnOnce(&mut Frame, &Arc<Texture>) -> Result<()>,
    ) -> Result<bool> {
        self.frame.wait()?;
        if self.made_for != Some(size) {
            self.rebuild(size)?;
        }
        let Some(index) = self.acquire()? else { return Ok(false) };
        let (image, drawn) = &self.images[index as usize];
        *locked(&image.history) = History::acquired(FIRST_USE);
        let (waits, signals) = (self.acquired.at(FIRST_USE), drawn.at(vk::PipelineStageFlags2::ALL_COMMANDS));
        self.frame.submit_between(&waits, &signals, |frame| {
            draw(frame, image)?;
            frame.use_texture(image, Access::Present);
            Ok(())
        })?;
        let (waits, swapchains, indices) = ([drawn.raw], [self.raw], [index]);
        let info =
            vk::PresentInfoKHR::default().wait_semaphores(&waits).swapchains(&swapchains).image_indices(&indices);
        // SAFETY: the image is acquired, and the submitted frame leaves it fit to present and signals the semaphore.
        let presented = unsafe { self.loader.queue_present(*locked(&self.gpu().queue), &info) };
        if presented != Ok(false) {
            self.made_for = None;
        }
        match presented {
            Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => Ok(false),
            other => other.map(|_| true).or_cannot("show a frame"),
        }
    }

    /// Blocks until the last frame has been drawn.
    pub fn wait(&mut self) -> Result<()> {
        self.frame.wait()
    }

    fn acquire(&mut self) -> Result<Option<u32>> {
        if self.made_for.is_none() {
            return Ok(None);
        }
        // SAFETY: the swapchain is current, and nothing is pending on the semaphore.
        match unsafe {
            self.loader.acquire_next_image(self.raw, ACQUIRE_TIMEOUT_NS, self.acquired.raw, vk::Fence::null())
        } {
            Err(vk::Result::TIMEOUT | vk::Result::NOT_READY) => Ok(None),
            Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => {
                self.made_for = None;
                Ok(None)
            }
            // A suboptimal image is acquired all the same, and presenting it says so again.
            other => other.map(|(index, _)| Some(index)).or_cannot("get the window's next image"),
        }
    }

    fn rebuild(&mut self, size: [u32; 2]) -> Result<()> {
        self.made_for = None;
        self.release_images();
        let limits = self.surface.capabilities()?;
        let Some(extent) = extent(&limits, size) else { return Ok(()) };
        let most_images = if limits.max_image_count == 0 { u32::MAX } else { limits.max_image_count };
        // The lowest bit is the opaque mode. Every pixel is opaque, so any other serves as well.
        let alpha = limits.supported_composite_alpha.as_raw();
        let info = vk::SwapchainCreateInfoKHR::default()
            .surface(self.surface.raw)
            .min_image_count((limits.min_image_count + 1).min(most_images))
            .image_format(self.format.format)
            .image_color_space(self.format.color_space)
            .image_extent(extent)
            .image_array_layers(1)
            .image_usage(vk::ImageUsageFlags::COLOR_ATTACHMENT)
            .pre_transform(limits.current_transform)
            .composite_alpha(vk::CompositeAlphaFlagsKHR::from_raw(alpha & alpha.wrapping_neg()))
            .present_mode(PresentMode::ALL[self.mode as usize].1)
            .clipped(true)
            .old_swapchain(self.raw);
        // SAFETY: all is within the surface's limits. The old swapchain is idle, and retired even by a failure.
        let created = unsafe {
            let created = self.loader.create_swapchain(&info, None);
            self.loader.destroy_swapchain(std::mem::take(&mut self.raw), None);
            created
        };
        if created == Err(vk::Result::ERROR_OUT_OF_DATE_KHR) {
            return Ok(());
        }
        self.raw = created.or_cannot("make the window's images")?;
        // SAFETY: the swapchain was just made.
        for image in unsafe { self.loader.get_swapchain_images(self.raw) }.or_cannot("list the window's images")? {
            let texture = Texture::presented(self.gpu(), image, [extent.width, extent.height], self.format.format)?;
            self.images.push((texture, Semaphore::new(self.gpu())?));
        }
        self.made_for = Some(size);
        Ok(())
    }

    fn release_images(&mut self) {
        let gpu = self.gpu();
        // SAFETY: the lock keeps other threads off the queue. It fails only on a lost device, where nothing runs.
        let _ = unsafe { gpu.device.queue_wait_idle(*locked(&gpu.queue)) };
        if let Err(error) = self.frame.wait() {
            self.gpu().instance.log.report(error.to_string());
        }
        self.images.clear();
    }
}

impl Drop for Swapchain {
    fn drop(&mut self) {
        self.release_images();
        // SAFETY: the queue is idle, and the images' views have gone. A null handle is ignored.
        unsafe { self.loader.destroy_swapchain(self.raw, None) };
    }
}

/// The size of the images, or `None` for a minimised window.
fn extent(limits: &vk::SurfaceCapabilitiesKHR, [width, height]: [u32; 2]) -> Option<vk::Extent2D> {
    let (least, most) = (limits.min_image_extent, limits.max_image_extent);
    let extent = match limits.current_extent.width {
        // Wayland leaves it to us.
        u32::MAX => vk::Extent2D {
            width: width.max(least.width).min(most.width),
            height: height.max(least.height).min(most.height),
        },
        _ => limits.current_extent,
    };
    (extent.width > 0 && extent.height > 0).then_some(extent)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_extent_is_the_surfaces_own_or_ours_within_limits_and_never_zero() {
        let square = |side| vk::Extent2D { width: side, height: side };
        let with = |current| vk::SurfaceCapabilitiesKHR {
            current_extent: square(current),
            min_image_extent: square(1),
            max_image_extent: square(4096),
            ..Default::default()
        };
        assert_eq!(extent(&with(300), [640, 480]), Some(square(300)));
        assert_eq!(extent(&with(u32::MAX), [9000, 480]), Some(vk::Extent2D { width: 4096, height: 480 }));
        assert_eq!(extent(&with(0), [640, 480]), None);
    }
}
