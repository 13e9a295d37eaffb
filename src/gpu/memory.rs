//! Device memory, and how much of it is in use.

use std::sync::Mutex;

use ash::vk;
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme, Allocator, AllocatorCreateDesc};
use gpu_allocator::{AllocationSizes, MemoryLocation};

use super::adapter::Adapter;
use super::huge_pages;
use crate::lock::locked;
use crate::{Error, Result};

const MIB: u64 = 1 << 20;
/// What is this large gets memory of its own, which drivers prefer for targets and which goes back when it is freed.
const DEDICATED_FROM: u64 = 2 * MIB;

/// What an allocation is for.
#[derive(Clone, Copy)]
pub(super) enum Owner {
    Buffer(vk::Buffer),
    Image(vk::Image),
}

#[derive(Clone, Copy, Default)]
pub(super) struct MemoryStatistics {
    pub live_bytes: u64,
    pub peak_bytes: u64,
    pub allocations: u64,
}

pub(super) struct Memory {
    allocator: Mutex<Allocator>,
    statistics: Mutex<MemoryStatistics>,
    /// Whether the device's memory is this process's own, as a software driver's is.
    is_process_memory: bool,
}

impl Memory {
    pub fn new(
        instance: &ash::Instance,
        device: &ash::Device,
        adapter: &Adapter,
        is_process_memory: bool,
    ) -> Result<Self> {
        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: instance.clone(),
            device: device.clone(),
            physical_device: adapter.raw,
            debug_settings: Default::default(),
            buffer_device_address: false,
            // A thumbnail should not reserve the default 256 MiB.
            allocation_sizes: AllocationSizes::new(16 * MIB, 16 * MIB).with_max_device_memblock_size(128 * MIB),
        })
        .map_err(|error| Error::device(format!("cannot manage the memory of {}: {error}", adapter.name)))?;
        Ok(Self { allocator: Mutex::new(allocator), statistics: Mutex::default(), is_process_memory })
    }

    pub fn statistics(&self) -> MemoryStatistics {
        *locked(&self.statistics)
    }

    pub fn allocate(
        &self,
        name: &str,
        requirements: vk::MemoryRequirements,
        location: MemoryLocation,
        owner: Owner,
    ) -> Result<Allocation> {
        let allocation_scheme = match owner {
            _ if requirements.size < DEDICATED_FROM => AllocationScheme::GpuAllocatorManaged,
            Owner::Buffer(buffer) => AllocationScheme::DedicatedBuffer(buffer),
            Owner::Image(image) => AllocationScheme::DedicatedImage(image),
        };
        let linear = matches!(owner, Owner::Buffer(_));
        let desc = AllocationCreateDesc { name, requirements, location, linear, allocation_scheme };
        let allocation = locked(&self.allocator).allocate(&desc).map_err(|error| {
            let mebibytes = requirements.size.div_ceil(MIB);
            Error::device(format!(
                "cannot allocate {mebibytes} MiB for the {name} ({error}); try a smaller size or model, or fewer samples"
            ))
        })?;
        if self.is_process_memory
            && let Some(block) = allocation.mapped_ptr()
        {
            huge_pages::request(block.as_ptr().cast(), allocation.size() as usize);
        }

        let mut statistics = locked(&self.statistics);
        statistics.allocations += 1;
        statistics.live_bytes += allocation.size();
        statistics.peak_bytes = statistics.peak_bytes.max(statistics.live_bytes);
        Ok(allocation)
    }

    pub fn free(&self, allocation: Allocation) -> Result<()> {
        locked(&self.statistics).live_bytes -= allocation.size();
        let freed = locked(&self.allocator).free(allocation);
        freed.map_err(|error| Error::device(format!("freeing memory failed: {error}")))
    }
}
