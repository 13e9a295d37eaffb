//! Charts, as SVG.

use std::fmt::Write;

use super::{escaped, milliseconds};

const COLORS: [&str; 8] = ["#4e8fd1", "#f28e2b", "#59a14f", "#e15759", "#8d6cc4", "#4fb0a5", "#c9a227", "#d37295"];

/// Times in milliseconds against some count, in rising order of the count.
pub(super) struct Curve {
    pub name: String,
    pub points: Vec<(f64, f64)>,
}

fn polyline(points: impl Iterator<Item = (f64, f64)>, color: &str) -> String {
    let points: Vec<String> = points.map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    format!(r#"<polyline points="{}" stroke="{color}"/>"#, points.join(" "))
}

/// Each frame's time from zero up, with the median dashed.
pub(super) fn frame_times(times: &[f64], median: f64) -> String {
    const MOST_POINTS: usize = 240;
    let longest = |times: &[f64]| times.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    // Where frames share a point it shows the slowest, as stalls are what the plot is for.
    let shown: Vec<f64> = times.chunks(times.len().div_ceil(MOST_POINTS).max(1)).map(longest).collect();
    let top = longest(times);
    let y = |time: f64| 62.0 - 56.0 * time / top;
    let step = 236.0 / (shown.len().max(2) - 1) as f64;
    let line =
        polyline(shown.iter().zip(0..).map(|(&time, index)| (42.0 + step * f64::from(index), y(time))), COLORS[0]);
    format!(
        r#"<svg class="frames" viewBox="0 0 280 68" role="img"><title>The time of each frame, in ms</title>
<path class="grid" d="M42 6H278M42 62H278"/><path class="median" d="M42 {:.1}H278"/>{line}
<text x="37" y="10" text-anchor="end">{}</text><text x="37" y="65" text-anchor="end">0</text></svg>"#,
        y(median),
        milliseconds(top)
    )
}

/// A logarithmic axis.
struct Axis {
    /// As powers of ten.
    range: [f64; 2],
    pixels: [f64; 2],
}

impl Axis {
    const LEAST: f64 = 1e-4;

    fn over(values: impl Iterator<Item = f64>, pixels: [f64; 2]) -> Self {
        let powers = values.map(|value| value.max(Self::LEAST).log10());
        let [low, high] = powers.fold([f64::MAX, f64::MIN], |[low, high], power| [low.min(power), high.max(power)]);
        let margin = ((0.8 - (high - low)) / 2.0).max(0.12);
        Self { range: [low - margin, high + margin], pixels }
    }

    fn place(&self, value: f64) -> f64 {
        let share = (value.max(Self::LEAST).log10() - self.range[0]) / (self.range[1] - self.range[0]);
        self.pixels[0] + share * (self.pixels[1] - self.pixels[0])
    }

    /// Round values, as places and labels.
    fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let [low, high] = self.range;
        let digits: &[f64] = if high - low > 2.6 { &[1.0] } else { &[1.0, 2.0, 5.0] };
        let decades = low.floor() as i32..=high.ceil() as i32;
        let values = decades.flat_map(move |power| digits.iter().map(move |digit| digit * 10_f64.powi(power)));
        values.filter(move |value| (low..=high).contains(&value.log10())).map(|value| {
            let (unit, suffix) = [(1e6, "M"), (1e3, "k")].into_iter().find(|unit| value >= unit.0).unwrap_or((1.0, ""));
            (self.place(value), format!("{}{suffix}", (value / unit) as f32))
        })
    }
}

/// Curves on logarithmic axes, with a legend. Nothing, if there are no curves.
pub(super) fn scaling(title: &str, counted: &str, curves: &[Curve]) -> String {
    if curves.is_empty() {
        return String::new();
    }
    let points = || curves.iter().flat_map(|curve| &curve.points);
    let across = Axis::over(points().map(|point| point.0), [52.0, 510.0]);
    let up = Axis::over(points().map(|point| point.1), [250.0, 10.0]);
    let mut svg = format!(r#"<figure><figcaption>{title}</figcaption><svg viewBox="0 0 520 292" role="img">"#);
    for (x, label) in across.ticks() {
        let _ = write!(svg, r#"<path class="grid" d="M{x:.1} 10V250"/>"#);
        let _ = write!(svg, r#"<text x="{x:.1}" y="266" text-anchor="middle">{label}</text>"#);
    }
    for (y, label) in up.ticks() {
        let _ = write!(svg, r#"<path class="grid" d="M52 {y:.1}H510"/>"#);
        let _ = write!(svg, r#"<text x="46" y="{y:.1}" dy="4" text-anchor="end">{label}</text>"#);
    }
    let _ = write!(svg, r#"<text x="281" y="286" text-anchor="middle">{counted}</text>"#);
    svg += r#"<text transform="translate(11 130) rotate(-90)" text-anchor="middle">median ms</text>"#;
    let mut legend = String::new();
    for (curve, color) in curves.iter().zip(COLORS.into_iter().cycle()) {
        let name = escaped(&curve.name);
        svg += &polyline(curve.points.iter().map(|&(count, time)| (across.place(count), up.place(time))), color);
        for &(count, time) in &curve.points {
            let (x, y, time) = (across.place(count), up.place(time), milliseconds(time));
            let _ = write!(svg, r#"<circle cx="{x:.1}" cy="{y:.1}" r="3.5" fill="{color}">"#);
            let _ = write!(svg, "<title>{name}: {time} ms at {count} {counted}</title></circle>");
        }
        let _ = write!(legend, r#"<span><i style="background:{color}"></i>{name}</span>"#);
    }
    format!("{svg}</svg><p class=\"legend\">{legend}</p></figure>\n")
}
