//! What turning one recording into Vulkan commands keeps track of: resources, descriptor sets and staging memory.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use ash::vk;

use super::access::Access;
use super::bindings::{Binding, BindingSet};
use super::buffer::BufferSlice;
use super::device::{Gpu, PipelineKey};
use super::device_buffer::{BufferKind, DeviceBuffer};
use super::frame::Frame;
use super::host_memory;
use super::pipeline::PipelineDesc;
use super::pool::Pool;
use super::texture::Texture;
use crate::Result;

/// The most staging memory that a frame holds. On a discrete GPU it competes with what it fills.
pub(crate) const MOST_STAGED: u64 = 32 << 20;
/// It is a multiple of every texel's size.
pub(super) const STAGING_ALIGNMENT: u64 = 16;

pub(super) struct Encoder<'a> {
    pub frame: &'a mut Frame,
    pub pool: &'a mut Pool,
    /// Whether it is worth waiting for the device to free memory early.
    pub saves_memory: bool,
    /// By the address of their contents. The weak reference keeps that from being reused, and no resource alive.
    sets: HashMap<usize, (Weak<Vec<Binding>>, vk::DescriptorSet)>,
    staging: Option<Staging>,
    /// About how many bytes the remaining commands upload.
    pub bytes_to_stage: u64,
    unsubmitted_pixels: u64,
}

/// One buffer serves all of a recording's uploads, as allocating is slow on a GPU.
struct Staging {
    buffer: Arc<DeviceBuffer>,
    used: u64,
}

impl<'a> Encoder<'a> {
    pub fn new(frame: &'a mut Frame, pool: &'a mut Pool, saves_memory: bool) -> Self {
        Self {
            frame,
            pool,
            saves_memory,
            sets: HashMap::new(),
            staging: None,
            bytes_to_stage: 0,
            unsubmitted_pixels: 0,
        }
    }

    pub fn use_buffer(&mut self, slice: &BufferSlice, access: Access) -> Result<vk::Buffer> {
        let memory = self.pool.back_buffer(&self.frame.gpu, &slice.buffer)?;
        self.frame.tracker.add_buffer(memory, access);
        Ok(memory.raw)
    }

    pub fn use_texture(&mut self, texture: &Arc<Texture>, access: Access) -> Result<vk::Image> {
        let memory = self.pool.back_texture(&self.frame.gpu, texture)?;
        self.frame.tracker.add_texture(memory, access);
        Ok(memory.raw)
    }

    /// `read` is the stage that reads whatever the set does not write.
    pub fn use_set(&mut self, set: &BindingSet, read: Access) -> Result<vk::DescriptorSet> {
        for binding in set.bindings.iter() {
            match binding {
                Binding::Uniform(slice) | Binding::Read(slice) => {
                    self.use_buffer(slice, read)?;
                }
                Binding::Write(slice) | Binding::WriteAtOffset(slice) => {
                    self.use_buffer(slice, Access::ComputeWrite)?;
                }
                Binding::Sampled(texture, _) => {
                    self.use_texture(texture, read)?;
                }
            }
        }

        let address = Arc::as_ptr(&set.bindings).addr();
        if let Some(&(_, raw)) = self.sets.get(&address) {
            return Ok(raw);
        }
        let raw = self.frame.descriptor_pools.make_set(set)?;
        self.frame.counts.descriptor_writes += set.bindings.len();
        self.sets.insert(address, (Arc::downgrade(&set.bindings), raw));
        Ok(raw)
    }

    /// Copies `bytes` to staging memory, and returns the buffer and the offset. If that is full, its copies run first.
    pub fn stage(&mut self, bytes: &[u8]) -> Result<(vk::Buffer, u64)> {
        let size = (bytes.len() as u64).next_multiple_of(STAGING_ALIGNMENT);
        let mut staging = match self.staging.take() {
            Some(staging) => staging,
            None => {
                let capacity = self.bytes_to_stage.min(MOST_STAGED).max(size);
                Staging {
                    buffer: DeviceBuffer::new(&self.frame.gpu, "staging", capacity, BufferKind::Upload)?,
                    used: 0,
                }
            }
        };
        if staging.used + size > staging.buffer.size {
            self.catch_up()?;
            staging.used = 0;
        }

        let offset = staging.used;
        staging.used += size;
        staging.buffer.write(offset, bytes)?;
        self.frame.tracker.add_buffer(&staging.buffer, Access::TransferRead);
        Ok((self.staging.insert(staging).buffer.raw, offset))
    }

    /// Says that an upload of about this size is encoded. The staging memory is let go after the last.
    pub fn end_upload(&mut self, bytes: u64) {
        self.bytes_to_stage -= bytes;
        if self.bytes_to_stage == 0 {
            self.staging = None;
        }
    }

    /// Submits the earlier commands, if with these pixels they would keep the device busy for too long at a stretch.
    pub fn make_room_for_pixels(&mut self, pixels: u64) -> Result<()> {
        let most = self.frame.gpu.tuning.most_pixels_a_submission;
        if self.unsubmitted_pixels > 0 && self.unsubmitted_pixels + pixels > most {
            self.frame.submit_so_far()?;
            self.unsubmitted_pixels = 0;
        }
        self.unsubmitted_pixels += pixels;
        Ok(())
    }

    /// Runs the earlier commands, and frees what only they used.
    pub fn catch_up(&mut self) -> Result<()> {
        self.frame.finish_so_far()?;
        self.unsubmitted_pixels = 0;
        if self.saves_memory {
            self.pool.clear();
        }
        host_memory::give_back();
        Ok(())
    }
}

impl Gpu {
    /// A pipeline's layout follows from what its sets hold.
    pub(super) fn pipeline_key(&self, desc: PipelineDesc, sets: &[BindingSet]) -> Result<PipelineKey> {
        #[cfg(test)]
        super::reflection::assert_names_match(&desc, sets);
        let mut set_layouts = Vec::new();
        for set in sets {
            set_layouts.push(self.objects.set_layout(&self.device, set.types())?);
        }
        Ok((desc, self.objects.pipeline_layout(&self.device, set_layouts)?))
    }
}
