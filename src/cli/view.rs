//! `acetate view`.

use std::path::PathBuf;

use clap::Args;

use super::device_flags::DeviceFlags;
use super::flags::{Flags, parse_size};
use super::wildcards;
use crate::request::{CameraRequest, LightRequest, ModelRequest, PoseRequest, StyleRequest};
use crate::{Result, viewer};

/// Show a model in a window, tune its style and export it. H lists the keys
#[derive(Args)]
pub(super) struct ViewCommand {
    /// A model file, a scene file, builtin:NAME or builtin:NAME:SEGMENTS
    #[arg(default_value = "builtin:teapot")]
    model: PathBuf,
    /// The window's size, before the desktop's scaling
    #[arg(long, value_name = "WxH", value_parser = parse_size, default_value = "1280x800")]
    size: [u32; 2],
    #[command(flatten)]
    style: Flags<StyleRequest>,
    #[command(flatten)]
    camera: Flags<CameraRequest>,
    #[command(flatten)]
    light: Flags<LightRequest>,
    #[command(flatten)]
    pose: Flags<PoseRequest>,
    #[command(flatten)]
    loading: Flags<ModelRequest>,
    #[command(flatten)]
    device: DeviceFlags,
}

impl ViewCommand {
    pub fn run(mut self) -> Result<()> {
        self.loading.clips = wildcards::expand(&self.loading.clips)?;
        let light = self.light.light();
        crate::View { camera: self.camera.camera(), light, ..Default::default() }.check()?;

        viewer::run(viewer::WindowOptions {
            path: self.model,
            size: self.size,
            model: self.loading.with_animation_files(&self.pose.animation),
            pose: self.pose.0,
            style: self.style.0,
            camera: self.camera.with_view_as_angles(),
            light,
            device: self.device.options(),
        })
    }
}
