//! `acetate view`.

use std::path::PathBuf;

use clap::Args;

use super::options::{self, CameraOptions, DeviceOptions, LightOptions, ModelOptions, PoseOptions, StyleOptions};
use crate::{Result, viewer};

/// Show a model in a window, and tune its style. H lists the keys
#[derive(Args)]
pub(super) struct View {
    /// A model file, builtin:NAME or builtin:NAME:SEGMENTS
    #[arg(default_value = "builtin:teapot")]
    model: PathBuf,
    /// The window's size, before the desktop's scaling
    #[arg(long, value_name = "WxH", value_parser = options::size, default_value = "1280x800")]
    size: [u32; 2],
    #[command(flatten)]
    style: StyleOptions,
    #[command(flatten)]
    camera: CameraOptions,
    #[command(flatten)]
    light: LightOptions,
    #[command(flatten)]
    pose: PoseOptions,
    #[command(flatten)]
    loading: ModelOptions,
    #[command(flatten)]
    device: DeviceOptions,
}

impl View {
    pub fn run(self) -> Result<()> {
        let Self { model, size, style, camera, light, pose, loading, device } = self;
        crate::View { camera: camera.camera(), light: light.light(), ..Default::default() }.check()?;
        viewer::run(viewer::Options { model, size, style, camera, light, pose, loading, device })
    }
}
