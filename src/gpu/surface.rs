//! A window as Vulkan sees it, and the choice of a device that can draw there.

use std::ffi::{CStr, c_void};
use std::num::NonZeroU32;
use std::ptr::NonNull;
use std::sync::Arc;

use ash::{khr, vk};
use winit::raw_window_handle::{
    HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle, XcbDisplayHandle, XcbWindowHandle,
};
use winit::window::Window;

use super::instance::Instance;
use super::{Adapter, Checked, Gpu, GpuOptions};
use crate::{Error, Result};

type Handles = (RawDisplayHandle, RawWindowHandle);

pub(super) struct Surface {
    pub gpu: Arc<Gpu>,
    pub raw: vk::SurfaceKHR,
    loader: khr::surface::Instance,
    _window: Arc<Window>,
}

impl Surface {
    /// Opens the best device that can present to `window`.
    pub fn open(window: &Arc<Window>, options: &GpuOptions) -> Result<Self> {
        let (display, handle) = handles(window)?;
        let extensions = ash_window::enumerate_required_extensions(display).or_cannot("draw on this desktop")?;
        // SAFETY: these are the addresses of static C strings.
        let extensions: Vec<&CStr> = extensions.iter().map(|&name| unsafe { CStr::from_ptr(name) }).collect();
        let instance = Instance::new(options.validate, &extensions)?;
        let loader = khr::surface::Instance::new(&instance.entry, &instance.raw);
        let create = |instance: &Instance| {
            // SAFETY: the instance has the extensions for these handles, whose window outlives each surface.
            unsafe { ash_window::create_surface(&instance.entry, &instance.raw, display, handle, None) }
                .or_cannot("draw in the window")
        };

        // A surface just for asking, since the lasting one must not outlive an instance that fails to get a device.
        let mut adapters = Adapter::all(&instance)?;
        let trial = create(&instance)?;
        for adapter in adapters.iter_mut().filter(|adapter| adapter.obstacle.is_none()) {
            // SAFETY: the device and the surface are this instance's, and the family is the device's.
            let presents =
                unsafe { loader.get_physical_device_surface_support(adapter.raw, adapter.queue_family, trial) };
            adapter.obstacle = (presents != Ok(true)).then_some("it cannot draw in this display's windows");
        }
        // SAFETY: no swapchain was made from it.
        unsafe { loader.destroy_surface(trial, None) };

        let adapter = Adapter::choose(&adapters, options.device.as_deref())?.clone();
        let gpu = Gpu::open(instance, adapter, true)?;
        Ok(Self { raw: create(&gpu.instance)?, gpu, loader, _window: window.clone() })
    }

    pub fn capabilities(&self) -> Result<vk::SurfaceCapabilitiesKHR> {
        // SAFETY: the device supports the surface.
        unsafe { self.loader.get_physical_device_surface_capabilities(self.gpu.adapter.raw, self.raw) }
            .or_cannot("ask the window's size")
    }

    pub fn present_modes(&self) -> Result<Vec<vk::PresentModeKHR>> {
        // SAFETY: the device supports the surface.
        unsafe { self.loader.get_physical_device_surface_present_modes(self.gpu.adapter.raw, self.raw) }
            .or_cannot("list the window's present modes")
    }

    /// A format that stores display values as they are, else one that encodes them itself.
    pub fn format(&self) -> Result<vk::SurfaceFormatKHR> {
        use vk::Format as F;
        const PREFERRED: [F; 4] = [F::B8G8R8A8_UNORM, F::R8G8B8A8_UNORM, F::B8G8R8A8_SRGB, F::R8G8B8A8_SRGB];
        // SAFETY: the device supports the surface.
        let offered = unsafe { self.loader.get_physical_device_surface_formats(self.gpu.adapter.raw, self.raw) }
            .or_cannot("list the window's formats")?;
        let rank = |format| PREFERRED.iter().position(|&known| known == format).unwrap_or(PREFERRED.len());
        let usable = offered.into_iter().filter(|offer| offer.color_space == vk::ColorSpaceKHR::SRGB_NONLINEAR);
        usable
            .min_by_key(|offer| rank(offer.format))
            .ok_or_else(|| Error::device("the window cannot show sRGB colours"))
    }
}

impl Drop for Surface {
    fn drop(&mut self) {
        // SAFETY: the swapchain that owns the surface has destroyed its own handle, and the instance is still alive.
        unsafe { self.loader.destroy_surface(self.raw, None) };
    }
}

fn handles(window: &Window) -> Result<Handles> {
    let display = window.display_handle().map_err(Error::device)?.as_raw();
    let handles = (display, window.window_handle().map_err(Error::device)?.as_raw());
    Ok(through_xcb(handles).unwrap_or(handles))
}

/// The same X11 window through XCB. winit speaks Xlib, which SwiftShader does not.
fn through_xcb(handles: Handles) -> Option<Handles> {
    let (RawDisplayHandle::Xlib(display), RawWindowHandle::Xlib(window)) = handles else { return None };
    // SAFETY: winit keeps this library loaded and the display open, and that is the function's signature.
    let connection = unsafe {
        let library = libloading::Library::new("libX11-xcb.so.1").ok()?;
        let connection_of =
            library.get::<unsafe extern "C" fn(*mut c_void) -> *mut c_void>(b"XGetXCBConnection").ok()?;
        NonNull::new(connection_of(display.display?.as_ptr()))?
    };
    let window = XcbWindowHandle::new(NonZeroU32::new(window.window as u32)?);
    Some((XcbDisplayHandle::new(Some(connection), display.screen).into(), window.into()))
}
