//! The few bytes that go with one draw or dispatch.

use ash::vk;
use bytemuck::Pod;

/// Every layout serves all the stages in use, so that it follows from its bindings' types alone.
pub(super) const ALL_STAGES: vk::ShaderStageFlags = vk::ShaderStageFlags::from_raw(
    vk::ShaderStageFlags::VERTEX.as_raw()
        | vk::ShaderStageFlags::FRAGMENT.as_raw()
        | vk::ShaderStageFlags::COMPUTE.as_raw(),
);

#[derive(Clone, Copy)]
pub(crate) struct PushConstants {
    bytes: [u8; Self::CAPACITY],
    size: usize,
}

impl PushConstants {
    /// What every device allows.
    pub const CAPACITY: usize = 128;
    pub const NONE: Self = Self { bytes: [0; Self::CAPACITY], size: 0 };

    pub fn of<T: Pod>(value: &T) -> Self {
        const { assert!(size_of::<T>() <= Self::CAPACITY) };
        let mut bytes = [0; Self::CAPACITY];
        bytes[..size_of::<T>()].copy_from_slice(bytemuck::bytes_of(value));
        Self { bytes, size: size_of::<T>() }
    }

    /// # Safety
    /// `commands` must be recording, and `layout` must come from the device's object cache.
    pub(super) unsafe fn record(&self, device: &ash::Device, commands: vk::CommandBuffer, layout: vk::PipelineLayout) {
        if self.size > 0 {
            // SAFETY: the caller's promise; each such layout has room for `CAPACITY` bytes in these stages.
            unsafe { device.cmd_push_constants(commands, layout, ALL_STAGES, 0, &self.bytes[..self.size]) };
        }
    }
}
