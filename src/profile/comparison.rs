//! What changed between two reports.

use super::case::Case;
use super::change::Change;
use super::numbers::milliseconds;
use super::report::Report;
use super::table::{TextRows, cells};

const FEWEST_FOR_A_SPREAD: usize = 5;

pub(crate) struct Comparison<'a> {
    old: &'a Report,
    new: &'a Report,
    /// The old and the new case of each subject that both have.
    pairs: Vec<(&'a Case, &'a Case)>,
}

impl<'a> Comparison<'a> {
    /// `None` if the reports have no case in common.
    pub fn of(old: &'a Report, new: &'a Report) -> Option<Self> {
        let mut pairs = Vec::new();
        for new_case in &new.results {
            if let Some(old_case) = counterpart(new_case, old) {
                pairs.push((old_case, new_case));
            }
        }
        if pairs.is_empty() { None } else { Some(Self { old, new, pairs }) }
    }

    /// Why the comparison may mislead.
    pub fn warnings(&self) -> Vec<String> {
        let Self { old, new, .. } = *self;
        let mut warnings = Vec::new();
        if old.device != new.device {
            warnings.push(format!("the devices differ\nold: {}\nnew: {}", old.device.label(), new.device.label()));
        }
        warnings.extend(changed_conditions(old, new));
        warnings.extend(unmatched_cases(old, new, "old"));
        warnings.extend(unmatched_cases(new, old, "new"));
        if self.pairs.iter().any(|(old, new)| old.frames.min(new.frames) < FEWEST_FOR_A_SPREAD) {
            warnings.push(format!("with fewer than {FEWEST_FOR_A_SPREAD} frames, noise cannot be told from change"));
        }
        warnings
    }

    /// Each case's frame time, and below it the rest.
    pub fn rows(&self) -> TextRows {
        let mut rows = vec![cells(["Case", "Old ms", "New ms", "Change", "Noise", ""])];
        for &(old, new) in &self.pairs {
            for (name, after) in new.series() {
                let title = if name == "frame" { new.subject.label() } else { format!("  {name}") };
                rows.push(match old.find_series(name) {
                    Some(before) => change_row(&title, Change::between(before, old.frames, after, new.frames)),
                    None => cells([&title, "-", &milliseconds(after.median), "", "", "added"]),
                });
            }
            for (name, before) in old.series() {
                if new.find_series(name).is_none() {
                    rows.push(cells([&format!("  {name}"), &milliseconds(before.median), "-", "", "", "removed"]));
                }
            }
        }
        rows
    }

    /// The cases whose frames are slower by more than both the noise and `threshold` percent, worst first.
    pub fn regressions(&self, threshold: f64) -> Vec<(String, f64)> {
        let mut slower = Vec::new();
        for (old, new) in &self.pairs {
            let change = Change::between(&old.frame_ms, old.frames, &new.frame_ms, new.frames);
            if change.is_significant() && change.percent() > threshold {
                slower.push((new.subject.label(), change.percent()));
            }
        }
        slower.sort_by(|(_, a), (_, b)| b.total_cmp(a));
        slower
    }
}

fn counterpart<'a>(case: &Case, report: &'a Report) -> Option<&'a Case> {
    report.results.iter().find(|other| other.subject == case.subject)
}

fn changed_conditions(old: &Report, new: &Report) -> Vec<String> {
    let old = serde_json::json!(old.conditions);
    let new = serde_json::json!(new.conditions);
    let mut warnings = Vec::new();
    for (key, before) in old.as_object().into_iter().flatten() {
        if *before != new[key] {
            warnings.push(format!("the settings differ in {key}: {before} became {}", new[key]));
        }
    }
    warnings
}

fn unmatched_cases(report: &Report, other: &Report, which: &str) -> Option<String> {
    let unmatched: Vec<&Case> = report.results.iter().filter(|case| counterpart(case, other).is_none()).collect();
    let first = unmatched.first()?;
    Some(format!("{} case(s) are only in the {which} report, first {}", unmatched.len(), first.subject.label()))
}

fn change_row(title: &str, change: Change) -> Vec<String> {
    let verdict = if !change.is_significant() {
        "within noise"
    } else if change.new > change.old {
        "slower"
    } else {
        "faster"
    };

    let old = milliseconds(change.old);
    let new = milliseconds(change.new);
    if change.old <= 0.0 {
        return cells([title, &old, &new, "-", "-", verdict]);
    }
    let percent = format!("{:+.1}%", change.percent());
    let noise = format!("±{:.1}%", change.noise_percent());
    cells([title, &old, &new, &percent, &noise, verdict])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::profile::samples::{case, report};

    fn judged(spread: f64, factor: f64, threshold: f64) -> (String, usize) {
        let run = |factor: f64| {
            let times: Vec<f64> = (0..30).map(|frame| factor * 10.0 + spread * f64::from(frame % 5 - 2)).collect();
            report(case(&times, Some(0.9)))
        };
        let old = run(1.0);
        let new = run(factor);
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
