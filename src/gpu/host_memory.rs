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
