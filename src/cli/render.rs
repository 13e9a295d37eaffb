//! `acetate render`.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use clap::Args;

use super::batch::{self, BatchFlags};
use super::flags::{CameraFlags, DeviceFlags, LightFlags, ModelFlags, PoseFlags, StyleFlags, parse};
use super::loading::BatchLoader;
use super::progress::Bar;
use super::wildcards;
use crate::export::{Dpi, Format, StillOptions};
use crate::gpu::host_memory;
use crate::studio::{ModelLoader, Template};
use crate::{Batch, BatchReport, Error, Motion, Progress, Renderer, Result, Style, Timings, View, terminal};

/// Render models to pictures, turntables and animations
#[derive(Args)]
#[command(after_help = "Examples:
  acetate render hero.glb -o hero.png
  acetate render hero.glb --turntable -o hero.gif
  acetate render hero.glb --animation Walk --fps 30 -o 'walk_{frame:4}.png'
  acetate render hero.glb --attach rightHand=sword.glb -o armed.png
  acetate render part.stl --style blueprint --view isometric --lines-only -o part.svg
  acetate render models --size 256 -o 'thumbnails/{model}.png'")]
pub(super) struct Render {
    /// Model files, scene files, folders of them, or builtin:NAME[:SEGMENTS] (sphere, cube, torus, knot, teapot, bricks)
    #[arg(value_name = "MODEL", required = true)]
    models: Vec<PathBuf>,
    /// A .png, .jpg, .webp, .svg, .gif, .apng, .mp4 or .webm, or - for a PNG on standard output.
    /// The name may hold {model}, {path}, and {frame} or {frame:DIGITS}
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The picture's size in pixels
    #[arg(long, value_name = "WxH", value_parser = parse::size, default_value = "1024x1024")]
    size: [u32; 2],
    /// Pixels an inch, for print; it is written into a PNG, JPEG, WebP or SVG
    #[arg(long, value_name = "N")]
    dpi: Option<u32>,
    /// Print each pass's GPU time, for the last picture
    #[arg(long)]
    timings: bool,
    #[command(flatten)]
    style: StyleFlags,
    #[command(flatten)]
    camera: CameraFlags,
    #[command(flatten)]
    light: LightFlags,
    #[command(flatten)]
    pose: PoseFlags,
    #[command(flatten)]
    motion: MotionFlags,
    #[command(flatten)]
    batch: BatchFlags,
    #[command(flatten)]
    loading: ModelFlags,
    #[command(flatten)]
    device: DeviceFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Motion (--animation plays if the output can move and there is no --time)")]
struct MotionFlags {
    /// Turn the model once round, in four seconds
    #[arg(long)]
    turntable: bool,
    /// Carry the light once round the model, in four seconds
    #[arg(long)]
    orbit_light: bool,
    /// Frames a second [default: 25]
    #[arg(long, value_name = "RATE", allow_negative_numbers = true)]
    fps: Option<f64>,
    /// The number of frames in all; with --fps it sets the length
    #[arg(long, value_name = "N")]
    frames: Option<u32>,
    /// End on the last pose and stop, instead of looping
    #[arg(long)]
    once: bool,
    /// Take away the clip's travel over the ground
    #[arg(long)]
    in_place: bool,
}

impl Render {
    pub fn run(mut self) -> Result<()> {
        self.models = wildcards::expand(&self.models)?;
        self.loading.expand_wildcards()?;
        let style = self.style.request().style()?;
        let [width, height] = self.size;
        let view = View { width, height, camera: self.camera.request().camera(), light: self.light.light() };

        let renderer =
            if self.output == Path::new("-") { Some(self.pipe(&style, &view)?) } else { self.write(style, view)? };
        let Some(renderer) = renderer else { return Ok(()) };

        if self.timings {
            terminal::print(timings_table(renderer.device_name(), renderer.timings()))?;
        }
        renderer.close()
    }

    /// `has_clip` says whether one was chosen, by a flag or by a scene file.
    fn motion(&self, has_clip: bool, output_moves: bool) -> Motion {
        let MotionFlags { turntable, orbit_light, fps, frames, once, in_place } = self.motion;
        let turns = turntable || orbit_light;
        let is_paced = fps.is_some() || frames.is_some() || once;

        let play = if self.pose.request().time.is_some() {
            false
        } else if has_clip {
            output_moves || turns || is_paced
        } else {
            // There is nothing else to pace, so the first clip is meant.
            is_paced && !turns
        };
        Motion { play, turntable, orbit_light, frames, fps, once, in_place }
    }

    fn names_a_clip(&self) -> bool {
        self.pose.request().animation.is_some()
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
        let pose = self.pose.request();
        let model = self.loading.request().with_animation_files(&pose.animation);
        BatchLoader { model, pose: Some(pose), style, is_one_model: self.is_one_model(), bar: Bar::new() }
    }

    /// Returns the renderer, unless there was nothing to draw.
    fn write(&self, style: Style, view: View) -> Result<Option<Renderer>> {
        let template = Template::parse(&self.output)?;
        if !template.format.has_alpha() && style.settings.background.alpha() < 1.0 {
            terminal::say("note", format!("{} cannot be transparent, so white shows through", self.output.display()));
        }

        let output_moves = template.numbers_frames() || template.format.is_animation();
        let mut batch = Batch::new(&self.models, &self.output);
        batch.style = style;
        batch.view = view;
        batch.motion = self.motion(self.names_a_clip(), output_moves);
        batch.motion_of_animated = Some(self.motion(true, output_moves));
        batch.dpi = self.dpi;
        batch.skip_existing = self.batch.skip_existing;
        batch.shard = self.batch.shard.unwrap_or_default();

        let mut renderer = None;
        let report = self.run_batch(&batch, &mut renderer)?;
        batch::conclude(report, &self.models, self.loading.request().loading.strict)?;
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

    fn pipe(&self, style: &Style, view: &View) -> Result<Renderer> {
        let motion = self.motion(self.names_a_clip(), false);
        if let Some(cause) = self.obstacle_to_piping(&motion) {
            return Err(Error::usage(format!("`-o -` {cause}")));
        }
        view.check()?;
        let dpi = self.dpi.map(|dpi| Dpi::new(dpi, Format::Png)).transpose()?;

        // Starting a driver takes as long as reading a model, so the two overlap.
        let (scene, renderer) = rayon::join(|| self.loader(style).load(&self.models[0]), || self.open(true));
        let scene = scene?;
        let mut renderer = renderer?;

        renderer.render_still(&scene, style, view, &motion, |image, palette| {
            if image.is_blank(style.settings.background) {
                batch::say_blank(&self.models[0], self.loading.request().loading.strict)?;
            }
            terminal::print(image.encode_with(Format::Png, &StillOptions { palette, dpi })?)
        })?;
        Ok(renderer)
    }

    fn obstacle_to_piping(&self, motion: &Motion) -> Option<&'static str> {
        if !self.is_one_model() {
            Some("takes one model; write many to a name with {model} in it")
        } else if motion.moves() {
            Some("takes one still; write frames to a .gif, an .apng or a name with {frame} in it")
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
