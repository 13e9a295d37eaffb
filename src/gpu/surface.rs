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
    /// Gives `finish` a surface on the best device that can present to `window`, and then on the next until it succeeds.
    /// Also returns why each earlier device failed.
    pub fn open_first<T>(
        window: &Arc<Window>,
        options: &GpuOptions,
        mut finish: impl FnMut(Self) -> Result<T>,
    ) -> Result<(T, Vec<Error>)> {
        let handles = Handles::of(window)?;
        let list = || -> Result<(Instance, Vec<Adapter>)> {
            let instance = Instance::new(options.validate, &handles.instance_extensions()?)?;
            let adapters = presenting_adapters(&instance, handles)?;
            Ok((instance, adapters))
        };

        let (instance, adapters) = list()?;
        let mut unused = Some((instance, adapters.clone()));
        first_that_opens(adapters, options.device.as_deref(), |index| {
            // A device owns its instance, so each attempt after the first needs a new one.
            let (instance, adapters) = match unused.take() {
                Some(listed) => listed,
                None => list()?,
            };
            let adapter = adapters.get(index).cloned().ok_or_else(|| Error::device("it is no longer there"))?;
            let loader = khr::surface::Instance::new(&instance.entry, &instance.raw);
            let gpu = Gpu::open(instance, adapter, Purpose::Window)?;
            let raw = handles.create_surface(&gpu.instance)?;
            finish(Self { gpu, raw, loader, _window: window.clone() })
        })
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

/// Calls `open` with each adapter's index in the order of preference, until it succeeds.
///
/// A hybrid laptop's discrete GPU may claim that it can present, and then fail to make a swapchain.
fn first_that_opens<T>(
    mut adapters: Vec<Adapter>,
    wanted: Option<&str>,
    mut open: impl FnMut(usize) -> Result<T>,
) -> Result<(T, Vec<Error>)> {
    let mut failures = Vec::new();
    loop {
        let index = match Adapter::choose(&adapters, wanted) {
            Ok(adapter) => adapter.index,
            Err(none_left) => return Err(failures.into_iter().next().unwrap_or(none_left)),
        };
        match open(index) {
            Ok(opened) => return Ok((opened, failures)),
            Err(error) => failures.push(error.about(&adapters[index].name)),
        }
        adapters[index].obstacle = Some("it failed to draw in the window");
    }
}

/// Every adapter, with an obstacle on those that cannot present to the window.
fn presenting_adapters(instance: &Instance, handles: Handles) -> Result<Vec<Adapter>> {
    let loader = khr::surface::Instance::new(&instance.entry, &instance.raw);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_adapter_that_fails_to_make_a_swapchain_gives_way_to_the_next_unless_it_was_named() {
        let real = Adapter::all(&Instance::new(true, &[]).unwrap()).unwrap().remove(0);
        let mut laptop = Vec::new();
        for (index, kind) in ["software", "integrated", "discrete"].into_iter().enumerate() {
            laptop.push(Adapter { index, kind, name: kind.to_owned(), obstacle: None, ..real.clone() });
        }
        let open = |wanted: Option<&str>, failing: &[usize]| {
            let attempt = |index| if failing.contains(&index) { Err(Error::device("no swapchain")) } else { Ok(index) };
            match first_that_opens(laptop.clone(), wanted, attempt) {
                Ok((index, failures)) => Ok((index, failures.len())),
                Err(error) => Err(error.to_string()),
            }
        };

        assert_eq!(open(None, &[]), Ok((2, 0)));
        assert_eq!(open(None, &[2]), Ok((1, 1)));
        assert_eq!(open(None, &[2, 1]), Ok((0, 2)));
        assert_eq!(open(None, &[2, 1, 0]), Err("discrete: no swapchain".to_owned()));
        assert_eq!(open(Some("integrated"), &[1]), Err("integrated: no swapchain".to_owned()));
    }
}
