//! Encoding and writing on a thread of their own, while the device draws what comes next.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use crate::export::{StillOptions, StreamedFile};
use crate::{Drawing, Error, Image, Result};

pub(super) enum Message {
    Still {
        path: PathBuf,
        image: Image,
        options: StillOptions,
    },
    Svg(PathBuf, Box<Drawing>),
    /// Discards a file that was begun and never ended.
    Begin(Box<StreamedFile>),
    /// A frame or a band of the file that was begun.
    Picture(Image),
    End,
}

pub(super) struct Writer(SyncSender<Message>);

impl Writer {
    /// Runs `work`, and returns once all that it sent is written, with the number of files.
    pub fn run(work: impl FnOnce(&Self) -> Result<()>) -> Result<u64> {
        // Short, so that pictures cannot pile up in memory before a slow disk.
        let (sender, receiver) = sync_channel(1);
        std::thread::scope(|scope| {
            let thread = scope.spawn(|| write_all(receiver));
            let outcome = work(&Self(sender));
            let files = thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            outcome?;
            Ok(files)
        })
    }

    /// Fails once writing an earlier message has; `run` then returns that one's error.
    pub fn send(&self, message: Message) -> Result<()> {
        self.0.send(message).map_err(|_| Error::output("writing has stopped"))
    }
}

fn write_all(messages: Receiver<Message>) -> Result<u64> {
    let mut open_file = None;
    let mut files = 0;
    for message in messages {
        match message {
            Message::Still { path, image, options } => {
                image.save_with(&path, &options)?;
                files += 1;
            }
            Message::Svg(path, drawing) => {
                drawing.save_svg(path)?;
                files += 1;
            }
            Message::Begin(file) => open_file = Some(file),
            Message::Picture(image) => {
                if let Some(file) = &mut open_file {
                    file.add(image)?;
                }
            }
            Message::End => {
                if let Some(file) = open_file.take() {
                    file.finish()?;
                    files += 1;
                }
            }
        }
    }
    Ok(files)
}
