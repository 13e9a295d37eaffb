//! The process's own memory, which is a software driver's device memory too.

/// Hands freed pages back to the system. glibc keeps them otherwise, though nothing of their size may come again.
pub(super) fn give_back() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        // SAFETY: this is glibc's signature, and the call is harmless at any time and on any thread.
        unsafe extern "C" {
            safe fn malloc_trim(pad: usize) -> std::ffi::c_int;
        }
        malloc_trim(0);
    }
}

/// From now on, each large block goes back to the system as it is freed. glibc would come to keep tens of megabytes in
/// each thread's heap, out of reach of [`give_back`]. It holds for the whole process, so only the command calls it.
pub(crate) fn keep_no_large_blocks() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        use std::ffi::c_int;
        const M_MMAP_THRESHOLD: c_int = -3;
        const LARGE_BYTES: c_int = 2 << 20;
        // SAFETY: this is glibc's signature, and the setting decides only where later blocks come from.
        unsafe extern "C" {
            safe fn mallopt(parameter: c_int, value: c_int) -> c_int;
        }
        mallopt(M_MMAP_THRESHOLD, LARGE_BYTES);
    }
}
