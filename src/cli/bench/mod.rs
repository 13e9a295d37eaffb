//! `acetate bench`.

mod cycle;
mod measure;
mod plan;
mod reports;
mod window;

use std::time::Instant;

use clap::Args;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::device_flags::DeviceFlags;
use super::flags::Flags;
use super::loading;
use crate::gpu::{Adapter, Gpu};
use crate::options::Options;
use crate::profile::{Conditions, Device, Report, ShaderCost, Subject};
use crate::request::{CameraRequest, LightRequest, ModelRequest, PartsRequest, PoseRequest};
use crate::sources::Sources;
use crate::{Error, Pass, Result, View, names};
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
    /// Draw this pass beside the colour, as `render --pass` does; repeatable
    #[arg(long = "pass", value_name = "NAME")]
    passes: Vec<Pass>,
    /// Time nothing, and give each shader's instructions, registers, spills and occupancy as the driver compiles it
    #[arg(long, conflicts_with_all = ["frames", "warmup", "window", "present_mode", "csv", "trace"])]
    shader_stats: bool,
    #[command(flatten)]
    window: WindowFlags,
    #[command(flatten)]
    reports: ReportFlags,
    #[command(flatten)]
    cases: CaseFlags,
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

impl Bench {
    pub fn run(self) -> Result<()> {
        let plan = self.cases.plan(self.shader_stats)?;
        let first = &plan[0];
        self.view(&first.subject).check()?;
        self.reports.check(&first.model)?;
        for case in &plan {
            self.reports.check_against(&case.style.sources)?;
        }
        if self.shader_stats { self.report_shaders(&plan) } else { self.report_times(&plan) }
    }

    fn report_shaders(&self, plan: &[PlannedCase]) -> Result<()> {
        let gpu = Gpu::for_shader_statistics(&self.device.options().for_gpu())?;
        let mut costs = Vec::new();
        self.for_each_case(plan, &gpu.adapter, |subject, cycle| {
            for shader in measure::renderer_for(&gpu, subject).compiled_shaders(cycle.job(0.0))? {
                costs.push(ShaderCost::of(subject.clone(), shader));
            }
            Ok(())
        })?;

        self.reports.write(&Report::of_shaders(Device::of(&gpu.adapter), self.conditions(None), costs))?;
        gpu.close()
    }

    fn report_times(&self, plan: &[PlannedCase]) -> Result<()> {
        let mut stopwatch = self.stopwatch(&plan[0].subject)?;
        let adapter = stopwatch.gpu.adapter.clone();
        let mut results = Vec::new();
        self.for_each_case(plan, &adapter, |subject, cycle| {
            results.push(stopwatch.measure(subject.clone(), cycle)?);
            Ok(())
        })?;

        let conditions = self.conditions(stopwatch.present_mode());
        self.reports.write(&Report::new(Device::of(&adapter), conditions, results))?;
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
        let camera = self.camera.camera();
        View { width: subject.width, height: subject.height, camera, light: self.light.light() }
    }

    fn for_each_case(
        &self,
        plan: &[PlannedCase],
        adapter: &Adapter,
        mut visit: impl FnMut(&Subject, &Cycle) -> Result<()>,
    ) -> Result<()> {
        let bar_style = ProgressStyle::with_template("{bar:24} {pos}/{len} {wide_msg}").map_err(Error::output)?;
        let bar = ProgressBar::new(plan.len() as u64).with_style(bar_style).with_finish(ProgressFinish::AndClear);
        let request = self.loading.with_animation_files(&self.pose.animation);

        for cases in plan.chunk_by(|a, b| a.model == b.model) {
            let mut scene = bar.suspend(|| loading::load(&request, &cases[0].model))?;
            self.reports.check_against(&Sources(scene.sources()))?;
            self.pose.apply(&mut scene)?;
            bar.suspend(|| loading::check_names(&request, &cases[0].style, &scene))?;

            for PlannedCase { subject, style, .. } in cases {
                bar.set_message(names::printable(&subject.label()));
                check_samples(adapter, subject.samples)?;
                let mut cycle = Cycle::new(&scene, subject.instances, style, &self.view(subject), self.still)?;
                cycle.add_passes(&self.passes);
                visit(subject, &cycle)?;
                bar.inc(1);
            }
        }
        Ok(())
    }

    fn conditions(&self, present_mode: Option<String>) -> Conditions {
        let options = [
            self.cases.changes.arguments(),
            self.camera.with_view_as_angles().arguments(),
            self.light.arguments(),
            self.pose.arguments(),
            self.loading.arguments(),
            PartsRequest { passes: self.passes.clone(), layers: Vec::new() }.arguments(),
        ];
        Conditions {
            motion: cycle::describe(self.still),
            options: options.concat(),
            present_mode,
            validation: self.device.options().validate,
            debug_build: cfg!(debug_assertions),
        }
    }
}

/// Refuses a sample count that the device lacks. The renderer would take another, and the report would name the wrong
/// one.
fn check_samples(adapter: &Adapter, samples: u32) -> Result<()> {
    let offered = adapter.sample_counts();
    if offered.contains(&samples) {
        return Ok(());
    }
    let offered: Vec<String> = offered.iter().map(u32::to_string).collect();
    let cure = format!("use --samples {}", offered.join(" or "));
    Err(Error::device(format!("{} cannot take {samples} samples a pixel; {cure}", adapter.name)))
}
