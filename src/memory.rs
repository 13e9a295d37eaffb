//! Turning a lack of memory into an error, where an allocation would abort the process.

use crate::{Error, Result};

/// Fails unless `bytes` more could be allocated now.
pub(crate) fn ensure_room(bytes: u64) -> Result<()> {
    const ALWAYS_THERE: u64 = 16 << 20;
    if bytes < ALWAYS_THERE {
        return Ok(());
    }
    // The pages are never touched, so asking costs only a system call.
    let mut probe = Vec::<u8>::new();
    let outcome = probe.try_reserve_exact(usize::try_from(bytes).unwrap_or(usize::MAX));
    std::hint::black_box(&probe);
    outcome.map_err(|_| {
        Error::input(format!("it needs {} MiB more memory than is free; simplify it or allow more", bytes >> 20))
    })
}
