//! `acetate compare`.

use std::path::PathBuf;

use clap::Args;

use super::terminal;
use crate::profile::{Comparison, Report};
use crate::{Error, Result};

/// Compare two timing reports from `acetate bench --json`
#[derive(Args)]
pub(super) struct Compare {
    /// The report to compare against
    #[arg(value_name = "OLD.json")]
    old: PathBuf,
    /// The later report
    #[arg(value_name = "NEW.json")]
    new: PathBuf,
    /// Exit with status 1 if a case's median frame is slower by more than this, and by more than its noise
    #[arg(long, value_name = "PERCENT", value_parser = percent, allow_negative_numbers = true)]
    threshold: Option<f64>,
}

fn percent(text: &str) -> Result<f64> {
    let number = text.trim().trim_end_matches('%').parse().ok().filter(|number| (0.0..f64::INFINITY).contains(number));
    number.ok_or_else(|| Error::usage("write a percentage of 0 or more, such as 10"))
}

impl Compare {
    pub fn run(self) -> Result<()> {
        let (old, new) = (Report::load(&self.old)?, Report::load(&self.new)?);
        let comparison = Comparison::of(&old, &new).ok_or_else(|| {
            let (old, new) = (self.old.display(), self.new.display());
            Error::input(format!("{old} and {new} have no case in common; run both benchmarks with the same options"))
        })?;
        terminal::print(terminal::figures(comparison.rows(), 1..5))?;
        comparison.warnings().iter().for_each(|warning| terminal::say("warning", warning));
        let Some(threshold) = self.threshold else { return Ok(()) };
        let regressions = comparison.regressions(threshold);
        let Some((worst, percent)) = regressions.first() else { return Ok(()) };
        let count = regressions.len();
        Err(Error::input(format!(
            "{count} case(s) are over {threshold}% slower; the worst, by {percent:.1}%, is {worst}"
        )))
    }
}
