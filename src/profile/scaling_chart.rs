//! Charts of frame time against the amount of work, as SVG.

use super::colors::curve_color;
use super::markup::{escaped, legend_entry, polyline};
use super::numbers::milliseconds;

// The plot's edges in the view box.
const LEFT: f64 = 52.0;
const RIGHT: f64 = 510.0;
const TOP: f64 = 10.0;
const BOTTOM: f64 = 250.0;

/// Curves of times in milliseconds against some count, on logarithmic axes.
pub(super) struct ScalingChart {
    title: &'static str,
    /// What the count is of.
    unit: &'static str,
    curves: Vec<Curve>,
}

struct Curve {
    name: String,
    points: Vec<Measurement>,
}

struct Measurement {
    count: f64,
    time: f64,
}

impl ScalingChart {
    pub fn new(title: &'static str, unit: &'static str) -> Self {
        Self { title, unit, curves: Vec::new() }
    }

    pub fn add(&mut self, curve_name: String, count: u64, time: f64) {
        let point = Measurement { count: count as f64, time };
        match self.curves.iter_mut().find(|curve| curve.name == curve_name) {
            Some(curve) => curve.points.push(point),
            None => self.curves.push(Curve { name: curve_name, points: vec![point] }),
        }
    }

    /// The chart and its legend. Lone points are left out, and with no curve there is nothing.
    pub fn into_figure(mut self) -> String {
        self.curves.retain(|curve| curve.points.len() > 1);
        if self.curves.is_empty() {
            return String::new();
        }
        for curve in &mut self.curves {
            curve.points.sort_by(|a, b| a.count.total_cmp(&b.count));
        }

        let points = || self.curves.iter().flat_map(|curve| &curve.points);
        let x_axis = LogAxis::over(points().map(|point| point.count), LEFT, RIGHT);
        let y_axis = LogAxis::over(points().map(|point| point.time), BOTTOM, TOP);

        let mut svg = self.axes(&x_axis, &y_axis);
        let mut legend = String::new();
        for (index, curve) in self.curves.iter().enumerate() {
            svg += &self.curve(curve, curve_color(index), &x_axis, &y_axis);
            legend += &legend_entry(&curve.name, curve_color(index));
        }
        format!(
            "<figure><figcaption>{}</figcaption><svg viewBox=\"0 0 520 292\" role=\"img\">{svg}</svg>\
             <p class=\"legend\">{legend}</p></figure>\n",
            self.title
        )
    }

    fn axes(&self, x_axis: &LogAxis, y_axis: &LogAxis) -> String {
        let mut svg = String::new();
        for value in x_axis.ticks() {
            let x = x_axis.place(value);
            svg += &format!(r#"<path class="grid" d="M{x:.1} {TOP}V{BOTTOM}"/>"#);
            svg += &format!(r#"<text x="{x:.1}" y="266" text-anchor="middle">{}</text>"#, tick_label(value));
        }
        for value in y_axis.ticks() {
            let y = y_axis.place(value);
            svg += &format!(r#"<path class="grid" d="M{LEFT} {y:.1}H{RIGHT}"/>"#);
            svg += &format!(r#"<text x="46" y="{y:.1}" dy="4" text-anchor="end">{}</text>"#, tick_label(value));
        }
        svg += &format!(r#"<text x="281" y="286" text-anchor="middle">{}</text>"#, self.unit);
        svg += r#"<text transform="translate(11 130) rotate(-90)" text-anchor="middle">median ms</text>"#;
        svg
    }

    fn curve(&self, curve: &Curve, color: u32, x_axis: &LogAxis, y_axis: &LogAxis) -> String {
        let name = escaped(&curve.name);
        let unit = self.unit;
        let mut places = Vec::new();
        let mut dots = String::new();
        for &Measurement { count, time } in &curve.points {
            let x = x_axis.place(count);
            let y = y_axis.place(time);
            places.push((x, y));
            dots += &format!(r##"<circle cx="{x:.1}" cy="{y:.1}" r="3.5" fill="#{color:06x}">"##);
            dots += &format!("<title>{name}: {} ms at {count} {unit}</title></circle>", milliseconds(time));
        }
        polyline(&places, color) + &dots
    }
}

struct LogAxis {
    /// The logarithms of the values at the axis's two ends are `low` and `high`.
    low: f64,
    high: f64,
    /// Where `low` is drawn.
    start: f64,
    end: f64,
}

impl LogAxis {
    fn over(values: impl Iterator<Item = f64>, start: f64, end: f64) -> Self {
        // Enough to hold two ticks.
        const FEWEST_DECADES: f64 = 0.8;
        const LEAST_MARGIN: f64 = 0.12;

        let mut low = f64::MAX;
        let mut high = f64::MIN;
        for value in values {
            low = low.min(power_of_ten(value));
            high = high.max(power_of_ten(value));
        }
        let margin = ((FEWEST_DECADES - (high - low)) / 2.0).max(LEAST_MARGIN);
        Self { low: low - margin, high: high + margin, start, end }
    }

    fn place(&self, value: f64) -> f64 {
        let share = (power_of_ten(value) - self.low) / (self.high - self.low);
        self.start + share * (self.end - self.start)
    }

    /// The round values on the axis.
    fn ticks(&self) -> Vec<f64> {
        const MOST_SUBDIVIDED_DECADES: f64 = 2.6;
        let is_long = self.high - self.low > MOST_SUBDIVIDED_DECADES;
        let digits: &[f64] = if is_long { &[1.0] } else { &[1.0, 2.0, 5.0] };

        let mut ticks = Vec::new();
        for power in self.low.floor() as i32..=self.high.ceil() as i32 {
            for digit in digits {
                let value = digit * 10_f64.powi(power);
                if (self.low..=self.high).contains(&value.log10()) {
                    ticks.push(value);
                }
            }
        }
        ticks
    }
}

fn power_of_ten(value: f64) -> f64 {
    // Zero has no logarithm.
    const LEAST_VALUE: f64 = 1e-4;
    value.max(LEAST_VALUE).log10()
}

/// Single precision hides the rounding in a value such as 0.05.
fn tick_label(value: f64) -> String {
    if value >= 1e6 {
        format!("{}M", (value / 1e6) as f32)
    } else if value >= 1e3 {
        format!("{}k", (value / 1e3) as f32)
    } else {
        (value as f32).to_string()
    }
}
