//! The measurements of one subject.

use serde::{Deserialize, Serialize};

use super::subject::Subject;
use super::summary::{Summary, rounded};
use super::thumbnail;
use crate::timings::PipelineStatistics;
use crate::{Image, Timings};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Case {
    #[serde(flatten)]
    pub subject: Subject,
    pub triangles: u64,
    pub vertices: u64,
    pub frames: usize,
    pub warmup: u32,
    /// The memory that was allocated on the device after the last frame.
    pub memory_bytes: u64,
    /// How much of that came after the first measured frame.
    pub memory_growth_bytes: i64,
    pub frame_ms: Summary,
    pub record_ms: Summary,
    /// The sum of the passes.
    pub gpu_ms: Option<Summary>,
    /// Whether that sum accounts for the time spent waiting for the device.
    pub gpu_ms_credible: Option<bool>,
    pub passes: Vec<PassSummary>,
    pub pipeline_statistics: Option<PipelineStatistics>,
    pub frame_times_ms: Vec<f64>,
    #[serde(skip)]
    pub records: Vec<FrameRecord>,
    #[serde(skip)]
    pub thumbnail: Option<Image>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct PassSummary {
    pub name: String,
    pub gpu_ms: Summary,
}

/// One measured frame.
#[derive(Debug)]
pub(crate) struct FrameRecord {
    /// When the frame began, counted from the start of the run.
    pub start_ms: f64,
    pub wall_ms: f64,
    pub timings: Timings,
}

impl FrameRecord {
    fn pass_ms(&self, name: &str) -> f64 {
        self.timings.passes.iter().filter(|pass| pass.name == name).map(|pass| pass.gpu_ms).sum()
    }

    fn waiting_ms(&self) -> f64 {
        self.wall_ms - self.timings.record_ms
    }
}

impl Case {
    /// Sums up the frames. Where they were presented, waiting for the display is no fault of the timestamps.
    pub fn of(subject: Subject, records: Vec<FrameRecord>, is_presented: bool) -> Self {
        let mut case = Self {
            subject,
            triangles: records.last().map_or(0, |record| record.timings.triangles),
            frames: records.len(),
            frame_ms: Summary::of(records.iter().map(|record| record.wall_ms)),
            record_ms: Summary::of(records.iter().map(|record| record.timings.record_ms)),
            passes: summarize_passes(&records),
            frame_times_ms: records.iter().map(|record| rounded(record.wall_ms)).collect(),
            ..Self::default()
        };
        if !case.passes.is_empty() {
            let gpu = Summary::of(records.iter().map(|record| record.timings.gpu_ms()));
            let waiting = Summary::of(records.iter().map(FrameRecord::waiting_ms));
            case.gpu_ms = Some(gpu);
            case.gpu_ms_credible = Some(is_credible(gpu.median, waiting.median, is_presented));
        }
        case.records = records;
        case
    }

    /// Keeps a small copy of the case's picture for the page.
    pub fn set_thumbnail(&mut self, picture: &Image) {
        self.thumbnail = thumbnail::shrink(picture);
    }

    pub fn pass(&self, name: &str) -> Option<&Summary> {
        self.passes.iter().find(|pass| pass.name == name).map(|pass| &pass.gpu_ms)
    }

    /// Every series that was timed, by name.
    pub fn series(&self) -> Vec<(&str, &Summary)> {
        let mut series = vec![("frame", &self.frame_ms), ("record", &self.record_ms)];
        if let Some(gpu) = &self.gpu_ms {
            series.push(("gpu", gpu));
        }
        for pass in &self.passes {
            series.push((&pass.name, &pass.gpu_ms));
        }
        series
    }

    pub fn find_series(&self, wanted: &str) -> Option<&Summary> {
        let (_, summary) = self.series().into_iter().find(|(name, _)| *name == wanted)?;
        Some(summary)
    }
}

/// Sums up each pass over all frames, in the order in which the passes first ran.
fn summarize_passes(records: &[FrameRecord]) -> Vec<PassSummary> {
    let mut passes: Vec<PassSummary> = Vec::new();
    for timing in records.iter().flat_map(|record| &record.timings.passes) {
        if passes.iter().all(|pass| pass.name != timing.name) {
            let gpu_ms = Summary::of(records.iter().map(|record| record.pass_ms(timing.name)));
            passes.push(PassSummary { name: timing.name.to_owned(), gpu_ms });
        }
    }
    passes
}

fn is_credible(gpu_ms: f64, waiting_ms: f64, is_presented: bool) -> bool {
    // Submitting and waking from the fence take a while on any device.
    const LATENCY_MS: f64 = 0.5;
    const LEAST_SHARE_OF_WAIT: f64 = 0.75;
    const MOST_SHARE_OF_WAIT: f64 = 1.05;

    if gpu_ms > MOST_SHARE_OF_WAIT * waiting_ms {
        return false;
    }
    is_presented || gpu_ms >= LEAST_SHARE_OF_WAIT * waiting_ms - LATENCY_MS
}
