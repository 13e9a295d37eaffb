//! Asks Linux for huge pages under large blocks of memory.
//!
//! Most distributions give them only on request, and without them a sixth of a heavy model's time is page faults.

use std::alloc::{GlobalAlloc, Layout, System};

/// A smaller block may hold no whole huge page.
const LEAST_BYTES: usize = 4 << 20;

/// The system's allocator, with that request. It is the command's, and no part of the library's interface.
pub struct HugePageAllocator;

// SAFETY: each method hands its arguments to the system's allocator, and returns that one's block.
unsafe impl GlobalAlloc for HugePageAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        request(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        request(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        request(unsafe { System.realloc(block, layout, new_size) }, new_size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the same contract.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Returns the block. A refusal changes nothing, and is ignored.
pub(super) fn request(block: *mut u8, size: usize) -> *mut u8 {
    if size >= LEAST_BYTES && !block.is_null() {
        advise(block, size);
    }
    block
}

#[cfg(target_os = "linux")]
fn advise(block: *mut u8, size: usize) {
    const PAGE_BYTES: usize = 4096;
    let offset = block.addr() % PAGE_BYTES;
    // SAFETY: the advice changes neither what memory holds nor who may use it.
    unsafe { libc::madvise(block.wrapping_sub(offset).cast(), offset + size, libc::MADV_HUGEPAGE) };
}

#[cfg(not(target_os = "linux"))]
fn advise(_block: *mut u8, _size: usize) {}
