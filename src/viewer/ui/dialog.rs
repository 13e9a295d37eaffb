//! Asking for a file: in the system's own dialog on Windows and macOS, and elsewhere in ours.

use std::path::{Path, PathBuf};

use egui::Context;

#[cfg(not(any(windows, target_os = "macos")))]
use super::browser::Picker;
#[cfg(any(windows, target_os = "macos"))]
use super::native_dialog::Picker;
use super::question::{Answer, Purpose, Question};
use crate::viewer::session::Session;

#[derive(Default)]
pub(super) struct Dialog {
    open: Option<(Purpose, Picker)>,
    last_folder: Option<PathBuf>,
}

impl Dialog {
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub fn ask(&mut self, purpose: Purpose, session: &Session) {
        if !self.is_open() {
            let question = Question::new(purpose, session, self.last_folder.as_deref());
            self.open = Some((purpose, Picker::new(question, &session.waker)));
        }
    }

    /// Shows the dialog if there is one, and acts on its answer.
    pub fn show(&mut self, context: &Context, session: &mut Session) {
        let Some((purpose, picker)) = &mut self.open else { return };
        let Some(answer) = picker.show(context) else { return };

        if let Answer::Chosen(path) = answer {
            if let Some(folder) = path.parent().filter(|folder| Path::is_dir(folder)) {
                self.last_folder = Some(folder.to_owned());
            }
            purpose.carry_out(path, session);
        }
        self.open = None;
        context.request_repaint();
    }
}
