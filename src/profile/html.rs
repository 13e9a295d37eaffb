//! The report as one page that needs no network and no scripts.

use std::fmt::Write;

use image::{ExtendedColorType, ImageEncoder};

use super::chart::{self, Curve};
use super::{Case, Report, Rows, escaped, grouped, milliseconds, pass_color};
use crate::{Error, Image, Result};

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

impl Report {
    pub fn to_html(&self) -> Result<String> {
        let notes: String = self.notes.iter().map(|note| format!("<li>{}</li>", escaped(note))).collect();
        let mut page = format!("{HEAD}{}<ul class=\"notes\">{notes}</ul>\n", table("overview", &self.overview(), 0));
        let charts = self.charts();
        if !charts.is_empty() {
            let _ = writeln!(page, "<h2>Scaling</h2><div class=\"charts\">{charts}</div>");
        }
        let study = self.strip_study();
        if !study.is_empty() {
            page += "<h2>Strip shading</h2><p class=\"faint\">Median ms to work out the coordinates, by compute pass and \
                     by the original CPU loop; then the whole frame each way, and with the ramp read per pixel.</p>";
            let _ = writeln!(page, "<div class=\"study\">{}</div>", table("numbers", &study, 1));
        }
        page += "<h2>Cases</h2><p class=\"faint\">Each bar is the median frame, filled by its passes' GPU time.</p>\n";
        for case in &self.results {
            page += &card(case)?;
        }
        Ok(page + "</html>\n")
    }

    fn charts(&self) -> String {
        let by_size = self.curves(|case| {
            let subject = &case.subject;
            let pixels = u64::from(subject.width) * u64::from(subject.height);
            Some((format!("{}, {}, {}x", subject.look(), subject.scene(), subject.samples), pixels))
        });
        let by_geometry = |is_study: bool, count: fn(&Case) -> u64| {
            self.curves(|case| {
                let subject = &case.subject;
                // A built-in shape is one model at any tessellation.
                let shape = subject.model.strip_prefix("builtin:").and_then(|name| name.split(':').next());
                let name = format!("{}, {}, {}", subject.look(), shape.unwrap_or(&subject.model), subject.picture());
                (subject.technique.is_some() == is_study).then(|| (name, count(case)))
            })
        };
        chart::scaling("Frame time by picture size", "pixels", &by_size)
            + &chart::scaling("Frame time by triangles", "triangles", &by_geometry(false, |case| case.triangles))
            + &chart::scaling("Per vertex against per pixel", "vertices", &by_geometry(true, |case| case.vertices))
    }

    /// `place` gives the curve that a case is on and its count. Lone points are left out.
    fn curves(&self, place: impl Fn(&Case) -> Option<(String, u64)>) -> Vec<Curve> {
        let mut curves: Vec<Curve> = Vec::new();
        for case in &self.results {
            let Some((name, count)) = place(case) else { continue };
            let point = (count as f64, case.frame_ms.median);
            match curves.iter_mut().find(|curve| curve.name == name) {
                Some(curve) => curve.points.push(point),
                None => curves.push(Curve { name, points: vec![point] }),
            }
        }
        curves.retain(|curve| curve.points.len() > 1);
        curves.iter_mut().for_each(|curve| curve.points.sort_by(|a, b| a.0.total_cmp(&b.0)));
        curves
    }
}

fn table(class: &str, rows: &Rows, headings: usize) -> String {
    let row = |(index, row): (usize, &Vec<String>)| {
        let tag = if index < headings { "th" } else { "td" };
        format!("<tr>{}</tr>", row.iter().map(|cell| format!("<{tag}>{}</{tag}>", escaped(cell))).collect::<String>())
    };
    format!("<table class=\"{class}\">{}</table>", rows.iter().enumerate().map(row).collect::<String>())
}

fn card(case: &Case) -> Result<String> {
    let subject = &case.subject;
    let [look, scene, label] = [subject.look(), subject.scene(), subject.label()].map(|text| escaped(&text));
    let picture = match &case.thumbnail {
        Some(thumbnail) => format!(r#"<img alt="{label}" src="{}">"#, data_url(thumbnail)?),
        None => "<span></span>".to_owned(),
    };
    let (mut bar, mut legend) = (String::new(), String::new());
    for pass in &case.passes {
        let (name, color, time) = (escaped(&pass.name), pass_color(&pass.name), milliseconds(pass.gpu_ms.median));
        let share = 100.0 * pass.gpu_ms.median / case.frame_ms.median.max(f64::MIN_POSITIVE);
        let _ =
            write!(bar, r#"<span style="width:{share:.2}%;background:#{color:06x}" title="{name} {time} ms"></span>"#);
        let _ = write!(legend, r#"<span><i style="background:#{color:06x}"></i>{name} {time}</span>"#);
    }
    Ok(format!(
        r#"<article>{picture}
<div><h3>{look}</h3><p class="faint">{scene} · {size} · {triangles} triangles · {memory} MiB</p>
<div class="bar">{bar}</div><p class="legend">{legend}</p>
<details><summary>All statistics, over {frames} frames</summary>{details}<p class="faint">{counts}</p></details></div>
<div><p><span class="time">{median} ms</span> <span class="faint">GPU {gpu} · record {record}</span></p>{plot}</div>
</article>
"#,
        size = subject.picture(),
        triangles = grouped(case.triangles),
        memory = case.mebibytes(),
        frames = grouped(case.frames as u64),
        details = table("numbers", &case.details(), 1),
        counts = case.counts().unwrap_or_default(),
        median = milliseconds(case.frame_ms.median),
        gpu = case.gpu_text(),
        record = milliseconds(case.record_ms.median),
        plot = chart::frame_times(&case.frame_times_ms, case.frame_ms.median),
    ))
}

impl Case {
    /// Keeps a small copy of the case's picture for the page.
    pub fn show(&mut self, picture: &Image) {
        const SIDE: u32 = 192;
        let longest = picture.width.max(picture.height);
        let [width, height] = [picture.width, picture.height].map(|side| (side * SIDE.min(longest) / longest).max(1));
        let whole = image::RgbaImage::from_raw(picture.width, picture.height, picture.as_bytes().to_vec());
        self.thumbnail = whole.map(|whole| {
            let small = image::imageops::thumbnail(&whole, width, height);
            Image { width, height, pixels: small.as_raw().as_chunks().0.to_vec() }
        });
    }
}

fn data_url(picture: &Image) -> Result<String> {
    let mut png = Vec::new();
    image::codecs::png::PngEncoder::new(&mut png)
        .write_image(picture.as_bytes(), picture.width, picture.height, ExtendedColorType::Rgba8)
        .map_err(Error::output)?;
    Ok(format!("data:image/png;base64,{}", base64(&png)))
}

fn base64(bytes: &[u8]) -> String {
    const DIGITS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let group = |group: &[u8]| {
        let bits = group.iter().zip([16, 8, 0]).fold(0, |bits, (&byte, shift)| bits | usize::from(byte) << shift);
        [0, 1, 2, 3].map(|place| if place <= group.len() { DIGITS[bits >> (18 - 6 * place) & 63].into() } else { '=' })
    };
    bytes.chunks(3).flat_map(group).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn base64_is_padded() {
        assert_eq!(
            [&b"cel"[..], b"toon", b"strip", &[0xfb, 0xff]].map(base64),
            ["Y2Vs", "dG9vbg==", "c3RyaXA=", "+/8="]
        );
    }
}
