//! Windows' console. It is no part of Vulkan, but all `unsafe` is in this folder.

/// Whether no other process, such as a shell, shares this one's console.
pub(crate) fn is_alone() -> bool {
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetConsoleProcessList(processes: *mut u32, capacity: u32) -> u32;
    }
    let mut processes = [0; 2];
    // SAFETY: this is the function's signature, and the list has the capacity that is given.
    unsafe { GetConsoleProcessList(processes.as_mut_ptr(), processes.len() as u32) == 1 }
}
