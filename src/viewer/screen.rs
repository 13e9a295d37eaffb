//! A bare window, for `bench --window`.

use std::sync::Arc;
use std::time::Duration;

use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::platform::pump_events::EventLoopExtPumpEvents;
use winit::window::{Window, WindowId};

use super::canvas::{Canvas, DrawData};
use super::desktop;
use crate::gpu::{Gpu, PresentMode, Presented, Swapchain, Texture};
use crate::{Error, RendererOptions, Result};

/// How often a picture is offered to a window that has no image for it.
const MOST_ATTEMPTS: u32 = 10;

pub(crate) struct Screen {
    swapchain: Swapchain,
    canvas: Canvas,
    window: Arc<Window>,
    listener: Listener,
    /// This field is dropped last, since the window needs its connection to close.
    event_loop: EventLoop<()>,
}

struct Listener {
    picture_size: [u32; 2],
    device: RendererOptions,
    mode: Option<PresentMode>,
    opened: Option<Result<(Arc<Window>, Swapchain)>>,
    is_closed: bool,
}

impl Listener {
    fn window_size(&self) -> PhysicalSize<u32> {
        desktop::fitting(self.picture_size).into()
    }
}

impl ApplicationHandler for Listener {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        self.opened = Some(desktop::open_window(event_loop, self.window_size(), &self.device, self.mode));
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if matches!(event, WindowEvent::CloseRequested | WindowEvent::Destroyed) {
            self.is_closed = true;
        }
    }
}

impl Screen {
    pub fn open(size: [u32; 2], device: &RendererOptions, mode: Option<PresentMode>) -> Result<Self> {
        let mut event_loop = desktop::connect("Without --window and --present-mode, the benchmark needs none")?;
        let mut listener =
            Listener { picture_size: size, device: device.clone(), mode, opened: None, is_closed: false };
        event_loop.pump_app_events(Some(Duration::ZERO), &mut listener);

        let Some(opened) = listener.opened.take() else {
            return Err(Error::device("the desktop gave no window"));
        };
        let (window, swapchain) = opened?;
        Ok(Self { swapchain, canvas: Canvas::default(), window, listener, event_loop })
    }

    pub fn gpu(&self) -> &Arc<Gpu> {
        self.swapchain.gpu()
    }

    pub fn present_mode(&self) -> String {
        self.swapchain.mode.name().to_owned()
    }

    /// Presents a picture, in a window of its size if the desktop allows, and waits until it is drawn.
    pub fn show(&mut self, picture: &Arc<Texture>) -> Result<()> {
        if self.listener.picture_size != picture.desc.size {
            self.listener.picture_size = picture.desc.size;
            // The desktop may refuse, and the picture is then scaled.
            let _ = self.window.request_inner_size(self.listener.window_size());
        }

        for _ in 0..MOST_ATTEMPTS {
            self.event_loop.pump_app_events(Some(Duration::ZERO), &mut self.listener);
            if self.listener.is_closed {
                break;
            }

            let size = self.window.inner_size().into();
            let drawing = DrawData::of_picture(picture, size);
            let presented =
                self.swapchain.present(size, |recording, target| self.canvas.draw(recording, &drawing, target))?;
            if presented != Presented::Missed {
                return self.swapchain.wait();
            }
        }
        Err(Error::device(
            "the window was closed or hidden before the benchmark ended; leave it open, or drop --window",
        ))
    }
}
