//! Vulkan buffers and their memory.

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

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum BufferKind {
    Resident,
    Scratch,
    /// The device writes it, and the CPU reads it.
    Readback,
    /// The CPU fills it before the commands that read it are submitted.
    Upload,
}

pub(super) struct DeviceBuffer {
    gpu: Arc<Gpu>,
    pub name: &'static str,
    pub size: u64,
    pub kind: BufferKind,
    pub raw: vk::Buffer,
    pub history: Mutex<History>,
    allocation: Mutex<Option<Allocation>>,
}

impl BufferKind {
    pub fn is_host_visible(self) -> bool {
        matches!(self, Self::Readback | Self::Upload)
    }

    fn usage_and_location(self) -> (vk::BufferUsageFlags, MemoryLocation) {
        use vk::BufferUsageFlags as Usage;
        let read = Usage::VERTEX_BUFFER | Usage::INDEX_BUFFER | Usage::STORAGE_BUFFER | Usage::TRANSFER_SRC;
        match self {
            Self::Resident | Self::Scratch => {
                (read | Usage::INDIRECT_BUFFER | Usage::TRANSFER_DST, MemoryLocation::GpuOnly)
            }
            Self::Readback => (Usage::TRANSFER_DST | Usage::STORAGE_BUFFER, MemoryLocation::GpuToCpu),
            Self::Upload => (read | Usage::UNIFORM_BUFFER, MemoryLocation::CpuToGpu),
        }
    }
}

impl DeviceBuffer {
    /// The size must be positive.
    pub fn new(gpu: &Arc<Gpu>, name: &'static str, size: u64, kind: BufferKind) -> Result<Arc<Self>> {
        let (usage, location) = kind.usage_and_location();
        // SAFETY: the size is positive, and the info points to nothing.
        let raw = unsafe { gpu.device.create_buffer(&vk::BufferCreateInfo::default().size(size).usage(usage), None) };
        let raw = raw.or_cannot(&format!("create {size} bytes of {name}"))?;
        let buffer =
            Self { gpu: gpu.clone(), name, size, kind, raw, history: Mutex::default(), allocation: Mutex::new(None) };
        gpu.name(raw, name);

        // SAFETY: the buffer is alive.
        let requirements = unsafe { gpu.device.get_buffer_memory_requirements(raw) };
        let allocation = gpu.memory.allocate(name, requirements, location, Owner::Buffer(raw))?;
        // SAFETY: the allocation meets the buffer's requirements and lives as long as it does.
        let bound = unsafe { gpu.device.bind_buffer_memory(raw, allocation.memory(), allocation.offset()) };
        *locked(&buffer.allocation) = Some(allocation);
        bound.or_cannot("bind a buffer's memory")?;
        Ok(Arc::new(buffer))
    }

    /// Lends the bytes of a buffer that the CPU can see. No submitted command may still be using those that are touched.
    pub fn with_bytes<T>(&self, visit: impl FnOnce(&mut [u8]) -> T) -> Result<T> {
        let mut allocation = locked(&self.allocation);
        let bytes = allocation.as_mut().and_then(Allocation::mapped_slice_mut);
        let bytes = bytes.ok_or_else(|| Error::device("the driver gave memory that the CPU cannot see"))?;
        Ok(visit(bytes))
    }

    pub fn write(&self, offset: u64, bytes: &[u8]) -> Result<()> {
        self.with_bytes(|mapped| mapped[offset as usize..][..bytes.len()].copy_from_slice(bytes))
    }
}

impl Drop for DeviceBuffer {
    fn drop(&mut self) {
        // SAFETY: a frame holds each buffer that it uses until its fence, so the device is done with this one.
        unsafe { self.gpu.device.destroy_buffer(self.raw, None) };
        if let Some(allocation) = locked(&self.allocation).take() {
            self.gpu.free(allocation);
        }
    }
}
