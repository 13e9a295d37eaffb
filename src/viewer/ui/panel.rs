//! The side panel.

use egui::{Align, Button, Frame, Layout, Panel, RichText, Ui};

use super::state::{Tab, UiState};
use super::widgets::drop_down;
use super::{export_tab, graph};
use crate::names::printable;
use crate::viewer::action::Action;
use crate::viewer::export::Export;
use crate::viewer::messages::Topic;
use crate::viewer::session::Session;
use crate::viewer::styles::{EditedStyle, StyleList};

/// Sizes in points.
const TOP_MARGIN: f32 = 4.0;
const STYLE_LIST_WIDTH: f32 = 190.0;
const ROOM_FOR_TIMINGS: f32 = 360.0;

pub(super) fn show(ui: &mut Ui, state: &mut UiState, session: &mut Session) {
    ui.add_space(TOP_MARGIN);
    top_row(ui, state, session);
    ui.separator();
    match state.tab {
        Tab::Style => style_tab(ui, state, session),
        Tab::Scene => scene_tab(ui, state, session),
        Tab::Export => export_tab::show(ui, state, session),
    }
}

fn top_row(ui: &mut Ui, state: &mut UiState, session: &mut Session) {
    ui.horizontal(|ui| {
        for (tab, name) in [(Tab::Style, "Style"), (Tab::Scene, "Scene"), (Tab::Export, "Export")] {
            if ui.selectable_label(state.tab == tab, RichText::new(name).strong()).clicked() {
                state.show_tab(tab, session);
            }
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            state.bind(ui.add_enabled(session.history.can_redo(), Button::new("Redo")), Action::Redo);
            state.bind(ui.add_enabled(session.history.can_undo(), Button::new("Undo")), Action::Undo);
            state.bind(ui.button("Open…"), Action::Open);
        });
    });
}

fn scene_tab(ui: &mut Ui, state: &mut UiState, session: &mut Session) {
    ui.horizontal(|ui| {
        state.bind(ui.button("Add clips…"), Action::AddClips);
        state.bind(ui.button("Save scene…"), Action::SaveScene);
        state.bind(ui.button("Copy command"), Action::Export(Export::Command));
    });
    ui.separator();
    state.scene_tab.show(ui, session);
}

fn style_tab(ui: &mut Ui, state: &mut UiState, session: &mut Session) {
    style_row(ui, state, session);
    compared_style_row(ui, &mut session.styles);
    ui.horizontal(|ui| {
        state.bind(ui.button("Save style…"), Action::SaveStyle);
        state.bind(ui.button("Copy command"), Action::Export(Export::Command));
    });
    ui.separator();

    if state.shows_timings && ui.available_height() > ROOM_FOR_TIMINGS {
        let place = Panel::bottom("timings").frame(Frame::NONE).resizable(false).exact_size(graph::HEIGHT);
        place.show(ui, |ui| graph::show(ui, &session.viewport));
    }
    state.settings.show(ui, session);
}

fn style_row(ui: &mut Ui, state: &mut UiState, session: &mut Session) {
    let styles = &mut session.styles;
    ui.horizontal(|ui| {
        style_list(ui, "style", &styles.all, &mut styles.chosen);
        state.bind(ui.add(Button::new("Split").selected(styles.compared.is_some())), Action::ToggleSplit);

        let revert = ui.add_enabled(styles.current().has_edits(), Button::new("Revert"));
        if revert.on_hover_text("Take back every change to this style").clicked() {
            session.messages.report(Topic::Action, styles.current_mut().revert_all());
        }
    });
}

fn compared_style_row(ui: &mut Ui, styles: &mut StyleList) {
    let Some(compared) = &mut styles.compared else { return };
    ui.horizontal(|ui| {
        ui.label("Right");
        style_list(ui, "compared", &styles.all, compared);
        if ui.button("Swap").on_hover_text("The settings below are the left style's").clicked() {
            std::mem::swap(compared, &mut styles.chosen);
        }
    });
}

fn style_list(ui: &mut Ui, id: &str, styles: &[EditedStyle], chosen: &mut usize) {
    drop_down(ui, id, STYLE_LIST_WIDTH, printable(&styles[*chosen].name()), |ui| {
        for (index, style) in styles.iter().enumerate() {
            ui.selectable_value(chosen, index, printable(&style.name())).on_hover_text(printable(&style.about()));
        }
    });
}
