//! The list of drafts that an interrupt must clear away.

use std::fs;
use std::path::PathBuf;
use std::process::Child;
use std::sync::{Mutex, MutexGuard};

use crate::lock::locked;

/// A draft's temporary file, which is removed when this is dropped.
pub(super) struct Unfinished {
    pub temporary: PathBuf,
    /// The program that writes the file, if any. It must be stopped too, or it would make the file again.
    pub writer: Option<Child>,
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        if let Some(writer) = &mut self.writer {
            let _ = writer.kill();
            let _ = writer.wait();
        }
        let _ = fs::remove_file(&self.temporary);
    }
}

pub(super) fn lock() -> MutexGuard<'static, Vec<Unfinished>> {
    static ALL: Mutex<Vec<Unfinished>> = Mutex::new(Vec::new());
    locked(&ALL)
}

/// For a process that is about to end: removes every draft, and blocks any thread that goes on to touch one.
pub(crate) fn discard_drafts() {
    let mut all = lock();
    all.clear();
    std::mem::forget(all);
}
