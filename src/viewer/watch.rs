//! Noticing that files were saved.
//!
//! It asks for their times and lengths, which unlike change notices also works through links, on network drives and
//! when an exporter replaces the whole folder.

use std::path::PathBuf;
use std::time::{Duration, SystemTime};

pub(super) const POLL_INTERVAL: Duration = Duration::from_millis(200);

/// `None` for a file that is not there.
type Stamp = Option<(Option<SystemTime>, u64)>;

fn stamp(path: &PathBuf) -> Stamp {
    std::fs::metadata(path).ok().map(|metadata| (metadata.modified().ok(), metadata.len()))
}

#[derive(Default)]
pub(super) struct Watch {
    files: Vec<(PathBuf, Stamp)>,
    is_changing: bool,
}

impl Watch {
    /// Watches these files from now on. A change to one that was watched already is not forgotten.
    pub fn set(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        let entry = |path: PathBuf| match self.files.iter().find(|known| known.0 == path) {
            Some(known) => known.clone(),
            None => (path.clone(), stamp(&path)),
        };
        self.files = paths.into_iter().map(entry).collect();
    }

    /// True once after each change, at the first call that finds the writing over.
    pub fn was_saved(&mut self) -> bool {
        let was_changing = std::mem::take(&mut self.is_changing);
        for (path, known) in &mut self.files {
            let now = stamp(path);
            self.is_changing |= std::mem::replace(known, now) != now;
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
