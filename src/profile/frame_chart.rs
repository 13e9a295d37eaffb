//! The chart of each frame's time, as SVG.

use super::colors::curve_color;
use super::markup::polyline;
use super::numbers::milliseconds;

const MOST_POINTS: usize = 240;

// The plot's edges in the view box.
const LEFT: f64 = 42.0;
const RIGHT: f64 = 278.0;
const TOP: f64 = 6.0;
const BOTTOM: f64 = 62.0;

/// Each frame's time from zero up, with the median dashed.
pub(super) fn svg(times: &[f64], median: f64) -> String {
    let longest_time = longest(times);
    let y = |time: f64| BOTTOM - (BOTTOM - TOP) * time / longest_time;

    // Where frames share a point it shows the slowest, as stalls are what the plot is for.
    let frames_per_point = times.len().div_ceil(MOST_POINTS).max(1);
    let groups = times.chunks(frames_per_point);
    let step = (RIGHT - LEFT) / (groups.len().max(2) - 1) as f64;
    let mut points = Vec::new();
    for (index, group) in groups.enumerate() {
        points.push((LEFT + step * index as f64, y(longest(group))));
    }

    let line = polyline(&points, curve_color(0));
    let median_y = y(median);
    let top_label = milliseconds(longest_time);
    format!(
        r#"<svg class="frames" viewBox="0 0 280 68" role="img"><title>The time of each frame, in ms</title>
<path class="grid" d="M{LEFT} {TOP}H{RIGHT}M{LEFT} {BOTTOM}H{RIGHT}"/><path class="median" d="M{LEFT} {median_y:.1}H{RIGHT}"/>{line}
<text x="37" y="10" text-anchor="end">{top_label}</text><text x="37" y="65" text-anchor="end">0</text></svg>"#
    )
}

/// The longest of the times. It is never zero, as the chart divides by it.
fn longest(times: &[f64]) -> f64 {
    times.iter().copied().fold(f64::MIN_POSITIVE, f64::max)
}
