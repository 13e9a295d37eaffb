//! Fragments of HTML and SVG that the page and its charts share.

use crate::names;

/// Text that HTML and SVG show instead of obeying, in an element or a quoted attribute.
pub(super) fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for letter in names::printable(text).chars() {
        match letter {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\'' => escaped += "&#39;",
            _ => escaped.push(letter),
        }
    }
    escaped
}

pub(super) fn polyline(points: &[(f64, f64)], color: u32) -> String {
    let points: Vec<String> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    format!(r##"<polyline points="{}" stroke="#{color:06x}"/>"##, points.join(" "))
}

pub(super) fn legend_entry(text: &str, color: u32) -> String {
    format!(r#"<span><i style="background:#{color:06x}"></i>{}</span>"#, escaped(text))
}
