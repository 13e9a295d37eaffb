//! Layouts and samplers, each made once and kept as long as the device.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::Mutex;

use ash::vk;

use super::checked::Checked;
use super::push_constants::{ALL_STAGES, PushConstants};
use super::sampler::SamplerDesc;
use crate::Result;
use crate::lock::locked;

#[derive(Default)]
pub(super) struct ObjectCache {
    set_layouts: Mutex<HashMap<Vec<vk::DescriptorType>, vk::DescriptorSetLayout>>,
    pipeline_layouts: Mutex<HashMap<Vec<vk::DescriptorSetLayout>, vk::PipelineLayout>>,
    samplers: Mutex<HashMap<SamplerDesc, vk::Sampler>>,
}

/// The value under `key`, made on first use.
fn cached<K: Hash + Eq, V: Copy>(
    cache: &Mutex<HashMap<K, V>>,
    key: K,
    make: impl FnOnce(&K) -> Result<V>,
) -> Result<V> {
    let mut cache = locked(cache);
    if let Some(value) = cache.get(&key) {
        return Ok(*value);
    }
    let value = make(&key)?;
    cache.insert(key, value);
    Ok(value)
}

impl ObjectCache {
    pub fn set_layout(&self, device: &ash::Device, types: Vec<vk::DescriptorType>) -> Result<vk::DescriptorSetLayout> {
        cached(&self.set_layouts, types, |types| {
            let mut bindings = Vec::new();
            for (&descriptor_type, number) in types.iter().zip(0..) {
                let binding = vk::DescriptorSetLayoutBinding::default()
                    .binding(number)
                    .descriptor_type(descriptor_type)
                    .descriptor_count(1)
                    .stage_flags(ALL_STAGES);
                bindings.push(binding);
            }
            let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            // SAFETY: `bindings` outlives the call.
            unsafe { device.create_descriptor_set_layout(&info, None) }.or_cannot("create a descriptor set layout")
        })
    }

    pub fn pipeline_layout(
        &self,
        device: &ash::Device,
        sets: Vec<vk::DescriptorSetLayout>,
    ) -> Result<vk::PipelineLayout> {
        cached(&self.pipeline_layouts, sets, |sets| {
            let push = [vk::PushConstantRange::default().stage_flags(ALL_STAGES).size(PushConstants::CAPACITY as u32)];
            let info = vk::PipelineLayoutCreateInfo::default().set_layouts(sets).push_constant_ranges(&push);
            // SAFETY: the set layouts are this device's, and all that `info` points to outlives the call.
            unsafe { device.create_pipeline_layout(&info, None) }.or_cannot("create a pipeline layout")
        })
    }

    pub fn sampler(&self, device: &ash::Device, desc: SamplerDesc) -> Result<vk::Sampler> {
        cached(&self.samplers, desc, |desc| {
            // SAFETY: the info points to nothing and uses no optional feature.
            unsafe { device.create_sampler(&desc.create_info(), None) }.or_cannot("create a sampler")
        })
    }

    /// # Safety
    /// The device must be idle, and the cache never used again.
    pub unsafe fn destroy(&self, device: &ash::Device) {
        // SAFETY: the caller's promise.
        unsafe {
            for &layout in locked(&self.pipeline_layouts).values() {
                device.destroy_pipeline_layout(layout, None);
            }
            for &layout in locked(&self.set_layouts).values() {
                device.destroy_descriptor_set_layout(layout, None);
            }
            for &sampler in locked(&self.samplers).values() {
                device.destroy_sampler(sampler, None);
            }
        }
    }
}
