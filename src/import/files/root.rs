//! The folder that a model may not read beyond.

use std::path::{Component, Path, PathBuf};

use crate::{Error, Result};

pub(in crate::import) struct AssetRoot {
    /// The folder as it was given, made absolute.
    written: PathBuf,
    /// The folder with its links resolved.
    real: PathBuf,
}

impl AssetRoot {
    pub fn new(folder: &Path) -> Result<Self> {
        match folder.canonicalize() {
            Ok(real) if real.is_dir() => Ok(Self { written: normalise(folder), real }),
            _ => Err(Error::usage(format!("the asset root {} is not a folder", folder.display()))),
        }
    }

    /// Whether the text of a [normalised](normalise) path lies inside.
    pub fn is_written_inside(&self, path: &Path) -> bool {
        path.starts_with(&self.written) || path.starts_with(&self.real)
    }

    /// Whether a [normalised](normalise) path leads to a place inside.
    ///
    /// It is judged by its text first, and a dangling link counts as leading out, so nothing tells what exists outside.
    pub fn allows(&self, path: &Path) -> bool {
        if !self.is_written_inside(path) {
            return false;
        }
        let Some(existing) = path.ancestors().find(|part| part.symlink_metadata().is_ok()) else { return false };
        existing.canonicalize().is_ok_and(|real| real.starts_with(&self.real))
    }
}

/// An absolute path without `.` and `..`, worked out from its text alone.
///
/// The system would walk `../other/../upload` through the outside, and so tell whether `other` exists.
pub(in crate::import) fn normalise(path: &Path) -> PathBuf {
    let mut normalised = PathBuf::new();
    for part in std::path::absolute(path).unwrap_or_default().components() {
        if part == Component::ParentDir {
            normalised.pop();
        } else {
            normalised.push(part);
        }
    }
    normalised
}
