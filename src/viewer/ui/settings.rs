//! A row for every setting, made from the settings' own description.

use egui::{CollapsingHeader, Label, RichText, ScrollArea, Sense, TextEdit, Ui};

use super::editors;
use super::theme::ACCENT;
use super::widgets::{drop_down, fixed_width};
use crate::names::printable;
use crate::style::{Key, Setting};
use crate::viewer::messages::Topic;
use crate::viewer::session::Session;

/// Widths in points.
const SEARCH_WIDTH: f32 = 150.0;
const LABEL_WIDTH: f32 = 112.0;
const INDENT: f32 = 12.0;

/// Which settings show, and whose.
#[derive(Default)]
pub(super) struct SettingsList {
    search: String,
    pub material: Option<String>,
}

impl SettingsList {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.horizontal(|ui| {
            ui.add(TextEdit::singleline(&mut self.search).hint_text("Find a setting").desired_width(SEARCH_WIDTH));
            self.material_list(ui, &session.document.material_names());
        });

        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().indent = INDENT;
            ui.visuals_mut().indent_has_left_vline = false;
            self.groups(ui, session);
        });
    }

    fn material_list(&mut self, ui: &mut Ui, names: &[&str]) {
        const ALL: &str = "All materials";

        // A reload may have taken the chosen one away.
        self.material.take_if(|chosen| !names.contains(&chosen.as_str()));

        let chosen = printable(self.material.as_deref().unwrap_or(ALL));
        drop_down(ui, "material", ui.available_width(), chosen, |ui| {
            ui.selectable_value(&mut self.material, None, ALL);
            for &name in names {
                ui.selectable_value(&mut self.material, Some(name.to_owned()), printable(name));
            }
        });
    }

    fn groups(&self, ui: &mut Ui, session: &mut Session) {
        let shown: Vec<&'static Setting> = Setting::all().iter().filter(|setting| self.shows(setting)).collect();
        let mut groups: Vec<_> = shown.chunk_by(|first, second| group_of(first) == group_of(second)).collect();

        // What the style is made of comes first, and starts open.
        let shading = session.styles.current().style.settings.shading.name().replace('-', "_");
        let leading = ["", &shading, "ink"];
        groups
            .sort_by_key(|group| leading.iter().position(|name| *name == group_of(group[0])).unwrap_or(leading.len()));

        let is_searching = !self.search.trim().is_empty();
        for group in groups {
            let name = group_of(group[0]);
            let title = if name.is_empty() { "Picture".to_owned() } else { label_of(name) };
            let starts_open = is_searching || leading.contains(&name);

            // With a new id, egui forgets how the user left it.
            let id = (name, starts_open, is_searching);
            CollapsingHeader::new(RichText::new(title).strong()).id_salt(id).default_open(starts_open).show(ui, |ui| {
                for setting in group {
                    let key = self.key_of(setting);
                    ui.push_id(key.to_string(), |ui| ui.horizontal_top(|ui| row(ui, &key, session)));
                }
            });
        }
    }

    fn shows(&self, setting: &Setting) -> bool {
        if setting.is_global && self.material.is_some() {
            return false;
        }
        let words = setting.key.replace(['.', '_'], " ");
        let searched = format!("{} {words} {}", setting.key, setting.about()).to_lowercase();
        searched.contains(&self.search.trim().to_lowercase())
    }

    fn key_of(&self, setting: &'static Setting) -> Key {
        match &self.material {
            Some(name) => Key::of_material(name, setting),
            None => Key { pattern: None, setting },
        }
    }
}

fn group_of(setting: &Setting) -> &'static str {
    setting.group_and_name().0
}

fn row(ui: &mut Ui, key: &Key, session: &mut Session) {
    let edited = session.styles.current_mut();

    fixed_width(ui, LABEL_WIDTH, |ui| {
        if name_label(ui, key.setting, edited.is_edited(key)) {
            session.messages.report(Topic::Action, edited.revert(key));
        }
    });

    let sample_counts = session.viewport.gpu.adapter.sample_counts();
    if let Some(given) = editors::edit(ui, key.setting, &edited.style.value(key), &sample_counts) {
        let outcome = given.and_then(|value| edited.set(key, value));
        session.messages.report(Topic::Action, outcome);
    }
}

/// True if the user asks to take the edit back.
fn name_label(ui: &mut Ui, setting: &Setting, is_edited: bool) -> bool {
    let mut text = RichText::new(label_of(setting.group_and_name().1));
    let mut help = format!("{}\n{}: {}", setting.about(), setting.key, setting.values());
    if is_edited {
        text = text.color(ACCENT);
        help += "\nClick to take back the change.";
    }

    let label = ui.add(Label::new(text).sense(Sense::click()).truncate());
    label.on_hover_text(help).clicked() && is_edited
}

/// "Rim colour" for `rim_color`, and "Light 2" for `light2`.
fn label_of(name: &str) -> String {
    let mut label = name.replace('_', " ").replace("color", "colour").replace("mtoon", "MToon");
    label[..1].make_ascii_uppercase();
    if let Some(number) = label.find(|letter: char| letter.is_ascii_digit()) {
        label.insert(number, ' ');
    }
    label
}
