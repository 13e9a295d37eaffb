//! The bytes of an archive, in memory or on disk, behind a reader that is cheap to clone.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::Arc;

pub(super) enum Packed {
    Memory(Cursor<SharedBytes>),
    /// A clone opens the file for itself, when it first reads.
    Disk(PathBuf, Option<BufReader<File>>),
}

#[derive(Clone)]
pub(super) struct SharedBytes(Arc<Vec<u8>>);

#[cfg(test)]
thread_local! {
    /// How much this thread has read from archives.
    pub(in crate::import) static BYTES_READ: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

trait ReadAndSeek: Read + Seek {}
impl<T: Read + Seek> ReadAndSeek for T {}

impl Packed {
    pub fn of_bytes(bytes: Vec<u8>) -> Self {
        Self::Memory(Cursor::new(SharedBytes(Arc::new(bytes))))
    }

    fn reader(&mut self) -> io::Result<&mut dyn ReadAndSeek> {
        match self {
            Self::Memory(cursor) => Ok(cursor),
            Self::Disk(_, Some(file)) => Ok(file),
            Self::Disk(path, unopened) => Ok(unopened.insert(BufReader::new(File::open(path)?))),
        }
    }
}

impl Clone for Packed {
    fn clone(&self) -> Self {
        match self {
            Self::Memory(cursor) => Self::Memory(cursor.clone()),
            Self::Disk(path, _) => Self::Disk(path.clone(), None),
        }
    }
}

impl Read for Packed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader()?.read(buffer)?;
        #[cfg(test)]
        BYTES_READ.set(BYTES_READ.get() + count);
        Ok(count)
    }
}

impl Seek for Packed {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        self.reader()?.seek(place)
    }

    /// Unlike seeking, this keeps what is buffered.
    fn stream_position(&mut self) -> io::Result<u64> {
        self.reader()?.stream_position()
    }
}

impl AsRef<[u8]> for SharedBytes {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}
