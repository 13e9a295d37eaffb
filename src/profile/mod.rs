//! Statistics and reports of timings.

mod chart;
mod comparison;
mod csv;
mod html;
mod report;
mod summary;
mod table;
mod trace;

pub(crate) use comparison::Comparison;
pub(crate) use report::{Case, Conditions, Device, FrameRecord, Report, Subject, Technique};

use crate::names;
use crate::style::settings::Shading;

/// Rows of cells, the first of which is the heading.
pub(crate) type Rows = Vec<Vec<String>>;

/// Each pass has one colour, in the report and in the window. Those that shade surfaces share blue.
pub(crate) fn pass_color(name: &str) -> u32 {
    match name {
        "upload" | "readback" => 0x9a97a3,
        "pose" => 0x59a14f,
        "strip-compute" => 0xe15759,
        "shadow" => 0x8d6cc4,
        "finish" => 0x4fb0a5,
        "ink" => 0xf28e2b,
        "ink-edges" => 0xedc948,
        _ if Shading::from_name(name).is_some() => 0x4e8fd1,
        _ => 0xd37295,
    }
}

/// Milliseconds, to three digits or so.
pub(crate) fn milliseconds(value: f64) -> String {
    let decimals = [100.0, 10.0, 1.0].into_iter().take_while(|&least| value < least).count();
    format!("{value:.decimals$}")
}

/// A count with its thousands set apart.
pub(crate) fn grouped(count: u64) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

/// Text that HTML and SVG show instead of obeying, in an element or a quoted attribute.
fn escaped(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities.into_iter().fold(names::printable(text), |text, (letter, entity)| text.replace(letter, entity))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_written_for_reading() {
        assert_eq!([0.01234, 1.234, 12.34, 1234.4].map(milliseconds), ["0.012", "1.23", "12.3", "1234"]);
        assert_eq!([0, 999, 1000, 12_003_040].map(grouped), ["0", "999", "1,000", "12,003,040"]);
    }
}
