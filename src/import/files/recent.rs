//! The archives that were opened last, so that taking many files from one reads its directory only once.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Mutex;
use std::time::SystemTime;

use super::archive::Archive;
use crate::lock::locked;
use crate::{Result, text};

const MOST_KEPT: usize = 8;
/// An archive that holds more than this of inner ones in memory is not kept.
const MOST_KEPT_BYTES: u64 = 128 << 20;

/// The oldest archive comes first. No archive here holds its file open.
static RECENT: Mutex<Vec<(Version, Archive)>> = Mutex::new(Vec::new());

/// What tells a file from a later one at its path.
#[derive(PartialEq)]
struct Version {
    length: u64,
    modified: Option<SystemTime>,
    /// The end of the directory, with its checksums, for file systems whose clocks are coarse.
    tail: Vec<u8>,
}

/// Opens an archive on disk. What `prepare` opens inside it is kept with it.
pub(in crate::import) fn open(path: &Path, prepare: impl FnOnce(&mut Archive) -> Result<()>) -> Result<Archive> {
    let version = Version::of(path).map_err(text::unreadable)?;
    // Threads that want the same archive wait here for the first.
    let mut recent = locked(&RECENT);
    let known = recent.iter().position(|(_, archive)| archive.path() == path).map(|index| recent.remove(index));
    let mut archive = match known {
        Some((known, archive)) if known == version => archive,
        _ => Archive::on_disk(path, version.length)?,
    };
    prepare(&mut archive)?;

    if archive.unpacked() <= MOST_KEPT_BYTES {
        if recent.len() == MOST_KEPT {
            recent.remove(0);
        }
        recent.push((version, archive.clone()));
    }
    Ok(archive)
}

impl Version {
    fn of(path: &Path) -> io::Result<Self> {
        const TAIL_BYTES: u64 = 4096;
        let mut file = File::open(path)?;
        let metadata = file.metadata()?;
        let mut tail = Vec::new();
        file.seek(SeekFrom::Start(metadata.len().saturating_sub(TAIL_BYTES)))?;
        file.take(TAIL_BYTES).read_to_end(&mut tail)?;
        Ok(Self { length: metadata.len(), modified: metadata.modified().ok(), tail })
    }
}
