//! Buffers.

use std::sync::{Arc, Mutex};

use ash::vk;
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::Allocation;

use super::access::History;
use super::checked::Checked;
use super::device::Gpu;
use super::memory::Owner;
use crate::lock::locked;
use crate::{Error, Result};

pub(crate) struct Buffer {
    gpu: Arc<Gpu>,
    pub(super) raw: vk::Buffer,
    pub(super) history: Mutex<History>,
    allocation: Mutex<Option<Allocation>>,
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

    /// Device memory with undefined contents.
    pub fn on_device(gpu: &Arc<Gpu>, name: &str, size: u64) -> Result<BufferSlice> {
        use vk::BufferUsageFlags as Usage;
        let drawn = Usage::VERTEX_BUFFER | Usage::INDEX_BUFFER | Usage::INDIRECT_BUFFER;
        let usage = drawn | Usage::STORAGE_BUFFER | Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
        Self::create(gpu, name, size, usage, MemoryLocation::GpuOnly)
    }

    /// Memory that the CPU reads once a frame has copied into it, or a shader has written it.
    pub fn for_readback(gpu: &Arc<Gpu>, size: u64) -> Result<BufferSlice> {
        let usage = vk::BufferUsageFlags::TRANSFER_DST | vk::BufferUsageFlags::STORAGE_BUFFER;
        Self::create(gpu, "readback", size, usage, MemoryLocation::GpuToCpu)
    }

    /// Memory that the CPU fills before the frame that reads it is submitted.
    pub(super) fn for_upload(gpu: &Arc<Gpu>, name: &str, size: u64) -> Result<BufferSlice> {
        use vk::BufferUsageFlags as Usage;
        let drawn = Usage::VERTEX_BUFFER | Usage::INDEX_BUFFER;
        let usage = drawn | Usage::UNIFORM_BUFFER | Usage::STORAGE_BUFFER | Usage::TRANSFER_SRC;
        Self::create(gpu, name, size, usage, MemoryLocation::CpuToGpu)
    }

    fn create(
        gpu: &Arc<Gpu>,
        name: &str,
        size: u64,
        usage: vk::BufferUsageFlags,
        location: MemoryLocation,
    ) -> Result<BufferSlice> {
        let size = size.max(Self::LEAST_SIZE);
        let mut buffer =
            Self { gpu: gpu.clone(), raw: vk::Buffer::null(), history: Mutex::default(), allocation: Mutex::new(None) };
        if gpu.is_dry_run() {
            return Ok(BufferSlice { buffer: Arc::new(buffer), offset: 0, size });
        }

        // SAFETY: the size is positive, and the info points to nothing.
        let raw = unsafe { gpu.device.create_buffer(&vk::BufferCreateInfo::default().size(size).usage(usage), None) };
        let raw = raw.or_cannot(&format!("create {size} bytes of {name}"))?;
        buffer.raw = raw;
        gpu.name(raw, name);

        // SAFETY: the buffer is alive.
        let requirements = unsafe { gpu.device.get_buffer_memory_requirements(raw) };
        let allocation = gpu.memory.allocate(name, requirements, location, Owner::Buffer(raw))?;
        // SAFETY: the allocation meets the buffer's requirements and lives as long as it does.
        let bound = unsafe { gpu.device.bind_buffer_memory(raw, allocation.memory(), allocation.offset()) };
        *locked(&buffer.allocation) = Some(allocation);
        bound.or_cannot("bind a buffer's memory")?;
        Ok(BufferSlice { buffer: Arc::new(buffer), offset: 0, size })
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        // SAFETY: a frame holds each buffer that it uses until its fence, so the device is done with this one.
        unsafe { self.gpu.device.destroy_buffer(self.raw, None) };
        if let Some(allocation) = locked(&self.allocation).take() {
            self.gpu.free(allocation);
        }
    }
}

impl BufferSlice {
    pub fn slice(&self, offset: u64, size: u64) -> Self {
        assert!(offset + size <= self.size, "a slice must lie within its buffer");
        Self { buffer: self.buffer.clone(), offset: self.offset + offset, size }
    }

    pub fn after(&self, offset: u64) -> Self {
        self.slice(offset, self.size - offset)
    }

    /// Equal for slices that start at the same place.
    pub fn identity(&self) -> (usize, u64) {
        (Arc::as_ptr(&self.buffer).addr(), self.offset)
    }

    /// Lends the bytes of a buffer that the CPU can see. No submitted frame may still be using it.
    pub fn with_bytes<T>(&self, visit: impl FnOnce(&mut [u8]) -> T) -> Result<T> {
        // A dry run keeps nothing, and reads zeros.
        if self.buffer.gpu.is_dry_run() {
            return Ok(visit(&mut vec![0; self.size as usize]));
        }
        let mut allocation = locked(&self.buffer.allocation);
        let bytes = allocation.as_mut().and_then(Allocation::mapped_slice_mut);
        let bytes = bytes.ok_or_else(|| Error::device("the driver gave memory that the CPU cannot see"))?;
        Ok(visit(&mut bytes[self.offset as usize..][..self.size as usize]))
    }
}
