//! Telling a change in a median from noise.

use super::summary::Summary;

/// Frames of one run share the machine's state, so beyond this many they say no more about the next run.
const MOST_INDEPENDENT_FRAMES: usize = 10;
/// The standard deviation of normal noise over its median absolute deviation.
const SIGMA_PER_MAD: f64 = 1.4826;
/// A median's standard error over a mean's, for normal noise.
const MEDIAN_ERROR_RATIO: f64 = 1.2533;
const STANDARD_ERRORS_OF_NOISE: f64 = 3.0;
/// Clock speeds drift by this share between runs.
const CLOCK_DRIFT: f64 = 0.02;
const TIMER_GRAIN_MS: f64 = 0.002;

/// One series' median in two reports.
#[derive(Clone, Copy, Debug)]
pub(super) struct Change {
    pub old: f64,
    pub new: f64,
    /// The largest difference that chance explains.
    noise: f64,
}

impl Change {
    pub fn between(old: &Summary, old_frames: usize, new: &Summary, new_frames: usize) -> Self {
        let error = standard_error(old, old_frames).hypot(standard_error(new, new_frames));
        let least_noise = (CLOCK_DRIFT * old.median).max(TIMER_GRAIN_MS);
        let noise = (STANDARD_ERRORS_OF_NOISE * error).max(least_noise);
        Self { old: old.median, new: new.median, noise }
    }

    pub fn percent(self) -> f64 {
        100.0 * (self.new - self.old) / self.old
    }

    pub fn noise_percent(self) -> f64 {
        100.0 * self.noise / self.old
    }

    pub fn is_significant(self) -> bool {
        (self.new - self.old).abs() > self.noise
    }
}

/// The standard error of a series' median.
fn standard_error(summary: &Summary, frames: usize) -> f64 {
    let independent_frames = frames.clamp(1, MOST_INDEPENDENT_FRAMES) as f64;
    MEDIAN_ERROR_RATIO * SIGMA_PER_MAD * summary.mad / independent_frames.sqrt()
}
