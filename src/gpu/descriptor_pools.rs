//! One frame's descriptor sets.

use std::sync::Arc;

use ash::vk;

use super::adapter::STORAGE_BUFFERS_NEEDED;
use super::bindings::{Binding, BindingSet};
use super::buffer::BufferSlice;
use super::checked::Checked;
use super::device::Gpu;
use crate::{Error, Result};

const SETS_IN_A_POOL: u32 = 64;
/// The most of each type that one set may hold.
const SET_CAPACITY: [(vk::DescriptorType, u32); 4] = [
    (vk::DescriptorType::UNIFORM_BUFFER, 3),
    (vk::DescriptorType::STORAGE_BUFFER, STORAGE_BUFFERS_NEEDED),
    (vk::DescriptorType::STORAGE_BUFFER_DYNAMIC, 1),
    (vk::DescriptorType::COMBINED_IMAGE_SAMPLER, 10),
];

/// The pools grow to what a frame needs, and are then reused.
pub(super) struct DescriptorPools {
    gpu: Arc<Gpu>,
    pools: Vec<vk::DescriptorPool>,
    sets_taken: u32,
}

impl DescriptorPools {
    pub fn new(gpu: &Arc<Gpu>) -> Self {
        Self { gpu: gpu.clone(), pools: Vec::new(), sets_taken: 0 }
    }

    /// Every resource in the set must have its memory.
    pub fn make_set(&mut self, set: &BindingSet) -> Result<vk::DescriptorSet> {
        let layout = self.gpu.objects.set_layout(&self.gpu.device, set.types())?;
        let raw = self.allocate(layout)?;
        for (binding, number) in set.bindings.iter().zip(0..) {
            self.write(raw, number, binding)?;
        }
        Ok(raw)
    }

    fn allocate(&mut self, layout: vk::DescriptorSetLayout) -> Result<vk::DescriptorSet> {
        let device = &self.gpu.device;
        let pool = (self.sets_taken / SETS_IN_A_POOL) as usize;
        if pool == self.pools.len() {
            let sizes =
                SET_CAPACITY.map(|(ty, count)| vk::DescriptorPoolSize { ty, descriptor_count: count * SETS_IN_A_POOL });
            let info = vk::DescriptorPoolCreateInfo::default().max_sets(SETS_IN_A_POOL).pool_sizes(&sizes);
            // SAFETY: `sizes` outlives the call.
            let created = unsafe { device.create_descriptor_pool(&info, None) };
            self.pools.push(created.or_cannot("create a descriptor pool")?);
        }
        self.sets_taken += 1;

        let layouts = [layout];
        let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(self.pools[pool]).set_layouts(&layouts);
        // SAFETY: the pool and the layout are this device's, and `&mut self` keeps other threads off the pool.
        let sets = unsafe { device.allocate_descriptor_sets(&info) }.or_cannot("allocate a descriptor set")?;
        Ok(sets[0])
    }

    fn write(&self, set: vk::DescriptorSet, number: u32, binding: &Binding) -> Result<()> {
        let gpu = &self.gpu;
        let mut write = vk::WriteDescriptorSet::default()
            .dst_set(set)
            .dst_binding(number)
            .descriptor_type(binding.descriptor_type());
        let buffer;
        let image;
        match binding {
            Binding::Uniform(slice) | Binding::Read(slice) | Binding::Write(slice) | Binding::WriteAtOffset(slice) => {
                self.check_range(slice)?;
                buffer =
                    [vk::DescriptorBufferInfo { buffer: slice.memory().raw, offset: slice.offset, range: slice.size }];
                write = write.buffer_info(&buffer);
            }
            Binding::Sampled(texture, sampler) => {
                image = [vk::DescriptorImageInfo {
                    sampler: gpu.objects.sampler(&gpu.device, *sampler)?,
                    image_view: texture.memory().view,
                    image_layout: vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL,
                }];
                write = write.image_info(&image);
            }
        }
        // SAFETY: the set is new and has this binding, and the frame keeps the resource alive.
        unsafe { gpu.device.update_descriptor_sets(&[write], &[]) };
        Ok(())
    }

    fn check_range(&self, slice: &BufferSlice) -> Result<()> {
        let adapter = &self.gpu.adapter;
        let most = u64::from(adapter.limits.max_storage_buffer_range);
        if slice.size <= most {
            return Ok(());
        }
        Err(Error::device(format!(
            "the scene needs {} MiB in one shader buffer and {} allows {}; split its largest mesh, or show fewer objects",
            slice.size.div_ceil(1 << 20),
            adapter.name,
            most.div_ceil(1 << 20)
        )))
    }

    /// # Safety
    /// The device must be done with every set.
    pub unsafe fn reset(&mut self) -> Result<()> {
        self.sets_taken = 0;
        for &pool in &self.pools {
            // SAFETY: the caller's promise.
            unsafe { self.gpu.device.reset_descriptor_pool(pool, vk::DescriptorPoolResetFlags::empty()) }
                .or_cannot("reset a descriptor pool")?;
        }
        Ok(())
    }
}

impl Drop for DescriptorPools {
    fn drop(&mut self) {
        for &pool in &self.pools {
            // SAFETY: the frame that owns these pools has waited for its fence.
            unsafe { self.gpu.device.destroy_descriptor_pool(pool, None) };
        }
    }
}
