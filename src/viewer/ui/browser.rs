//! A file dialog of our own, for desktops that have no one dialog that every program can count on.

use std::path::{Path, PathBuf};

use egui::text::{CCursor, CCursorRange};
use egui::{Button, Context, Frame, Key, Label, Modal, RichText, ScrollArea, TextEdit, Ui, vec2};

use super::file_request::{DialogPurpose, FileChoice, FileRequest};
use super::theme::{ACCENT, INSET, ROW_HEIGHT};
use crate::names::printable;
use crate::paths::builtin_name;
use crate::viewer::waker::Waker;

/// Sizes in points.
const WIDTH: f32 = 560.0;
const LIST_HEIGHT: f32 = 340.0;
const MARGINS: f32 = 40.0;
const ROOM_AROUND_LIST: f32 = 150.0;

pub(super) struct Picker {
    /// Its folder follows the one on show, and its name what the user types.
    request: FileRequest,
    /// The folder's entries with subfolders first, or else why it cannot be read.
    listing: Result<Vec<FolderEntry>, String>,
    needs_focus: bool,
}

#[derive(Clone)]
struct FolderEntry {
    path: PathBuf,
    name: String,
    is_folder: bool,
}

impl Picker {
    pub fn new(request: FileRequest, _: &Waker) -> Self {
        Self { listing: list(&request), request, needs_focus: true }
    }

    pub fn show(&mut self, context: &Context) -> Option<FileChoice> {
        let modal = Modal::new("file".into()).show(context, |ui| self.contents(ui));
        if modal.inner.is_none() && modal.should_close() { Some(FileChoice::Cancelled) } else { modal.inner }
    }

    fn enter(&mut self, folder: PathBuf) {
        self.request.folder = folder;
        self.listing = list(&self.request);
        self.needs_focus = true;
        if !self.request.purpose.writes() {
            self.request.name.clear();
        }
    }

    /// The text may be as a file manager or a shell would give it: in quotes, or from `~`.
    fn typed_path(&self) -> PathBuf {
        let text = self.request.name.trim().trim_matches(['"', '\'']);
        if let Some(in_home) = text.strip_prefix("~/")
            && let Some(home) = std::env::home_dir()
        {
            return home.join(in_home);
        }
        if builtin_name(text).is_some() { text.into() } else { self.request.folder.join(text) }
    }

    fn contents(&mut self, ui: &mut Ui) -> Option<FileChoice> {
        ui.set_width((ui.ctx().content_rect().width() - MARGINS).clamp(MARGINS, WIDTH));
        ui.label(RichText::new(self.request.purpose.title()).strong());
        self.places(ui);

        let chosen_in_list = Frame::new().fill(INSET).show(ui, |ui| self.files(ui)).inner;
        let was_entered = self.name_field(ui);
        let answer = self.buttons(ui, was_entered);
        chosen_in_list.map(FileChoice::Chosen).or(answer)
    }

    fn places(&mut self, ui: &mut Ui) {
        let above = self.request.folder.parent().map(Path::to_owned);
        ui.horizontal(|ui| {
            for (name, place) in [("Up", above), ("Home", std::env::home_dir())] {
                if ui.add_enabled(place.is_some(), Button::new(name)).clicked() {
                    self.enter(place.unwrap_or_default());
                }
            }
            ui.add(Label::new(printable(&self.request.folder.to_string_lossy())).truncate());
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
        let area = ScrollArea::vertical().id_salt(&self.request.folder).auto_shrink(false).max_height(height);
        area.show_rows(ui, ROW_HEIGHT, listing.len(), |ui, range| {
            for listed in &listing[range] {
                let label = printable(&listed.name) + if listed.is_folder { "/" } else { "" };
                let row = Button::selectable(listed.name == self.request.name, label).truncate();
                let response = ui.add(row.min_size(vec2(ui.available_width(), ROW_HEIGHT)));
                if response.clicked() {
                    clicked = Some((listed.clone(), response.double_clicked()));
                }
            }
        });

        let (listed, is_double) = clicked?;
        if listed.is_folder {
            self.enter(listed.path);
        } else if is_double && listed.name == self.request.name && !self.request.purpose.writes() {
            return Some(listed.path);
        } else {
            self.request.name = listed.name;
        }
        None
    }

    /// Shows the field for the name, and returns whether Enter was pressed in it.
    fn name_field(&mut self, ui: &mut Ui) -> bool {
        let name = &mut self.request.name;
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

    fn buttons(&mut self, ui: &mut Ui, was_entered: bool) -> Option<FileChoice> {
        let purpose = self.request.purpose;
        let typed = self.typed_path();
        let path = self.request.completed(typed.clone());
        let has_name = !self.request.name.trim().is_empty();
        let replaced = self.request.replaced(&path);
        let replaces = has_name && !replaced.is_empty();
        let verb = match purpose {
            DialogPurpose::Open => "Open",
            DialogPurpose::AddClips if has_name => "Add",
            DialogPurpose::AddClips => "Add this folder",
            _ if replaces => "Replace",
            _ => "Save",
        };

        let mut is_accepted = was_entered && has_name;
        let mut is_cancelled = false;
        ui.horizontal(|ui| {
            is_accepted |= ui.add_enabled(has_name || purpose == DialogPurpose::AddClips, Button::new(verb)).clicked();
            is_cancelled = ui.button("Cancel").clicked();
            if replaces {
                let warning = printable(&format!("This replaces {}.", replaced.join(", ")));
                ui.add(Label::new(RichText::new(warning).color(ACCENT)).truncate());
            }
        });

        if is_accepted && has_name && typed.is_dir() {
            self.enter(typed);
            self.request.name.clear();
            return None;
        }
        if is_cancelled {
            return Some(FileChoice::Cancelled);
        }
        if is_accepted { Some(FileChoice::Chosen(path)) } else { None }
    }
}

fn list(request: &FileRequest) -> Result<Vec<FolderEntry>, String> {
    let entries = request.folder.read_dir().map_err(|error| format!("This folder cannot be read: {error}"))?;
    let mut listing = Vec::new();
    for entry in entries.flatten() {
        let path = entry.path();
        let name = entry.file_name().to_string_lossy().into_owned();
        let is_folder = path.is_dir();
        if !name.starts_with('.') && (is_folder || request.lists(&path)) {
            listing.push(FolderEntry { path, name, is_folder });
        }
    }
    listing.sort_by_cached_key(|listed| (!listed.is_folder, listed.name.to_lowercase()));
    Ok(listing)
}
