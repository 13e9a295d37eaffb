//! Reaching the desktop, with a plain error where there is none.

use std::panic;
use std::sync::Arc;

use winit::dpi::Size;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::Window;

use crate::cli::options::DeviceOptions;
use crate::gpu::{GpuOptions, PresentMode, Swapchain};
use crate::{Error, Result};

/// The longest side of a window that every device can fill.
pub(super) const LARGEST_SIDE: u32 = 4096;

/// `instead` says what to do without a display.
pub(super) fn connect(instead: &str) -> Result<EventLoop<()>> {
    // winit panics where a library that it loads is missing.
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let connected = panic::catch_unwind(EventLoop::new);
    panic::set_hook(usual_hook);
    let named = ["WAYLAND_DISPLAY", "DISPLAY"]
        .into_iter()
        .find_map(|name| Some((name, std::env::var(name).ok().filter(|value| !value.is_empty())?)));
    let cause = match (connected, named) {
        (Ok(Ok(event_loop)), _) => return Ok(event_loop),
        (Ok(Err(_)), None) => "there is no display to open a window on".to_owned(),
        (Ok(Err(error)), Some((name, value))) => {
            format!("the display {name}={value} cannot be used ({})", brief(&error))
        }
        (Err(_), _) => "the desktop's keyboard library is missing (apt install libxkbcommon-x11-0)".to_owned(),
    };
    Err(Error::device(format!("{cause}.\n{instead}")))
}

pub(super) fn open_window(
    event_loop: &ActiveEventLoop,
    size: impl Into<Size>,
    device: &DeviceOptions,
    mode: Option<PresentMode>,
) -> Result<(Arc<Window>, Swapchain)> {
    let window = event_loop.create_window(Window::default_attributes().with_title("Acetate").with_inner_size(size));
    let window = Arc::new(window.map_err(|error| Error::device(format!("cannot open a window: {}", brief(&error))))?);
    let options = GpuOptions { device: device.device.clone(), validate: device.validate };
    let swapchain = Swapchain::open(&window, &options, mode)?;
    Ok((window, swapchain))
}

/// Without the place in winit's source that its errors start with.
fn brief(error: &dyn std::error::Error) -> String {
    let text = error.to_string();
    let after_place = text.split_once(".rs:").and_then(|(_, rest)| rest.split_once(": "));
    after_place.map_or(&*text, |(_, cause)| cause).to_owned()
}
