//! The file dialog of Windows or macOS. It runs on another thread, so that the window goes on drawing.

use std::sync::mpsc::{self, Receiver, TryRecvError};

use egui::Context;
use rfd::{FileDialog, MessageButtons, MessageDialog, MessageDialogResult};

use super::question::{Answer, Question};
use crate::viewer::waker::Waker;

pub(super) struct Picker(Receiver<Answer>);

impl Picker {
    pub fn new(question: Question, waker: &Waker) -> Self {
        let (sender, receiver) = mpsc::channel();
        let waker = waker.clone();
        std::thread::spawn(move || {
            // Nobody listens once the window has closed.
            let _ = sender.send(ask(&question));
            waker.wake();
        });
        Self(receiver)
    }

    pub fn show(&mut self, _: &Context) -> Option<Answer> {
        match self.0.try_recv() {
            Ok(answer) => Some(answer),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => Some(Answer::Cancelled),
        }
    }
}

fn ask(question: &Question) -> Answer {
    let dialog = FileDialog::new()
        .set_title(question.purpose.title())
        .set_directory(&question.folder)
        .add_filter("Suitable files", &question.extensions);
    let chosen =
        if question.purpose.writes() { dialog.set_file_name(&question.name).save_file() } else { dialog.pick_file() };
    let Some(chosen) = chosen else { return Answer::Cancelled };

    let path = question.completed(chosen.clone());
    // The dialog has asked only about the name as it was typed.
    let mut replaced = question.replaced(&path);
    replaced.retain(|name| path.with_file_name(name) != chosen);
    if replaced.is_empty() || may_replace(question, &replaced) { Answer::Chosen(path) } else { Answer::Cancelled }
}

fn may_replace(question: &Question, names: &[String]) -> bool {
    let dialog = MessageDialog::new()
        .set_title(question.purpose.title())
        .set_description(format!("This replaces {}.", names.join(", ")))
        .set_buttons(MessageButtons::OkCancel);
    dialog.show() == MessageDialogResult::Ok
}
