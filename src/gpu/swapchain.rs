//! Showing frames in a window.

use std::sync::Arc;

use ash::prelude::VkResult;
use ash::{khr, vk};
use winit::window::Window;

use super::access::History;
use super::checked::Checked;
use super::device::{Gpu, GpuOptions};
use super::executor::Executor;
use super::frame::Frame;
use super::recording::Recording;
use super::surface::WindowSurface;
use super::texture::Texture;
use crate::lock::locked;
use crate::{Error, Result};

/// A hidden window may never free an image, and its events must still be read.
const ACQUIRE_TIMEOUT_NS: u64 = 1_000_000_000;

/// The stage at which a frame first touches the window's image.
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
    /// The one that waits least comes first.
    const ALL: [Self; 4] = [Self::Immediate, Self::Mailbox, Self::Fifo, Self::FifoRelaxed];

    pub fn name(self) -> &'static str {
        match self {
            Self::Immediate => "immediate",
            Self::Mailbox => "mailbox",
            Self::Fifo => "fifo",
            Self::FifoRelaxed => "fifo-relaxed",
        }
    }

    fn raw(self) -> vk::PresentModeKHR {
        match self {
            Self::Immediate => vk::PresentModeKHR::IMMEDIATE,
            Self::Mailbox => vk::PresentModeKHR::MAILBOX,
            Self::Fifo => vk::PresentModeKHR::FIFO,
            Self::FifoRelaxed => vk::PresentModeKHR::FIFO_RELAXED,
        }
    }

    fn choose(surface: &WindowSurface, wanted: Option<Self>) -> Result<Self> {
        let raw_modes = surface.present_modes()?;
        let offered: Vec<Self> = Self::ALL.into_iter().filter(|mode| raw_modes.contains(&mode.raw())).collect();
        if let Some(mode) = wanted.or(offered.first().copied())
            && offered.contains(&mode)
        {
            return Ok(mode);
        }

        let device = &surface.gpu.adapter.name;
        let offered = offered.into_iter().map(Self::name).collect::<Vec<_>>().join(" or ");
        let error = Error::device(format!("{device} cannot present that way here"));
        Err(error.with_flag_advice(format!("use --present-mode {offered}")))
    }
}

/// What became of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Presented {
    Shown,
    /// Shown from an image that no longer fits the window, and so perhaps stretched.
    Suboptimal,
    /// There was no image to be had just now.
    Missed,
}

impl Presented {
    /// Whether the frame must be presented again, even though nothing in it changes.
    pub fn needs_redraw(self) -> bool {
        self != Self::Shown
    }
}

/// Whether the swapchain's images still fit the window.
#[derive(Default)]
struct Fit {
    /// The window's size when the images were made, or `None` if they must be made again.
    made_for: Option<[u32; 2]>,
    /// New images have been tried as a cure for a suboptimal present, since the surface last changed.
    has_retried: bool,
}

impl Fit {
    /// Takes in the result of a present, whose `Ok` says whether it was suboptimal. `is_resized` says whether the
    /// surface now has another size than the images.
    fn after_present(&mut self, result: VkResult<bool>, is_resized: bool) -> Result<Presented> {
        match result {
            Ok(false) => Ok(Presented::Shown),
            // Some drivers are never content. If new images did not help, these will do.
            Ok(true) if self.has_retried && !is_resized => Ok(Presented::Shown),
            Ok(true) => {
                *self = Self { made_for: None, has_retried: !is_resized };
                Ok(Presented::Suboptimal)
            }
            Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => {
                *self = Self::default();
                Ok(Presented::Missed)
            }
            Err(error) => Err(error).or_cannot("show a frame"),
        }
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

    fn at(&self, stages: vk::PipelineStageFlags2) -> vk::SemaphoreSubmitInfo<'static> {
        vk::SemaphoreSubmitInfo::default().semaphore(self.raw).stage_mask(stages)
    }
}

impl Drop for Semaphore {
    fn drop(&mut self) {
        // SAFETY: the swapchain lets the queue go idle before it drops a semaphore.
        unsafe { self.gpu.device.destroy_semaphore(self.raw, None) };
    }
}

struct SwapchainImage {
    texture: Arc<Texture>,
    /// What its presentation waits for.
    drawn: Semaphore,
}

pub(crate) struct Swapchain {
    pub mode: PresentMode,
    loader: khr::swapchain::Device,
    raw: vk::SwapchainKHR,
    format: vk::SurfaceFormatKHR,
    fit: Fit,
    images: Vec<SwapchainImage>,
    /// One serves, as the frame that waited for it has always finished before the next image is acquired.
    acquired: Semaphore,
    frame: Frame,
    executor: Executor,
    surface: WindowSurface,
}

impl Swapchain {
    /// Opens the best device that can make a swapchain for `window`, and also returns why any better one could not.
    /// With no `mode`, it takes the one that waits least.
    pub fn open(window: &Arc<Window>, options: &GpuOptions, mode: Option<PresentMode>) -> Result<(Self, Vec<Error>)> {
        // Every device offers FIFO, so the lack of the wanted mode is an error and no reason to change the device.
        let (mut swapchain, failures) = WindowSurface::open_first(window, options, |surface| {
            let mut swapchain = Self::without_images(surface)?;
            swapchain.rebuild(window.inner_size().into())?;
            Ok(swapchain)
        })?;

        swapchain.mode = PresentMode::choose(&swapchain.surface, mode)?;
        if swapchain.mode != PresentMode::Fifo {
            swapchain.fit = Fit::default();
        }
        Ok((swapchain, failures))
    }

    fn without_images(surface: WindowSurface) -> Result<Self> {
        let gpu = &surface.gpu;
        Ok(Self {
            mode: PresentMode::Fifo,
            loader: khr::swapchain::Device::new(&gpu.instance.raw, &gpu.device),
            raw: vk::SwapchainKHR::null(),
            format: surface.format()?,
            fit: Fit::default(),
            images: Vec::new(),
            acquired: Semaphore::new(gpu)?,
            frame: Frame::new(gpu)?,
            executor: Executor::new(gpu),
            surface,
        })
    }

    pub fn gpu(&self) -> &Arc<Gpu> {
        &self.surface.gpu
    }

    /// Shows what `draw` records for the next image of a window of `size`.
    pub fn present(&mut self, size: [u32; 2], draw: impl FnOnce(&mut Recording, &Arc<Texture>)) -> Result<Presented> {
        self.frame.wait()?;
        if self.fit.made_for != Some(size) {
            self.rebuild(size)?;
        }

        let Some(index) = self.acquire()? else { return Ok(Presented::Missed) };
        let image = &self.images[index as usize];
        *locked(&image.texture.memory().history) = History::acquired(FIRST_USE);

        let waits = [self.acquired.at(FIRST_USE)];
        let signals = [image.drawn.at(vk::PipelineStageFlags2::ALL_COMMANDS)];
        let mut recording = Recording::default();
        draw(&mut recording, &image.texture);
        recording.present(&image.texture);
        self.frame.reset(false)?;
        self.executor.execute_between(&mut self.frame, recording, &waits, &signals)?;

        let info = vk::PresentInfoKHR::default()
            .wait_semaphores(std::slice::from_ref(&image.drawn.raw))
            .swapchains(std::slice::from_ref(&self.raw))
            .image_indices(std::slice::from_ref(&index));
        // SAFETY: the image is acquired, and the submitted frame leaves it fit to present and signals the semaphore.
        let result = unsafe { self.loader.queue_present(*self.gpu().queues.lock_for_presenting(), &info) };

        let mut is_resized = false;
        if result == Ok(true) {
            let extent = image_extent(&self.surface.capabilities()?, size);
            is_resized = extent.map(|extent| [extent.width, extent.height]) != Some(image.texture.desc.size);
        }
        self.fit.after_present(result, is_resized)
    }

    /// Blocks until the last frame has been drawn.
    pub fn wait(&mut self) -> Result<()> {
        self.frame.wait()
    }

    /// The index of the next image, if there is one.
    fn acquire(&mut self) -> Result<Option<u32>> {
        if self.fit.made_for.is_none() {
            return Ok(None);
        }

        let no_fence = vk::Fence::null();
        // SAFETY: the swapchain is current, and nothing is pending on the semaphore.
        let result =
            unsafe { self.loader.acquire_next_image(self.raw, ACQUIRE_TIMEOUT_NS, self.acquired.raw, no_fence) };
        match result {
            // A suboptimal image is acquired all the same, and presenting it says so again.
            Ok((index, _is_suboptimal)) => Ok(Some(index)),
            Err(vk::Result::TIMEOUT | vk::Result::NOT_READY) => Ok(None),
            Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => {
                self.fit.made_for = None;
                Ok(None)
            }
            Err(error) => Err(error).or_cannot("get the window's next image"),
        }
    }

    /// It leaves no images if the window is minimised, or has changed again meanwhile.
    fn rebuild(&mut self, size: [u32; 2]) -> Result<()> {
        self.fit.made_for = None;
        self.release_images();

        let capabilities = self.surface.capabilities()?;
        let Some(extent) = image_extent(&capabilities, size) else { return Ok(()) };
        let info = vk::SwapchainCreateInfoKHR::default()
            .surface(self.surface.raw)
            .min_image_count(image_count(&capabilities))
            .image_format(self.format.format)
            .image_color_space(self.format.color_space)
            .image_extent(extent)
            .image_array_layers(1)
            .image_usage(vk::ImageUsageFlags::COLOR_ATTACHMENT)
            .pre_transform(capabilities.current_transform)
            .composite_alpha(composite_alpha(&capabilities))
            .present_mode(self.mode.raw())
            .clipped(true)
            .old_swapchain(self.raw);

        // SAFETY: all is within the surface's capabilities.
        let created = unsafe { self.loader.create_swapchain(&info, None) };
        // SAFETY: the old swapchain is idle, and was retired even by a failure. A null handle is ignored.
        unsafe { self.loader.destroy_swapchain(std::mem::take(&mut self.raw), None) };
        if created == Err(vk::Result::ERROR_OUT_OF_DATE_KHR) {
            return Ok(());
        }
        self.raw = created.or_cannot("make the window's images")?;

        // SAFETY: the swapchain was just made.
        let images = unsafe { self.loader.get_swapchain_images(self.raw) }.or_cannot("list the window's images")?;
        for image in images {
            let texture = Texture::presented(self.gpu(), image, [extent.width, extent.height], self.format.format)?;
            let drawn = Semaphore::new(self.gpu())?;
            self.images.push(SwapchainImage { texture, drawn });
        }
        self.fit.made_for = Some(size);
        Ok(())
    }

    fn release_images(&mut self) {
        let gpu = self.gpu();
        // SAFETY: the lock keeps other threads off the queue. It fails only on a lost device, where nothing runs.
        let _ = unsafe { gpu.device.queue_wait_idle(*gpu.queues.lock_for_drawing()) };
        // SAFETY: as above.
        let _ = unsafe { gpu.device.queue_wait_idle(*gpu.queues.lock_for_presenting()) };

        // The frame holds the image that it drew to.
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

/// `None` for a minimised window.
fn image_extent(capabilities: &vk::SurfaceCapabilitiesKHR, [width, height]: [u32; 2]) -> Option<vk::Extent2D> {
    let mut extent = capabilities.current_extent;

    // As on Wayland.
    let is_left_to_us = extent.width == u32::MAX;
    if is_left_to_us {
        let least = capabilities.min_image_extent;
        let most = capabilities.max_image_extent;
        extent.width = width.max(least.width).min(most.width);
        extent.height = height.max(least.height).min(most.height);
    }
    (extent.width > 0 && extent.height > 0).then_some(extent)
}

/// One more than the least, so that acquiring seldom waits for the desktop.
fn image_count(capabilities: &vk::SurfaceCapabilitiesKHR) -> u32 {
    const NO_LIMIT: u32 = 0;
    let wanted = capabilities.min_image_count + 1;
    match capabilities.max_image_count {
        NO_LIMIT => wanted,
        most => wanted.min(most),
    }
}

/// The opaque mode, which is the lowest bit, if it is offered. Every pixel is opaque, so any other serves as well.
fn composite_alpha(capabilities: &vk::SurfaceCapabilitiesKHR) -> vk::CompositeAlphaFlagsKHR {
    let offered = capabilities.supported_composite_alpha.as_raw();
    let lowest_bit = offered & offered.wrapping_neg();
    vk::CompositeAlphaFlagsKHR::from_raw(lowest_bit)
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
        assert_eq!(image_extent(&with(300), [640, 480]), Some(square(300)));
        assert_eq!(image_extent(&with(u32::MAX), [9000, 480]), Some(vk::Extent2D { width: 4096, height: 480 }));
        assert_eq!(image_extent(&with(0), [640, 480]), None);
    }

    #[test]
    fn a_suboptimal_present_gets_new_images_once_and_again_only_after_a_change() {
        const OPTIMAL: VkResult<bool> = Ok(false);
        const SUBOPTIMAL: VkResult<bool> = Ok(true);
        const OUT_OF_DATE: VkResult<bool> = Err(vk::Result::ERROR_OUT_OF_DATE_KHR);

        // How often the images are made again over 100 frames, when a stand-in driver gives these results in turn.
        let rebuilds = |results: &[VkResult<bool>], is_resized: bool| {
            let mut fit = Fit::default();
            let mut count = 0;
            for &result in results.iter().cycle().take(100) {
                fit.made_for = Some([100, 100]);
                let presented = fit.after_present(result, is_resized).unwrap();
                assert_eq!(presented.needs_redraw(), fit.made_for.is_none());
                count += usize::from(fit.made_for.is_none());
            }
            count
        };

        assert_eq!(rebuilds(&[OPTIMAL], false), 0);
        assert_eq!(rebuilds(&[SUBOPTIMAL], false), 1);
        // This driver is content with each new swapchain for one frame.
        assert_eq!(rebuilds(&[OPTIMAL, SUBOPTIMAL], false), 1);
        // The window is being dragged larger.
        assert_eq!(rebuilds(&[SUBOPTIMAL], true), 100);
        assert_eq!(rebuilds(&[SUBOPTIMAL, SUBOPTIMAL, SUBOPTIMAL, OUT_OF_DATE], false), 50);
        assert!(Fit::default().after_present(Err(vk::Result::ERROR_DEVICE_LOST), false).is_err());
    }
}
