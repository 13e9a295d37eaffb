//! Each pass's GPU time, over the last pictures drawn.

use egui::{Align2, Color32, FontId, Mesh, Rect, RichText, Sense, Ui, pos2, vec2};

use super::WELL;
use crate::Timings;
use crate::profile::{milliseconds, pass_color};
use crate::viewer::session::Session;

pub(super) const HEIGHT: f32 = 132.0;

fn color(pass: &str) -> Color32 {
    let [_, red, green, blue] = pass_color(pass).to_be_bytes();
    Color32::from_rgb(red, green, blue)
}

fn total(timings: &Timings) -> f64 {
    timings.passes.iter().map(|pass| pass.gpu_ms).sum()
}

pub(super) fn show(ui: &mut Ui, session: &Session) {
    ui.add_space(6.0);
    let adapter = &session.gpu.adapter;
    if adapter.timestamp_bits == 0 {
        ui.weak(format!("{} has no timestamps, so passes cannot be timed.", adapter.name));
    }
    let Some(last) = session.timings.back().filter(|last| !last.passes.is_empty()) else { return };
    ui.horizontal(|ui| {
        ui.label(RichText::new(format!("GPU {} ms", milliseconds(total(last)))).strong());
        ui.add(egui::Label::new(RichText::new(&adapter.name).weak()).truncate());
    });
    bars(ui, session);
    ui.spacing_mut().interact_size.y = 0.0;
    ui.spacing_mut().item_spacing = vec2(9.0, 2.0);
    ui.horizontal_wrapped(|ui| {
        for pass in &last.passes {
            let text = RichText::new(format!("{} {}", pass.name, milliseconds(pass.gpu_ms)));
            ui.add(egui::Label::new(text.size(12.0).color(color(pass.name))).extend());
        }
    });
}

fn bars(ui: &mut Ui, session: &Session) {
    let (area, _) = ui.allocate_exact_size(vec2(ui.available_width(), 60.0), Sense::hover());
    let mut totals: Vec<f64> = session.timings.iter().map(total).collect();
    totals.sort_by(f64::total_cmp);
    // A frame that compiled its shaders would flatten the rest.
    let top = totals[totals.len() - 1].min(3.0 * totals[totals.len() / 2]).max(1e-6) * 1.1;
    let (mut mesh, width) = (Mesh::default(), area.width() / totals.len().max(24) as f32);
    for (age, timings) in session.timings.iter().rev().enumerate() {
        let mut corner = pos2(area.right() - age as f32 * width, area.bottom());
        for pass in &timings.passes {
            let height = (pass.gpu_ms / top) as f32 * area.height();
            mesh.add_colored_rect(Rect::from_min_max(corner - vec2(width, height), corner), color(pass.name));
            corner.y -= height;
        }
    }
    let painter = ui.painter_at(area);
    painter.rect_filled(area, 3, WELL);
    painter.add(mesh);
    let scale = format!("{} ms", milliseconds(top));
    painter.text(area.min + vec2(4.0, 2.0), Align2::LEFT_TOP, scale, FontId::proportional(11.0), Color32::LIGHT_GRAY);
}
