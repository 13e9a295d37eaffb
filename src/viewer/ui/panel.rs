//! The side panel.

use egui::{Button, ComboBox, Frame, Panel, RichText, Ui};

use super::{Interface, graph};
use crate::viewer::input::Action;
use crate::viewer::looks::Look;
use crate::viewer::session::{Export, Session, Topic};

impl Interface {
    pub(super) fn panel(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.add_space(4.0);
        self.style_row(ui, session);
        ui.horizontal(|ui| {
            self.bind(ui.button("Open…"), Action::Open);
            self.bind(ui.button("Save style…"), Action::SaveStyle);
            self.bind(ui.button("Copy command"), Action::Export(Export::Command));
        });
        ui.separator();
        if !self.hides_timings && ui.available_height() > 360.0 {
            let place = Panel::bottom("timings").frame(Frame::NONE).resizable(false).exact_size(graph::HEIGHT);
            place.show(ui, |ui| graph::show(ui, session));
        }
        self.settings.show(ui, session);
    }

    fn style_row(&mut self, ui: &mut Ui, session: &mut Session) {
        let looks = &mut session.looks;
        let mut reverted = None;
        ui.horizontal(|ui| {
            ui.label(RichText::new("Style").strong());
            choose(ui, "style", &looks.all, &mut looks.chosen);
            self.bind(ui.add(Button::new("Split").selected(looks.compared.is_some())), Action::ToggleSplit);
            let revert = ui.add_enabled(looks.current().has_edits(), Button::new("Revert"));
            if revert.on_hover_text("Take back every change to this style").clicked() {
                reverted = Some(looks.current_mut().revert(None));
            }
        });
        if let Some(compared) = &mut looks.compared {
            ui.horizontal(|ui| {
                ui.label("Right");
                choose(ui, "compared", &looks.all, compared);
                if ui.button("Swap").on_hover_text("The settings below are the left style's").clicked() {
                    std::mem::swap(compared, &mut looks.chosen);
                }
            });
        }
        reverted.into_iter().for_each(|outcome| session.report(Topic::Action, outcome));
    }
}

fn choose(ui: &mut Ui, id: &str, looks: &[Look], chosen: &mut usize) {
    super::narrowed(ui, 150.0, |ui| {
        ComboBox::from_id_salt(id).width(150.0).truncate().selected_text(looks[*chosen].name()).show_ui(ui, |ui| {
            for (index, look) in looks.iter().enumerate() {
                ui.selectable_value(chosen, index, look.name()).on_hover_text(look.about());
            }
        });
    });
}
