//! A bare window, for `bench --window`.

use std::sync::Arc;
use std::time::Duration;

use egui::{ClippedPrimitive, Rect, epaint::Primitive};
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::platform::pump_events::EventLoopExtPumpEvents;
use winit::window::{Window, WindowId};

use super::canvas::{self, Canvas, Drawing};
use super::desktop;
use crate::cli::options::DeviceOptions;
use crate::gpu::{Gpu, PresentMode, Swapchain, Texture};
use crate::{Error, Result};

pub(crate) struct Screen {
    swapchain: Swapchain,
    window: Arc<Window>,
    listener: Listener,
    /// Last, since the window needs its connection to close.
    event_loop: EventLoop<()>,
}

struct Listener {
    size: [u32; 2],
    device: DeviceOptions,
    mode: Option<PresentMode>,
    opened: Option<Result<(Arc<Window>, Swapchain)>>,
    is_closed: bool,
}

fn window_size(picture: [u32; 2]) -> PhysicalSize<u32> {
    picture.map(|side| side.min(desktop::LARGEST_SIDE)).into()
}

impl ApplicationHandler for Listener {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        self.opened = Some(desktop::open_window(event_loop, window_size(self.size), &self.device, self.mode));
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        self.is_closed |= matches!(event, WindowEvent::CloseRequested | WindowEvent::Destroyed);
    }
}

impl Screen {
    pub fn open(size: [u32; 2], device: &DeviceOptions, mode: Option<PresentMode>) -> Result<Self> {
        let mut event_loop = desktop::connect("Without --window and --present-mode, the benchmark needs none")?;
        let mut listener = Listener { size, device: device.clone(), mode, opened: None, is_closed: false };
        event_loop.pump_app_events(Some(Duration::ZERO), &mut listener);
        let opened = listener.opened.take().ok_or_else(|| Error::device("the desktop gave no window"));
        let (window, swapchain) = opened??;
        Ok(Self { swapchain, window, listener, event_loop })
    }

    pub fn gpu(&self) -> &Arc<Gpu> {
        self.swapchain.gpu()
    }

    pub fn present_mode(&self) -> String {
        self.swapchain.mode.name().to_owned()
    }

    /// Presents a picture, in a window of its size if the desktop allows, and waits until it is drawn.
    pub fn show(&mut self, picture: &Arc<Texture>) -> Result<()> {
        const ATTEMPTS: u32 = 10;
        if std::mem::replace(&mut self.listener.size, picture.desc.size) != picture.desc.size {
            let _ = self.window.request_inner_size(window_size(picture.desc.size));
        }
        for _ in 0..ATTEMPTS {
            self.event_loop.pump_app_events(Some(Duration::ZERO), &mut self.listener);
            if self.listener.is_closed {
                break;
            }
            let size: [u32; 2] = self.window.inner_size().into();
            let whole = Rect::from_min_size(egui::Pos2::ZERO, size.map(|side| side as f32).into());
            let primitive = Primitive::Mesh(canvas::picture_mesh(0, picture.desc.size, whole));
            let drawing = Drawing {
                primitives: vec![ClippedPrimitive { clip_rect: whole, primitive }],
                pixels_per_point: 1.0,
                pictures: vec![picture.clone()],
            };
            if self.swapchain.present(size, |frame, target| Canvas::default().draw(frame, &drawing, target))? {
                return self.swapchain.wait();
            }
        }
        Err(Error::device(
            "the window was closed or hidden before the benchmark ended; leave it open, or drop --window",
        ))
    }
}
