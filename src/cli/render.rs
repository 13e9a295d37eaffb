//! `acetate render`.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use clap::Args;

use super::batch::{self, BatchFlags};
use super::device_flags::DeviceFlags;
use super::flags::Flags;
use super::loading::BatchLoader;
use super::progress::Bar;
use super::wildcards;
use crate::export::{Dpi, Format, StillOptions};
use crate::gpu::host_memory;
use crate::request::RenderRequest;
use crate::studio::ModelLoader;
use crate::{Batch, BatchReport, Error, Motion, Progress, Renderer, Result, Style, Timings, terminal};

/// Render models to pictures, turntables and animations
#[derive(Args)]
#[command(after_help = "Examples:
  acetate render hero.glb -o hero.png
  acetate render hero.glb --turntable -o hero.gif
  acetate render hero.glb --animation Walk --fps 30 -o 'walk_{frame:4}.png'
  acetate render hero.glb --attach rightHand=sword.glb -o armed.png
  acetate render part.stl --style blueprint --view isometric --lines-only -o part.svg
  acetate render room.scene.toml --layer 'hero=Knight' -o panel.psd
  acetate render hero.glb --pass lines --pass depth -o 'hero_{pass}.png'
  acetate render models --size 256 -o 'thumbnails/{model}.png'")]
pub(super) struct Render {
    /// Model files, scene files, folders of them, or builtin:NAME[:SEGMENTS] (sphere, cube, torus, knot, teapot, bricks)
    #[arg(value_name = "MODEL", required = true)]
    models: Vec<PathBuf>,
    /// A .png, .jpg, .webp, .svg, .psd, .ora, .exr, .gif, .apng, .mp4 or .webm, or - for a PNG on standard output.
    /// The name may hold {model}, {path}, {pass}, and {frame} or {frame:DIGITS}
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Print each pass's GPU time, for the last picture
    #[arg(long)]
    timings: bool,
    #[command(flatten)]
    request: Flags<RenderRequest>,
    #[command(flatten)]
    batch: BatchFlags,
    #[command(flatten)]
    device: DeviceFlags,
}

impl Render {
    pub fn run(mut self) -> Result<()> {
        self.models = wildcards::expand(&self.models)?;
        self.request.model.clips = wildcards::expand(&self.request.model.clips)?;
        let style = self.request.style.style()?;

        let renderer = if self.output == Path::new("-") { Some(self.pipe(&style)?) } else { self.write(style)? };
        let Some(renderer) = renderer else { return Ok(()) };

        if self.timings {
            terminal::print(timings_table(renderer.device_name(), renderer.timings()))?;
        }
        renderer.close()
    }

    fn is_one_model(&self) -> bool {
        batch::is_one_model(&self.models)
    }

    fn open(&self, is_one_picture: bool) -> Result<Renderer> {
        if is_one_picture {
            host_memory::keep_no_large_blocks();
        }
        let mut renderer = self.device.open()?;
        if is_one_picture {
            renderer.expect_one_picture();
        }
        Ok(renderer)
    }

    fn loader<'a>(&self, style: &'a Style) -> BatchLoader<'a> {
        let pose = self.request.pose.clone();
        let model = self.request.model.with_animation_files(&pose.animation);
        BatchLoader { model, pose: Some(pose), style, is_one_model: self.is_one_model(), bar: Bar::new() }
    }

    /// Returns the renderer, unless there was nothing to draw.
    fn write(&self, style: Style) -> Result<Option<Renderer>> {
        let mut batch = self.request.batch(&self.models, &self.output, style)?;
        if !Format::of(&self.output)?.has_alpha() && batch.style.settings.background.alpha() < 1.0 {
            terminal::say("note", format!("{} cannot be transparent, so white shows through", self.output.display()));
        }
        batch.skip_existing = self.batch.skip_existing;
        batch.shard = self.batch.shard.unwrap_or_default();

        let mut renderer = None;
        let report = self.run_batch(&batch, &mut renderer)?;
        batch::conclude(report, &self.models, self.request.model.loading.strict)?;
        Ok(renderer)
    }

    /// Opens a renderer into `slot`, if there is anything to draw.
    fn run_batch(&self, batch: &Batch, slot: &mut Option<Renderer>) -> Result<BatchReport> {
        let loader = self.loader(&batch.style);
        let is_one_picture = self.is_one_model() && !batch.may_move();

        let open = move || self.open(is_one_picture).map(move |renderer| slot.insert(renderer));
        let show = |progress: Progress| batch::show_progress(&loader.bar, progress, &self.models);
        batch.run_opening(open, &loader, show)
    }

    fn pipe(&self, style: &Style) -> Result<Renderer> {
        let view = &self.request.view();
        let motion = self.request.motion(self.request.pose.animation.is_some(), false);
        if let Some(cause) = self.obstacle_to_piping(&motion) {
            return Err(Error::usage(format!("`-o -` {cause}")));
        }
        view.check()?;
        let dpi = Dpi::for_format(self.request.output.dpi, Format::Png)?;

        // Starting a driver takes as long as reading a model, so the two overlap.
        let (scene, renderer) = rayon::join(|| self.loader(style).load(&self.models[0]), || self.open(true));
        let scene = scene?;
        let mut renderer = renderer?;

        renderer.render_still(&scene, style, view, &motion, |image, palette| {
            if image.is_blank(style.settings.background) {
                batch::say_blank(&self.models[0], self.request.model.loading.strict)?;
            }
            terminal::print(image.encode_with(Format::Png, &StillOptions { palette, dpi, ..StillOptions::default() })?)
        })?;
        Ok(renderer)
    }

    fn obstacle_to_piping(&self, motion: &Motion) -> Option<&'static str> {
        if !self.is_one_model() {
            Some("takes one model; write many to a name with {model} in it")
        } else if motion.moves() {
            Some("takes one still; write frames to a .gif, an .apng or a name with {frame} in it")
        } else if !self.request.parts.passes.is_empty() || !self.request.parts.layers.is_empty() {
            Some("takes the flat picture; write passes and layers to files")
        } else if self.batch.skip_existing || self.batch.shard.is_some() {
            Some("has no files to skip or to split into shards")
        } else if self.timings {
            Some("takes standard output, which --timings needs; write the picture to a file")
        } else if std::io::stdout().is_terminal() {
            Some("would write a PNG to this terminal; pipe it or redirect it")
        } else {
            None
        }
    }
}

fn timings_table(device: &str, timings: &Timings) -> String {
    if timings.passes.is_empty() {
        return format!("{device} has no timestamps, so passes cannot be timed\n");
    }

    let row = |name: &str, ms: f64| vec![name.to_owned(), format!("{ms:9.3} ms")];
    let mut rows: Vec<_> = timings.passes.iter().map(|pass| row(pass.name, pass.gpu_ms)).collect();
    rows.push(row("total", timings.passes.iter().map(|pass| pass.gpu_ms).sum()));
    format!("GPU time on {device}\n{}", terminal::table(rows))
}
