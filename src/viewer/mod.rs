//! The window.
//!
//! A [`session::Session`] holds what the user has chosen, and [`input`] and [`ui`] change it. A [`worker::Worker`]
//! draws it on another thread, so that a heavy model never stalls the controls. [`app`] ties them to the desktop.

mod app;
mod camera;
mod canvas;
mod command;
mod desktop;
mod input;
mod looks;
mod model;
mod playback;
mod screen;
mod session;
mod ui;
mod watch;
mod worker;

use std::path::PathBuf;
use std::sync::Arc;

pub(crate) use app::run;
pub(crate) use screen::Screen;

use crate::cli::options::{CameraOptions, DeviceOptions, LightOptions, ModelOptions, PoseOptions, StyleOptions};

/// How the window starts.
pub(crate) struct Options {
    pub model: PathBuf,
    pub size: [u32; 2],
    pub style: StyleOptions,
    pub camera: CameraOptions,
    pub light: LightOptions,
    pub pose: PoseOptions,
    pub loading: ModelOptions,
    pub device: DeviceOptions,
}

/// Tells the window, from any thread, that there is news.
type Waker = Arc<dyn Fn() + Send + Sync>;
