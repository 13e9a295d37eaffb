//! Descriptor sets. Each lasts one frame, and its layout follows from what is put in it.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::{Arc, Mutex};

use ash::vk;

use super::access::Access;
use super::pipeline::ALL_STAGES;
use super::{BufferSlice, Checked, Frame, Gpu, Texture, locked};
use crate::{Error, Result};

/// Its place in the list is its binding number.
#[derive(Clone)]
pub(crate) enum Binding {
    Uniform(BufferSlice),
    Read(BufferSlice),
    /// A storage buffer that a compute shader writes, and may read.
    Write(BufferSlice),
    Sampled(Arc<Texture>, SamplerDesc),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SamplerDesc {
    pub wrap: [vk::SamplerAddressMode; 2],
    pub magnify: vk::Filter,
    pub minify: vk::Filter,
    /// `None` reads only the full-size level.
    pub mipmap: Option<vk::Filter>,
}

impl SamplerDesc {
    pub const fn clamped(filter: vk::Filter) -> Self {
        Self { wrap: [vk::SamplerAddressMode::CLAMP_TO_EDGE; 2], magnify: filter, minify: filter, mipmap: None }
    }
}

impl Binding {
    /// A texture that is read texel by texel.
    pub fn texels(texture: &Arc<Texture>) -> Self {
        Self::Sampled(texture.clone(), SamplerDesc::clamped(vk::Filter::NEAREST))
    }

    fn kind(&self) -> vk::DescriptorType {
        match self {
            Self::Uniform(_) => vk::DescriptorType::UNIFORM_BUFFER,
            Self::Read(_) | Self::Write(_) => vk::DescriptorType::STORAGE_BUFFER,
            Self::Sampled(..) => vk::DescriptorType::COMBINED_IMAGE_SAMPLER,
        }
    }
}

/// Good for the frame that made it.
#[derive(Clone)]
pub(crate) struct BindingSet {
    pub(super) raw: vk::DescriptorSet,
    pub(super) layout: vk::DescriptorSetLayout,
    bindings: Rc<[Binding]>,
}

/// Set layouts and samplers, each made once.
#[derive(Default)]
pub(super) struct BindingCache {
    layouts: Mutex<HashMap<Vec<vk::DescriptorType>, vk::DescriptorSetLayout>>,
    samplers: Mutex<HashMap<SamplerDesc, vk::Sampler>>,
}

/// The value under `key`, made on first use.
pub(super) fn cached<K: std::hash::Hash + Eq, V: Copy>(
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

impl BindingCache {
    fn layout(&self, device: &ash::Device, bindings: &[Binding]) -> Result<vk::DescriptorSetLayout> {
        cached(&self.layouts, bindings.iter().map(Binding::kind).collect(), |kinds| {
            let describe = |(&kind, number)| {
                vk::DescriptorSetLayoutBinding::default()
                    .binding(number)
                    .descriptor_type(kind)
                    .descriptor_count(1)
                    .stage_flags(ALL_STAGES)
            };
            let bindings: Vec<_> = kinds.iter().zip(0..).map(describe).collect();
            let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            // SAFETY: `bindings` outlives the call.
            unsafe { device.create_descriptor_set_layout(&info, None) }.or_cannot("create a descriptor set layout")
        })
    }

    fn sampler(&self, device: &ash::Device, desc: SamplerDesc) -> Result<vk::Sampler> {
        cached(&self.samplers, desc, |desc| {
            let blends_levels = desc.mipmap == Some(vk::Filter::LINEAR);
            let info = vk::SamplerCreateInfo::default()
                .mag_filter(desc.magnify)
                .min_filter(desc.minify)
                .mipmap_mode(if blends_levels { vk::SamplerMipmapMode::LINEAR } else { vk::SamplerMipmapMode::NEAREST })
                .address_mode_u(desc.wrap[0])
                .address_mode_v(desc.wrap[1])
                // The specification's recipe for no mipmaps: 0 would never choose the minifying filter.
                .max_lod(if desc.mipmap.is_some() { vk::LOD_CLAMP_NONE } else { 0.25 });
            // SAFETY: the info points to nothing and uses no optional feature.
            unsafe { device.create_sampler(&info, None) }.or_cannot("create a sampler")
        })
    }

    /// # Safety
    /// The device must be idle, and the cache never used again.
    pub unsafe fn destroy(&self, device: &ash::Device) {
        // SAFETY: the caller's promise.
        unsafe {
            locked(&self.layouts).values().for_each(|&layout| device.destroy_descriptor_set_layout(layout, None));
            locked(&self.samplers).values().for_each(|&sampler| device.destroy_sampler(sampler, None));
        }
    }
}

/// One frame's descriptor pools. They grow to what a frame needs, and are then reused.
pub(super) struct DescriptorPools {
    gpu: Arc<Gpu>,
    pools: Vec<vk::DescriptorPool>,
    sets_taken: usize,
}

impl DescriptorPools {
    const SETS_IN_A_POOL: usize = 64;
    /// The most of each kind that one set may hold.
    const SET_CAPACITY: [(vk::DescriptorType, u32); 3] = [
        (vk::DescriptorType::UNIFORM_BUFFER, 3),
        (vk::DescriptorType::STORAGE_BUFFER, 4),
        (vk::DescriptorType::COMBINED_IMAGE_SAMPLER, 10),
    ];

    pub fn new(gpu: &Arc<Gpu>) -> Self {
        Self { gpu: gpu.clone(), pools: Vec::new(), sets_taken: 0 }
    }

    fn take_set(&mut self, layout: vk::DescriptorSetLayout) -> Result<vk::DescriptorSet> {
        let pool = self.sets_taken / Self::SETS_IN_A_POOL;
        if pool == self.pools.len() {
            let sets = Self::SETS_IN_A_POOL as u32;
            let sizes =
                Self::SET_CAPACITY.map(|(ty, count)| vk::DescriptorPoolSize { ty, descriptor_count: count * sets });
            let info = vk::DescriptorPoolCreateInfo::default().max_sets(sets).pool_sizes(&sizes);
            // SAFETY: `sizes` outlives the call.
            self.pools.push(
                unsafe { self.gpu.device.create_descriptor_pool(&info, None) }.or_cannot("create a descriptor pool")?,
            );
        }
        self.sets_taken += 1;
        let layouts = [layout];
        let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(self.pools[pool]).set_layouts(&layouts);
        // SAFETY: the pool and the layout are this device's, and `&mut self` keeps other threads off the pool.
        Ok(unsafe { self.gpu.device.allocate_descriptor_sets(&info) }.or_cannot("allocate a descriptor set")?[0])
    }

    /// # Safety
    /// The device must be done with every set.
    pub unsafe fn reset(&mut self) -> Result<()> {
        self.sets_taken = 0;
        // SAFETY: the caller's promise.
        let reset =
            |&pool| unsafe { self.gpu.device.reset_descriptor_pool(pool, vk::DescriptorPoolResetFlags::empty()) };
        self.pools.iter().try_for_each(reset).or_cannot("reset a descriptor pool")
    }
}

impl Drop for DescriptorPools {
    fn drop(&mut self) {
        // SAFETY: the frame that owns these pools has waited for its fence.
        self.pools.iter().for_each(|&pool| unsafe { self.gpu.device.destroy_descriptor_pool(pool, None) });
    }
}

impl Frame {
    pub fn bind(&mut self, bindings: Vec<Binding>) -> Result<BindingSet> {
        let gpu = &self.gpu;
        let layout = gpu.bindings.layout(&gpu.device, &bindings)?;
        let raw = self.descriptor_pools.take_set(layout)?;
        for (binding, number) in bindings.iter().zip(0..) {
            let write =
                vk::WriteDescriptorSet::default().dst_set(raw).dst_binding(number).descriptor_type(binding.kind());
            let (buffer, image);
            let write = match binding {
                Binding::Uniform(slice) | Binding::Read(slice) | Binding::Write(slice) => {
                    let most = u64::from(gpu.adapter.limits.max_storage_buffer_range);
                    if slice.size > most {
                        let [needed, most] = [slice.size, most].map(|bytes| bytes.div_ceil(1 << 20));
                        return Err(Error::device(format!(
                            "a mesh needs {needed} MiB in one shader buffer and {} allows {most}; split the mesh",
                            gpu.adapter.name
                        )));
                    }
                    buffer = [vk::DescriptorBufferInfo {
                        buffer: slice.buffer.raw,
                        offset: slice.offset,
                        range: slice.size,
                    }];
                    write.buffer_info(&buffer)
                }
                Binding::Sampled(texture, sampler) => {
                    let sampler = gpu.bindings.sampler(&gpu.device, *sampler)?;
                    let image_layout = vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL;
                    image = [vk::DescriptorImageInfo { sampler, image_view: texture.view, image_layout }];
                    write.image_info(&image)
                }
            };
            // SAFETY: the set is new and has this binding, and the `BindingSet` keeps the resource alive.
            unsafe { gpu.device.update_descriptor_sets(&[write], &[]) };
        }
        Ok(BindingSet { raw, layout, bindings: bindings.into() })
    }

    pub(super) fn use_set(&mut self, set: &BindingSet, read: Access) {
        for binding in set.bindings.iter() {
            match binding {
                Binding::Uniform(slice) | Binding::Read(slice) => self.use_buffer(slice, read),
                Binding::Write(slice) => self.use_buffer(slice, Access::ComputeWrite),
                Binding::Sampled(texture, _) => self.use_texture(texture, read),
            }
        }
    }
}
