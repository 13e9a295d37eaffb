//! `acetate bench`.

mod cycle;
mod measure;
mod plan;
mod reports;
mod window;

use std::time::Instant;

use clap::Args;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::flags::{CameraFlags, DeviceFlags, LightFlags, ModelFlags, PoseFlags};
use super::loading;
use crate::profile::{Case, Conditions, Device, Report, Subject};
use crate::request::Words;
use crate::{Error, Result, View, names};
use cycle::Cycle;
use measure::Stopwatch;
use plan::{CaseFlags, PlannedCase};
use reports::ReportFlags;
use window::WindowFlags;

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
    #[command(flatten)]
    window: WindowFlags,
    #[command(flatten)]
    reports: ReportFlags,
    #[command(flatten)]
    cases: CaseFlags,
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

impl Bench {
    pub fn run(self) -> Result<()> {
        let plan = self.cases.plan()?;
        let first = &plan[0];
        self.view(&first.subject).check()?;
        self.reports.check(&first.model)?;

        let mut stopwatch = self.stopwatch(&first.subject)?;
        let results = self.measure(&plan, &mut stopwatch)?;

        let conditions = self.conditions(stopwatch.present_mode());
        self.reports.write(&Report::new(Device::of(&stopwatch.gpu.adapter), conditions, results))?;
        stopwatch.close()
    }

    fn stopwatch(&self, first: &Subject) -> Result<Stopwatch> {
        let screen = self.window.open([first.width, first.height], &self.device.options())?;
        let gpu = match &screen {
            Some(screen) => screen.gpu().clone(),
            None => self.device.open()?.gpu().clone(),
        };
        Ok(Stopwatch {
            gpu,
            frames: self.frames,
            warmup: self.warmup,
            wants_thumbnails: self.reports.wants_thumbnails(),
            started: Instant::now(),
            screen,
        })
    }

    fn view(&self, subject: &Subject) -> View {
        let camera = self.camera.request().camera();
        View { width: subject.width, height: subject.height, camera, light: self.light.light() }
    }

    fn measure(&self, plan: &[PlannedCase], stopwatch: &mut Stopwatch) -> Result<Vec<Case>> {
        let bar_style = ProgressStyle::with_template("{bar:24} {pos}/{len} {wide_msg}").map_err(Error::output)?;
        let bar = ProgressBar::new(plan.len() as u64).with_style(bar_style).with_finish(ProgressFinish::AndClear);
        let request = self.loading.request().with_animation_files(&self.pose.request().animation);

        let mut results = Vec::new();
        for cases in plan.chunk_by(|a, b| a.model == b.model) {
            let mut scene = bar.suspend(|| loading::load(&request, &cases[0].model))?;
            self.pose.request().apply(&mut scene)?;
            bar.suspend(|| loading::check_names(&request, &cases[0].style, &scene))?;

            for PlannedCase { subject, style, .. } in cases {
                bar.set_message(names::printable(&subject.label()));
                let cycle = Cycle::new(&scene, subject.instances, style, &self.view(subject), self.still)?;
                results.push(stopwatch.measure(subject.clone(), &cycle)?);
                bar.inc(1);
            }
        }
        Ok(results)
    }

    fn conditions(&self, present_mode: Option<String>) -> Conditions {
        let mut words = Words::default();
        words
            .settings(&self.cases.settings.request())
            .camera(&self.camera.request())
            .light(self.light.light())
            .pose(&self.pose.request())
            .model(&self.loading.request());
        Conditions {
            motion: cycle::describe(self.still),
            options: words.0,
            present_mode,
            validation: self.device.options().validate,
            debug_build: cfg!(debug_assertions),
        }
    }
}
