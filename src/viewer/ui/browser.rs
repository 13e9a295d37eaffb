//! A file dialog of our own, for desktops that have no one dialog that every program can count on.

use std::path::{Path, PathBuf};

use egui::text::{CCursor, CCursorRange};
use egui::{Button, Context, Frame, Key, Label, Modal, RichText, ScrollArea, TextEdit, Ui, vec2};

use super::question::{Answer, Purpose, Question};
use super::theme::{ACCENT, INSET, ROW_HEIGHT};
use crate::names::printable;
use crate::viewer::waker::Waker;

/// Sizes in points.
const WIDTH: f32 = 560.0;
const LIST_HEIGHT: f32 = 340.0;
const MARGINS: f32 = 40.0;
const ROOM_AROUND_LIST: f32 = 150.0;

pub(super) struct Picker {
    /// With the folder on show, and the name as it is typed.
    question: Question,
    /// Folders first. An error says why the folder cannot be read.
    listing: Result<Vec<Listed>, String>,
    needs_focus: bool,
}

#[derive(Clone)]
struct Listed {
    path: PathBuf,
    name: String,
    is_folder: bool,
}

impl Picker {
    pub fn new(question: Question, _: &Waker) -> Self {
        Self { listing: list(&question), question, needs_focus: true }
    }

    pub fn show(&mut self, context: &Context) -> Option<Answer> {
        let modal = Modal::new("file".into()).show(context, |ui| self.contents(ui));
        let should_close = modal.should_close();
        modal.inner.or(should_close.then_some(Answer::Cancelled))
    }

    fn enter(&mut self, folder: PathBuf) {
        self.question.folder = folder;
        self.listing = list(&self.question);
        self.needs_focus = true;
        if !self.question.purpose.writes() {
            self.question.name.clear();
        }
    }

    /// The text may be as a file manager or a shell would give it: in quotes, or from `~`.
    fn typed_path(&self) -> PathBuf {
        let text = self.question.name.trim().trim_matches(['"', '\'']);
        if let Some(in_home) = text.strip_prefix("~/")
            && let Some(home) = std::env::home_dir()
        {
            return home.join(in_home);
        }
        if text.starts_with("builtin:") { text.into() } else { self.question.folder.join(text) }
    }

    fn contents(&mut self, ui: &mut Ui) -> Option<Answer> {
        ui.set_width((ui.ctx().content_rect().width() - MARGINS).clamp(MARGINS, WIDTH));
        ui.label(RichText::new(self.question.purpose.title()).strong());
        self.places(ui);

        let chosen_in_list = Frame::new().fill(INSET).show(ui, |ui| self.files(ui)).inner;
        let was_entered = self.name_field(ui);
        let answer = self.buttons(ui, was_entered);
        chosen_in_list.map(Answer::Chosen).or(answer)
    }

    fn places(&mut self, ui: &mut Ui) {
        let above = self.question.folder.parent().map(Path::to_owned);
        ui.horizontal(|ui| {
            for (name, place) in [("Up", above), ("Home", std::env::home_dir())] {
                if ui.add_enabled(place.is_some(), Button::new(name)).clicked() {
                    self.enter(place.unwrap_or_default());
                }
            }
            ui.add(Label::new(printable(&self.question.folder.to_string_lossy())).truncate());
        });
    }

    /// A click enters a folder, or names a file. A double click also opens the file.
    fn files(&mut self, ui: &mut Ui) -> Option<PathBuf> {
        let height = (ui.ctx().content_rect().height() - ROOM_AROUND_LIST).clamp(ROW_HEIGHT, LIST_HEIGHT);
        ui.set_height(height);
        let listing = match &self.listing {
            Ok(listing) => listing,
            Err(cause) => {
                ui.colored_label(ACCENT, cause);
                return None;
            }
        };

        let mut clicked = None;
        let area = ScrollArea::vertical().id_salt(&self.question.folder).auto_shrink(false).max_height(height);
        area.show_rows(ui, ROW_HEIGHT, listing.len(), |ui, range| {
            for listed in &listing[range] {
                let label = printable(&listed.name) + if listed.is_folder { "/" } else { "" };
                let row = Button::selectable(listed.name == self.question.name, label).truncate();
                let response = ui.add(row.min_size(vec2(ui.available_width(), ROW_HEIGHT)));
                if response.clicked() {
                    clicked = Some((listed.clone(), response.double_clicked()));
                }
            }
        });

        let (listed, is_double) = clicked?;
        if listed.is_folder {
            self.enter(listed.path);
        } else if is_double && listed.name == self.question.name && !self.question.purpose.writes() {
            return Some(listed.path);
        } else {
            self.question.name = listed.name;
        }
        None
    }

    /// True if Enter was pressed in it.
    fn name_field(&mut self, ui: &mut Ui) -> bool {
        let name = &mut self.question.name;
        let mut field = TextEdit::singleline(name).hint_text("A name or a path").desired_width(f32::INFINITY).show(ui);
        let was_entered = field.response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));

        if self.needs_focus && !ui.is_sizing_pass() {
            self.needs_focus = false;
            field.response.request_focus();

            let whole_text = CCursorRange::two(CCursor::new(0), CCursor::new(name.chars().count()));
            field.state.cursor.set_char_range(Some(whole_text));
            field.state.store(ui.ctx(), field.response.id);
        }
        was_entered
    }

    fn buttons(&mut self, ui: &mut Ui, was_entered: bool) -> Option<Answer> {
        let purpose = self.question.purpose;
        let typed = self.typed_path();
        let path = self.question.completed(typed.clone());
        let has_name = !self.question.name.trim().is_empty();
        let replaced = self.question.replaced(&path);
        let replaces = has_name && !replaced.is_empty();
        let verb = match purpose {
            Purpose::Open => "Open",
            Purpose::AddClips if has_name => "Add",
            Purpose::AddClips => "Add this folder",
            _ if replaces => "Replace",
            _ => "Save",
        };

        let mut is_accepted = was_entered && has_name;
        let mut is_cancelled = false;
        ui.horizontal(|ui| {
            is_accepted |= ui.add_enabled(has_name || purpose == Purpose::AddClips, Button::new(verb)).clicked();
            is_cancelled = ui.button("Cancel").clicked();
            if replaces {
                let warning = printable(&format!("This replaces {}.", replaced.join(", ")));
                ui.add(Label::new(RichText::new(warning).color(ACCENT)).truncate());
            }
        });

        if is_accepted && has_name && typed.is_dir() {
            self.enter(typed);
            self.question.name.clear();
            return None;
        }
        if is_accepted { Some(Answer::Chosen(path)) } else { is_cancelled.then_some(Answer::Cancelled) }
    }
}

fn list(question: &Question) -> Result<Vec<Listed>, String> {
    let entries = question.folder.read_dir().map_err(|error| format!("This folder cannot be read: {error}"))?;
    let mut listing = Vec::new();
    for entry in entries.flatten() {
        let path = entry.path();
        let name = entry.file_name().to_string_lossy().into_owned();
        let is_folder = path.is_dir();
        if !name.starts_with('.') && (is_folder || question.lists(&path)) {
            listing.push(Listed { path, name, is_folder });
        }
    }
    listing.sort_by_cached_key(|listed| (!listed.is_folder, listed.name.to_lowercase()));
    Ok(listing)
}
