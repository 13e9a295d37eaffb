//! `acetate render`.

use std::path::PathBuf;

use clap::Args;

use super::options::{self, CameraOptions, DeviceOptions, LightOptions, ModelOptions, PoseOptions, StyleOptions};
use super::terminal;
use crate::{Result, Timings, View};

/// Render a model to a picture
#[derive(Args)]
pub(super) struct Render {
    /// A model file, or builtin:NAME[:SEGMENTS] (sphere, cube, torus, knot, teapot, bricks)
    model: PathBuf,
    /// The picture to write
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The picture's size in pixels
    #[arg(long, value_name = "WxH", value_parser = options::size, default_value = "1024x1024")]
    size: [u32; 2],
    /// Print each pass's GPU time
    #[arg(long)]
    timings: bool,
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

impl Render {
    pub fn run(self) -> Result<()> {
        let style = self.style.style()?;
        let view =
            View { width: self.size[0], height: self.size[1], camera: self.camera.camera(), light: self.light.light() };
        view.check()?;
        // Starting a driver takes as long as reading a model, so the two overlap.
        let (scene, renderer) = rayon::join(|| self.loading.load(&self.model), || self.device.open());
        let (mut scene, mut renderer) = (scene?, renderer?);
        self.pose.apply(&mut scene)?;
        options::warn_of_unused_overrides(&style, &scene);
        renderer.render(&scene, &style, &view)?.save(&self.output)?;
        if self.timings {
            terminal::print(timings_table(renderer.device_name(), renderer.timings()))?;
        }
        renderer.close()
    }
}

fn timings_table(device: &str, timings: &Timings) -> String {
    if timings.passes.is_empty() {
        return format!("{device} has no timestamps, so passes cannot be timed\n");
    }
    let total = ("total", timings.passes.iter().map(|pass| pass.gpu_ms).sum());
    let rows = timings.passes.iter().map(|pass| (pass.name, pass.gpu_ms)).chain([total]);
    format!("GPU time on {device}\n")
        + &terminal::table(rows.map(|(name, ms)| vec![name.to_owned(), format!("{ms:9.3} ms")]))
}
