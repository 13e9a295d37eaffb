//! `acetate view`.

use std::path::PathBuf;

use clap::Args;

use super::flags::{CameraFlags, DeviceFlags, LightFlags, ModelFlags, PoseFlags, StyleFlags, parse};
use crate::{Result, viewer};

/// Show a model in a window, tune its style and export it. H lists the keys
#[derive(Args)]
pub(super) struct View {
    /// A model file, a scene file, builtin:NAME or builtin:NAME:SEGMENTS
    #[arg(default_value = "builtin:teapot")]
    model: PathBuf,
    /// The window's size, before the desktop's scaling
    #[arg(long, value_name = "WxH", value_parser = parse::size, default_value = "1280x800")]
    size: [u32; 2],
    #[command(flatten)]
    style: StyleFlags,
    #[command(flatten)]
    camera: CameraFlags,
    #[command(flatten)]
    light: LightFlags,
    #[command(flatten)]
    pose: PoseFlags,
    #[command(flatten)]
    loading: ModelFlags,
    #[command(flatten)]
    device: DeviceFlags,
}

impl View {
    pub fn run(mut self) -> Result<()> {
        self.loading.expand_wildcards()?;
        let camera = self.camera.request();
        let light = self.light.light();
        crate::View { camera: camera.camera(), light, ..Default::default() }.check()?;

        viewer::run(viewer::Options {
            path: self.model,
            size: self.size,
            model: self.loading.request().with_animation_files(&self.pose.request().animation),
            pose: self.pose.request(),
            style: self.style.request(),
            camera,
            light,
            device: self.device.options(),
        })
    }
}
