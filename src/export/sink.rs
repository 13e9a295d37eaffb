//! The stream that an encoder writes a file through.
//!
//! Some encoders write their last bytes when they are dropped, and cannot report a failure then. So the stream
//! remembers its first failure, and the file is judged by that, whatever the encoder said.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::sync::{Arc, OnceLock};

/// Clones write to the same file. It has no buffer.
#[derive(Clone)]
pub(crate) struct Sink {
    file: Arc<File>,
    first_failure: Arc<OnceLock<io::Error>>,
}

impl Sink {
    pub(super) fn new(file: File) -> Self {
        Self { file: Arc::new(file), first_failure: Arc::default() }
    }

    /// Fails if any write has, even if later ones succeeded.
    pub(super) fn check(&self) -> io::Result<()> {
        match self.first_failure.get() {
            Some(error) => Err(copy(error)),
            None => Ok(()),
        }
    }

    /// Waits until all that was written is on the disk. Network file systems report a full disk only now.
    pub(super) fn sync(&self) -> io::Result<()> {
        self.check()?;
        match self.file.sync_data() {
            Err(error) if matches!(error.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput) => Ok(()),
            outcome => outcome,
        }
    }

    fn attempt<T>(&self, operation: impl FnOnce(&File) -> io::Result<T>) -> io::Result<T> {
        let outcome = operation(&self.file);
        if let Err(error) = &outcome
            && error.kind() != io::ErrorKind::Interrupted
        {
            self.first_failure.get_or_init(|| copy(error));
        }
        outcome
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|mut file| {
            #[cfg(test)]
            let bytes = &bytes[..failing_disk::accept(bytes.len())?];
            file.write(bytes)
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(|mut file| file.flush())
    }
}

impl Seek for Sink {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.attempt(|mut file| file.seek(position))
    }
}

fn copy(error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), error.to_string())
}

/// Makes one write of this thread fail, as a disk does that is full for a moment.
#[cfg(test)]
pub(super) mod failing_disk {
    use std::cell::Cell;
    use std::io;

    thread_local! {
        static WRITTEN: Cell<usize> = const { Cell::new(0) };
        static FAILING_BYTE: Cell<Option<usize>> = const { Cell::new(None) };
    }

    /// Runs `work`, and returns its outcome and the number of bytes that it wrote.
    pub fn run<T>(failing_byte: Option<usize>, work: impl FnOnce() -> T) -> (T, usize) {
        WRITTEN.set(0);
        FAILING_BYTE.set(failing_byte);
        let outcome = work();
        FAILING_BYTE.set(None);
        (outcome, WRITTEN.get())
    }

    /// How many of `length` bytes the disk takes.
    pub(super) fn accept(length: usize) -> io::Result<usize> {
        let room = FAILING_BYTE.get().map_or(usize::MAX, |byte| byte - WRITTEN.get());
        if room == 0 {
            FAILING_BYTE.set(None);
            return Err(io::ErrorKind::StorageFull.into());
        }
        let accepted = length.min(room);
        WRITTEN.set(WRITTEN.get() + accepted);
        Ok(accepted)
    }
}
