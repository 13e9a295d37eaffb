//! The event loop. It lays the window out when something has happened, and draws it only if that changed how it looks.

use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::epaint::ClippedShape;
use egui::{Event, RawInput, ViewportId};
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::window::{Window, WindowId};

use super::canvas::{Canvas, Drawing};
use super::input::Input;
use super::looks::Looks;
use super::model::ModelFile;
use super::session::Session;
use super::ui::{self, Interface};
use super::watch::POLL_INTERVAL;
use super::{Options, Waker, desktop};
use crate::gpu::{Gpu, PresentMode, Swapchain};
use crate::{Error, Result, names};

const GLYPH_ATLAS_SIDE: usize = 2048;

pub(crate) fn run(options: Options) -> Result<()> {
    let looks = Looks::new(&options.style)?;
    let event_loop = desktop::connect("`acetate render MODEL -o OUT.png` draws a picture without one")?;
    let proxy = event_loop.create_proxy();
    let wake: Waker = Arc::new(move || proxy.send_event(()).unwrap_or(()));
    let file = ModelFile::open(options.model.clone(), options.loading.clone(), &wake);
    let mut app = App { options, wake, opening: Some((file, looks)), viewer: None, gpu: None, outcome: Ok(()) };
    let ran = event_loop.run_app(&mut app);
    app.outcome?;
    ran.map_err(|error| Error::device(format!("the connection to the desktop was lost: {error}")))?;
    app.gpu.map_or(Ok(()), Gpu::close)
}

struct App {
    options: Options,
    wake: Waker,
    opening: Option<(ModelFile, Looks)>,
    viewer: Option<Viewer>,
    /// It outlives the viewer, to be checked for leaks.
    gpu: Option<Arc<Gpu>>,
    outcome: Result<()>,
}

impl App {
    fn with_viewer(&mut self, event_loop: &ActiveEventLoop, act: impl FnOnce(&mut Viewer) -> Result<()>) {
        let Some(viewer) = self.viewer.as_mut().filter(|_| !event_loop.exiting()) else { return };
        self.outcome = act(viewer);
        if self.outcome.is_err() || viewer.interface.wants_to_quit {
            event_loop.exit();
        }
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let Some((file, looks)) = self.opening.take() else { return };
        match Viewer::open(event_loop, &self.options, file, looks, &self.wake) {
            Ok(viewer) => (self.gpu, self.viewer) = (Some(viewer.session.gpu.clone()), Some(viewer)),
            Err(error) => {
                self.outcome = Err(error);
                event_loop.exit();
            }
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, (): ()) {
        self.viewer.iter_mut().for_each(Viewer::touch);
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        self.with_viewer(event_loop, |viewer| viewer.handle(event));
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        self.with_viewer(event_loop, |viewer| {
            viewer.tick().map(|until| event_loop.set_control_flow(ControlFlow::WaitUntil(until)))
        });
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The swapchain and the clipboard need the desktop's connection to close.
        self.viewer = None;
    }
}

struct Viewer {
    session: Session,
    interface: Interface,
    input: Input,
    egui: egui_winit::State,
    canvas: Canvas,
    shapes: Vec<ClippedShape>,
    drawing: Drawing,
    title: String,
    /// When to lay out again.
    layout_due: Option<Instant>,
    files_due: Instant,
    /// The desktop has yet to ask for `drawing`. Waiting for that paces animation, and rests a hidden window.
    is_drawing_owed: bool,
    is_occluded: bool,
    swapchain: Swapchain,
    window: Arc<Window>,
}

impl Viewer {
    fn open(
        event_loop: &ActiveEventLoop,
        options: &Options,
        file: ModelFile,
        looks: Looks,
        wake: &Waker,
    ) -> Result<Self> {
        let size = LogicalSize::<u32>::from(options.size.map(|side| side.min(desktop::LARGEST_SIDE)));
        let (window, swapchain) = desktop::open_window(event_loop, size, &options.device, Some(PresentMode::Fifo))?;
        let (context, scale) = (egui::Context::default(), Some(window.scale_factor() as f32));
        ui::install_theme(&context);
        Ok(Self {
            session: Session::new(options, file, looks, swapchain.gpu(), wake)?,
            interface: Interface::default(),
            input: Input::default(),
            egui: egui_winit::State::new(context, ViewportId::ROOT, &window, scale, None, Some(GLYPH_ATLAS_SIDE)),
            canvas: Canvas::default(),
            shapes: Vec::new(),
            drawing: Drawing::default(),
            title: String::new(),
            layout_due: Some(Instant::now()),
            files_due: Instant::now(),
            is_drawing_owed: false,
            is_occluded: false,
            swapchain,
            window,
        })
    }

    fn touch(&mut self) {
        self.layout_due = Some(Instant::now());
    }

    fn handle(&mut self, event: WindowEvent) -> Result<()> {
        match &event {
            WindowEvent::RedrawRequested => return self.redraw(),
            WindowEvent::CloseRequested | WindowEvent::Destroyed => self.interface.wants_to_quit = true,
            WindowEvent::DroppedFile(path) => self.session.open(path.clone()),
            WindowEvent::Resized(_) => self.window.request_redraw(),
            WindowEvent::Occluded(is_occluded) => {
                self.is_occluded = *is_occluded;
                self.window.request_redraw();
            }
            _ => {}
        }
        if self.egui.on_window_event(&self.window, &event).repaint {
            self.touch();
        }
        Ok(())
    }

    /// Does what is due, and says when something next will be.
    fn tick(&mut self) -> Result<Instant> {
        if Instant::now() >= self.files_due {
            self.files_due = Instant::now() + POLL_INTERVAL;
            if self.session.check_files() {
                self.touch();
            }
        }
        if self.visible_size().is_none() {
            return Ok(self.files_due);
        }
        let was_due = self.is_layout_due();
        if self.is_drawing_owed || (was_due && self.lay_out()?) {
            self.is_drawing_owed = true;
            self.window.request_redraw();
            return Ok(self.files_due);
        }
        if was_due {
            self.refresh();
        }
        Ok(self.layout_due.map_or(self.files_due, |due| due.min(self.files_due)))
    }

    fn visible_size(&self) -> Option<[u32; 2]> {
        let size: [u32; 2] = self.window.inner_size().into();
        (!self.is_occluded && !size.contains(&0) && self.window.is_minimized() != Some(true)).then_some(size)
    }

    fn redraw(&mut self) -> Result<()> {
        let Some(size) = self.visible_size() else { return Ok(()) };
        if self.is_layout_due() {
            self.lay_out()?;
        }
        let is_shown = self.swapchain.present(size, |frame, target| {
            self.window.pre_present_notify();
            self.canvas.draw(frame, &self.drawing, target)
        })?;
        self.is_drawing_owed = !is_shown;
        // Only now, or what was just shown would have queued behind the next picture.
        self.refresh();
        Ok(())
    }

    fn refresh(&mut self) {
        let pixels = self.interface.picture_area.size() * self.drawing.pixels_per_point;
        let largest = self.session.gpu.adapter.largest_picture();
        self.session.refresh([pixels.x, pixels.y].map(|side| (side.round() as u32).clamp(1, largest)));
        self.session.copied.take().into_iter().for_each(|text| self.egui.set_clipboard_text(text));
    }

    fn is_layout_due(&self) -> bool {
        self.layout_due.is_some_and(|due| due <= Instant::now())
    }

    /// True if the window now looks different.
    fn lay_out(&mut self) -> Result<bool> {
        self.session.receive()?;
        let mut input = self.egui.take_egui_input(&self.window);
        let events = std::mem::take(&mut input.events);
        // A slow frame gathers many events. Each click or key takes effect before the next, as the user expects.
        let is_decisive =
            |event: &Event| matches!(event, Event::PointerButton { .. } | Event::Key { pressed: true, .. });
        let mut batches = events.split_inclusive(is_decisive);
        let mut shapes = self.settle(&input, batches.next().unwrap_or_default());
        batches.for_each(|batch| shapes = self.settle(&input, batch));
        self.update_title();

        let (context, old) = (self.egui.egui_ctx(), &self.drawing);
        let pixels_per_point = context.pixels_per_point();
        let pictures = self.session.picture.as_ref().map_or(Vec::new(), |picture| picture.textures.clone());
        let is_same = (&shapes, pixels_per_point) == (&self.shapes, old.pixels_per_point)
            && pictures.iter().map(Arc::as_ptr).eq(old.pictures.iter().map(Arc::as_ptr));
        if !is_same {
            self.shapes.clone_from(&shapes);
            self.drawing =
                Drawing { primitives: context.tessellate(shapes, pixels_per_point), pixels_per_point, pictures };
        }
        Ok(!is_same)
    }

    /// Gives egui the events, and the further passes that it asks for to measure and focus what they opened.
    fn settle(&mut self, input: &RawInput, events: &[Event]) -> Vec<ClippedShape> {
        const MOST_PASSES: usize = 4;
        let (context, mut events, mut shapes) = (self.egui.egui_ctx().clone(), events.to_vec(), Vec::new());
        for _ in 0..MOST_PASSES {
            let output = context.run_ui(RawInput { events: std::mem::take(&mut events), ..input.clone() }, |ui| {
                self.input.handle(ui.ctx(), &mut self.session, &mut self.interface);
                self.interface.show(ui, &mut self.session);
            });
            shapes = output.shapes;
            self.canvas.update(output.textures_delta);
            self.egui.handle_platform_output(&self.window, output.platform_output);
            let delay = output.viewport_output.get(&ViewportId::ROOT).map(|viewport| viewport.repaint_delay);
            self.layout_due = delay.and_then(|delay| Instant::now().checked_add(delay));
            if delay != Some(Duration::ZERO) {
                break;
            }
        }
        shapes
    }

    fn update_title(&mut self) {
        let Some(scene) = &self.session.scene else { return };
        let title =
            names::printable(&format!("{} - {} - Acetate", scene.asset().name, self.session.looks.current().name()));
        if title != self.title {
            self.window.set_title(&title);
            self.title = title;
        }
    }
}
