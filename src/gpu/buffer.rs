//! Buffers, as commands name them. Each gets its memory when the first command that uses it is executed.

use std::sync::{Arc, OnceLock};

use super::device_buffer::{BufferKind, DeviceBuffer};
use crate::{Error, Result};

pub(crate) struct Buffer {
    pub(super) name: &'static str,
    pub(super) size: u64,
    pub(super) kind: BufferKind,
    pub(super) memory: OnceLock<Arc<DeviceBuffer>>,
}

/// A range of a buffer, which it keeps alive.
#[derive(Clone)]
pub(crate) struct BufferSlice {
    pub(super) buffer: Arc<Buffer>,
    pub(super) offset: u64,
    pub size: u64,
}

impl Buffer {
    /// No device asks for more between the start of a buffer and a range bound to a shader.
    pub const ALIGNMENT: u64 = 256;
    /// The longest range that every device can bind to a shader.
    pub const MOST_BOUND: u64 = 128 << 20;
    /// Vulkan has no empty buffers.
    pub(super) const LEAST_SIZE: u64 = 4;

    /// Device memory with undefined contents, which is freed when the buffer is dropped.
    pub fn resident(name: &'static str, size: u64) -> BufferSlice {
        Self::whole(name, size, BufferKind::Resident)
    }

    /// Device memory with undefined contents, which a later buffer of the same name may take over.
    pub fn scratch(name: &'static str, size: u64) -> BufferSlice {
        Self::whole(name, size, BufferKind::Scratch)
    }

    /// Memory that the CPU reads once the commands that write it have finished.
    pub fn readback(name: &'static str, size: u64) -> BufferSlice {
        Self::whole(name, size, BufferKind::Readback)
    }

    pub(super) fn whole(name: &'static str, size: u64, kind: BufferKind) -> BufferSlice {
        let size = size.max(Self::LEAST_SIZE);
        BufferSlice { buffer: Arc::new(Self { name, size, kind, memory: OnceLock::new() }), offset: 0, size }
    }
}

impl BufferSlice {
    pub fn slice(&self, offset: u64, size: u64) -> Self {
        assert!(offset + size <= self.size, "a slice must lie within its buffer");
        Self { buffer: self.buffer.clone(), offset: self.offset + offset, size }
    }

    /// Returns a key that is equal for slices that start at the same place.
    pub fn identity(&self) -> (usize, u64) {
        (Arc::as_ptr(&self.buffer).addr(), self.offset)
    }

    /// Whether another slice, in a command that is yet to be executed for instance, names the same buffer.
    pub fn is_shared(&self) -> bool {
        Arc::strong_count(&self.buffer) > 1
    }

    /// Lends the bytes of a readback buffer. The frame that wrote it must have been waited for.
    pub fn read<T>(&self, visit: impl FnOnce(&[u8]) -> T) -> Result<T> {
        let memory =
            self.buffer.memory.get().ok_or_else(|| Error::device("a buffer was read before it was written"))?;
        memory.with_bytes(|bytes| visit(&bytes[self.offset as usize..][..self.size as usize]))
    }

    pub(super) fn memory(&self) -> &Arc<DeviceBuffer> {
        self.buffer.memory.get().expect("a command declares its use of a buffer before it is encoded")
    }
}
