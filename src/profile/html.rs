//! The report as one page that needs no network and no scripts.

use super::case::Case;
use super::colors::pass_color;
use super::frame_chart;
use super::markup::{escaped, legend_entry};
use super::numbers::{grouped, milliseconds};
use super::report::Report;
use super::scaling_chart::ScalingChart;
use super::table::TextRows;
use super::thumbnail::data_url;
use crate::Result;
use crate::paths::builtin_shape;

const HEAD: &str = concat!(
    r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>Acetate timing report</title>
<style>
"#,
    include_str!("report.css"),
    "</style>\n<h1>Acetate timing report</h1>\n"
);

const STRIP_STUDY_HEADING: &str = "<h2>Strip shading</h2><p class=\"faint\">Median ms to work out the coordinates, by \
    compute pass and by the original CPU loop; then the whole frame each way, and with the ramp read per pixel.</p>";

const CASES_HEADING: &str =
    "<h2>Cases</h2><p class=\"faint\">Each bar is the median frame, filled by its passes' GPU time.</p>\n";

impl Report {
    pub fn to_html(&self) -> Result<String> {
        let mut page = HEAD.to_owned();
        page += &format!("<table class=\"overview\">{}</table>", table_rows(&self.overview(), "td"));

        page += "<ul class=\"notes\">";
        for note in &self.notes {
            page += &format!("<li>{}</li>", escaped(note));
        }
        page += "</ul>\n";

        let charts = scaling_charts(&self.results);
        if !charts.is_empty() {
            page += &format!("<h2>Scaling</h2><div class=\"charts\">{charts}</div>\n");
        }

        let study = self.strip_study();
        if !study.is_empty() {
            page += STRIP_STUDY_HEADING;
            page += &format!("<div class=\"study\">{}</div>\n", numbers_table(&study));
        }

        if self.shaders.is_empty() {
            page += CASES_HEADING;
        } else {
            page += &format!("<h2>Shaders</h2><div class=\"study\">{}</div>\n", numbers_table(&self.shader_costs()));
        }
        for case in &self.results {
            page += &card(case)?;
        }
        Ok(page + "</html>\n")
    }
}

fn scaling_charts(cases: &[Case]) -> String {
    let mut by_pixels = ScalingChart::new("Frame time by picture size", "pixels");
    let mut by_triangles = ScalingChart::new("Frame time by triangles", "triangles");
    let mut by_vertices = ScalingChart::new("Per vertex against per pixel", "vertices");
    for case in cases {
        let subject = &case.subject;
        let style = subject.style_label();
        let time = case.frame_ms.median;

        let pixels = u64::from(subject.width) * u64::from(subject.height);
        by_pixels.add(format!("{style}, {}, {}x", subject.model_label(), subject.samples), pixels, time);

        // A built-in shape is one model at any tessellation.
        let model = builtin_shape(&subject.model).unwrap_or(&subject.model);
        let curve = format!("{style}, {model}, {}", subject.size_label());
        if subject.technique.is_some() {
            by_vertices.add(curve, case.vertices, time);
        } else {
            by_triangles.add(curve, case.triangles, time);
        }
    }
    [by_pixels, by_triangles, by_vertices].map(ScalingChart::into_figure).concat()
}

/// The first row is the heading.
fn numbers_table(rows: &TextRows) -> String {
    let (heading, body) = rows.split_at(1);
    format!("<table class=\"numbers\">{}{}</table>", table_rows(heading, "th"), table_rows(body, "td"))
}

fn table_rows(rows: &[Vec<String>], cell_tag: &str) -> String {
    let mut html = String::new();
    for row in rows {
        html += "<tr>";
        for cell in row {
            html += &format!("<{cell_tag}>{}</{cell_tag}>", escaped(cell));
        }
        html += "</tr>";
    }
    html
}

fn card(case: &Case) -> Result<String> {
    let subject = &case.subject;
    let picture = match &case.thumbnail {
        Some(thumbnail) => format!(r#"<img alt="{}" src="{}">"#, escaped(&subject.label()), data_url(thumbnail)?),
        None => "<span></span>".to_owned(),
    };

    let mut bar = String::new();
    let mut legend = String::new();
    for pass in &case.passes {
        let color = pass_color(&pass.name);
        let text = format!("{} {}", pass.name, milliseconds(pass.gpu_ms.median));
        let percent = 100.0 * pass.gpu_ms.median / case.frame_ms.median.max(f64::MIN_POSITIVE);
        let title = escaped(&text);
        bar += &format!(r#"<span style="width:{percent:.2}%;background:#{color:06x}" title="{title} ms"></span>"#);
        legend += &legend_entry(&text, color);
    }

    Ok(format!(
        r#"<article>{picture}
<div><h3>{style}</h3><p class="faint">{model} · {size} · {triangles} triangles · {memory} MiB</p>
<div class="bar">{bar}</div><p class="legend">{legend}</p>
<details><summary>All statistics, over {frames} frames</summary>{details}<p class="faint">{counts}</p></details></div>
<div><p><span class="time">{median} ms</span> <span class="faint">GPU {gpu} · record {record}</span></p>{plot}</div>
</article>
"#,
        style = escaped(&subject.style_label()),
        model = escaped(&subject.model_label()),
        size = subject.size_label(),
        triangles = grouped(case.triangles),
        memory = case.mebibytes(),
        frames = grouped(case.frames as u64),
        details = numbers_table(&case.details()),
        counts = case.counts().unwrap_or_default(),
        median = milliseconds(case.frame_ms.median),
        gpu = case.gpu_text(),
        record = milliseconds(case.record_ms.median),
        plot = frame_chart::svg(&case.frame_times_ms, case.frame_ms.median),
    ))
}
