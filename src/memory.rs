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
    outcome.map_err(|_| lack_of(bytes))
}

/// Appends to a list whose length a file decides.
#[inline]
pub(crate) fn push<T>(list: &mut Vec<T>, item: T) -> Result<()> {
    if list.try_reserve(1).is_err() {
        return Err(lack_of(size_of_val(list.as_slice()) as u64));
    }
    list.push(item);
    Ok(())
}

fn lack_of(bytes: u64) -> Error {
    Error::input(format!("it needs {} MiB more memory than is free; simplify it or allow more", bytes >> 20))
}
