//! The event loop.

use std::sync::Arc;

use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::window::WindowId;

use super::desktop;
use super::options::WindowOptions;
use super::source::SceneSource;
use super::styles::StyleList;
use super::waker::Waker;
use super::window::MainWindow;
use crate::gpu::Gpu;
use crate::{Error, Result};

/// Shows the window until the user closes it.
pub(crate) fn run(options: WindowOptions) -> Result<()> {
    let styles = StyleList::new(&options.style)?;
    let event_loop = desktop::connect("`acetate render MODEL -o OUT.png` draws a picture without one")?;

    let proxy = event_loop.create_proxy();
    let waker = Waker::new(move || {
        // It fails only once the loop has ended.
        let _ = proxy.send_event(());
    });
    // The scene loads while the device opens.
    let source = SceneSource::open(options.path.clone(), options.model.clone(), &waker);

    let mut app = App { options, waker, prepared: Some((source, styles)), window: None, gpu: None, outcome: Ok(()) };
    let ran = event_loop.run_app(&mut app);
    app.outcome?;
    ran.map_err(|error| Error::device(format!("the connection to the desktop was lost: {error}")))?;

    match app.gpu {
        Some(gpu) => gpu.close(),
        None => Ok(()),
    }
}

struct App {
    options: WindowOptions,
    waker: Waker,
    /// What waits for the desktop to allow a window.
    prepared: Option<(SceneSource, StyleList)>,
    window: Option<MainWindow>,
    /// The device outlives the window, so that it can be checked for leaks.
    gpu: Option<Arc<Gpu>>,
    outcome: Result<()>,
}

impl App {
    /// An error ends the loop.
    fn with_window(&mut self, event_loop: &ActiveEventLoop, act: impl FnOnce(&mut MainWindow) -> Result<()>) {
        let Some(window) = &mut self.window else { return };
        if event_loop.exiting() {
            return;
        }

        self.outcome = act(window);
        if self.outcome.is_err() || window.wants_to_quit() {
            event_loop.exit();
        }
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let Some((source, styles)) = self.prepared.take() else { return };
        match MainWindow::open(event_loop, &self.options, source, styles, &self.waker) {
            Ok(window) => {
                self.gpu = Some(window.gpu().clone());
                self.window = Some(window);
            }
            Err(error) => {
                self.outcome = Err(error);
                event_loop.exit();
            }
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, (): ()) {
        if let Some(window) = &mut self.window {
            window.request_layout();
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        self.with_window(event_loop, |window| window.handle(&event));
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        self.with_window(event_loop, |window| {
            let next_due = window.tick()?;
            event_loop.set_control_flow(ControlFlow::WaitUntil(next_due));
            Ok(())
        });
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The swapchain and the clipboard need the desktop's connection to close.
        self.window = None;
    }
}
