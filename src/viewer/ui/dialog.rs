//! Asking for a file: in the system's own dialog on Windows and macOS, and elsewhere in ours.

use std::path::PathBuf;

use egui::Context;

#[cfg(not(any(windows, target_os = "macos")))]
use super::browser::Picker;
use super::file_request::{DialogPurpose, FileChoice, FileRequest};
#[cfg(any(windows, target_os = "macos"))]
use super::native_dialog::Picker;
use crate::viewer::session::Session;

#[derive(Default)]
pub(super) struct Dialog {
    open: Option<(DialogPurpose, Picker)>,
    last_folder: Option<PathBuf>,
}

impl Dialog {
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub fn ask(&mut self, purpose: DialogPurpose, session: &Session) {
        if !self.is_open() {
            let request = FileRequest::new(purpose, session, self.last_folder.as_deref());
            self.open = Some((purpose, Picker::new(request, &session.waker)));
        }
    }

    /// Shows the dialog if there is one, and acts on its answer.
    pub fn show(&mut self, context: &Context, session: &mut Session) {
        let Some((purpose, picker)) = &mut self.open else { return };
        let Some(answer) = picker.show(context) else { return };

        if let FileChoice::Chosen(path) = answer {
            if let Some(folder) = path.parent()
                && folder.is_dir()
            {
                self.last_folder = Some(folder.to_owned());
            }
            purpose.carry_out(path, session);
        }
        self.open = None;
        context.request_repaint();
    }
}
