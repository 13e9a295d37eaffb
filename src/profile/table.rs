//! The report as rows of text, for the terminal and the page.

use super::case::Case;
use super::numbers::{grouped, milliseconds};
use super::report::Report;
use super::subject::Technique;
use super::summary::Summary;

/// Rows of cells, the first of which is the heading.
pub(crate) type TextRows = Vec<Vec<String>>;

const CASE_HEADINGS: [&str; 10] =
    ["Style", "Model", "Size", "Triangles", "Frame ms", "p95", "Record", "GPU", "MiB", "Passes"];
const SHADER_HEADINGS: [&str; 8] =
    ["Style", "Model", "Size", "Shader", "Instructions", "Registers", "Spills", "Occupancy"];
const STRIP_STUDY_HEADINGS: [&str; 7] =
    ["Size", "Vertices", "Compute pass", "CPU loop + upload", "Frame: compute", "Frame: CPU loop", "Frame: per pixel"];

pub(super) fn cells<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(str::to_owned).into()
}

impl Report {
    /// What was measured on, and how.
    pub fn overview(&self) -> TextRows {
        let conditions = &self.conditions;
        let target = match &conditions.present_mode {
            Some(mode) => format!("window, {mode}"),
            None => "offscreen".to_owned(),
        };
        let mut rows = vec![cells(["Device", &self.device.label()])];
        if self.shaders.is_empty() {
            let method = format!("{}, {target}; each frame is timed to its completion", self.acetate);
            rows.push(cells(["Acetate", &method]));
            rows.push(cells(["Motion", &conditions.motion]));
        } else {
            rows.push(cells(["Acetate", &self.acetate]));
        }
        if !conditions.options.is_empty() {
            rows.push(cells(["Options", &conditions.options.join(" ")]));
        }
        rows
    }

    /// One row for each case.
    pub fn cases(&self) -> TextRows {
        let mut rows = vec![cells(CASE_HEADINGS)];
        rows.extend(self.results.iter().map(Case::row));
        rows
    }

    /// One row for each shader of each case.
    pub fn shader_costs(&self) -> TextRows {
        let mut rows = vec![cells(SHADER_HEADINGS)];
        for cost in &self.shaders {
            let subject = &cost.subject;
            let mut row = vec![subject.style_label(), subject.model_label(), subject.size_label(), cost.shader.clone()];
            for figure in [cost.instructions, cost.registers, cost.spills, cost.occupancy] {
                row.push(figure.map_or("-".to_owned(), grouped));
            }
            rows.push(row);
        }
        rows
    }

    /// The techniques side by side, for each scene that has all three. Empty if none has.
    pub fn strip_study(&self) -> TextRows {
        let mut rows = Vec::new();
        for case in &self.results {
            if case.subject.technique == Some(Technique::Compute)
                && let Some(on_cpu) = self.with_technique(case, Technique::CpuLoop)
                && let Some(per_pixel) = self.with_technique(case, Technique::PerPixel)
            {
                rows.push(strip_study_row(case, on_cpu, per_pixel));
            }
        }
        if !rows.is_empty() {
            rows.insert(0, cells(STRIP_STUDY_HEADINGS));
        }
        rows
    }

    /// The case that draws the same as `case` by another technique.
    fn with_technique(&self, case: &Case, technique: Technique) -> Option<&Case> {
        self.results.iter().find(|other| {
            other.subject.technique == Some(technique)
                && other.subject.model_label() == case.subject.model_label()
                && other.subject.size_label() == case.subject.size_label()
        })
    }
}

fn strip_study_row(compute: &Case, on_cpu: &Case, per_pixel: &Case) -> Vec<String> {
    let pass_ms = |case: &Case| case.pass("strip-compute").map_or(0.0, |pass| pass.median);
    let compute_pass = if compute.gpu_ms.is_some() { milliseconds(pass_ms(compute)) } else { "-".to_owned() };
    // The loop runs while the frame is recorded, and its upload is in the pass.
    let loop_ms = (on_cpu.record_ms.median - compute.record_ms.median).max(0.0) + pass_ms(on_cpu);
    vec![
        compute.subject.size_label(),
        grouped(compute.vertices),
        compute_pass,
        milliseconds(loop_ms),
        milliseconds(compute.frame_ms.median),
        milliseconds(on_cpu.frame_ms.median),
        milliseconds(per_pixel.frame_ms.median),
    ]
}

impl Case {
    fn row(&self) -> Vec<String> {
        let mut passes = Vec::new();
        for pass in &self.passes {
            passes.push(format!("{} {}", pass.name, milliseconds(pass.gpu_ms.median)));
        }
        vec![
            self.subject.style_label(),
            self.subject.model_label(),
            self.subject.size_label(),
            grouped(self.triangles),
            milliseconds(self.frame_ms.median),
            milliseconds(self.frame_ms.p95),
            milliseconds(self.record_ms.median),
            self.gpu_text(),
            self.mebibytes(),
            passes.join(", "),
        ]
    }

    pub(super) fn gpu_text(&self) -> String {
        let Some(gpu) = self.gpu_ms else { return "-".to_owned() };
        let doubt = if self.gpu_ms_credible == Some(false) { "?" } else { "" };
        milliseconds(gpu.median) + doubt
    }

    pub(super) fn mebibytes(&self) -> String {
        const BYTES_PER_MIB: f64 = 1024.0 * 1024.0;
        format!("{:.1}", self.memory_bytes as f64 / BYTES_PER_MIB)
    }

    /// Every statistic of every series.
    pub fn details(&self) -> TextRows {
        let mut heading = cells(["ms"]);
        heading.extend(cells(Summary::HEADINGS));

        let mut rows = vec![heading];
        for (name, summary) in self.series() {
            let mut row = cells([name]);
            row.extend(summary.values().map(milliseconds));
            rows.push(row);
        }
        rows
    }

    /// The pipeline statistics, in a sentence.
    pub fn counts(&self) -> Option<String> {
        let mut counts = Vec::new();
        for (name, count) in self.pipeline_statistics?.named() {
            counts.push(format!("{} {}", grouped(count), name.replace('_', " ")));
        }
        Some(counts.join(", "))
    }
}
