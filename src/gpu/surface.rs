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

use super::adapter::Adapter;
use super::checked::Checked;
use super::device::{Gpu, GpuOptions, Purpose};
use super::instance::Instance;
use crate::{Error, Result};

/// Those that store display values as they are, then those that encode them themselves.
const PREFERRED_FORMATS: [vk::Format; 4] =
    [vk::Format::B8G8R8A8_UNORM, vk::Format::R8G8B8A8_UNORM, vk::Format::B8G8R8A8_SRGB, vk::Format::R8G8B8A8_SRGB];

pub(super) struct WindowSurface {
    pub gpu: Arc<Gpu>,
    pub raw: vk::SurfaceKHR,
    loader: khr::surface::Instance,
    /// It must outlive the surface.
    _window: Arc<Window>,
}

impl WindowSurface {
    /// Opens the best device that can present to `window`.
    pub fn open(window: &Arc<Window>, options: &GpuOptions) -> Result<Self> {
        let handles = Handles::of(window)?;
        let instance = Instance::new(options.validate, &handles.instance_extensions()?)?;
        let loader = khr::surface::Instance::new(&instance.entry, &instance.raw);

        let adapters = presenting_adapters(&instance, &loader, handles)?;
        let adapter = Adapter::choose(&adapters, options.device.as_deref())?.clone();
        let gpu = Gpu::open(instance, adapter, Purpose::Window)?;

        let raw = handles.create_surface(&gpu.instance)?;
        Ok(Self { gpu, raw, loader, _window: window.clone() })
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

    pub fn format(&self) -> Result<vk::SurfaceFormatKHR> {
        // SAFETY: the device supports the surface.
        let mut offered = unsafe { self.loader.get_physical_device_surface_formats(self.gpu.adapter.raw, self.raw) }
            .or_cannot("list the window's formats")?;
        offered.retain(|offer| offer.color_space == vk::ColorSpaceKHR::SRGB_NONLINEAR);

        let preferred =
            PREFERRED_FORMATS.iter().find_map(|&format| offered.iter().find(|offer| offer.format == format));
        preferred.or(offered.first()).copied().ok_or_else(|| Error::device("the window cannot show sRGB colours"))
    }
}

impl Drop for WindowSurface {
    fn drop(&mut self) {
        // SAFETY: the swapchain that owns the surface has destroyed its own handle, and the instance is still alive.
        unsafe { self.loader.destroy_surface(self.raw, None) };
    }
}

/// Every adapter, with an obstacle on those that cannot present to the window.
fn presenting_adapters(instance: &Instance, loader: &khr::surface::Instance, handles: Handles) -> Result<Vec<Adapter>> {
    let mut adapters = Adapter::all(instance)?;

    // A surface just for asking, since the lasting one must not outlive an instance that fails to get a device.
    let trial = handles.create_surface(instance)?;
    for adapter in adapters.iter_mut().filter(|adapter| adapter.obstacle.is_none()) {
        // SAFETY: the device and the surface are this instance's, and the family is the device's.
        let presents = unsafe { loader.get_physical_device_surface_support(adapter.raw, adapter.queue_family, trial) };
        if presents != Ok(true) {
            adapter.obstacle = Some("it cannot draw in this display's windows");
        }
    }
    // SAFETY: no swapchain was made from it.
    unsafe { loader.destroy_surface(trial, None) };

    Ok(adapters)
}

/// How the desktop knows a window.
#[derive(Clone, Copy)]
struct Handles {
    display: RawDisplayHandle,
    window: RawWindowHandle,
}

impl Handles {
    fn of(window: &Window) -> Result<Self> {
        let handles = Self {
            display: window.display_handle().map_err(Error::device)?.as_raw(),
            window: window.window_handle().map_err(Error::device)?.as_raw(),
        };
        Ok(handles.through_xcb().unwrap_or(handles))
    }

    /// The same X11 window through XCB. winit speaks Xlib, which SwiftShader does not.
    fn through_xcb(self) -> Option<Self> {
        type GetConnection = unsafe extern "C" fn(display: *mut c_void) -> *mut c_void;

        let RawDisplayHandle::Xlib(display) = self.display else { return None };
        let RawWindowHandle::Xlib(window) = self.window else { return None };

        // SAFETY: winit keeps this library loaded and the display open, and that is the function's signature.
        let connection = unsafe {
            let library = libloading::Library::new("libX11-xcb.so.1").ok()?;
            let get_connection = library.get::<GetConnection>(b"XGetXCBConnection").ok()?;
            NonNull::new(get_connection(display.display?.as_ptr()))?
        };
        Some(Self {
            display: XcbDisplayHandle::new(Some(connection), display.screen).into(),
            window: XcbWindowHandle::new(NonZeroU32::new(window.window as u32)?).into(),
        })
    }

    fn instance_extensions(self) -> Result<Vec<&'static CStr>> {
        let names = ash_window::enumerate_required_extensions(self.display).or_cannot("draw on this desktop")?;
        // SAFETY: these are the addresses of static C strings.
        Ok(names.iter().map(|&name| unsafe { CStr::from_ptr(name) }).collect())
    }

    fn create_surface(self, instance: &Instance) -> Result<vk::SurfaceKHR> {
        // SAFETY: the instance has the extensions for these handles, whose window outlives each surface.
        unsafe { ash_window::create_surface(&instance.entry, &instance.raw, self.display, self.window, None) }
            .or_cannot("draw in the window")
    }
}
