//! The process's own memory, which is a software driver's device memory too.

/// Hands freed pages back to the system. glibc keeps them otherwise, though nothing of their size may come again.
pub(super) fn give_back() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call is harmless at any time and on any thread.
    unsafe {
        libc::malloc_trim(0)
    };
}

/// From now on, each large block goes back to the system as it is freed. glibc would come to keep tens of megabytes in
/// each thread's heap, out of reach of [`give_back`]. It holds for the whole process, so only the command calls it.
pub(crate) fn keep_no_large_blocks() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        const LARGE_BYTES: libc::c_int = 2 << 20;
        // SAFETY: the setting decides only where later blocks come from.
        unsafe { libc::mallopt(libc::M_MMAP_THRESHOLD, LARGE_BYTES) };
    }
}
