//! Each pass's GPU time, over the last pictures drawn.

use std::collections::VecDeque;

use egui::{Align2, Color32, FontId, Label, Mesh, Rect, RichText, Sense, Ui, Vec2, pos2, vec2};

use super::theme::INSET;
use crate::Timings;
use crate::profile::{milliseconds, pass_color};
use crate::viewer::viewport::Viewport;

/// Sizes in points.
pub(super) const HEIGHT: f32 = 132.0;
const TOP_MARGIN: f32 = 6.0;
const CHART_HEIGHT: f32 = 60.0;
const CORNER_RADIUS: u8 = 3;
const SCALE_OFFSET: Vec2 = vec2(4.0, 2.0);
const SCALE_TEXT_SIZE: f32 = 11.0;
const LEGEND_SPACING: Vec2 = vec2(9.0, 2.0);
const LEGEND_TEXT_SIZE: f32 = 12.0;

/// With fewer pictures, the bars stay as narrow as this many would be.
const FEWEST_BARS: usize = 24;

pub(super) fn show(ui: &mut Ui, viewport: &Viewport) {
    ui.add_space(TOP_MARGIN);
    let adapter = &viewport.gpu.adapter;
    if adapter.timestamp_bits == 0 {
        ui.weak(format!("{} has no timestamps, so passes cannot be timed.", adapter.name));
    }
    let Some(last) = viewport.timings.back() else { return };
    if last.passes.is_empty() {
        return;
    }

    ui.horizontal(|ui| {
        ui.label(RichText::new(format!("GPU {} ms", milliseconds(last.gpu_ms()))).strong());
        ui.add(Label::new(RichText::new(&adapter.name).weak()).truncate());
    });
    chart(ui, &viewport.timings);
    legend(ui, last);
}

/// A stacked bar for each picture, the newest on the right.
fn chart(ui: &mut Ui, history: &VecDeque<Timings>) {
    let (area, _) = ui.allocate_exact_size(vec2(ui.available_width(), CHART_HEIGHT), Sense::hover());
    let top_ms = top_ms(history);
    let bar_width = area.width() / history.len().max(FEWEST_BARS) as f32;

    let mut mesh = Mesh::default();
    for (age, timings) in history.iter().rev().enumerate() {
        let mut bottom_right = pos2(area.right() - age as f32 * bar_width, area.bottom());
        for pass in &timings.passes {
            let height = (pass.gpu_ms / top_ms) as f32 * area.height();
            let bar = Rect::from_min_max(bottom_right - vec2(bar_width, height), bottom_right);
            mesh.add_colored_rect(bar, color_of(pass.name));
            bottom_right.y -= height;
        }
    }

    let painter = ui.painter_at(area);
    painter.rect_filled(area, CORNER_RADIUS, INSET);
    painter.add(mesh);

    let scale = format!("{} ms", milliseconds(top_ms));
    let font = FontId::proportional(SCALE_TEXT_SIZE);
    painter.text(area.min + SCALE_OFFSET, Align2::LEFT_TOP, scale, font, Color32::LIGHT_GRAY);
}

/// The time that the top of the chart stands for.
fn top_ms(history: &VecDeque<Timings>) -> f64 {
    // A frame that compiled its shaders would flatten the rest.
    const MOST_MEDIANS: f64 = 3.0;
    const HEADROOM: f64 = 1.1;
    const LEAST_MS: f64 = 1e-6;

    let mut totals: Vec<f64> = history.iter().map(Timings::gpu_ms).collect();
    totals.sort_by(f64::total_cmp);
    let median = totals[totals.len() / 2];
    let longest = totals[totals.len() - 1];
    longest.min(MOST_MEDIANS * median).max(LEAST_MS) * HEADROOM
}

fn legend(ui: &mut Ui, timings: &Timings) {
    ui.spacing_mut().interact_size.y = 0.0;
    ui.spacing_mut().item_spacing = LEGEND_SPACING;
    ui.horizontal_wrapped(|ui| {
        for pass in &timings.passes {
            let text = RichText::new(format!("{} {}", pass.name, milliseconds(pass.gpu_ms)));
            ui.add(Label::new(text.size(LEGEND_TEXT_SIZE).color(color_of(pass.name))).extend());
        }
    });
}

fn color_of(pass: &str) -> Color32 {
    let [_, red, green, blue] = pass_color(pass).to_be_bytes();
    Color32::from_rgb(red, green, blue)
}
