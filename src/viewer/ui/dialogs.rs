//! The list of keys, and asking for a file's name.

use std::path::PathBuf;

use egui::text::{CCursor, CCursorRange};
use egui::{Align2, Context, Grid, Key, Modal, RichText, TextEdit, Ui, Window};

use super::{ACCENT, Interface, key_name};
use crate::viewer::command;
use crate::viewer::input::{GESTURES, KEYS};
use crate::viewer::looks::Look;
use crate::viewer::session::Session;

pub(in crate::viewer) struct Dialog {
    saves: bool,
    text: String,
    is_new: bool,
}

impl Dialog {
    pub fn open() -> Self {
        Self { saves: false, text: String::new(), is_new: true }
    }

    pub fn save(look: &Look) -> Self {
        let path = look.file().unwrap_or_else(|| command::unused_path(look.style.base.unwrap_or("style"), "toml"));
        Self { saves: true, text: path.display().to_string(), is_new: true }
    }

    /// As a file manager or a shell would give it: perhaps in quotes, or from `~`.
    fn path(&self) -> PathBuf {
        let text = self.text.trim().trim_matches(['"', '\'']);
        let in_home = text.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
        let mut path = in_home.unwrap_or(text.into());
        // This also keeps a slip from replacing a model.
        if self.saves && !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) {
            path.as_mut_os_string().push(".toml");
        }
        path
    }

    /// Whether it was accepted, once it is over.
    fn show(&mut self, ui: &mut Ui) -> Option<bool> {
        ui.set_width(420.0_f32.min(ui.ctx().content_rect().width() - 40.0).max(40.0));
        ui.label(RichText::new(if self.saves { "Save the style as" } else { "Open a model or a style" }).strong());
        let hint = if self.saves { "look.toml" } else { "A path, or builtin:knot" };
        let mut field = TextEdit::singleline(&mut self.text).hint_text(hint).desired_width(f32::INFINITY).show(ui);
        let is_entered = field.response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if self.is_new && !ui.is_sizing_pass() {
            self.is_new = false;
            field.response.request_focus();
            let all = CCursorRange::two(CCursor::new(0), CCursor::new(self.text.chars().count()));
            field.state.cursor.set_char_range(Some(all));
            field.state.store(ui.ctx(), field.response.id);
        }
        let (is_named, replaces) = (!self.text.trim().is_empty(), self.saves && self.path().exists());
        let buttons = ui.horizontal(|ui| {
            let verb = [(replaces, "Replace"), (self.saves, "Save")].into_iter().find(|verb| verb.0);
            let accept = ui.add_enabled(is_named, egui::Button::new(verb.map_or("Open", |verb| verb.1)));
            let is_cancelled = ui.button("Cancel").clicked();
            if replaces {
                ui.colored_label(ACCENT, "This file exists, and will be written anew.");
            }
            (accept.clicked() || is_entered || is_cancelled).then_some(is_named && !is_cancelled)
        });
        buttons.inner
    }
}

impl Interface {
    pub(super) fn dialogs(&mut self, context: &Context, session: &mut Session) {
        let help = Window::new("Keys").collapsible(false).resizable(false).anchor(Align2::LEFT_TOP, [12.0, 12.0]);
        help.open(&mut self.shows_help).show(context, keys);

        let Some(dialog) = &mut self.dialog else { return };
        let modal = Modal::new("file".into()).show(context, |ui| dialog.show(ui));
        match (modal.inner, dialog.saves) {
            (Some(true), true) => session.save_style(&dialog.path()),
            (Some(true), false) => session.open(dialog.path()),
            (None, _) if !modal.should_close() => return,
            _ => {}
        }
        self.dialog = None;
        context.request_repaint();
    }
}

fn keys(ui: &mut Ui) {
    let gestures = GESTURES.map(|(gesture, about)| (gesture.to_owned(), about));
    let keys = KEYS.map(|(held, key, _, about)| (key_name(ui.ctx(), held, key), about));
    let rows = [&gestures[..], &keys].concat();
    let (left, right) = rows.split_at(rows.len().div_ceil(2));
    Grid::new("keys").spacing([14.0, 1.0]).show(ui, |ui| {
        for (index, first) in left.iter().enumerate() {
            for (key, about) in [first].into_iter().chain(right.get(index)) {
                ui.colored_label(ACCENT, key);
                ui.label(*about);
            }
            ui.end_row();
        }
    });
}
