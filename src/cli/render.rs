//! `acetate render`.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use clap::Args;

use super::options::{self, CameraOptions, DeviceOptions, LightOptions, ModelOptions, PoseOptions, StyleOptions};
use super::progress::Bar;
use super::terminal;
use crate::export::Format;
use crate::studio::Template;
use crate::{Batch, Error, Motion, Progress, Renderer, Result, Scene, Shard, Style, Timings, View};

/// Render models to pictures, turntables and animations
#[derive(Args)]
#[command(after_help = "Examples:
  acetate render hero.glb -o hero.png
  acetate render hero.glb --turntable -o hero.gif
  acetate render hero.glb --animation Walk --fps 30 -o 'walk_{frame:4}.png'
  acetate render models --size 256 -o 'thumbnails/{model}.png'")]
pub(super) struct Render {
    /// Model files, folders of them, or builtin:NAME[:SEGMENTS] (sphere, cube, torus, knot, teapot, bricks)
    #[arg(value_name = "MODEL", required = true)]
    models: Vec<PathBuf>,
    /// A .png, .jpg, .webp, .gif, .apng, .mp4 or .webm, or - for a PNG on standard output.
    /// The name may hold {model}, {path}, and {frame} or {frame:DIGITS}
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The picture's size in pixels
    #[arg(long, value_name = "WxH", value_parser = options::size, default_value = "1024x1024")]
    size: [u32; 2],
    /// Print each pass's GPU time, for the last picture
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
    motion: MotionOptions,
    #[command(flatten)]
    farm: FarmOptions,
    #[command(flatten)]
    loading: ModelOptions,
    #[command(flatten)]
    device: DeviceOptions,
}

#[derive(Args)]
#[command(next_help_heading = "Motion (--animation plays if the output can move and there is no --time)")]
struct MotionOptions {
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

#[derive(Args)]
#[command(next_help_heading = "Batches")]
struct FarmOptions {
    /// Leave out the files that are there already, to resume a run
    #[arg(long)]
    skip_existing: bool,
    /// Do only the Kth of N parts of the models or frames, counting from 1
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
}

impl Render {
    pub fn run(self) -> Result<()> {
        let style = self.style.style()?;
        let view =
            View { width: self.size[0], height: self.size[1], camera: self.camera.camera(), light: self.light.light() };
        let renderer =
            if self.output == Path::new("-") { Some(self.pipe(&style, &view)?) } else { self.write(style, view)? };
        let Some(renderer) = renderer else { return Ok(()) };
        if self.timings {
            terminal::print(timings_table(renderer.device_name(), renderer.timings()))?;
        }
        renderer.close()
    }

    fn motion(&self, output_moves: bool) -> Motion {
        let MotionOptions { turntable, orbit_light, fps, frames, once, in_place } = self.motion;
        let (turns, is_paced) = (turntable || orbit_light, fps.is_some() || frames.is_some() || once);
        let play = if self.pose.animation.is_some() { output_moves || turns || is_paced } else { is_paced && !turns };
        Motion { play: play && self.pose.time.is_none(), turntable, orbit_light, frames, fps, once, in_place }
    }

    fn is_one_model(&self) -> bool {
        matches!(&self.models[..], [model] if !model.is_dir())
    }

    fn open(&self, is_one_picture: bool) -> Result<Renderer> {
        let mut renderer = self.device.open()?;
        if is_one_picture {
            renderer.expect_one_picture();
        }
        Ok(renderer)
    }

    fn load(&self, path: &Path, style: &Style, bar: &Bar) -> Result<Scene> {
        let mut scene = self.loading.load_quietly(path)?;
        if !scene.warnings().is_empty() {
            bar.aside(|| options::print_warnings(path, &scene));
        }
        self.pose.apply(&mut scene)?;
        scene.forget_other_clips();
        // Among many models, most will lack a material that one of them has.
        if self.is_one_model() {
            options::check_names(style, &scene, self.loading.strict)?;
        }
        Ok(scene)
    }

    /// Returns the renderer, unless there was nothing to draw.
    fn write(&self, style: Style, view: View) -> Result<Option<Renderer>> {
        let template = Template::parse(&self.output)?;
        if !template.format.has_alpha() && style.settings.background.alpha() < 1.0 {
            terminal::say("note", format!("{} cannot be transparent, so white shows through", self.output.display()));
        }
        let batch = Batch {
            style,
            view,
            motion: self.motion(template.numbers_frames() || template.format.is_animation()),
            skip_existing: self.farm.skip_existing,
            shard: self.farm.shard.unwrap_or_default(),
            ..Batch::new(&self.models, &self.output)
        };
        let (bar, is_one_model, mut renderer) = (Bar::new(), self.is_one_model(), None);
        let show = |progress: Progress| {
            if let Some(error) = progress.failure.filter(|_| !is_one_model) {
                bar.aside(|| terminal::say("error", error));
            }
            bar.show(progress);
        };
        let opened = &mut renderer;
        let is_one_picture = is_one_model && !batch.motion.moves();
        let open = move || self.open(is_one_picture).map(move |renderer| opened.insert(renderer));
        let mut report = batch.run_opening(open, |path| self.load(path, &batch.style, &bar), show)?;
        let failed = report.failures.len();
        match report.failures.pop() {
            None => Ok(renderer),
            Some((_, error)) if is_one_model => Err(error),
            Some(_) => Err(Error::input(format!("{failed} of {} models failed", report.models))),
        }
    }

    fn pipe(&self, style: &Style, view: &View) -> Result<Renderer> {
        let motion = self.motion(false);
        let refusals = [
            (!self.is_one_model(), "takes one model; write many to a name with {model} in it"),
            (motion.moves(), "takes one still; write frames to a .gif, an .apng or a name with {frame} in it"),
            (self.farm.skip_existing || self.farm.shard.is_some(), "has no files to skip or to split into shards"),
            (self.timings, "takes standard output, which --timings needs; write the picture to a file"),
            (std::io::stdout().is_terminal(), "would write a PNG to this terminal; pipe it or redirect it"),
        ];
        if let Some((_, cause)) = refusals.iter().find(|refusal| refusal.0) {
            return Err(Error::usage(format!("`-o -` {cause}")));
        }
        view.check()?;
        // Starting a driver takes as long as reading a model, so the two overlap.
        let (scene, renderer) = rayon::join(|| self.load(&self.models[0], style, &Bar::new()), || self.open(true));
        let (scene, mut renderer) = (scene?, renderer?);
        renderer.render_frames(&scene, style, view, &motion, |image, _| terminal::print(image.encode(Format::Png)?))?;
        Ok(renderer)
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
