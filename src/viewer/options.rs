//! How the window starts.

use std::path::PathBuf;

use crate::request::{CameraRequest, ModelRequest, PoseRequest, StyleRequest};
use crate::{Light, RendererOptions};

#[derive(Default)]
pub(crate) struct WindowOptions {
    /// A model or a scene file.
    pub path: PathBuf,
    /// The size of the whole window, before the desktop's scaling.
    pub size: [u32; 2],
    pub model: ModelRequest,
    pub pose: PoseRequest,
    pub style: StyleRequest,
    pub camera: CameraRequest,
    pub light: Light,
    pub device: RendererOptions,
}
