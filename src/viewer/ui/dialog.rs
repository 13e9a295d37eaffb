//! Asking for a file's name.

use std::path::PathBuf;

use egui::text::{CCursor, CCursorRange};
use egui::{Button, Context, Key, Modal, RichText, TextEdit, Ui};

use super::theme::ACCENT;
use crate::viewer::export::unused_path;
use crate::viewer::session::{Session, is_toml};
use crate::viewer::styles::EditedStyle;

/// Sizes in points.
const WIDTH: f32 = 420.0;
const MARGINS: f32 = 40.0;

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Open,
    AddClips,
    SaveStyle,
}

enum Answer {
    Accept,
    Cancel,
}

pub(super) struct PathDialog {
    purpose: Purpose,
    text: String,
    needs_focus: bool,
}

/// Shows the dialog if there is one, and acts on its answer.
pub(super) fn show(context: &Context, slot: &mut Option<PathDialog>, session: &mut Session) {
    let Some(dialog) = slot else { return };
    let modal = Modal::new("file".into()).show(context, |ui| dialog.contents(ui));

    match modal.inner {
        Some(Answer::Accept) => match dialog.purpose {
            Purpose::Open => session.open(dialog.path()),
            Purpose::AddClips => session.document.add_clips(dialog.path()),
            Purpose::SaveStyle => session.save_style(&dialog.path()),
        },
        Some(Answer::Cancel) => {}
        None if modal.should_close() => {}
        None => return,
    }
    *slot = None;
    context.request_repaint();
}

impl PathDialog {
    pub fn open() -> Self {
        Self { purpose: Purpose::Open, text: String::new(), needs_focus: true }
    }

    pub fn add_clips() -> Self {
        Self { purpose: Purpose::AddClips, ..Self::open() }
    }

    pub fn save_style(edited: &EditedStyle) -> Self {
        let path = match edited.file() {
            Some(path) => path.to_owned(),
            None => unused_path(edited.style.base.unwrap_or("style"), "toml"),
        };
        Self { purpose: Purpose::SaveStyle, text: path.display().to_string(), needs_focus: true }
    }

    /// The text may be as a file manager or a shell would give it: in quotes, or from `~`.
    fn path(&self) -> PathBuf {
        let text = self.text.trim().trim_matches(['"', '\'']);
        let mut path = PathBuf::from(text);
        if let Some(in_home) = text.strip_prefix("~/")
            && let Some(home) = std::env::home_dir()
        {
            path = home.join(in_home);
        }

        // This also keeps a slip from replacing a model.
        if self.purpose == Purpose::SaveStyle && !is_toml(&path) {
            path.as_mut_os_string().push(".toml");
        }
        path
    }

    fn contents(&mut self, ui: &mut Ui) -> Option<Answer> {
        let (title, hint, verb) = match self.purpose {
            Purpose::Open => ("Open a model, a scene or a style", "A path, or builtin:knot", "Open"),
            Purpose::AddClips => ("Add the clips of a file or a folder", "glTF, FBX, BVH or VRMA", "Add"),
            Purpose::SaveStyle => ("Save the style as", "look.toml", "Save"),
        };
        ui.set_width((ui.ctx().content_rect().width() - MARGINS).clamp(MARGINS, WIDTH));
        ui.label(RichText::new(title).strong());

        let was_entered = self.text_field(ui, hint);
        let has_name = !self.text.trim().is_empty();
        let replaces = self.purpose == Purpose::SaveStyle && self.path().exists();

        let mut answer = None;
        if was_entered {
            answer = Some(if has_name { Answer::Accept } else { Answer::Cancel });
        }
        ui.horizontal(|ui| {
            if ui.add_enabled(has_name, Button::new(if replaces { "Replace" } else { verb })).clicked() {
                answer = Some(Answer::Accept);
            }
            if ui.button("Cancel").clicked() {
                answer = Some(Answer::Cancel);
            }
            if replaces {
                ui.colored_label(ACCENT, "This file exists, and will be written anew.");
            }
        });
        answer
    }

    /// True if Enter was pressed in it.
    fn text_field(&mut self, ui: &mut Ui, hint: &str) -> bool {
        let mut field = TextEdit::singleline(&mut self.text).hint_text(hint).desired_width(f32::INFINITY).show(ui);
        let was_entered = field.response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));

        if self.needs_focus && !ui.is_sizing_pass() {
            self.needs_focus = false;
            field.response.request_focus();

            let whole_text = CCursorRange::two(CCursor::new(0), CCursor::new(self.text.chars().count()));
            field.state.cursor.set_char_range(Some(whole_text));
            field.state.store(ui.ctx(), field.response.id);
        }
        was_entered
    }
}
