//! Fragments of HTML and SVG that the page and its charts share.

pub(super) use crate::export::markup::escaped;

pub(super) fn polyline(points: &[(f64, f64)], color: u32) -> String {
    let points: Vec<String> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    format!(r##"<polyline points="{}" stroke="#{color:06x}"/>"##, points.join(" "))
}

pub(super) fn legend_entry(text: &str, color: u32) -> String {
    format!(r#"<span><i style="background:#{color:06x}"></i>{}</span>"#, escaped(text))
}
