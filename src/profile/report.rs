//! A benchmark's results, and their form as JSON. Fields may be added, but none renamed or removed.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::summary::{Summary, rounded};
use crate::gpu::Adapter;
use crate::timings::PipelineStatistics;
use crate::{Error, Image, Result, Timings, text};

const VERSION: u64 = 1;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Report {
    pub(super) version: u64,
    /// The version of the program that measured.
    pub acetate: String,
    pub device: Device,
    #[serde(rename = "settings")]
    pub conditions: Conditions,
    /// What a reader must know before trusting the figures.
    pub notes: Vec<String>,
    pub results: Vec<Case>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Device {
    pub name: String,
    pub kind: String,
    pub driver: String,
    pub vulkan: String,
    pub timestamp_bits: u32,
    pub timestamp_period_ns: f32,
    pub pipeline_statistics: bool,
    pub os: String,
    pub cpu_threads: usize,
}

/// What all cases share.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Conditions {
    /// How the model and the light move, in words.
    pub motion: String,
    /// The options that change the picture, as they are typed.
    pub options: Vec<String>,
    /// `None` offscreen.
    pub present_mode: Option<String>,
    pub validation: bool,
    pub debug_build: bool,
}

/// The ways to the same banded picture that the strip study compares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Technique {
    Compute,
    CpuLoop,
    PerPixel,
}

/// What a case draws.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Subject {
    pub style: String,
    pub technique: Option<Technique>,
    pub model: String,
    pub width: u32,
    pub height: u32,
    pub samples: u32,
    pub instances: u32,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Case {
    #[serde(flatten)]
    pub subject: Subject,
    pub triangles: u64,
    pub vertices: u64,
    pub frames: usize,
    pub warmup: u32,
    /// Allocated on the device after the last frame.
    pub memory_bytes: u64,
    /// How much of that came after the first measured frame.
    pub memory_growth_bytes: i64,
    pub frame_ms: Summary,
    pub record_ms: Summary,
    /// The sum of the passes.
    pub gpu_ms: Option<Summary>,
    /// Whether that sum accounts for the time spent waiting for the device.
    pub gpu_ms_credible: Option<bool>,
    pub passes: Vec<Pass>,
    pub pipeline_statistics: Option<PipelineStatistics>,
    pub frame_times_ms: Vec<f64>,
    #[serde(skip)]
    pub records: Vec<FrameRecord>,
    #[serde(skip)]
    pub thumbnail: Option<Image>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Pass {
    pub name: String,
    pub gpu_ms: Summary,
}

/// One measured frame.
#[derive(Debug)]
pub(crate) struct FrameRecord {
    /// From the start of the run.
    pub start_ms: f64,
    pub wall_ms: f64,
    pub timings: Timings,
}

impl FrameRecord {
    fn gpu_ms(&self, is_counted: impl Fn(&str) -> bool) -> f64 {
        self.timings.passes.iter().filter(|pass| is_counted(pass.name)).map(|pass| pass.gpu_ms).sum()
    }
}

impl Device {
    pub fn of(adapter: &Adapter) -> Self {
        Self {
            name: adapter.name.clone(),
            kind: adapter.kind.to_owned(),
            driver: adapter.driver.clone(),
            vulkan: adapter.api_version.clone(),
            timestamp_bits: adapter.timestamp_bits,
            timestamp_period_ns: adapter.limits.timestamp_period,
            pipeline_statistics: adapter.has_statistics,
            os: format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
            cpu_threads: std::thread::available_parallelism().map_or(1, usize::from),
        }
    }

    pub fn label(&self) -> String {
        let Self { name, kind, driver, vulkan, os, cpu_threads, .. } = self;
        format!("{name} ({kind}), {driver}, Vulkan {vulkan}; {os}, {cpu_threads} CPU threads")
    }
}

impl Technique {
    pub const ALL: [Self; 3] = [Self::Compute, Self::CpuLoop, Self::PerPixel];

    pub fn name(self) -> &'static str {
        match self {
            Self::Compute => "compute",
            Self::CpuLoop => "cpu-loop",
            Self::PerPixel => "per-pixel",
        }
    }
}

impl Subject {
    /// The style, and the technique if there is one.
    pub fn look(&self) -> String {
        self.technique.map_or(self.style.clone(), |technique| format!("{} ({})", self.style, technique.name()))
    }

    /// The model, and how many of it if there are several.
    pub fn scene(&self) -> String {
        if self.instances > 1 { format!("{} x{}", self.model, self.instances) } else { self.model.clone() }
    }

    pub fn picture(&self) -> String {
        format!("{}x{} {}x", self.width, self.height, self.samples)
    }

    pub fn label(&self) -> String {
        format!("{}, {}, {}", self.look(), self.scene(), self.picture())
    }
}

impl Case {
    /// Sums up the frames. Where they were presented, waiting for the display is no fault of the timestamps.
    pub fn of(subject: Subject, records: Vec<FrameRecord>, is_presented: bool) -> Self {
        let mut names = Vec::new();
        for pass in records.iter().flat_map(|record| &record.timings.passes) {
            if !names.contains(&pass.name) {
                names.push(pass.name);
            }
        }
        let summary = |time: &dyn Fn(&FrameRecord) -> f64| Summary::of(records.iter().map(time));
        let gpu_ms = (!names.is_empty()).then(|| summary(&|record| record.gpu_ms(|_| true)));
        let waited = summary(&|record| record.wall_ms - record.timings.record_ms).median;
        let pass = |name: &str| Pass {
            name: name.to_owned(),
            gpu_ms: summary(&|record| record.gpu_ms(|other| other == name)),
        };
        Self {
            subject,
            triangles: records.last().map_or(0, |record| record.timings.triangles),
            frames: records.len(),
            frame_ms: summary(&|record| record.wall_ms),
            record_ms: summary(&|record| record.timings.record_ms),
            gpu_ms,
            gpu_ms_credible: gpu_ms.map(|gpu| is_credible(gpu.median, waited, is_presented)),
            passes: names.into_iter().map(pass).collect(),
            frame_times_ms: records.iter().map(|record| rounded(record.wall_ms)).collect(),
            records,
            ..Self::default()
        }
    }

    pub fn pass(&self, name: &str) -> Option<&Summary> {
        self.passes.iter().find(|pass| pass.name == name).map(|pass| &pass.gpu_ms)
    }

    /// Every series that was timed, by name.
    pub fn series(&self) -> impl Iterator<Item = (&str, &Summary)> {
        let whole = [("frame", &self.frame_ms), ("record", &self.record_ms)];
        let passes = self.passes.iter().map(|pass| (pass.name.as_str(), &pass.gpu_ms));
        whole.into_iter().chain(self.gpu_ms.iter().map(|sum| ("gpu", sum))).chain(passes)
    }
}

fn is_credible(gpu_ms: f64, waited_ms: f64, is_presented: bool) -> bool {
    // Submitting and waking from the fence take a while on any device.
    const LATENCY_MS: f64 = 0.5;
    gpu_ms <= 1.05 * waited_ms && (is_presented || gpu_ms >= 0.75 * waited_ms - LATENCY_MS)
}

impl Report {
    pub fn new(device: Device, conditions: Conditions, results: Vec<Case>) -> Self {
        let doubtful = results.iter().filter(|case| case.gpu_ms_credible == Some(false)).count();
        let doubt = format!(
            "In {doubtful} case(s), marked ?, the passes do not add up to the wait for the device: the machine was \
             busy, or the driver defers work past a timestamp. Trust the frame time there."
        );
        let notes = [
            (device.timestamp_bits == 0, "This device has no timestamps, so there is wall time but no pass times."),
            (!device.pipeline_statistics, "This device does not count pipeline statistics."),
            (device.kind == "software", "This is a software driver: its GPU times are work done on the CPU."),
            (conditions.validation, "The validation layer was on, which slows recording."),
            (conditions.debug_build, "This is a debug build, which slows recording and the CPU loop."),
            (doubtful > 0, &doubt),
        ];
        let notes = notes.into_iter().filter(|note| note.0).map(|note| note.1.to_owned()).collect();
        Self { version: VERSION, acetate: env!("CARGO_PKG_VERSION").to_owned(), device, conditions, notes, results }
    }

    pub fn load(path: &Path) -> Result<Self> {
        Self::from_json(&text::decode(&text::read_file(path)?)).map_err(|error| error.in_file(path))
    }

    fn from_json(text: &str) -> Result<Self> {
        let foreign = |cause: &dyn std::fmt::Display| {
            Error::input(format!("it is not a timing report ({cause}); `acetate bench --json FILE` writes one"))
        };
        let json: serde_json::Value = serde_json::from_str(text).map_err(|error| foreign(&error))?;
        match json["version"].as_u64() {
            Some(VERSION) => serde_json::from_value(json).map_err(|error| foreign(&error)),
            Some(newer) if newer > VERSION => Err(Error::input(format!(
                "it is a version {newer} report, and this Acetate reads version {VERSION}; upgrade it"
            ))),
            _ => Err(foreign(&"it has no version")),
        }
    }

    pub fn to_json(&self) -> Result<String> {
        serde_json::to_string_pretty(self).map(|json| json + "\n").map_err(Error::output)
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::PassTiming;

    /// A case whose frames take these times, of which one pass takes this share.
    pub fn case(times: &[f64], share: Option<f64>) -> Case {
        let record = |&wall_ms: &f64| {
            let pass = share.map(|share| PassTiming { name: "toon", start_ms: 0.0, gpu_ms: wall_ms * share });
            FrameRecord {
                start_ms: 0.0,
                wall_ms,
                timings: Timings { passes: Vec::from_iter(pass), ..Timings::default() },
            }
        };
        Case::of(Subject::default(), times.iter().map(record).collect(), false)
    }

    pub fn report(case: Case) -> Report {
        Report::new(Device::default(), Conditions::default(), vec![case])
    }

    #[test]
    fn without_timestamps_every_form_has_wall_time_and_the_reason() {
        let report = report(case(&[12.5; 3], None));
        assert!(report.results[0].gpu_ms.is_none() && report.results[0].passes.is_empty());
        let terminal = format!("{:?}", (report.overview(), report.cases(), &report.notes));
        for text in [terminal, report.to_json().unwrap(), report.to_html().unwrap()] {
            assert!(text.contains("12.5") && text.contains("no timestamps"), "{text}");
        }
        assert!(report.to_csv().contains("12.5") && report.to_trace().contains("12500"));
    }

    #[test]
    fn passes_that_miss_or_exceed_the_wall_time_are_doubted() {
        let credible = |share| case(&[40.0; 3], Some(share)).gpu_ms_credible;
        assert_eq!([0.3, 0.95, 1.4].map(credible), [false, true, false].map(Some));
        assert!(report(case(&[40.0], Some(0.3))).notes.concat().contains("defers"));
        assert_eq!(case(&[0.3; 3], Some(0.2)).gpu_ms_credible, Some(true), "a fast GPU's frame is mostly latency");
    }
}
