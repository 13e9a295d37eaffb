//! Where a benchmark's results go.

use std::ops::Range;
use std::path::{Path, PathBuf};

use clap::Args;

use crate::profile::Report;
use crate::sources::{Sources, is_same_file, resolved};
use crate::{Error, Result, export, names, terminal};

/// The columns of each table that hold numbers.
const CASE_FIGURES: Range<usize> = 2..9;
const DETAIL_FIGURES: Range<usize> = 1..7;
const SHADER_FIGURES: Range<usize> = 4..8;
const STRIP_FIGURES: Range<usize> = 0..7;

#[derive(Args)]
#[command(next_help_heading = "Reports")]
pub(super) struct ReportFlags {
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

#[derive(Clone, Copy)]
enum ReportFormat {
    Json,
    Csv,
    Trace,
    Html,
}

impl ReportFlags {
    pub fn wants_thumbnails(&self) -> bool {
        self.html.is_some()
    }

    fn wanted(&self) -> Vec<(&Path, ReportFormat)> {
        let all = [
            (&self.json, ReportFormat::Json),
            (&self.csv, ReportFormat::Csv),
            (&self.trace, ReportFormat::Trace),
            (&self.html, ReportFormat::Html),
        ];
        all.into_iter().filter_map(|(path, format)| Some((path.as_deref()?, format))).collect()
    }

    /// Finds a slip in a path now, not after a minute of measuring.
    pub fn check(&self, model: &Path) -> Result<()> {
        let mut taken = Vec::new();
        for (path, _) in self.wanted() {
            if taken.contains(&resolved(path)) {
                return Err(Error::usage(format!(
                    "two reports would go to {}; give each its own file",
                    path.display()
                )));
            }
            if is_same_file(path, model) {
                return Err(Error::usage(format!("{} is the model; give the report another name", path.display())));
            }
            if !is_standard_output(path) {
                export::Draft::new(path)?;
            }
            taken.push(resolved(path));
        }
        Ok(())
    }

    /// Fails if a report would replace one of these files.
    pub fn check_against(&self, sources: &Sources) -> Result<()> {
        for (path, _) in self.wanted() {
            if !is_standard_output(path) {
                sources.check_output(path)?;
            }
        }
        Ok(())
    }

    /// One report that cannot be written does not cost the others. The first failure is returned.
    pub fn write(&self, report: &Report) -> Result<()> {
        let wanted = self.wanted();

        let mut outcomes = Vec::new();
        if !wanted.iter().any(|(path, _)| is_standard_output(path)) {
            outcomes.push(terminal::print(tables(report)));
        }
        for (path, format) in wanted {
            outcomes.push(write_one(report, format, path));
        }
        outcomes.into_iter().collect()
    }
}

fn is_standard_output(path: &Path) -> bool {
    path == Path::new("-")
}

fn write_one(report: &Report, format: ReportFormat, path: &Path) -> Result<()> {
    let text = match format {
        ReportFormat::Json => names::printable_json(&report.to_json()?),
        ReportFormat::Csv => report.to_csv(),
        ReportFormat::Trace => names::printable_json(&report.to_trace()),
        ReportFormat::Html => report.to_html()?,
    };
    if is_standard_output(path) { terminal::print(text) } else { export::write_file(path, text.as_bytes()) }
}

fn tables(report: &Report) -> String {
    let mut parts = vec![terminal::table(report.overview())];
    if report.shaders.is_empty() {
        parts.push(terminal::figures(report.cases(), CASE_FIGURES));
    } else {
        parts.push(terminal::figures(report.shader_costs(), SHADER_FIGURES));
    }
    if let [only] = &report.results[..] {
        parts.push(terminal::figures(only.details(), DETAIL_FIGURES));
        if let Some(counts) = only.counts() {
            parts.push(counts + "\n");
        }
    }

    let study = report.strip_study();
    if !study.is_empty() {
        parts.push(format!("Strip shading, in median ms\n{}", terminal::figures(study, STRIP_FIGURES)));
    }
    if !report.notes.is_empty() {
        parts.push(report.notes.join("\n") + "\n");
    }
    parts.join("\n")
}
