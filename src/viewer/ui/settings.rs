//! A row for every setting, made from the settings' own description. Each editor reads and writes a value's text.

use egui::{CollapsingHeader, ComboBox, Label, RichText, ScrollArea, TextEdit, Ui};

use super::{ACCENT, narrowed};
use crate::names::printable;
use crate::style::Setting;
use crate::viewer::session::{Session, Topic};

const LABEL_WIDTH: f32 = 112.0;

/// Which settings show, and whose.
#[derive(Default)]
pub(super) struct Filter {
    search: String,
    material: Option<String>,
}

impl Filter {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.horizontal(|ui| {
            ui.add(TextEdit::singleline(&mut self.search).hint_text("Find a setting").desired_width(150.0));
            narrowed(ui, ui.available_width(), |ui| self.choose_material(ui, session));
        });
        let search = self.search.trim().to_lowercase();
        let is_shown = |setting: &&Setting| {
            let text = format!("{} {} {}", setting.key, setting.key.replace(['.', '_'], " "), setting.about());
            text.to_lowercase().contains(&search) && !(setting.is_global && self.material.is_some())
        };
        let shown: Vec<&Setting> = Setting::all().iter().filter(is_shown).collect();
        let shading = session.looks.current().style.settings.shading.name().replace('-', "_");
        let mut groups: Vec<_> = shown.chunk_by(|a, b| a.group_and_name().0 == b.group_and_name().0).collect();
        // What the style is made of comes first.
        let first = ["", &shading, "ink"];
        let rank = |group: &[&Setting]| first.iter().position(|name| *name == group[0].group_and_name().0);
        groups.sort_by_key(|group| rank(group).unwrap_or(first.len()));
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().indent = 12.0;
            ui.visuals_mut().indent_has_left_vline = false;
            for group in groups {
                let name = group[0].group_and_name().0;
                let title = RichText::new(if name.is_empty() { "Picture".to_owned() } else { spoken(name) }).strong();
                CollapsingHeader::new(title)
                    .id_salt((name, name == shading, search.is_empty()))
                    .default_open(rank(group).is_some() || !search.is_empty())
                    .show(ui, |ui| group.iter().for_each(|setting| self.row(ui, setting, session)));
            }
        });
    }

    fn choose_material(&mut self, ui: &mut Ui, session: &Session) {
        let materials = session.scene.iter().flat_map(|scene| &scene.asset().materials);
        let names = materials.map(|material| &material.name).filter(|name| !name.is_empty());
        self.material.take_if(|chosen| !names.clone().any(|name| name == chosen));
        let text = |name: Option<&String>| name.map_or("All materials".to_owned(), |name| printable(name));
        let list = ComboBox::from_id_salt("material").width(ui.available_width()).truncate();
        list.selected_text(text(self.material.as_ref())).show_ui(ui, |ui| {
            for name in [None].into_iter().chain(names.map(Some)) {
                ui.selectable_value(&mut self.material, name.cloned(), text(name));
            }
        });
    }

    fn row(&self, ui: &mut Ui, setting: &Setting, session: &mut Session) {
        let key =
            self.material.as_ref().map_or(setting.key.to_owned(), |name| format!("materials.{name}.{}", setting.key));
        let look = session.looks.current_mut();
        let (Ok(value), is_edited) = (key.parse().map(|key| look.style.value(&key)), look.is_edited(&key)) else {
            return;
        };
        let mut outcome = None;
        let mut contents = |ui: &mut Ui| {
            narrowed(ui, LABEL_WIDTH, |ui| {
                let name = RichText::new(spoken(setting.group_and_name().1));
                let label = Label::new(if is_edited { name.color(ACCENT) } else { name }).sense(egui::Sense::click());
                let revert = if is_edited { "\nClick to take back the change." } else { "" };
                let help = format!("{}\n{}: {}{revert}", setting.about(), setting.key, setting.values());
                if ui.add(label.truncate()).on_hover_text(help).clicked() && is_edited {
                    outcome = Some(look.revert(Some(&key)));
                }
            });
            if let Some(edited) = super::editors::edit(ui, setting, &value, &session.gpu.adapter.sample_counts()) {
                outcome = Some(edited.and_then(|edited| look.set(&key, &edited.to_string())));
            }
        };
        ui.push_id(&key, |ui| ui.horizontal_top(&mut contents));
        outcome.into_iter().for_each(|outcome| session.report(Topic::Action, outcome));
    }
}

/// `rim_color` as "Rim colour".
fn spoken(name: &str) -> String {
    let words = name.replace('_', " ").replace("color", "colour").replace("mtoon", "MToon");
    let digits = words.find(|letter: char| letter.is_ascii_digit()).unwrap_or(words.len());
    format!("{}{} {}", words[..1].to_uppercase(), &words[1..digits], &words[digits..]).trim_end().to_owned()
}
