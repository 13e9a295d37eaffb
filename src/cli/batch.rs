//! What the commands that take many models share.

use std::path::{Path, PathBuf};

use clap::Args;

use super::progress::Bar;
use crate::{BatchReport, Error, Progress, Result, Shard, terminal};

#[derive(Args)]
#[command(next_help_heading = "Batches")]
pub(super) struct BatchFlags {
    /// Leave out the files that are there already, to resume a run
    #[arg(long)]
    pub skip_existing: bool,
    /// Do only the Kth of N parts of the work, counting from 1
    #[arg(long, value_name = "K/N")]
    pub shard: Option<Shard>,
}

pub(super) fn is_one_model(models: &[PathBuf]) -> bool {
    matches!(models, [model] if !model.is_dir())
}

pub(super) fn show_progress(bar: &Bar, progress: Progress, models: &[PathBuf]) {
    // A lone model's failure is the command's own error.
    if let Some(error) = progress.failure
        && !is_one_model(models)
    {
        bar.aside(|| terminal::say_error(error));
    }
    bar.show(progress);
}

/// Warns that a model's picture shows nothing, or fails if `is_strict`.
pub(super) fn say_blank(model: &Path, is_strict: bool) -> Result<()> {
    let cause = "the picture is blank; check the camera, the background, and what is hidden";
    let warning = Error::input(cause).in_file(model);
    if is_strict {
        return Err(warning);
    }
    terminal::say("warning", warning);
    Ok(())
}

/// Tells what was passed over or came out blank, and fails if any model did.
pub(super) fn conclude(mut report: BatchReport, models: &[PathBuf], is_strict: bool) -> Result<()> {
    for (model, warning) in &report.warnings {
        terminal::say("warning", format!("{}: {warning}", model.display()));
    }
    for (model, note) in &report.notes {
        terminal::say("note", format!("{}: {note}", model.display()));
    }
    if let Some(first) = report.passed_over.first() {
        let count = report.passed_over.len();
        let note = format!("passed over {count} file(s) in formats that cannot be read, such as {}", first.display());
        terminal::say("note", note);
    }

    for model in report.blank {
        if let Err(error) = say_blank(&model, is_strict) {
            if !is_one_model(models) {
                terminal::say_error(&error);
            }
            report.failures.push((model, error));
        }
    }

    let failed = report.failures.len();
    match report.failures.pop() {
        None => Ok(()),
        Some((_, error)) if is_one_model(models) => Err(error),
        Some(_) => Err(Error::input(format!("{failed} of {} models failed", report.models))),
    }
}
