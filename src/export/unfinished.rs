//! The list of drafts that an interrupt must clear away.

use std::fs;
use std::path::PathBuf;
use std::process::Child;
use std::sync::{Mutex, MutexGuard};

use crate::lock::locked;

/// Dropping it removes the file.
pub(super) struct Unfinished {
    pub temporary: PathBuf,
    /// It would make the file again if it outlived us.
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
