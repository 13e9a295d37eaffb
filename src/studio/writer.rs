//! Encoding and writing on a thread of their own, while the device draws what comes next.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use rayon::prelude::*;

use crate::export::{LayeredFile, StillOptions, StreamedFile};
use crate::{Drawing, Error, Image, Result};

pub(super) enum Message {
    Stills(Vec<Still>),
    Svg(PathBuf, Box<Drawing>),
    Layered(Box<LayeredFile>),
    /// Discards files that were begun and never ended.
    Begin(Vec<StreamedFile>),
    /// A frame or a band for each of the files that were begun.
    Pictures(Vec<Image>),
    End,
}

pub(super) struct Still {
    pub path: PathBuf,
    pub image: Image,
    pub options: StillOptions,
}

pub(super) struct Writer(SyncSender<Message>);

impl Writer {
    /// Runs `work`, and returns once all that it sent is written, with the number of files.
    pub fn run(work: impl FnOnce(&Self) -> Result<()>) -> Result<u64> {
        // The queue is short, so that pictures cannot pile up in memory before a slow disk.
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

/// A picture's passes are encoded side by side.
fn write_all(messages: Receiver<Message>) -> Result<u64> {
    let mut open_files = Vec::new();
    let mut written = 0;
    for message in messages {
        match message {
            Message::Stills(stills) => {
                stills.par_iter().try_for_each(|still| still.image.save_with(&still.path, &still.options))?;
                written += stills.len();
            }
            Message::Svg(path, drawing) => {
                drawing.save_svg(path)?;
                written += 1;
            }
            Message::Layered(file) => {
                file.finish()?;
                written += 1;
            }
            Message::Begin(files) => open_files = files,
            Message::Pictures(images) => {
                open_files.par_iter_mut().zip(images).try_for_each(|(file, image)| file.add(image))?;
            }
            Message::End => {
                written += open_files.len();
                open_files.drain(..).try_for_each(StreamedFile::finish)?;
            }
        }
    }
    Ok(written as u64)
}
