//! Noticing that files were saved.
//!
//! It asks for their times and lengths, which unlike change notices also works through links, on network drives and
//! when an exporter replaces the whole folder.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

pub(super) const POLL_INTERVAL: Duration = Duration::from_millis(200);

#[derive(Clone, Copy, PartialEq)]
enum Stamp {
    Missing,
    File { modified: Option<SystemTime>, length: u64 },
}

impl Stamp {
    fn of(path: &Path) -> Self {
        match std::fs::metadata(path) {
            Ok(metadata) => Self::File { modified: metadata.modified().ok(), length: metadata.len() },
            Err(_) => Self::Missing,
        }
    }
}

#[derive(Default)]
pub(super) struct Watch {
    stamps: HashMap<PathBuf, Stamp>,
    is_changing: bool,
}

impl Watch {
    /// Watches these files from now on. A change to one that was watched already is not forgotten.
    pub fn set(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        let known = std::mem::take(&mut self.stamps);
        for path in paths {
            let stamp = known.get(&path).copied().unwrap_or_else(|| Stamp::of(&path));
            self.stamps.insert(path, stamp);
        }
    }

    /// True once after each change, at the first call that finds the writing over.
    pub fn was_saved(&mut self) -> bool {
        let was_changing = self.is_changing;
        self.is_changing = false;
        for (path, known) in &mut self.stamps {
            let stamp = Stamp::of(path);
            if stamp != *known {
                *known = stamp;
                self.is_changing = true;
            }
        }
        was_changing && !self.is_changing
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_save_is_reported_once_when_the_writing_has_stopped() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("not yet there");
        let mut watch = Watch::default();
        watch.set([path.clone()]);
        assert!(!watch.was_saved());
        for contents in ["half", "half and the rest"] {
            std::fs::write(&path, contents).unwrap();
            watch.set([path.clone()]);
            assert!(!watch.was_saved());
        }
        assert_eq!([watch.was_saved(), watch.was_saved()], [true, false]);
    }
}
