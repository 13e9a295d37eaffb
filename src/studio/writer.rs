//! Encoding and writing on a thread of their own, while the device draws what comes next.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use crate::export::Movie;
use crate::{Error, Image, Result};

pub(super) enum Delivery {
    Still(PathBuf, Image),
    /// Discards a movie that was begun and never ended.
    Begin(Box<Movie>),
    Frame(Image),
    End,
}

pub(super) struct Writer(SyncSender<Delivery>);

impl Writer {
    /// Runs `work`, and returns once all that it delivered is written, with the number of files.
    pub fn serving(work: impl FnOnce(&Self) -> Result<()>) -> Result<u64> {
        // Short, so that pictures cannot pile up in memory before a slow disk.
        let (sender, receiver) = sync_channel(1);
        std::thread::scope(|scope| {
            let thread = scope.spawn(|| write_all(receiver));
            let worked = work(&Self(sender));
            let files = thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            worked.map(|()| files)
        })
    }

    /// Fails once an earlier delivery has; `serving` then returns that one's error.
    pub fn send(&self, delivery: Delivery) -> Result<()> {
        self.0.send(delivery).map_err(|_| Error::output("writing has stopped"))
    }
}

fn write_all(deliveries: Receiver<Delivery>) -> Result<u64> {
    let (mut movie, mut files) = (None, 0);
    for delivery in deliveries {
        files += u64::from(matches!(delivery, Delivery::Still(..) | Delivery::End));
        match delivery {
            Delivery::Still(path, image) => image.save(path)?,
            Delivery::Begin(begun) => movie = Some(begun),
            Delivery::Frame(image) => movie.as_mut().map_or(Ok(()), |movie| movie.add(image))?,
            Delivery::End => movie.take().map_or(Ok(()), |movie| movie.finish())?,
        }
    }
    Ok(files)
}
