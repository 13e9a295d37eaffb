//! Encoding and writing on a thread of their own, while the device draws what comes next.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use crate::export::Movie;
use crate::{Error, Image, Result};

pub(super) enum Message {
    /// With a palette, a PNG is indexed.
    Still {
        path: PathBuf,
        image: Image,
        palette: Option<Arc<[[u8; 4]]>>,
    },
    /// Discards a movie that was begun and never ended.
    BeginMovie(Box<Movie>),
    Frame(Image),
    EndMovie,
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
    let mut open_movie = None;
    let mut files = 0;
    for message in messages {
        match message {
            Message::Still { path, image, palette } => {
                image.save_with_palette(&path, palette.as_deref())?;
                files += 1;
            }
            Message::BeginMovie(movie) => open_movie = Some(movie),
            Message::Frame(image) => {
                if let Some(movie) = &mut open_movie {
                    movie.add(image)?;
                }
            }
            Message::EndMovie => {
                if let Some(movie) = open_movie.take() {
                    movie.finish()?;
                    files += 1;
                }
            }
        }
    }
    Ok(files)
}
