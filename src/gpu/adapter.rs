//! The devices on this machine, and the choice among them.

use std::ffi::CStr;

use ash::vk;

use super::Checked;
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
    pub api_version: String,
    /// Why Acetate cannot use it.
    pub obstacle: Option<&'static str>,
    /// 0 where it has no timestamps.
    pub timestamp_bits: u32,
    pub has_statistics: bool,
    pub limits: vk::PhysicalDeviceLimits,
    pub(super) raw: vk::PhysicalDevice,
    pub(super) queue_family: u32,
    pub(super) cache_uuid: [u8; vk::UUID_SIZE],
}

/// In order of preference.
const KINDS: [(vk::PhysicalDeviceType, &str); 4] = [
    (vk::PhysicalDeviceType::DISCRETE_GPU, "discrete"),
    (vk::PhysicalDeviceType::INTEGRATED_GPU, "integrated"),
    (vk::PhysicalDeviceType::VIRTUAL_GPU, "virtual"),
    (vk::PhysicalDeviceType::CPU, "software"),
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
        let mut driver = vk::PhysicalDeviceDriverProperties::default();
        // SAFETY: `raw` came from this instance, and the driver's properties are asked only of a version that has them.
        let (properties, features, families) = unsafe {
            let properties = instance.get_physical_device_properties(raw);
            if properties.api_version >= vk::API_VERSION_1_2 {
                instance.get_physical_device_properties2(
                    raw,
                    &mut vk::PhysicalDeviceProperties2::default().push_next(&mut driver),
                );
            }
            (
                properties,
                instance.get_physical_device_features(raw),
                instance.get_physical_device_queue_family_properties(raw),
            )
        };
        let family = families
            .iter()
            .position(|family| family.queue_flags.contains(vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE));
        let text = |text: std::result::Result<&CStr, _>| text.unwrap_or_default().to_string_lossy().into_owned();
        let version = properties.api_version;
        Self {
            index,
            name: text(properties.device_name_as_c_str()),
            kind: KINDS.iter().find(|kind| kind.0 == properties.device_type).map_or("other", |kind| kind.1),
            driver: format!("{} {}", text(driver.driver_name_as_c_str()), text(driver.driver_info_as_c_str()))
                .trim()
                .to_owned(),
            api_version: [vk::api_version_major, vk::api_version_minor, vk::api_version_patch]
                .map(|part| part(version).to_string())
                .join("."),
            obstacle: match family {
                _ if version < vk::API_VERSION_1_3 => Some("its driver is older than Vulkan 1.3"),
                None => Some("it cannot both draw and compute"),
                Some(_) => None,
            },
            timestamp_bits: family.map_or(0, |family| families[family].timestamp_valid_bits),
            has_statistics: features.pipeline_statistics_query == vk::TRUE,
            limits: properties.limits,
            raw,
            queue_family: family.unwrap_or(0) as u32,
            cache_uuid: properties.pipeline_cache_uuid,
        }
    }

    /// The device with this index or with this text in its name, or else the best one.
    pub fn choose<'a>(adapters: &'a [Self], wanted: Option<&str>) -> Result<&'a Self> {
        let rank = |adapter: &&Self| {
            (adapter.obstacle.is_some(), KINDS.iter().position(|kind| kind.1 == adapter.kind).unwrap_or(KINDS.len()))
        };
        let is_wanted = |adapter: &&Self| match wanted.map(|wanted| (wanted.to_lowercase(), wanted.parse::<usize>())) {
            None => true,
            Some((_, Ok(index))) if index < adapters.len() => adapter.index == index,
            Some((text, Ok(_))) if text.len() < 3 => false,
            Some((text, _)) => adapter.name.to_lowercase().contains(&text) || adapter.kind == text,
        };
        let known = adapters.iter().map(|adapter| adapter.name.as_str());
        let best = adapters.iter().filter(is_wanted).min_by_key(rank);
        let best = best.ok_or_else(|| names::unknown("device", wanted.unwrap_or_default(), known))?;
        match (best.obstacle, wanted) {
            (None, _) => Ok(best),
            (Some(obstacle), None) => Err(no_driver(&format!("{} is unusable, as {obstacle}", best.name))),
            (Some(obstacle), Some(_)) => Err(Error::device(format!("cannot use {}: {obstacle}", best.name))),
        }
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
