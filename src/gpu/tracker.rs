//! The resources that a frame's commands use, and the barriers that must come before the next command.

use std::sync::Arc;

use ash::vk;

use super::access::Access;
use super::device_buffer::{BufferKind, DeviceBuffer};
use super::device_image::DeviceImage;
use crate::lock::locked;

#[derive(Default)]
pub(super) struct Tracker {
    buffers: Vec<Arc<DeviceBuffer>>,
    textures: Vec<Arc<DeviceImage>>,
    /// One global barrier stands for all the buffers'.
    pub buffer_barrier: Option<vk::MemoryBarrier2<'static>>,
    pub image_barriers: Vec<vk::ImageMemoryBarrier2<'static>>,
}

impl Tracker {
    pub fn add_buffer(&mut self, buffer: &Arc<DeviceBuffer>, access: Access) {
        if !self.buffers.last().is_some_and(|last| Arc::ptr_eq(last, buffer)) {
            self.buffers.push(buffer.clone());
        }
        let Some((before, after)) = locked(&buffer.history).advance(access, false) else { return };
        let barrier = self.buffer_barrier.get_or_insert_default();
        barrier.src_stage_mask |= before.stages;
        barrier.src_access_mask |= before.flags;
        barrier.dst_stage_mask |= after.stages;
        barrier.dst_access_mask |= after.flags;
    }

    /// Keeps a texture alive for a command that goes on with the last use of it.
    pub fn hold_texture(&mut self, texture: &Arc<DeviceImage>) {
        self.textures.push(texture.clone());
    }

    pub fn add_texture(&mut self, texture: &Arc<DeviceImage>, access: Access) {
        self.hold_texture(texture);
        let Some((before, after)) = locked(&texture.history).advance(access, true) else { return };
        self.image_barriers.push(vk::ImageMemoryBarrier2 {
            src_stage_mask: before.stages,
            src_access_mask: before.flags,
            old_layout: before.layout,
            dst_stage_mask: after.stages,
            dst_access_mask: after.flags,
            new_layout: after.layout,
            src_queue_family_index: vk::QUEUE_FAMILY_IGNORED,
            dst_queue_family_index: vk::QUEUE_FAMILY_IGNORED,
            image: texture.raw,
            subresource_range: texture.desc.whole(),
            ..Default::default()
        });
    }

    /// Lets the CPU read every readback buffer that has been written.
    pub fn show_to_host(&mut self) {
        let mut readbacks = self.buffers.clone();
        readbacks.retain(|buffer| buffer.kind == BufferKind::Readback);
        for buffer in &readbacks {
            self.add_buffer(buffer, Access::HostRead);
        }
    }

    /// Lets go of the resources, which the device must be done with.
    pub fn release(&mut self) {
        self.buffers.clear();
        self.textures.clear();
    }
}
