//! The devices on this machine, and the choice among them.

use std::ffi::CStr;

use ash::vk;

use super::checked::Checked;
use super::instance::{Instance, no_driver};
use crate::{Error, Result, names};

/// A physical device.
#[derive(Clone, Debug)]
pub(crate) struct Adapter {
    pub index: usize,
    pub name: String,
    /// `discrete`, `integrated`, `virtual`, `software` or `other`.
    pub kind: &'static str,
    pub driver: String,
    pub(super) is_lavapipe: bool,
    pub api_version: String,
    /// Why Acetate cannot use the device, if it cannot.
    pub obstacle: Option<&'static str>,
    /// The valid bits of a timestamp, or 0 on a device that has none.
    pub timestamp_bits: u32,
    pub has_statistics: bool,
    /// Whether a point can be larger than one pixel.
    pub has_large_points: bool,
    /// The size of the heap that targets are allocated from.
    pub memory_bytes: u64,
    pub limits: vk::PhysicalDeviceLimits,
    pub(super) raw: vk::PhysicalDevice,
    pub(super) queue_family: u32,
    /// How many queues that family offers.
    pub(super) queue_count: u32,
    /// The most precise depth format that can be both drawn to and read.
    pub(super) depth_format: vk::Format,
    pub(super) cache_uuid: [u8; vk::UUID_SIZE],
}

/// The most storage buffers that one shader binds. Vulkan promises only four, but drivers offer eight or more.
pub(super) const STORAGE_BUFFERS_NEEDED: u32 = 5;

const SOFTWARE: &str = "software";
/// The kinds of device, with the preferred one first.
const KINDS: [(vk::PhysicalDeviceType, &str); 4] = [
    (vk::PhysicalDeviceType::DISCRETE_GPU, "discrete"),
    (vk::PhysicalDeviceType::INTEGRATED_GPU, "integrated"),
    (vk::PhysicalDeviceType::VIRTUAL_GPU, "virtual"),
    (vk::PhysicalDeviceType::CPU, SOFTWARE),
];

pub(crate) fn list_adapters() -> Result<Vec<Adapter>> {
    Adapter::all(&Instance::new(false, &[])?)
}

impl Adapter {
    pub(super) fn all(instance: &Instance) -> Result<Vec<Self>> {
        // SAFETY: the instance is alive.
        let devices = match unsafe { instance.raw.enumerate_physical_devices() } {
            // What the loader answers when drivers are installed but none finds its hardware.
            Err(vk::Result::ERROR_INITIALIZATION_FAILED) => Vec::new(),
            other => other.or_cannot("list the devices")?,
        };
        if devices.is_empty() {
            return Err(no_driver("no installed driver has a device"));
        }
        Ok(devices.into_iter().enumerate().map(|(index, raw)| Self::describe(&instance.raw, index, raw)).collect())
    }

    fn describe(instance: &ash::Instance, index: usize, raw: vk::PhysicalDevice) -> Self {
        // SAFETY: `raw` came from this instance.
        let properties = unsafe { instance.get_physical_device_properties(raw) };
        // SAFETY: as above.
        let features = unsafe { instance.get_physical_device_features(raw) };
        // SAFETY: as above.
        let families = unsafe { instance.get_physical_device_queue_family_properties(raw) };
        // SAFETY: as above.
        let memory = unsafe { instance.get_physical_device_memory_properties(raw) };
        let version = properties.api_version;
        let mut driver = vk::PhysicalDeviceDriverProperties::default();
        if version >= vk::API_VERSION_1_2 {
            let mut query = vk::PhysicalDeviceProperties2::default().push_next(&mut driver);
            // SAFETY: as above, and this version has the driver's properties.
            unsafe { instance.get_physical_device_properties2(raw, &mut query) };
        }

        let needed = vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE;
        let family = families.iter().position(|family| family.queue_flags.contains(needed));
        let obstacle = if version < vk::API_VERSION_1_3 {
            Some("its driver is older than Vulkan 1.3")
        } else if family.is_none() {
            Some("it cannot both draw and compute")
        } else if properties.limits.max_per_stage_descriptor_storage_buffers < STORAGE_BUFFERS_NEEDED {
            Some("its shaders can bind too few storage buffers")
        } else {
            None
        };

        let text = |text: std::result::Result<&CStr, _>| text.unwrap_or_default().to_string_lossy().into_owned();
        let driver_id = driver.driver_id;
        let driver = format!("{} {}", text(driver.driver_name_as_c_str()), text(driver.driver_info_as_c_str()));
        let major = vk::api_version_major(version);
        let minor = vk::api_version_minor(version);
        let patch = vk::api_version_patch(version);
        Self {
            index,
            name: text(properties.device_name_as_c_str()),
            kind: KINDS.iter().find(|(ty, _)| *ty == properties.device_type).map_or("other", |(_, name)| name),
            driver: driver.trim().to_owned(),
            is_lavapipe: driver_id == vk::DriverId::MESA_LLVMPIPE,
            api_version: format!("{major}.{minor}.{patch}"),
            obstacle,
            timestamp_bits: family.map_or(0, |family| families[family].timestamp_valid_bits),
            has_statistics: features.pipeline_statistics_query == vk::TRUE,
            has_large_points: features.large_points == vk::TRUE,
            memory_bytes: device_local_bytes(memory.memory_heaps_as_slice()),
            limits: properties.limits,
            raw,
            queue_family: family.unwrap_or(0) as u32,
            queue_count: family.map_or(0, |family| families[family].queue_count),
            depth_format: depth_format(instance, raw),
            cache_uuid: properties.pipeline_cache_uuid,
        }
    }

    /// The device with this index or with this text in its name, or else the best one.
    pub fn choose<'a>(adapters: &'a [Self], wanted: Option<&str>) -> Result<&'a Self> {
        let candidates =
            adapters.iter().filter(|adapter| wanted.is_none_or(|text| adapter.is_meant(text, adapters.len())));
        let Some(best) = candidates.min_by_key(|adapter| (adapter.obstacle.is_some(), adapter.rank())) else {
            let known = adapters.iter().map(|adapter| adapter.name.as_str());
            return Err(names::unknown("device", wanted.unwrap_or_default(), known));
        };
        match (best.obstacle, wanted) {
            (None, _) => Ok(best),
            (Some(obstacle), None) => Err(no_driver(&format!("{} is unusable, as {obstacle}", best.name))),
            (Some(obstacle), Some(_)) => Err(Error::device(format!("cannot use {}: {obstacle}", best.name))),
        }
    }

    fn is_meant(&self, text: &str, adapter_count: usize) -> bool {
        /// A number of this many digits, such as 4090, is taken for part of a name and not for an index.
        const MODEL_NUMBER_DIGITS: usize = 3;
        if let Ok(index) = text.parse::<usize>()
            && (index < adapter_count || text.len() < MODEL_NUMBER_DIGITS)
        {
            return self.index == index;
        }
        let text = text.to_lowercase();
        self.name.to_lowercase().contains(&text) || self.kind == text
    }

    /// The place of its kind in the order of preference.
    fn rank(&self) -> usize {
        KINDS.iter().position(|(_, name)| *name == self.kind).unwrap_or(KINDS.len())
    }

    pub fn is_software(&self) -> bool {
        self.kind == SOFTWARE
    }

    /// The longest side of a picture.
    pub fn largest_picture(&self) -> u32 {
        let limits = &self.limits;
        limits.max_image_dimension2_d.min(limits.max_framebuffer_width).min(limits.max_framebuffer_height)
    }

    /// The sample counts that pictures can have, in rising order.
    pub fn sample_counts(&self) -> Vec<u32> {
        let limits = &self.limits;
        let drawn = limits.framebuffer_color_sample_counts & limits.framebuffer_depth_sample_counts;
        let counts = drawn & limits.sampled_image_color_sample_counts & limits.sampled_image_depth_sample_counts;
        [1, 2, 4, 8, 16].into_iter().filter(|count| counts.as_raw() & count != 0).collect()
    }
}

/// On a discrete card, the largest heap of all is the system's memory.
fn device_local_bytes(heaps: &[vk::MemoryHeap]) -> u64 {
    let local = heaps.iter().filter(|heap| heap.flags.contains(vk::MemoryHeapFlags::DEVICE_LOCAL));
    local.map(|heap| heap.size).max().unwrap_or(0)
}

fn depth_format(instance: &ash::Instance, device: vk::PhysicalDevice) -> vk::Format {
    let needed = vk::FormatFeatureFlags::DEPTH_STENCIL_ATTACHMENT | vk::FormatFeatureFlags::SAMPLED_IMAGE;
    for format in [vk::Format::D32_SFLOAT, vk::Format::X8_D24_UNORM_PACK32] {
        // SAFETY: the physical device came from this instance.
        let properties = unsafe { instance.get_physical_device_format_properties(device, format) };
        if properties.optimal_tiling_features.contains(needed) {
            return format;
        }
    }
    vk::Format::D16_UNORM
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_discrete_card_is_budgeted_by_its_own_memory() {
        let local = vk::MemoryHeapFlags::DEVICE_LOCAL;
        let video = vk::MemoryHeap { size: 2 << 30, flags: local };
        let system = vk::MemoryHeap { size: 32 << 30, flags: vk::MemoryHeapFlags::empty() };
        let mapped_window = vk::MemoryHeap { size: 256 << 20, flags: local };
        assert_eq!(device_local_bytes(&[video, system, mapped_window]), 2 << 30);
    }
}
