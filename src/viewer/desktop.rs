//! Reaching the desktop, with a plain error where there is none.

use std::panic;
use std::sync::Arc;

use winit::dpi::Size;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::Window;

use crate::gpu::{PresentMode, Swapchain};
use crate::{Error, RendererOptions, Result, terminal};

/// The longest side of a window that every device can fill.
const LARGEST_SIDE: u32 = 4096;

/// `instead` says what to do without a display.
pub(super) fn connect(instead: &str) -> Result<EventLoop<()>> {
    // winit panics where a library that it loads is missing.
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let connected = panic::catch_unwind(EventLoop::new);
    panic::set_hook(usual_hook);

    let cause = match connected {
        Ok(Ok(event_loop)) => return Ok(event_loop),
        Ok(Err(error)) => match named_display() {
            Some(display) => format!("the display {display} cannot be used ({})", without_location(&error)),
            None => "there is no display to open a window on".to_owned(),
        },
        Err(_) => "the desktop's keyboard library is missing (apt install libxkbcommon-x11-0)".to_owned(),
    };
    Err(Error::device(format!("{cause}.\n{instead}")))
}

/// The variable that names the display, with its value, as in `DISPLAY=:0`.
fn named_display() -> Option<String> {
    for variable in ["WAYLAND_DISPLAY", "DISPLAY"] {
        let value = std::env::var(variable).unwrap_or_default();
        if !value.is_empty() {
            return Some(format!("{variable}={value}"));
        }
    }
    None
}

/// Cuts a size down to the largest that a window may have.
pub(super) fn fitting(size: [u32; 2]) -> [u32; 2] {
    size.map(|side| side.min(LARGEST_SIDE))
}

pub(super) fn open_window(
    event_loop: &ActiveEventLoop,
    size: impl Into<Size>,
    device: &RendererOptions,
    mode: Option<PresentMode>,
) -> Result<(Arc<Window>, Swapchain)> {
    let attributes = Window::default_attributes().with_title("Acetate").with_inner_size(size);
    let window = match event_loop.create_window(attributes) {
        Ok(window) => Arc::new(window),
        Err(error) => return Err(Error::device(format!("cannot open a window: {}", without_location(&error)))),
    };

    let (swapchain, failures) = Swapchain::open(&window, &device.for_gpu(), mode)?;
    for failure in failures {
        terminal::say("warning", format!("{failure}; {} draws instead", swapchain.gpu().adapter.name));
    }
    Ok((window, swapchain))
}

/// winit's errors start with a place in its source.
fn without_location(error: &dyn std::error::Error) -> String {
    let text = error.to_string();
    match text.split_once(".rs:").and_then(|(_, rest)| rest.split_once(": ")) {
        Some((_, cause)) => cause.to_owned(),
        None => text,
    }
}
