//! What changed between two reports.

use super::summary::Summary;
use super::table::cells;
use super::{Case, Report, Rows, milliseconds};

/// Frames of one run share the machine's state, so beyond this many they say no more about the next run.
const MOST_INDEPENDENT_FRAMES: usize = 10;
const FEWEST_FOR_A_SPREAD: usize = 5;

/// One series' median in both reports.
#[derive(Clone, Copy, Debug)]
struct Change {
    old: f64,
    new: f64,
    /// The largest difference that chance explains.
    noise: f64,
}

impl Change {
    fn between(old: (&Summary, usize), new: (&Summary, usize)) -> Self {
        // For normal noise, sigma is 1.4826 MAD, and a median's standard error is 1.2533 sigma / sqrt(n).
        let error = |(summary, frames): (&Summary, usize)| {
            1.2533 * 1.4826 * summary.mad / (frames.clamp(1, MOST_INDEPENDENT_FRAMES) as f64).sqrt()
        };
        // Clock speeds drift by a few percent between runs, and timers have a grain.
        let least = (0.02 * old.0.median).max(0.002);
        Self { old: old.0.median, new: new.0.median, noise: (3.0 * error(old).hypot(error(new))).max(least) }
    }

    fn percent(self) -> f64 {
        100.0 * (self.new - self.old) / self.old
    }

    fn is_real(self) -> bool {
        (self.new - self.old).abs() > self.noise
    }

    fn row(self, name: &str) -> Vec<String> {
        let verdict = match (self.is_real(), self.new > self.old) {
            (false, _) => "within noise",
            (true, true) => "slower",
            (true, false) => "faster",
        };
        let shares = [format!("{:+.1}%", self.percent()), format!("±{:.1}%", 100.0 * self.noise / self.old)];
        let [change, noise] = if self.old > 0.0 { shares } else { ["-", "-"].map(str::to_owned) };
        vec![name.to_owned(), milliseconds(self.old), milliseconds(self.new), change, noise, verdict.to_owned()]
    }
}

pub(crate) struct Comparison<'a> {
    old: &'a Report,
    new: &'a Report,
    pairs: Vec<(&'a Case, &'a Case)>,
}

impl<'a> Comparison<'a> {
    /// `None` if the reports have no case in common.
    pub fn of(old: &'a Report, new: &'a Report) -> Option<Self> {
        let pair = |case: &'a Case| Some((old.results.iter().find(|old| old.subject == case.subject)?, case));
        let pairs: Vec<_> = new.results.iter().filter_map(pair).collect();
        (!pairs.is_empty()).then_some(Self { old, new, pairs })
    }

    /// Why the comparison may mislead.
    pub fn warnings(&self) -> Vec<String> {
        let (old, new) = (self.old, self.new);
        let mut warnings = Vec::new();
        if old.device != new.device {
            warnings.push(format!("the devices differ\nold: {}\nnew: {}", old.device.label(), new.device.label()));
        }
        if old.conditions != new.conditions {
            let [old, new] = [old, new].map(|report| serde_json::json!(report.conditions));
            let keys = old.as_object().into_iter().flat_map(|fields| fields.keys()).filter(|key| old[key] != new[key]);
            warnings.extend(keys.map(|key| format!("the settings differ in {key}: {} became {}", old[key], new[key])));
        }
        for (report, other, which) in [(old, new, "old"), (new, old, "new")] {
            let is_alone = |case: &&Case| other.results.iter().all(|other| other.subject != case.subject);
            let alone: Vec<&Case> = report.results.iter().filter(is_alone).collect();
            warnings.extend(alone.first().map(|first| {
                format!("{} case(s) are only in the {which} report, first {}", alone.len(), first.subject.label())
            }));
        }
        if self.pairs.iter().any(|(old, new)| old.frames.min(new.frames) < FEWEST_FOR_A_SPREAD) {
            warnings.push(format!("with fewer than {FEWEST_FOR_A_SPREAD} frames, noise cannot be told from change"));
        }
        warnings
    }

    /// Each case's frame time, and below it the rest.
    pub fn rows(&self) -> Rows {
        let mut rows = vec![cells(["Case", "Old ms", "New ms", "Change", "Noise", ""])];
        for &(old, new) in &self.pairs {
            let find =
                |case: &'a Case, name: &str| case.series().find(|series| series.0 == name).map(|series| series.1);
            for (name, after) in new.series() {
                let title = if name == "frame" { new.subject.label() } else { format!("  {name}") };
                rows.push(match find(old, name) {
                    Some(before) => Change::between((before, old.frames), (after, new.frames)).row(&title),
                    None => cells([&title, "-", &milliseconds(after.median), "", "", "added"]),
                });
            }
            let removed = old.series().filter(|(name, _)| find(new, name).is_none());
            rows.extend(removed.map(|(name, before)| {
                cells([&format!("  {name}"), &milliseconds(before.median), "-", "", "", "removed"])
            }));
        }
        rows
    }

    /// The cases whose frames are slower by more than both the noise and `threshold` percent, worst first.
    pub fn regressions(&self, threshold: f64) -> Vec<(String, f64)> {
        let slower = self.pairs.iter().filter_map(|(old, new)| {
            let change = Change::between((&old.frame_ms, old.frames), (&new.frame_ms, new.frames));
            (change.is_real() && change.percent() > threshold).then(|| (new.subject.label(), change.percent()))
        });
        let mut slower: Vec<_> = slower.collect();
        slower.sort_by(|a, b| b.1.total_cmp(&a.1));
        slower
    }
}

#[cfg(test)]
mod tests {
    use super::super::report::tests::{case, report};
    use super::*;

    fn judged(spread: f64, factor: f64, threshold: f64) -> (String, usize) {
        let run = |factor: f64| {
            let times: Vec<f64> = (0..30).map(|frame| factor * 10.0 + spread * f64::from(frame % 5 - 2)).collect();
            report(case(&times, Some(0.9)))
        };
        let (old, new) = (run(1.0), run(factor));
        let comparison = Comparison::of(&old, &new).unwrap();
        (comparison.rows()[1][5].clone(), comparison.regressions(threshold).len())
    }

    #[test]
    fn the_same_difference_is_change_in_a_steady_run_and_noise_in_a_restless_one() {
        assert_eq!(judged(0.05, 1.1, 5.0), ("slower".to_owned(), 1));
        assert_eq!(judged(1.0, 1.1, 5.0), ("within noise".to_owned(), 0));
    }

    #[test]
    fn only_a_slowing_past_the_threshold_is_a_regression() {
        assert_eq!(judged(0.05, 1.1, 15.0), ("slower".to_owned(), 0));
        assert_eq!(judged(0.05, 0.5, 5.0), ("faster".to_owned(), 0));
    }
}
