//! Where each control goes.

use egui::{Frame, Margin, Panel, Ui};

use super::state::UiState;
use super::theme::PANEL;
use super::{actions, bars, help, panel, picture};
use crate::viewer::session::Session;

/// Sizes in points.
const PANEL_WIDTH: f32 = 340.0;
const WIDEST_PANEL: f32 = 600.0;
const NARROWEST_PICTURE: f32 = 160.0;
const BAR_HEIGHT: f32 = 32.0;
const PADDING: Margin = Margin::symmetric(10, 6);

pub(super) fn show(ui: &mut Ui, state: &mut UiState, session: &mut Session) {
    session.wants_preview = false;
    if state.shows_controls {
        controls(ui, state, session);
    }
    picture::show(ui, state, session);
    help::show(ui.ctx(), &mut state.shows_help);
    state.dialog.show(ui.ctx(), session);

    for action in std::mem::take(&mut state.actions) {
        actions::perform(action, state, session);
        ui.ctx().request_repaint();
    }
}

fn controls(ui: &mut Ui, state: &mut UiState, session: &mut Session) {
    let frame = Frame::new().fill(PANEL).inner_margin(PADDING);

    // In a small window the picture comes first.
    if ui.available_width() >= PANEL_WIDTH + NARROWEST_PICTURE {
        Panel::right("panel")
            .frame(frame)
            .show_separator_line(false)
            .size_range(PANEL_WIDTH..=WIDEST_PANEL)
            .default_size(PANEL_WIDTH)
            .show(ui, |ui| panel::show(ui, state, session));
    }

    let bar = |id| Panel::bottom(id).frame(frame).show_separator_line(false).resizable(false).exact_size(BAR_HEIGHT);
    bar("status").show(ui, |ui| bars::status_bar(ui, state, session));
    if session.document.has_clips() {
        bar("clips").show(ui, |ui| bars::clip_bar(ui, state, &mut session.document));
    }
}
