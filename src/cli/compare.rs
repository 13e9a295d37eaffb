//! `acetate compare`.

use std::path::PathBuf;

use clap::Args;

use crate::profile::{Comparison, Report};
use crate::{Error, Result, terminal};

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

/// The columns of the table that hold numbers.
const FIGURES: std::ops::Range<usize> = 1..5;

fn percent(text: &str) -> Result<f64> {
    match text.trim().trim_end_matches('%').parse::<f64>() {
        Ok(number) if number.is_finite() && number >= 0.0 => Ok(number),
        _ => Err(Error::usage("write a percentage of 0 or more, such as 10")),
    }
}

impl Compare {
    pub fn run(self) -> Result<()> {
        let old = Report::load(&self.old)?;
        let new = Report::load(&self.new)?;
        let Some(comparison) = Comparison::of(&old, &new) else {
            let both = format!("{} and {}", self.old.display(), self.new.display());
            return Err(Error::input(format!(
                "{both} have no case in common; run both benchmarks with the same options"
            )));
        };

        terminal::print(terminal::figures(comparison.rows(), FIGURES))?;
        for warning in comparison.warnings() {
            terminal::say("warning", warning);
        }

        let Some(threshold) = self.threshold else { return Ok(()) };
        let regressions = comparison.regressions(threshold);
        let Some((worst, percent)) = regressions.first() else { return Ok(()) };
        let count = regressions.len();
        Err(Error::input(format!(
            "{count} case(s) are over {threshold}% slower; the worst, by {percent:.1}%, is {worst}"
        )))
    }
}
