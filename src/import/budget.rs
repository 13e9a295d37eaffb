//! How much a file may unpack to, so that a few bytes cannot ask for gigabytes.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::errors::broken;
use crate::{Error, Result, memory};

/// Any file may unpack to this many bytes of geometry, animation and names.
const ALLOWANCE: u64 = 256 << 20;
/// The allowance grows by this many bytes for each byte of the file. Draco unpacks to about 50 times its size.
const EXPANSION: u64 = 200;
/// Many small claims add up, so free memory is looked at each time that they pass this many bytes.
const PROBE_INTERVAL: u64 = 64 << 20;
/// What should still be free then, for the work that follows.
const PROBE_MARGIN: u64 = 256 << 20;
/// Matching and listing names takes further copies of each, after the import.
const COPIES_OF_A_NAME: usize = 4;
/// Corners are numbered in 32 bits.
pub(super) const MOST_TRIANGLES: usize = 500_000_000;

#[derive(Debug, Default)]
pub(super) struct Budget {
    file_bytes: AtomicU64,
    claimed: AtomicU64,
}

impl Budget {
    pub fn count_file(&self, bytes: usize) {
        self.file_bytes.fetch_add(bytes as u64, Relaxed);
    }

    /// The size of the model's file and of all the files that it has read so far.
    pub fn file_bytes(&self) -> u64 {
        self.file_bytes.load(Relaxed)
    }

    fn limit(&self) -> u64 {
        ALLOWANCE + self.file_bytes() * EXPANSION
    }

    pub fn remaining(&self) -> u64 {
        self.limit().saturating_sub(self.claimed.load(Relaxed))
    }

    /// Counts `count` items of `size` bytes against the limit. Call it before allocating them.
    pub fn claim(&self, count: usize, size: usize) -> Result<()> {
        let bytes = (count as u64).saturating_mul(size as u64);
        if bytes > self.remaining() {
            return Err(self.exceeded());
        }
        let before = self.claimed.fetch_add(bytes, Relaxed);
        if before / PROBE_INTERVAL != (before + bytes) / PROBE_INTERVAL {
            memory::ensure_room(bytes + PROBE_MARGIN)?;
        }
        Ok(())
    }

    /// To be called for each use of a name that a file states once and may use any number of times.
    pub fn claim_name(&self, name: &str) -> Result<()> {
        self.claim(name.len(), COPIES_OF_A_NAME)
    }

    pub fn copy_name(&self, name: &str) -> Result<String> {
        self.claim_name(name)?;
        Ok(name.to_owned())
    }

    pub fn exceeded(&self) -> Error {
        broken(format!(
            "it states far more data than its {} bytes can hold, over the limit of {} MiB",
            self.file_bytes(),
            self.limit() >> 20
        ))
    }
}
