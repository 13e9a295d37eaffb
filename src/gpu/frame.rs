//! One frame in flight: its commands, and all that must live until they have run.

use std::ffi::CString;
use std::sync::Arc;

use ash::vk;
use bytemuck::Pod;

use super::access::Access;
use super::bindings::DescriptorPools;
use super::queries::Queries;
use super::{Binding, Buffer, BufferSlice, Checked, Gpu, Texture, locked};
use crate::{Result, Timings};

const ARENA_BLOCK: u64 = 256 << 10;

pub(crate) struct Frame {
    pub gpu: Arc<Gpu>,
    /// Whether frames begun from now on count pipeline statistics.
    pub count_statistics: bool,
    /// Lets a test show that a missing barrier is caught.
    #[cfg(test)]
    pub omit_buffer_barriers: bool,
    pub(super) commands: vk::CommandBuffer,
    pub(super) descriptor_pools: DescriptorPools,
    pool: vk::CommandPool,
    fence: vk::Fence,
    is_recording: bool,
    is_in_flight: bool,
    queries: Queries,
    unopened_pass: Option<&'static str>,
    /// Blocks for the small things that change each frame, and how far they are filled.
    arena: Vec<BufferSlice>,
    arena_used: u64,
    buffers: Vec<Arc<Buffer>>,
    textures: Vec<Arc<Texture>>,
    buffer_barrier: vk::MemoryBarrier2<'static>,
    image_barriers: Vec<vk::ImageMemoryBarrier2<'static>>,
}

impl Frame {
    pub fn new(gpu: &Arc<Gpu>, name: &str) -> Result<Self> {
        let mut frame = Self {
            gpu: gpu.clone(),
            count_statistics: false,
            #[cfg(test)]
            omit_buffer_barriers: false,
            commands: vk::CommandBuffer::null(),
            descriptor_pools: DescriptorPools::new(gpu),
            pool: vk::CommandPool::null(),
            fence: vk::Fence::null(),
            is_recording: false,
            is_in_flight: false,
            queries: Queries::new(gpu)?,
            unopened_pass: None,
            arena: Vec::new(),
            arena_used: 0,
            buffers: Vec::new(),
            textures: Vec::new(),
            buffer_barrier: vk::MemoryBarrier2::default(),
            image_barriers: Vec::new(),
        };
        let pool = vk::CommandPoolCreateInfo::default()
            .queue_family_index(gpu.adapter.queue_family)
            .flags(vk::CommandPoolCreateFlags::TRANSIENT);
        // SAFETY: the infos point to nothing, and `frame` destroys whatever was made if a later step fails.
        unsafe {
            frame.pool = gpu.device.create_command_pool(&pool, None).or_cannot("create a command pool")?;
            let commands = vk::CommandBufferAllocateInfo::default().command_pool(frame.pool).command_buffer_count(1);
            frame.commands = gpu.device.allocate_command_buffers(&commands).or_cannot("allocate a command buffer")?[0];
            frame.fence = gpu.device.create_fence(&vk::FenceCreateInfo::default(), None).or_cannot("create a fence")?;
        }
        gpu.name(frame.commands, name);
        Ok(frame)
    }

    /// Waits for this frame's last use, records `commands` and submits them.
    pub fn submit<T>(&mut self, commands: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.submit_between(&[], &[], commands)
    }

    /// Submits even when `commands` fails half-way: resources already believe that what was recorded will run.
    pub(super) fn submit_between<T>(
        &mut self,
        waits: &[vk::SemaphoreSubmitInfo],
        signals: &[vk::SemaphoreSubmitInfo],
        commands: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.wait()?;
        self.arena_used = 0;
        // SAFETY: the fence has been waited for, so the device is done with the sets.
        unsafe { self.descriptor_pools.reset()? };
        self.begin()?;
        self.queries.begin_frame(self.commands, self.count_statistics);
        let outcome = commands(self);
        if self.is_recording {
            self.flush_barriers();
            self.queries.end_frame(self.commands);
            self.send(waits, signals)?;
        }
        outcome
    }

    /// Runs what has been recorded so far and lets go of what it used, so that a frame needs less memory at once.
    /// Sets and transient data stay good. It must not come between two uses of a swapchain's image.
    pub fn catch_up(&mut self) -> Result<()> {
        // A count cannot span command buffers.
        if self.count_statistics {
            return Ok(());
        }
        self.send(&[], &[])?;
        self.wait()?;
        super::host_memory::give_back();
        self.begin()
    }

    fn begin(&mut self) -> Result<()> {
        let once = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        let device = &self.gpu.device;
        // SAFETY: the fence has been waited for, so the device is done with the command buffer.
        unsafe {
            device
                .reset_command_pool(self.pool, vk::CommandPoolResetFlags::empty())
                .or_cannot("reset a command pool")?;
            device.begin_command_buffer(self.commands, &once).or_cannot("begin a frame")?;
        }
        self.is_recording = true;
        Ok(())
    }

    fn send(&mut self, waits: &[vk::SemaphoreSubmitInfo], signals: &[vk::SemaphoreSubmitInfo]) -> Result<()> {
        self.is_recording = false;
        let buffers = [vk::CommandBufferSubmitInfo::default().command_buffer(self.commands)];
        let submit = vk::SubmitInfo2::default()
            .wait_semaphore_infos(waits)
            .command_buffer_infos(&buffers)
            .signal_semaphore_infos(signals);
        let gpu = &self.gpu;
        // SAFETY: no rendering is left open, the fence is unsignalled, and the lock keeps other threads off the queue.
        unsafe {
            gpu.device.end_command_buffer(self.commands).or_cannot("record a frame")?;
            gpu.device.queue_submit2(*locked(&gpu.queue), &[submit], self.fence).or_cannot("submit a frame")?;
        }
        self.is_in_flight = true;
        Ok(())
    }

    /// Blocks until the submitted work is done, and lets go of what it used.
    pub fn wait(&mut self) -> Result<()> {
        if self.is_in_flight {
            // SAFETY: the fence was submitted, and is reset only once it has been signalled.
            unsafe {
                self.gpu.device.wait_for_fences(&[self.fence], true, u64::MAX).or_cannot("finish a frame")?;
                self.gpu.device.reset_fences(&[self.fence]).or_cannot("reset a fence")?;
            }
            self.is_in_flight = false;
        }
        self.buffers.clear();
        self.textures.clear();
        self.gpu.check_validation()
    }

    /// Waits, and reads what the device measured.
    pub fn timings(&mut self) -> Result<Timings> {
        self.wait()?;
        Ok(Timings {
            passes: self.queries.pass_timings()?,
            statistics: self.queries.statistics()?,
            ..Timings::default()
        })
    }

    /// Puts timestamps and a debugger's label around `commands`. A pass that records nothing leaves no trace.
    pub fn pass<T>(&mut self, name: &'static str, commands: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.unopened_pass = Some(name);
        let outcome = commands(self);
        if self.unopened_pass.take().is_none() && self.is_recording {
            self.queries.end_pass(self.commands);
            if let Some(debug_utils) = &self.gpu.debug_utils {
                // SAFETY: this closes the label that `open_pass` opened.
                unsafe { debug_utils.cmd_end_debug_utils_label(self.commands) };
            }
        }
        outcome
    }

    fn open_pass(&mut self) {
        let Some(name) = self.unopened_pass.take() else { return };
        if let Some(debug_utils) = &self.gpu.debug_utils {
            let label = CString::new(name).unwrap_or_default();
            // SAFETY: the command buffer is recording.
            unsafe {
                debug_utils
                    .cmd_begin_debug_utils_label(self.commands, &vk::DebugUtilsLabelEXT::default().label_name(&label))
            };
        }
        self.queries.begin_pass(self.commands, name);
    }

    /// Copies `values` to where this frame's commands can read them.
    pub fn transient<T: Pod>(&mut self, values: &[T]) -> Result<BufferSlice> {
        let bytes: &[u8] = bytemuck::cast_slice(values);
        let slice = self.reserve(bytes.len() as u64)?;
        slice.with_bytes(|mapped| mapped[..bytes.len()].copy_from_slice(bytes))?;
        Ok(slice)
    }

    pub(super) fn reserve(&mut self, size: u64) -> Result<BufferSlice> {
        let size = size.max(4);
        Ok(if size > ARENA_BLOCK {
            Buffer::for_upload(&self.gpu, "staging", size)?
        } else {
            if self.arena_used % ARENA_BLOCK + size > ARENA_BLOCK {
                self.arena_used = self.arena_used.next_multiple_of(ARENA_BLOCK);
            }
            let block = (self.arena_used / ARENA_BLOCK) as usize;
            if block == self.arena.len() {
                self.arena.push(Buffer::for_upload(&self.gpu, "frame data", ARENA_BLOCK)?);
            }
            let slice = self.arena[block].slice(self.arena_used % ARENA_BLOCK, size);
            self.arena_used += size.next_multiple_of(Buffer::ALIGNMENT);
            slice
        })
    }

    pub fn uniform<T: Pod>(&mut self, value: &T) -> Result<Binding> {
        self.transient(std::slice::from_ref(value)).map(Binding::Uniform)
    }

    pub(super) fn use_buffer(&mut self, slice: &BufferSlice, access: Access) {
        let buffer = &slice.buffer;
        if !self.buffers.last().is_some_and(|last| Arc::ptr_eq(last, buffer)) {
            self.buffers.push(buffer.clone());
        }
        if let Some((before, after)) = locked(&buffer.history).advance(access, false) {
            let barrier = &mut self.buffer_barrier;
            barrier.src_stage_mask |= before.stages;
            barrier.src_access_mask |= before.flags;
            barrier.dst_stage_mask |= after.stages;
            barrier.dst_access_mask |= after.flags;
        }
    }

    pub(super) fn use_texture(&mut self, texture: &Arc<Texture>, access: Access) {
        self.textures.push(texture.clone());
        if let Some((before, after)) = locked(&texture.history).advance(access, true) {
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
    }

    /// Records the barriers that the uses since the last flush need. It comes before every command.
    pub(super) fn flush_barriers(&mut self) {
        self.open_pass();
        let buffers =
            Some(std::mem::take(&mut self.buffer_barrier)).filter(|barrier| !barrier.dst_stage_mask.is_empty());
        #[cfg(test)]
        let buffers = buffers.filter(|_| !self.omit_buffer_barriers);
        if buffers.is_some() || !self.image_barriers.is_empty() {
            let info = vk::DependencyInfo::default()
                .memory_barriers(buffers.as_slice())
                .image_memory_barriers(&self.image_barriers);
            // SAFETY: the command buffer is recording outside any rendering, and the frame holds the images.
            unsafe { self.gpu.device.cmd_pipeline_barrier2(self.commands, &info) };
            self.image_barriers.clear();
        }
    }
}

impl Drop for Frame {
    fn drop(&mut self) {
        // SAFETY: after the wait the device is done with the frame, or lost, when nothing runs any more. Null handles are ignored.
        unsafe {
            if self.is_in_flight {
                let _ = self.gpu.device.wait_for_fences(&[self.fence], true, u64::MAX);
            }
            self.gpu.device.destroy_fence(self.fence, None);
            self.gpu.device.destroy_command_pool(self.pool, None);
        }
    }
}
