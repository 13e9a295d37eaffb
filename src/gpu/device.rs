//! The logical device, and what lasts as long as it does.

use std::collections::{HashMap, HashSet};
use std::ffi::CString;
use std::mem::ManuallyDrop;
use std::sync::{Arc, Mutex};

use ash::{ext, khr, vk};
use rayon::prelude::*;

use super::adapter::Adapter;
use super::checked::Checked;
use super::instance::{Instance, ValidationLog};
use super::memory::Memory;
use super::object_cache::ObjectCache;
use super::pipeline::PipelineDesc;
use super::pipeline_builder::PipelineBuilder;
use super::pipeline_cache::DiskCache;
use super::queues::Queues;
use super::tuning::Tuning;
use crate::lock::locked;
use crate::{Error, Result};

#[derive(Clone, Debug, Default)]
pub(crate) struct GpuOptions {
    /// An index, or part of a name.
    pub device: Option<String>,
    pub validate: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Offscreen,
    Window,
    ShaderStatistics,
}

pub(super) type PipelineKey = (PipelineDesc, vk::PipelineLayout);

pub(crate) struct Gpu {
    pub adapter: Adapter,
    pub tuning: Tuning,
    pub(super) device: ash::Device,
    pub(super) queues: Queues,
    pub(super) debug_utils: Option<ext::debug_utils::Device>,
    pub(super) objects: ObjectCache,
    pipelines: Mutex<HashMap<PipelineKey, vk::Pipeline>>,
    disk_cache: DiskCache,
    purpose: Purpose,
    pub(super) memory: ManuallyDrop<Memory>,
    pub(super) instance: Instance,
}

impl Gpu {
    pub fn new(options: &GpuOptions) -> Result<Arc<Self>> {
        Self::choose(options, Purpose::Offscreen)
    }

    /// A device whose compiler says what each shader costs. AMD's driver offers one with no GPU, but executes nothing.
    pub fn for_shader_statistics(options: &GpuOptions) -> Result<Arc<Self>> {
        Self::choose(options, Purpose::ShaderStatistics)
    }

    /// Makes a device that has just been opened take the paths of another kind.
    #[cfg(test)]
    pub fn tuned(mut self: Arc<Self>, change: impl FnOnce(&mut Tuning)) -> Arc<Self> {
        change(&mut Arc::get_mut(&mut self).expect("nothing has been made from the device").tuning);
        self
    }

    /// A device for another thread to draw with, which is this one unless that would leave the thread waiting.
    pub fn for_another_thread(self: &Arc<Self>) -> Result<Arc<Self>> {
        if !self.tuning.opens_device_for_each_thread {
            return Ok(self.clone());
        }
        Self::new(&GpuOptions { device: Some(self.adapter.index.to_string()), validate: self.instance.validates() })
    }

    fn choose(options: &GpuOptions, purpose: Purpose) -> Result<Arc<Self>> {
        let instance = Instance::new(options.validate, &[])?;
        let adapter = Adapter::choose(&Adapter::all(&instance)?, options.device.as_deref())?.clone();
        Self::open(instance, adapter, purpose)
    }

    pub(super) fn open(instance: Instance, adapter: Adapter, purpose: Purpose) -> Result<Arc<Self>> {
        let tuning = Tuning::of(&adapter);
        let queue_count = Queues::count(adapter.queue_count, purpose == Purpose::Window);
        let device = create_device(&instance, &adapter, purpose, queue_count)?;
        let memory = Memory::new(&instance.raw, &device, &adapter, tuning.uses_host_memory).inspect_err(|_| {
            // SAFETY: nothing has been made from the device.
            unsafe { device.destroy_device(None) };
        })?;
        Ok(Arc::new(Self {
            // SAFETY: the device was created with this many queues of this family.
            queues: Queues::new(queue_count, |index| unsafe { device.get_device_queue(adapter.queue_family, index) }),
            debug_utils: instance.has_debug_utils.then(|| ext::debug_utils::Device::new(&instance.raw, &device)),
            objects: ObjectCache::default(),
            pipelines: Mutex::default(),
            disk_cache: DiskCache::open(&device, &adapter),
            purpose,
            tuning,
            memory: ManuallyDrop::new(memory),
            adapter,
            device,
            instance,
        }))
    }

    /// Fails if the validation layer has spoken since the last check.
    pub fn check_validation(&self) -> Result<()> {
        self.instance.log.check()
    }

    /// Destroys the device, and fails if anything made from it is still alive or the validation layer has spoken.
    pub fn close(self: Arc<Self>) -> Result<()> {
        let log: ValidationLog = self.instance.log.clone();
        if Arc::strong_count(&self) > 1 {
            log.report(format!("resources were leaked, holding {} bytes", self.allocated_bytes()));
        }
        drop(self);
        log.check()
    }

    /// The sum of all live allocations.
    pub fn allocated_bytes(&self) -> u64 {
        self.memory.statistics().live_bytes
    }

    /// The pipeline for each description. Those not yet built are built side by side.
    pub(super) fn pipelines_for(&self, wanted: &[PipelineKey]) -> Result<Vec<vk::Pipeline>> {
        let missing: HashSet<&PipelineKey> = {
            let built = locked(&self.pipelines);
            wanted.iter().filter(|key| !built.contains_key(key)).collect()
        };
        missing.into_par_iter().try_for_each(|key| self.build_pipeline(key))?;
        let built = locked(&self.pipelines);
        Ok(wanted.iter().map(|key| built[key]).collect())
    }

    fn build_pipeline(&self, key: &PipelineKey) -> Result<()> {
        let (desc, layout) = key;
        let (cache, flags) = if self.purpose == Purpose::ShaderStatistics {
            // A pipeline from a cache may come without its statistics.
            (vk::PipelineCache::null(), vk::PipelineCreateFlags::CAPTURE_STATISTICS_KHR)
        } else {
            (self.disk_cache.raw, vk::PipelineCreateFlags::empty())
        };
        let pipeline = PipelineBuilder { device: &self.device, cache, flags, layout: *layout }.build(desc)?;
        self.name(pipeline, &format!("{} {:x?}", desc.name(), desc.constants()));
        let kept = *locked(&self.pipelines).entry(*key).or_insert(pipeline);
        if kept != pipeline {
            // SAFETY: another thread built the same first, so this one was never used.
            unsafe { self.device.destroy_pipeline(pipeline, None) };
        }
        Ok(())
    }

    /// Lists the graphics pipelines that have been built so far.
    #[cfg(test)]
    pub fn graphics_pipelines(&self) -> Vec<super::pipeline::Pipeline> {
        let mut pipelines = Vec::new();
        for (desc, _) in locked(&self.pipelines).keys() {
            if let PipelineDesc::Graphics(pipeline, _) = desc {
                pipelines.push(*pipeline);
            }
        }
        pipelines
    }

    /// How many allocations have ever been made.
    #[cfg(test)]
    pub fn allocation_count(&self) -> u64 {
        self.memory.statistics().allocations
    }

    /// The most that has been allocated at once.
    #[cfg(test)]
    pub fn peak_bytes(&self) -> u64 {
        self.memory.statistics().peak_bytes
    }

    pub(super) fn free(&self, allocation: gpu_allocator::vulkan::Allocation) {
        if let Err(error) = self.memory.free(allocation) {
            self.instance.log.report(error.to_string());
        }
    }

    /// Names an object for debuggers and validation messages.
    pub(super) fn name(&self, handle: impl vk::Handle, name: &str) {
        let (Some(debug_utils), Ok(name)) = (&self.debug_utils, CString::new(name)) else { return };
        let info = vk::DebugUtilsObjectNameInfoEXT::default().object_handle(handle).object_name(&name);
        // SAFETY: the handle is this device's, and no other thread has it yet. A name that fails to stick harms nothing.
        let _ = unsafe { debug_utils.set_debug_utils_object_name(&info) };
    }
}

fn create_device(instance: &Instance, adapter: &Adapter, purpose: Purpose, queue_count: u32) -> Result<ash::Device> {
    // SAFETY: the physical device belongs to this instance.
    let offered =
        unsafe { instance.raw.enumerate_device_extension_properties(adapter.raw) }.or_cannot("list extensions")?;
    let offers = |name| offered.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name));
    let is_subset = offers(khr::portability_subset::NAME);
    let mut extensions = Vec::new();
    if purpose == Purpose::ShaderStatistics {
        if !offers(khr::pipeline_executable_properties::NAME) {
            return Err(no_statistics(adapter));
        }
        extensions.push(khr::pipeline_executable_properties::NAME.as_ptr());
    }
    if purpose == Purpose::Window {
        extensions.push(khr::swapchain::NAME.as_ptr());
    }
    if is_subset {
        extensions.push(khr::portability_subset::NAME.as_ptr());
    }

    let priorities = vec![1.0; queue_count as usize];
    let queues =
        [vk::DeviceQueueCreateInfo::default().queue_family_index(adapter.queue_family).queue_priorities(&priorities)];
    let features = vk::PhysicalDeviceFeatures::default()
        .pipeline_statistics_query(adapter.has_statistics)
        .large_points(adapter.has_large_points);
    let mut core = vk::PhysicalDeviceVulkan13Features::default().dynamic_rendering(true).synchronization2(true);
    let mut subset = vk::PhysicalDevicePortabilitySubsetFeaturesKHR::default();
    let mut statistics =
        vk::PhysicalDevicePipelineExecutablePropertiesFeaturesKHR::default().pipeline_executable_info(true);
    let mut info = vk::DeviceCreateInfo::default()
        .queue_create_infos(&queues)
        .enabled_extension_names(&extensions)
        .enabled_features(&features)
        .push_next(&mut core);
    if purpose == Purpose::ShaderStatistics {
        info = info.push_next(&mut statistics);
    }
    if is_subset {
        let mut query = vk::PhysicalDeviceFeatures2::default().push_next(&mut subset);
        // SAFETY: the device offers the extension whose features are asked for.
        unsafe { instance.raw.get_physical_device_features2(adapter.raw, &mut query) };
        info = info.push_next(&mut subset);
    }
    // SAFETY: only offered features are enabled, and all that `info` points to outlives the call.
    unsafe { instance.raw.create_device(adapter.raw, &info, None) }.or_cannot(&format!("open {}", adapter.name))
}

fn no_statistics(adapter: &Adapter) -> Error {
    Error::device(format!(
        "{} gives no statistics of its shaders, as it lacks VK_KHR_pipeline_executable_properties; with \
         RADV_FORCE_FAMILY=navi21 in the environment, Mesa's driver for AMD gives them with no GPU",
        adapter.name
    ))
}

impl Drop for Gpu {
    fn drop(&mut self) {
        let leaked = self.allocated_bytes();
        if leaked > 0 {
            self.instance.log.report(format!("{leaked} bytes of device memory were leaked"));
        }
        // SAFETY: every resource and frame holds this `Gpu`, so all have gone, and each frame waited for its work.
        unsafe {
            self.disk_cache.save_and_destroy(&self.device);
            for &pipeline in locked(&self.pipelines).values() {
                self.device.destroy_pipeline(pipeline, None);
            }
            self.objects.destroy(&self.device);
            ManuallyDrop::drop(&mut self.memory);
            self.device.destroy_device(None);
        }
    }
}
