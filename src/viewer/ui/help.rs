//! The list of keys.

use egui::{Align2, Context, Grid, Ui, Vec2, Window, vec2};

use super::input::GESTURES;
use super::theme::ACCENT;
use crate::viewer::action::SHORTCUTS;

const MARGIN: Vec2 = Vec2::splat(12.0);
const CELL_SPACING: Vec2 = vec2(14.0, 1.0);

pub(super) fn show(context: &Context, is_open: &mut bool) {
    let window = Window::new("Keys").collapsible(false).resizable(false).anchor(Align2::LEFT_TOP, MARGIN);
    window.open(is_open).show(context, two_columns);
}

fn two_columns(ui: &mut Ui) {
    let mut entries = Vec::new();
    for (gesture, about) in GESTURES {
        entries.push((gesture.to_owned(), about));
    }
    for shortcut in SHORTCUTS {
        entries.push((shortcut.name(ui.ctx()), shortcut.about));
    }

    let row_count = entries.len().div_ceil(2);
    Grid::new("keys").spacing(CELL_SPACING).show(ui, |ui| {
        for row in 0..row_count {
            for (name, about) in entries[row..].iter().step_by(row_count) {
                ui.colored_label(ACCENT, name);
                ui.label(*about);
            }
            ui.end_row();
        }
    });
}
