//! The window.
//!
//! A `Session` holds what the user has opened and chosen, and `ui` shows and changes it. A `RenderThread` draws it on another
//! thread, so that a heavy model never stalls the controls, and an `Exporter` writes files on a third.
//! `window` and `app` tie them to the desktop.

mod action;
mod app;
mod camera;
mod canvas;
mod command;
mod desktop;
mod document;
mod export;
mod exporter;
mod framing;
mod history;
mod job;
mod light;
mod messages;
mod options;
mod orbit;
mod picture;
mod playback;
mod screen;
mod session;
mod source;
mod styles;
mod task_thread;
#[cfg(test)]
mod tests;
mod ui;
mod viewport;
mod waker;
mod watch;
mod window;
mod worker;

pub(crate) use app::run;
pub(crate) use options::WindowOptions;
pub(crate) use screen::Screen;
