//! The panel's page for a job: its options, its preview and its progress.

use std::ops::RangeInclusive;

use egui::emath::Numeric;
use egui::{DragValue, Grid, ProgressBar, RichText, ScrollArea, TextEdit, Ui};

use super::state::UiState;
use super::widgets::drop_down;
use crate::SpriteView;
use crate::export::FASTEST_GIF_FPS;
use crate::options::OptionValue;
use crate::viewer::action::Action;
use crate::viewer::export::Export;
use crate::viewer::exporter::Exporter;
use crate::viewer::job::{ExportKind, JobOptions};
use crate::viewer::session::Session;

const SIDES: RangeInclusive<u32> = 1..=200_000;
const CELL_SIDES: RangeInclusive<u32> = 8..=2048;
const RATES: RangeInclusive<u32> = 1..=120;
const GIF_RATES: RangeInclusive<u32> = 1..=FASTEST_GIF_FPS as u32;
const TURN_SECONDS: RangeInclusive<u32> = 1..=120;
const DIRECTIONS: RangeInclusive<u32> = 1..=64;
/// The width of a drop-down list, in points.
const LIST_WIDTH: f32 = 130.0;

pub(super) fn show(ui: &mut Ui, state: &mut UiState, session: &mut Session) {
    session.wants_preview = true;
    let has_clips = session.document.has_clips();
    let options = &mut session.exports.job_options;

    ui.horizontal(|ui| {
        for (kind, name) in ExportKind::NAMED {
            if ui.selectable_value(&mut options.kind, kind, name).changed() {
                options.extension = kind.extensions()[0];
            }
        }
    });
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        Grid::new("job").num_columns(2).show(ui, |ui| fields(ui, &mut session.exports.job_options, has_clips));
        ui.separator();
        buttons(ui, state, &session.exporter);
        ui.separator();
        state.preview.show(ui, &session.exporter);
    });
}

fn fields(ui: &mut Ui, options: &mut JobOptions, has_clips: bool) {
    let kind = options.kind;
    row(ui, "Format", |ui| {
        let label = |extension: &str| match extension {
            "png" if kind.moves() => "Numbered PNGs".to_owned(),
            _ => extension.to_uppercase(),
        };
        drop_down(ui, "format", LIST_WIDTH, label(options.extension), |ui| {
            for &extension in kind.extensions() {
                ui.selectable_value(&mut options.extension, extension, label(extension));
            }
        });
    });

    if kind == ExportKind::Sprites {
        sheet_fields(ui, options, has_clips);
    } else {
        row(ui, "Size", |ui| size(ui, &mut options.size, SIDES));
        row(ui, "", |ui| {
            ui.checkbox(&mut options.is_transparent, "Transparent");
            ui.checkbox(&mut options.is_lines_only, "Lines only");
        });
    }
    if options.takes_passes() {
        row(ui, "", |ui| ui.checkbox(&mut options.has_passes, "A file for each pass"));
    }
    if options.is_layered() {
        let field = TextEdit::singleline(&mut options.layers).hint_text("hero=Knight*; prop=*Axe");
        row(ui, "Groups", |ui| ui.add(field));
    }
    if kind.moves() {
        let rates = if options.extension == "gif" { GIF_RATES } else { RATES };
        row(ui, "Frames a second", |ui| number(ui, &mut options.fps, rates));
    }
    if kind == ExportKind::Turntable {
        row(ui, "Seconds a turn", |ui| number(ui, &mut options.turn_seconds, TURN_SECONDS));
    }
    if has_clips && matches!(kind, ExportKind::Clip | ExportKind::Sprites) {
        row(ui, "", |ui| ui.checkbox(&mut options.is_in_place, "Keep in place"));
    }
}

fn sheet_fields(ui: &mut Ui, options: &mut JobOptions, has_clips: bool) {
    let sheet = &mut options.sheet;
    row(ui, "Cell", |ui| size(ui, sheet.size.get_or_insert_default(), CELL_SIDES));
    row(ui, "Directions", |ui| number(ui, &mut sheet.directions, DIRECTIONS));
    row(ui, "View", |ui| {
        drop_down(ui, "view", LIST_WIDTH, sheet.view.text(), |ui| {
            for &(name, view) in SpriteView::CHOICES {
                ui.selectable_value(&mut sheet.view, view, name);
            }
        });
    });
    if has_clips {
        row(ui, "Frames a second", |ui| number(ui, sheet.fps.get_or_insert_default(), RATES));
        row(ui, "", |ui| ui.checkbox(&mut options.has_all_clips, "All clips"));
    }
    row(ui, "", |ui| {
        ui.checkbox(&mut sheet.trim, "Trim");
        ui.checkbox(&mut sheet.normals, "Normals");
        ui.checkbox(&mut sheet.godot, "Godot");
    });
}

fn row<R>(ui: &mut Ui, name: &str, contents: impl FnOnce(&mut Ui) -> R) {
    ui.label(name);
    ui.horizontal(contents);
    ui.end_row();
}

fn number(ui: &mut Ui, value: &mut impl Numeric, range: RangeInclusive<u32>) {
    ui.add(DragValue::new(value).range(range).fixed_decimals(0).update_while_editing(false));
}

fn size(ui: &mut Ui, [width, height]: &mut [u32; 2], range: RangeInclusive<u32>) {
    number(ui, width, range.clone());
    ui.label("×");
    number(ui, height, range);
}

fn buttons(ui: &mut Ui, state: &mut UiState, exporter: &Exporter) {
    ui.horizontal(|ui| {
        let Some(running) = &exporter.running else {
            state.bind(ui.button(RichText::new("Export…").strong()), Action::StartJob);
            state.bind(ui.button("Copy command"), Action::Export(Export::Command));
            return;
        };
        if ui.button("Cancel").clicked() {
            exporter.cancel();
        }
        ui.add(ProgressBar::new(running.fraction as f32).show_percentage());
    });
}
