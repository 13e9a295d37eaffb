//! The report as rows of text, for the terminal and the page.

use super::summary::Summary;
use super::{Case, Report, Rows, Technique, grouped, milliseconds};

pub(super) fn cells<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(str::to_owned).into()
}

impl Report {
    /// What was measured on, and how.
    pub fn overview(&self) -> Rows {
        let conditions = &self.conditions;
        let target = conditions.present_mode.as_ref().map_or("offscreen".to_owned(), |mode| format!("window, {mode}"));
        let mut rows = vec![
            cells(["Device", &self.device.label()]),
            cells(["Acetate", &format!("{}, {target}; each frame is timed to its completion", self.acetate)]),
            cells(["Motion", &conditions.motion]),
        ];
        rows.extend((!conditions.options.is_empty()).then(|| cells(["Options", &conditions.options.join(" ")])));
        rows
    }

    /// One row for each case.
    pub fn cases(&self) -> Rows {
        let row = |case: &Case| {
            let passes = case.passes.iter().map(|pass| format!("{} {}", pass.name, milliseconds(pass.gpu_ms.median)));
            vec![
                case.subject.look(),
                case.subject.scene(),
                case.subject.picture(),
                grouped(case.triangles),
                milliseconds(case.frame_ms.median),
                milliseconds(case.frame_ms.p95),
                milliseconds(case.record_ms.median),
                case.gpu_text(),
                case.mebibytes(),
                passes.collect::<Vec<_>>().join(", "),
            ]
        };
        let heading = ["Style", "Model", "Size", "Triangles", "Frame ms", "p95", "Record", "GPU", "MiB", "Passes"];
        [cells(heading)].into_iter().chain(self.results.iter().map(row)).collect()
    }

    /// The techniques side by side, for each scene that has all three. Empty if none has.
    pub fn strip_study(&self) -> Rows {
        let row = |compute: &Case| {
            let with = |technique| {
                self.results.iter().find(|case| {
                    let (this, that) = (&case.subject, &compute.subject);
                    this.technique == Some(technique)
                        && (this.scene(), this.picture()) == (that.scene(), that.picture())
                })
            };
            let (on_cpu, per_pixel) = (with(Technique::CpuLoop)?, with(Technique::PerPixel)?);
            let pass = |case: &Case| case.pass("strip-compute").map_or(0.0, |pass| pass.median);
            // The loop runs while the frame is recorded, and its upload is in the pass.
            let loop_ms = (on_cpu.record_ms.median - compute.record_ms.median).max(0.0) + pass(on_cpu);
            let times =
                [pass(compute), loop_ms, compute.frame_ms.median, on_cpu.frame_ms.median, per_pixel.frame_ms.median];
            let mut row = vec![compute.subject.picture(), grouped(compute.vertices)];
            row.extend(times.map(milliseconds));
            if compute.gpu_ms.is_none() {
                row[2] = "-".to_owned();
            }
            Some(row)
        };
        let by_compute = self.results.iter().filter(|case| case.subject.technique == Some(Technique::Compute));
        let mut rows: Rows = by_compute.filter_map(row).collect();
        if !rows.is_empty() {
            let frames = ["Frame: compute", "Frame: CPU loop", "Frame: per pixel"];
            rows.insert(0, [cells(["Size", "Vertices", "Compute pass", "CPU loop + upload"]), cells(frames)].concat());
        }
        rows
    }
}

impl Case {
    pub(super) fn gpu_text(&self) -> String {
        let doubt = if self.gpu_ms_credible == Some(false) { "?" } else { "" };
        self.gpu_ms.map_or("-".to_owned(), |sum| milliseconds(sum.median) + doubt)
    }

    pub(super) fn mebibytes(&self) -> String {
        format!("{:.1}", self.memory_bytes as f64 / f64::from(1 << 20))
    }

    /// Every statistic of every series.
    pub fn details(&self) -> Rows {
        let row =
            |(name, summary): (&str, &Summary)| [cells([name]), summary.values().map(milliseconds).into()].concat();
        [[cells(["ms"]), cells(Summary::HEADINGS)].concat()].into_iter().chain(self.series().map(row)).collect()
    }

    /// The pipeline statistics, in a sentence.
    pub fn counts(&self) -> Option<String> {
        let counts = self.pipeline_statistics?.named();
        Some(counts.map(|(name, count)| format!("{} {}", grouped(count), name.replace('_', " "))).join(", "))
    }
}
