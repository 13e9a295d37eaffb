//! Files that settings name.

use std::path::{Path, PathBuf};

use crate::{Result, text};

/// A file is read when its setting is made, so that a wrong path is told at once.
#[derive(Debug, PartialEq)]
pub(crate) struct Loaded<T> {
    /// The file's absolute path.
    pub path: PathBuf,
    pub contents: T,
}

impl<T> Loaded<T> {
    pub(super) fn read(name: &str, folder: &Path, decode: impl FnOnce(&[u8]) -> Result<T>) -> Result<Self> {
        let mut path = folder.join(name);
        if !path.exists() {
            // A style saved on Windows or macOS should work elsewhere.
            path = text::as_stored(&folder.join(name.replace('\\', "/")));
        }

        let bytes = text::read_file(&path)?;
        let contents = decode(&bytes).map_err(|error| error.in_file(&path))?;
        Ok(Self { path: std::path::absolute(&path).unwrap_or(path), contents })
    }
}
