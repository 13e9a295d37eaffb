//! The file dialog of Windows or macOS. It runs on another thread, so that the window goes on drawing.

use std::sync::mpsc::{self, Receiver, TryRecvError};

use egui::Context;
use rfd::{FileDialog, MessageButtons, MessageDialog, MessageDialogResult};

use super::file_request::{FileChoice, FileRequest};
use crate::viewer::waker::Waker;

pub(super) struct Picker(Receiver<FileChoice>);

impl Picker {
    pub fn new(request: FileRequest, waker: &Waker) -> Self {
        let (sender, receiver) = mpsc::channel();
        let waker = waker.clone();
        std::thread::spawn(move || {
            // Nobody listens once the window has closed.
            let _ = sender.send(ask(&request));
            waker.wake();
        });
        Self(receiver)
    }

    pub fn show(&mut self, _: &Context) -> Option<FileChoice> {
        match self.0.try_recv() {
            Ok(answer) => Some(answer),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => Some(FileChoice::Cancelled),
        }
    }
}

fn ask(request: &FileRequest) -> FileChoice {
    let dialog = FileDialog::new()
        .set_title(request.purpose.title())
        .set_directory(&request.folder)
        .add_filter("Suitable files", &request.extensions);
    let chosen =
        if request.purpose.writes() { dialog.set_file_name(&request.name).save_file() } else { dialog.pick_file() };
    let Some(chosen) = chosen else { return FileChoice::Cancelled };

    let path = request.completed(chosen.clone());
    // The dialog has asked only about the name as it was typed.
    let mut replaced = request.replaced(&path);
    replaced.retain(|name| path.with_file_name(name) != chosen);
    if replaced.is_empty() || may_replace(request, &replaced) {
        FileChoice::Chosen(path)
    } else {
        FileChoice::Cancelled
    }
}

fn may_replace(request: &FileRequest, names: &[String]) -> bool {
    let dialog = MessageDialog::new()
        .set_title(request.purpose.title())
        .set_description(format!("This replaces {}.", names.join(", ")))
        .set_buttons(MessageButtons::OkCancel);
    dialog.show() == MessageDialogResult::Ok
}
