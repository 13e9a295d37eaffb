//! The progress bar, which shows only on a terminal.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::Progress;

const STEPS: u64 = 1_000_000;
/// Work that is over sooner needs no bar.
const DELAY: Duration = Duration::from_millis(300);

/// A progress bar that clears itself when it is dropped.
pub(super) struct Bar(ProgressBar);

impl Bar {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%  {msg}, {eta} left");
        let bar = ProgressBar::new(STEPS).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        Self(bar.with_finish(ProgressFinish::AndClear))
    }

    pub fn show(&self, progress: Progress) {
        let is_worth_showing = self.0.elapsed() > DELAY && progress.fraction < 1.0;
        if is_worth_showing || self.is_shown() {
            self.0.set_position((progress.fraction * STEPS as f64) as u64);
            self.0.set_message(format!("{} drawn", progress.frames));
        }
    }

    /// Keeps the bar out of the way of what `print` prints.
    pub fn aside(&self, print: impl FnOnce()) {
        if self.is_shown() { self.0.suspend(print) } else { print() }
    }

    fn is_shown(&self) -> bool {
        self.0.position() > 0
    }
}
