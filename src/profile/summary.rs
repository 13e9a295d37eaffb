//! What a series of times comes to.

use serde::{Deserialize, Serialize};

/// The statistics of a series of times, in milliseconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Summary {
    pub min: f64,
    pub median: f64,
    pub mean: f64,
    pub p95: f64,
    pub p99: f64,
    pub max: f64,
    /// The median distance from the median: a spread that a few stalls do not move.
    pub mad: f64,
}

impl Summary {
    /// Every figure is zero if there are no times.
    pub fn of(times: impl IntoIterator<Item = f64>) -> Self {
        let times = sorted(times);
        let median = quantile(&times, 0.5);
        let mean = times.iter().sum::<f64>() / times.len().max(1) as f64;
        let deviations = sorted(times.iter().map(|time| (time - median).abs()));
        Self {
            min: rounded(quantile(&times, 0.0)),
            median: rounded(median),
            mean: rounded(mean),
            p95: rounded(quantile(&times, 0.95)),
            p99: rounded(quantile(&times, 0.99)),
            max: rounded(quantile(&times, 1.0)),
            mad: rounded(quantile(&deviations, 0.5)),
        }
    }

    pub const HEADINGS: [&str; 6] = ["min", "median", "mean", "p95", "p99", "max"];

    pub fn values(&self) -> [f64; 6] {
        [self.min, self.median, self.mean, self.p95, self.p99, self.max]
    }
}

pub(super) const NANOSECONDS_PER_MS: f64 = 1e6;

/// Rounds to the nanosecond, which is all that any clock gives.
pub(super) fn rounded(milliseconds: f64) -> f64 {
    // Adding zero turns the empty sum's -0 into 0.
    (milliseconds * NANOSECONDS_PER_MS).round() / NANOSECONDS_PER_MS + 0.0
}

fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values
}

/// Interpolates between the two nearest ranks.
fn quantile(sorted: &[f64], share: f64) -> f64 {
    let Some(last) = sorted.len().checked_sub(1) else { return 0.0 };
    let rank = share * last as f64;
    let below = sorted[rank.floor() as usize];
    let above = sorted[rank.ceil() as usize];
    below + (above - below) * rank.fract()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_interpolate_between_ranks() {
        let summary = Summary::of((1..=100).rev().map(f64::from));
        assert_eq!(summary.values(), [1.0, 50.5, 50.5, 95.05, 99.01, 100.0]);
        assert_eq!(summary.mad, 25.0);
        assert_eq!(Summary::of([7.0]).values(), [7.0; 6]);
    }

    #[test]
    fn a_stall_moves_the_mean_but_not_the_median_or_spread() {
        let summary = Summary::of([10.0, 11.0, 9.0, 10.0, 960.0]);
        assert_eq!((summary.median, summary.mad, summary.mean), (10.0, 1.0, 200.0));
    }
}
