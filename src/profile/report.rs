//! A benchmark's results, and their form as JSON. Fields may be added, but none renamed or removed.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::case::Case;
use super::conditions::{Conditions, Device};
use super::shader_cost::ShaderCost;
use crate::{Error, Result, text};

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
    /// A report has either these or results.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub shaders: Vec<ShaderCost>,
}

impl Report {
    pub fn new(device: Device, conditions: Conditions, results: Vec<Case>) -> Self {
        let notes = notes(&device, &conditions, &results);
        let acetate = env!("CARGO_PKG_VERSION").to_owned();
        Self { version: VERSION, acetate, device, conditions, notes, results, shaders: Vec::new() }
    }

    pub fn of_shaders(device: Device, conditions: Conditions, shaders: Vec<ShaderCost>) -> Self {
        let notes = vec!["These shaders were compiled, not run: the figures are the driver's compiler's.".to_owned()];
        Self { notes, shaders, ..Self::new(device, conditions, Vec::new()) }
    }

    pub fn load(path: &Path) -> Result<Self> {
        let bytes = text::read_file(path)?;
        Self::from_json(&text::decode(&bytes)).map_err(|error| error.in_file(path))
    }

    fn from_json(text: &str) -> Result<Self> {
        let json: serde_json::Value = serde_json::from_str(text).map_err(not_a_report)?;
        match json["version"].as_u64() {
            Some(VERSION) => serde_json::from_value(json).map_err(not_a_report),
            Some(newer) if newer > VERSION => Err(Error::input(format!(
                "it is a version {newer} report, and this Acetate reads version {VERSION}; upgrade it"
            ))),
            _ => Err(not_a_report("it has no version")),
        }
    }

    pub fn to_json(&self) -> Result<String> {
        let json = serde_json::to_string_pretty(self).map_err(Error::output)?;
        Ok(json + "\n")
    }
}

fn not_a_report(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("it is not a timing report ({cause}); `acetate bench --json FILE` writes one"))
}

fn notes(device: &Device, conditions: &Conditions, results: &[Case]) -> Vec<String> {
    let mut notes = Vec::new();
    if device.timestamp_bits == 0 {
        notes.push("This device has no timestamps, so there is wall time but no pass times.".to_owned());
    }
    if !device.pipeline_statistics {
        notes.push("This device does not count pipeline statistics.".to_owned());
    }
    if device.kind == "software" {
        notes.push("This is a software driver: its GPU times are work done on the CPU.".to_owned());
    }
    if conditions.validation {
        notes.push("The validation layer was on, which slows recording.".to_owned());
    }
    if conditions.debug_build {
        notes.push("This is a debug build, which slows recording and the CPU loop.".to_owned());
    }

    let doubtful = results.iter().filter(|case| case.gpu_ms_credible == Some(false)).count();
    if doubtful > 0 {
        notes.push(format!(
            "In {doubtful} case(s), marked ?, the passes do not add up to the wait for the device: the machine was \
             busy, or the driver defers work past a timestamp. Trust the frame time there."
        ));
    }
    notes
}

#[cfg(test)]
mod tests {
    use crate::profile::samples::{case, report};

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
