//! What the commands that take many models share.

use std::path::PathBuf;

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

/// Tells what was passed over, and fails if any model did.
pub(super) fn conclude(mut report: BatchReport, models: &[PathBuf]) -> Result<()> {
    if let Some(first) = report.passed_over.first() {
        let count = report.passed_over.len();
        let note = format!("passed over {count} file(s) in formats that cannot be read, such as {}", first.display());
        terminal::say("note", note);
    }

    let failed = report.failures.len();
    match report.failures.pop() {
        None => Ok(()),
        Some((_, error)) if is_one_model(models) => Err(error),
        Some(_) => Err(Error::input(format!("{failed} of {} models failed", report.models))),
    }
}
