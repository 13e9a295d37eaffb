//! The window of `acetate view`. It is laid out when something has happened, and drawn only if it then looks different.

use std::sync::Arc;
use std::time::Instant;

use egui::ViewportId;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use super::desktop;
use super::options::WindowOptions;
use super::session::Session;
use super::source::SceneSource;
use super::styles::StyleList;
use super::ui::Gui;
use super::waker::Waker;
use super::watch::POLL_INTERVAL;
use crate::gpu::{Gpu, PresentMode, Swapchain};
use crate::{Result, names};

const GLYPH_ATLAS_SIDE: usize = 2048;

pub(super) struct MainWindow {
    session: Session,
    gui: Gui,
    /// Turns winit's events into egui's.
    egui_winit: egui_winit::State,
    title: String,
    files_due: Instant,
    /// The desktop has yet to be shown the last layout. Waiting for it to ask paces animation, and rests a hidden window.
    is_redraw_owed: bool,
    is_occluded: bool,
    swapchain: Swapchain,
    window: Arc<Window>,
}

impl MainWindow {
    pub fn open(
        event_loop: &ActiveEventLoop,
        options: &WindowOptions,
        source: SceneSource,
        styles: StyleList,
        waker: &Waker,
    ) -> Result<Self> {
        let size = LogicalSize::<u32>::from(desktop::fitting(options.size));
        let (window, swapchain) = desktop::open_window(event_loop, size, &options.device, Some(PresentMode::Fifo))?;

        let gui = Gui::new();
        let scale = Some(window.scale_factor() as f32);
        let egui_winit =
            egui_winit::State::new(gui.context(), ViewportId::ROOT, &window, scale, None, Some(GLYPH_ATLAS_SIDE));

        Ok(Self {
            session: Session::new(options, source, styles, swapchain.gpu(), waker),
            gui,
            egui_winit,
            title: String::new(),
            files_due: Instant::now(),
            is_redraw_owed: false,
            is_occluded: false,
            swapchain,
            window,
        })
    }

    pub fn gpu(&self) -> &Arc<Gpu> {
        self.swapchain.gpu()
    }

    pub fn wants_to_quit(&self) -> bool {
        self.gui.state.wants_to_quit
    }

    pub fn request_layout(&mut self) {
        self.gui.layout_due = Some(Instant::now());
    }

    pub fn handle(&mut self, event: &WindowEvent) -> Result<()> {
        match event {
            WindowEvent::RedrawRequested => return self.redraw(),
            WindowEvent::CloseRequested | WindowEvent::Destroyed => self.gui.state.wants_to_quit = true,
            WindowEvent::DroppedFile(path) => self.session.open(path.clone()),
            WindowEvent::Resized(_) => self.window.request_redraw(),
            WindowEvent::Occluded(is_occluded) => {
                self.is_occluded = *is_occluded;
                self.window.request_redraw();
            }
            _ => {}
        }

        if self.egui_winit.on_window_event(&self.window, event).repaint {
            self.request_layout();
        }
        Ok(())
    }

    /// Does what is due, and says when something next will be.
    pub fn tick(&mut self) -> Result<Instant> {
        self.poll_files();
        if self.visible_size().is_none() {
            return Ok(self.files_due);
        }

        if !self.is_redraw_owed && self.gui.is_layout_due() {
            self.is_redraw_owed = self.lay_out()?;
            if !self.is_redraw_owed {
                self.refresh_picture();
            }
        }
        if self.is_redraw_owed {
            self.window.request_redraw();
            return Ok(self.files_due);
        }

        match self.gui.layout_due {
            Some(layout_due) => Ok(layout_due.min(self.files_due)),
            None => Ok(self.files_due),
        }
    }

    fn poll_files(&mut self) {
        if Instant::now() < self.files_due {
            return;
        }
        self.files_due = Instant::now() + POLL_INTERVAL;
        if self.session.reload_saved() {
            self.request_layout();
        }
    }

    fn visible_size(&self) -> Option<[u32; 2]> {
        let size: [u32; 2] = self.window.inner_size().into();
        let is_hidden = self.is_occluded || size.contains(&0) || self.window.is_minimized() == Some(true);
        if is_hidden { None } else { Some(size) }
    }

    fn redraw(&mut self) -> Result<()> {
        let Some(size) = self.visible_size() else { return Ok(()) };
        if self.gui.is_layout_due() {
            self.lay_out()?;
        }

        let presented = self.swapchain.present(size, |frame, target| {
            self.window.pre_present_notify();
            self.gui.draw(frame, target)
        })?;
        self.is_redraw_owed = presented.needs_redraw();

        // Only now, or what was just shown would have queued behind the next picture.
        self.refresh_picture();
        Ok(())
    }

    fn refresh_picture(&mut self) {
        let largest = self.gpu().adapter.largest_picture();
        self.session.refresh(self.gui.picture_size().map(|side| side.clamp(1, largest)));

        if let Some(text) = self.session.exports.copied.take() {
            self.egui_winit.set_clipboard_text(text);
        }
    }

    /// True if the window now looks different.
    fn lay_out(&mut self) -> Result<bool> {
        self.session.receive()?;

        let input = self.egui_winit.take_egui_input(&self.window);
        let layout = self.gui.lay_out(input, &mut self.session);
        self.egui_winit.handle_platform_output(&self.window, layout.platform_output);

        self.update_title();
        Ok(layout.has_changed)
    }

    fn update_title(&mut self) {
        let Some(scene) = &self.session.document.scene else { return };
        let style = self.session.styles.current().name();
        let title = names::printable(&format!("{} - {style} - Acetate", scene.name()));
        if title != self.title {
            self.window.set_title(&title);
            self.title = title;
        }
    }
}
