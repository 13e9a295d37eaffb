//! The logical device and its allocator.

use std::ffi::CString;
use std::mem::ManuallyDrop;
use std::sync::{Arc, Mutex};

use ash::{ext, khr, vk};
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme, Allocator, AllocatorCreateDesc};
use gpu_allocator::{AllocationSizes, MemoryLocation};

use super::bindings::BindingCache;
use super::instance::{Instance, ValidationLog};
use super::pipeline::Pipelines;
use super::{Adapter, Checked, locked};
use crate::{Error, Result};

#[derive(Clone, Debug, Default)]
pub(crate) struct GpuOptions {
    /// An index, or part of a name.
    pub device: Option<String>,
    pub validate: bool,
}

/// What an allocation is for.
#[derive(Clone, Copy)]
pub(super) enum Owner {
    Buffer(vk::Buffer),
    Image(vk::Image),
}

pub(crate) struct Gpu {
    pub adapter: Adapter,
    pub(super) device: ash::Device,
    pub(super) queue: Mutex<vk::Queue>,
    pub(super) debug_utils: Option<ext::debug_utils::Device>,
    pub(super) pipelines: Pipelines,
    pub(super) bindings: BindingCache,
    allocator: ManuallyDrop<Mutex<Allocator>>,
    pub(super) instance: Instance,
}

impl Gpu {
    pub fn new(options: &GpuOptions) -> Result<Arc<Self>> {
        let instance = Instance::new(options.validate, &[])?;
        let adapter = Adapter::choose(&Adapter::all(&instance)?, options.device.as_deref())?.clone();
        Self::open(instance, adapter, false)
    }

    /// With `presents`, the device can make swapchains.
    pub(super) fn open(instance: Instance, adapter: Adapter, presents: bool) -> Result<Arc<Self>> {
        let device = create_device(&instance, &adapter, presents)?;
        const MIB: u64 = 1 << 20;
        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: instance.raw.clone(),
            device: device.clone(),
            physical_device: adapter.raw,
            debug_settings: Default::default(),
            buffer_device_address: false,
            // A thumbnail should not reserve the default 256 MiB.
            allocation_sizes: AllocationSizes::new(16 * MIB, 16 * MIB).with_max_device_memblock_size(128 * MIB),
        });
        let allocator = allocator.map_err(|error| {
            // SAFETY: nothing has been made from the device.
            unsafe { device.destroy_device(None) };
            Error::device(format!("cannot manage the memory of {}: {error}", adapter.name))
        })?;
        Ok(Arc::new(Self {
            // SAFETY: the device was created with one queue of this family.
            queue: Mutex::new(unsafe { device.get_device_queue(adapter.queue_family, 0) }),
            debug_utils: instance.has_debug_utils.then(|| ext::debug_utils::Device::new(&instance.raw, &device)),
            pipelines: Pipelines::new(&device, &adapter),
            bindings: BindingCache::default(),
            allocator: ManuallyDrop::new(Mutex::new(allocator)),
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
        locked(&self.allocator).generate_report().total_allocated_bytes
    }

    /// The most precise depth format that can be both drawn to and read.
    pub fn depth_format(&self) -> vk::Format {
        let needed = vk::FormatFeatureFlags::DEPTH_STENCIL_ATTACHMENT | vk::FormatFeatureFlags::SAMPLED_IMAGE;
        let better = [vk::Format::D32_SFLOAT, vk::Format::X8_D24_UNORM_PACK32];
        better.into_iter().find(|&format| self.supports(format, needed)).unwrap_or(vk::Format::D16_UNORM)
    }

    fn supports(&self, format: vk::Format, features: vk::FormatFeatureFlags) -> bool {
        // SAFETY: the physical device belongs to this instance.
        let properties = unsafe { self.instance.raw.get_physical_device_format_properties(self.adapter.raw, format) };
        properties.optimal_tiling_features.contains(features)
    }

    pub(super) fn allocate(
        &self,
        name: &str,
        requirements: vk::MemoryRequirements,
        location: MemoryLocation,
        owner: Owner,
    ) -> Result<Allocation> {
        // What is large gets memory of its own, which drivers prefer for targets and which goes back when it is freed.
        const LARGE: u64 = 2 << 20;
        let allocation_scheme = match owner {
            _ if requirements.size < LARGE => AllocationScheme::GpuAllocatorManaged,
            Owner::Buffer(buffer) => AllocationScheme::DedicatedBuffer(buffer),
            Owner::Image(image) => AllocationScheme::DedicatedImage(image),
        };
        let linear = matches!(owner, Owner::Buffer(_));
        let allocation = locked(&self.allocator).allocate(&AllocationCreateDesc {
            name,
            requirements,
            location,
            linear,
            allocation_scheme,
        });
        allocation.map_err(|error| {
            let mebibytes = requirements.size.div_ceil(1 << 20);
            Error::device(format!(
                "cannot allocate {mebibytes} MiB for the {name} ({error}); try a smaller size, model or --samples"
            ))
        })
    }

    pub(super) fn free(&self, allocation: Allocation) {
        if let Err(error) = locked(&self.allocator).free(allocation) {
            self.instance.log.report(format!("freeing memory failed: {error}"));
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

fn create_device(instance: &Instance, adapter: &Adapter, presents: bool) -> Result<ash::Device> {
    // SAFETY: the physical device belongs to this instance.
    let offered =
        unsafe { instance.raw.enumerate_device_extension_properties(adapter.raw) }.or_cannot("list extensions")?;
    let is_subset =
        offered.iter().any(|extension| extension.extension_name_as_c_str() == Ok(khr::portability_subset::NAME));
    let optional = [(khr::swapchain::NAME, presents), (khr::portability_subset::NAME, is_subset)];
    let extensions: Vec<_> =
        optional.into_iter().filter_map(|(name, wanted)| wanted.then_some(name.as_ptr())).collect();
    let queues =
        [vk::DeviceQueueCreateInfo::default().queue_family_index(adapter.queue_family).queue_priorities(&[1.0])];
    let features = vk::PhysicalDeviceFeatures::default().pipeline_statistics_query(adapter.has_statistics);
    let mut core = vk::PhysicalDeviceVulkan13Features::default().dynamic_rendering(true).synchronization2(true);
    let mut subset = vk::PhysicalDevicePortabilitySubsetFeaturesKHR::default();
    let mut info = vk::DeviceCreateInfo::default()
        .queue_create_infos(&queues)
        .enabled_extension_names(&extensions)
        .enabled_features(&features)
        .push_next(&mut core);
    if is_subset {
        let mut query = vk::PhysicalDeviceFeatures2::default().push_next(&mut subset);
        // SAFETY: the device offers the extension whose features are asked for.
        unsafe { instance.raw.get_physical_device_features2(adapter.raw, &mut query) };
        info = info.push_next(&mut subset);
    }
    // SAFETY: only offered features are enabled, and all that `info` points to outlives the call.
    unsafe { instance.raw.create_device(adapter.raw, &info, None) }.or_cannot(&format!("open {}", adapter.name))
}

impl Drop for Gpu {
    fn drop(&mut self) {
        let leaked = self.allocated_bytes();
        if leaked > 0 {
            self.instance.log.report(format!("{leaked} bytes of device memory were leaked"));
        }
        // SAFETY: every resource and frame holds this `Gpu`, so all have gone, and each frame waited for its work.
        unsafe {
            self.pipelines.destroy(&self.device);
            self.bindings.destroy(&self.device);
            ManuallyDrop::drop(&mut self.allocator);
            self.device.destroy_device(None);
        }
    }
}
