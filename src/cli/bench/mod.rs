//! `acetate bench`.

mod measure;
mod motion;
mod plan;

use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::options::{self, CameraOptions, DeviceOptions, LightOptions, ModelOptions, PoseOptions};
use super::terminal;
use super::words::Words;
use crate::profile::{Case, Conditions, Device, Report, Subject};
use crate::{Error, Result, View, export, names};
use measure::Stopwatch;
use motion::Motion;
use plan::{CaseOptions, Planned};

/// Time each pass on the GPU, for a suite of built-in scenes or a model
#[derive(Args)]
pub(super) struct Bench {
    /// The frames to measure in each case [default: what fits 0.5 s, from 5 to 500]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    frames: Option<u32>,
    /// The frames to draw before measuring; the first uploads the model and builds the pipelines
    #[arg(long, value_name = "N", default_value_t = 2)]
    warmup: u32,
    /// Hold the model and the light still
    #[arg(long)]
    still: bool,
    /// Show each frame in a window, and count that in its time
    #[cfg(feature = "viewer")]
    #[arg(long)]
    window: bool,
    /// How the window presents; implies --window [default: immediate, else mailbox, else fifo]
    #[cfg(feature = "viewer")]
    #[arg(long, value_name = "MODE")]
    present_mode: Option<crate::gpu::PresentMode>,
    #[command(flatten)]
    outputs: Outputs,
    #[command(flatten)]
    cases: CaseOptions,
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

#[derive(Args)]
#[command(next_help_heading = "Reports")]
struct Outputs {
    /// Write everything as JSON, which `acetate compare` reads. For any report, - is standard output
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Write a row for each case and pass
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write every frame as a Chrome trace, for Perfetto
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Write one offline page with thumbnails and charts
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

impl Bench {
    pub fn run(self) -> Result<()> {
        let plan = self.cases.plan()?;
        self.view(1, 1).check()?;
        self.outputs.check(&plan[0].model)?;
        let mut stopwatch = self.stopwatch(&plan[0].subject)?;
        let results = self.measure(&plan, &mut stopwatch)?;
        let conditions = self.conditions(stopwatch.present_mode());
        self.outputs.write(&Report::new(Device::of(&stopwatch.gpu.adapter), conditions, results))?;
        stopwatch.close()
    }

    #[cfg_attr(not(feature = "viewer"), expect(unused_variables))]
    fn stopwatch(&self, first: &Subject) -> Result<Stopwatch> {
        let offscreen = |gpu| Stopwatch {
            gpu,
            frames: self.frames,
            warmup: self.warmup,
            wants_thumbnails: self.outputs.html.is_some(),
            started: Instant::now(),
            #[cfg(feature = "viewer")]
            screen: None,
        };
        #[cfg(feature = "viewer")]
        if self.window || self.present_mode.is_some() {
            let device = crate::RendererOptions { device: self.device.device.clone(), validate: self.device.validate };
            let screen = crate::viewer::Screen::open([first.width, first.height], &device, self.present_mode)?;
            let gpu = screen.gpu().clone();
            return Ok(Stopwatch { screen: Some(screen), ..offscreen(gpu) });
        }
        Ok(offscreen(self.device.open()?.gpu().clone()))
    }

    fn view(&self, width: u32, height: u32) -> View {
        View { width, height, camera: self.camera.camera(), light: self.light.light() }
    }

    fn measure(&self, plan: &[Planned], stopwatch: &mut Stopwatch) -> Result<Vec<Case>> {
        let look = ProgressStyle::with_template("{bar:24} {pos}/{len} {wide_msg}").map_err(Error::output)?;
        let progress = ProgressBar::new(plan.len() as u64).with_style(look).with_finish(ProgressFinish::AndClear);
        let mut results = Vec::new();
        for cases in plan.chunk_by(|a, b| a.model == b.model) {
            let mut scene = progress.suspend(|| self.loading.load(&cases[0].model))?;
            self.pose.apply(&mut scene)?;
            progress.suspend(|| options::check_names(&cases[0].style, &scene, self.loading.strict))?;
            for Planned { subject, style, .. } in cases {
                progress.set_message(names::printable(&subject.label()));
                let view = self.view(subject.width, subject.height);
                let motion = Motion::new(&scene, subject.instances, style, &view, self.still)?;
                results.push(stopwatch.measure(subject.clone(), &motion)?);
                progress.inc(1);
            }
        }
        Ok(results)
    }

    fn conditions(&self, present_mode: Option<String>) -> Conditions {
        let mut words = Words::default();
        words
            .settings(&self.cases.settings)
            .camera(&self.camera)
            .light(&self.light)
            .pose(&self.pose)
            .model(&self.loading);
        Conditions {
            motion: motion::describe(self.still),
            options: words.0,
            present_mode,
            validation: self.device.validate,
            debug_build: cfg!(debug_assertions),
        }
    }
}

const STANDARD_OUTPUT: &str = "-";

type Writer = fn(&Report) -> Result<String>;

impl Outputs {
    fn wanted(&self) -> Vec<(&Path, Writer)> {
        let all: [(_, Writer); 4] = [
            (&self.json, Report::to_json),
            (&self.csv, |report| Ok(report.to_csv())),
            (&self.trace, |report| Ok(report.to_trace())),
            (&self.html, Report::to_html),
        ];
        all.into_iter().filter_map(|(path, writer)| Some((path.as_deref()?, writer))).collect()
    }

    /// Finds a slip in a path now, not after a minute of measuring.
    fn check(&self, model: &Path) -> Result<()> {
        let wanted = self.wanted();
        for (index, &(path, _)) in wanted.iter().enumerate() {
            if wanted[..index].iter().any(|earlier| earlier.0 == path) {
                return Err(Error::usage(format!(
                    "two reports would go to {}; give each its own file",
                    path.display()
                )));
            } else if model.canonicalize().is_ok_and(|model| path.canonicalize().is_ok_and(|path| path == model)) {
                return Err(Error::usage(format!("{} is the model; give the report another name", path.display())));
            } else if path != Path::new(STANDARD_OUTPUT) {
                export::Draft::new(path)?;
            }
        }
        Ok(())
    }

    /// One report that cannot be written does not cost the others.
    fn write(&self, report: &Report) -> Result<()> {
        let (wanted, is_stdout) = (self.wanted(), |path: &Path| path == Path::new(STANDARD_OUTPUT));
        let mut outcome = Ok(());
        if !wanted.iter().any(|(path, _)| is_stdout(path)) {
            outcome = terminal::print(tables(report));
        }
        for (path, writer) in wanted {
            outcome = outcome.and(writer(report).and_then(|text| match is_stdout(path) {
                true => terminal::print(text),
                false => export::write_file(path, text.as_bytes()),
            }));
        }
        outcome
    }
}

fn tables(report: &Report) -> String {
    let mut parts = vec![terminal::table(report.overview()), terminal::figures(report.cases(), 2..9)];
    if let [only] = &report.results[..] {
        parts.push(terminal::figures(only.details(), 1..7));
        parts.extend(only.counts().map(|counts| counts + "\n"));
    }
    let study = report.strip_study();
    if !study.is_empty() {
        parts.push("Strip shading, in median ms\n".to_owned() + &terminal::figures(study, 0..7));
    }
    parts.extend((!report.notes.is_empty()).then(|| report.notes.join("\n") + "\n"));
    parts.join("\n")
}
