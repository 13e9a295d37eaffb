//! One frame in flight: its commands, and all that must live until they have run.

use std::ffi::CString;
use std::sync::Arc;
use std::time::{Duration, Instant};

use ash::vk;
use bytemuck::Pod;

use super::access::Access;
use super::arena::Arena;
use super::bindings::{Binding, BindingSet, Bindings};
use super::buffer::BufferSlice;
use super::checked::Checked;
use super::descriptor_pools::DescriptorPools;
use super::device::Gpu;
use super::queries::Queries;
use super::texture::Texture;
use super::tracker::Tracker;
use crate::lock::locked;
use crate::{Result, Timings};

pub(crate) struct Frame {
    pub gpu: Arc<Gpu>,
    /// Whether frames begun from now on count pipeline statistics.
    pub count_statistics: bool,
    /// Whether each pass first lets the earlier ones finish, so that what only they used is freed.
    pub saves_memory: bool,
    /// Of the last frame.
    pub counts: CommandCounts,
    /// How long the last frame's recording stood waiting for the device.
    pub waited: Duration,
    /// Lets a test show that a missing barrier is caught.
    #[cfg(test)]
    pub omit_buffer_barriers: bool,
    pub(super) commands: vk::CommandBuffer,
    pub(super) tracker: Tracker,
    pub(super) staged_bytes: u64,
    pool: vk::CommandPool,
    fence: vk::Fence,
    state: State,
    descriptor_pools: DescriptorPools,
    arena: Arena,
    pub(super) queries: Queries,
    /// A pass is opened by its first command.
    unopened_pass: Option<&'static str>,
    open_pass: Option<&'static str>,
}

/// The commands that cost the most to record.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct CommandCounts {
    pub barriers: usize,
    pub descriptor_writes: usize,
    pub dispatches: usize,
    pub draws: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Idle,
    Recording { is_empty: bool },
    InFlight,
}

impl Frame {
    pub fn new(gpu: &Arc<Gpu>, name: &str) -> Result<Self> {
        let mut frame = Self {
            gpu: gpu.clone(),
            count_statistics: false,
            saves_memory: false,
            counts: CommandCounts::default(),
            waited: Duration::ZERO,
            #[cfg(test)]
            omit_buffer_barriers: false,
            commands: vk::CommandBuffer::null(),
            tracker: Tracker::default(),
            staged_bytes: 0,
            pool: vk::CommandPool::null(),
            fence: vk::Fence::null(),
            state: State::Idle,
            descriptor_pools: DescriptorPools::new(gpu),
            arena: Arena::default(),
            queries: Queries::new(gpu)?,
            unopened_pass: None,
            open_pass: None,
        };
        if gpu.is_dry_run() {
            return Ok(frame);
        }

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
        self.arena.reset();
        self.counts = CommandCounts::default();
        self.waited = Duration::ZERO;
        // SAFETY: the fence has been waited for, so the device is done with the sets.
        unsafe { self.descriptor_pools.reset()? };
        if self.gpu.is_dry_run() {
            return commands(self);
        }

        self.begin()?;
        self.queries.begin_frame(self.commands, self.count_statistics);
        let outcome = commands(self);
        if self.is_recording() {
            self.flush_barriers();
            self.queries.end_count(self.commands);
            self.send(waits, signals)?;
        }
        outcome
    }

    /// Runs what has been recorded so far and lets go of what it used, so that a frame needs less memory at once.
    /// Sets and transient data stay good. It must not come between two uses of a swapchain's image.
    pub fn catch_up(&mut self) -> Result<()> {
        self.run_so_far()?;
        super::host_memory::give_back();
        Ok(())
    }

    /// The same, for a frame that needs a result on the CPU to go on.
    pub fn run_so_far(&mut self) -> Result<()> {
        if self.gpu.is_dry_run() {
            return self.wait();
        }

        self.flush_barriers();
        // Mesa 22 crashes on a label that spans command buffers, though Vulkan allows one.
        if self.open_pass.is_some() {
            self.end_label();
        }
        self.queries.end_count(self.commands);

        let started = Instant::now();
        self.send(&[], &[])?;
        self.wait()?;
        self.waited += started.elapsed();

        self.begin()?;
        self.queries.resume_count(self.commands)?;
        if let Some(name) = self.open_pass {
            self.begin_label(name);
        }
        Ok(())
    }

    fn is_recording(&self) -> bool {
        matches!(self.state, State::Recording { .. })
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
        self.state = State::Recording { is_empty: true };
        Ok(())
    }

    fn send(&mut self, waits: &[vk::SemaphoreSubmitInfo], signals: &[vk::SemaphoreSubmitInfo]) -> Result<()> {
        self.state = State::Idle;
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
        self.state = State::InFlight;
        Ok(())
    }

    /// Blocks until the submitted work is done, and lets go of what it used.
    pub fn wait(&mut self) -> Result<()> {
        if self.state == State::InFlight {
            // SAFETY: the fence was submitted, and is reset only once it has been signalled.
            unsafe {
                self.gpu.device.wait_for_fences(&[self.fence], true, u64::MAX).or_cannot("finish a frame")?;
                self.gpu.device.reset_fences(&[self.fence]).or_cannot("reset a fence")?;
            }
            self.state = State::Idle;
        }
        self.tracker.release();
        self.staged_bytes = 0;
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
        if self.saves_memory && self.state == (State::Recording { is_empty: false }) {
            self.catch_up()?;
        }
        self.unopened_pass = Some(name);
        let outcome = commands(self);
        self.unopened_pass = None;
        if self.open_pass.take().is_some() && self.is_recording() {
            self.queries.end_pass(self.commands);
            self.end_label();
        }
        outcome
    }

    fn begin_label(&self, name: &str) {
        let Some(debug_utils) = &self.gpu.debug_utils else { return };
        let name = CString::new(name).unwrap_or_default();
        let label = vk::DebugUtilsLabelEXT::default().label_name(&name);
        // SAFETY: the command buffer is recording.
        unsafe { debug_utils.cmd_begin_debug_utils_label(self.commands, &label) };
    }

    fn end_label(&self) {
        let Some(debug_utils) = &self.gpu.debug_utils else { return };
        // SAFETY: the command buffer is recording, and this closes the label that `begin_label` opened in it.
        unsafe { debug_utils.cmd_end_debug_utils_label(self.commands) };
    }

    /// Copies `values` to where this frame's commands can read them.
    pub fn transient<T: Pod>(&mut self, values: &[T]) -> Result<BufferSlice> {
        let bytes: &[u8] = bytemuck::cast_slice(values);
        let slice = self.arena.reserve(&self.gpu, bytes.len() as u64)?;
        slice.with_bytes(|mapped| mapped[..bytes.len()].copy_from_slice(bytes))?;
        Ok(slice)
    }

    pub fn uniform<T: Pod>(&mut self, value: &T) -> Result<Binding> {
        self.transient(std::slice::from_ref(value)).map(Binding::Uniform)
    }

    pub fn bind<B: Bindings>(&mut self, bindings: B) -> Result<BindingSet> {
        self.counts.descriptor_writes += B::NAMES.len();
        self.descriptor_pools.make_set(bindings)
    }

    /// `read` is the stage that reads whatever the set does not write.
    pub(super) fn use_set(&mut self, set: &BindingSet, read: Access) {
        for binding in set.bindings.iter() {
            match binding {
                Binding::Uniform(slice) | Binding::Read(slice) => self.use_buffer(slice, read),
                Binding::Write(slice) | Binding::WriteAtOffset(slice) => self.use_buffer(slice, Access::ComputeWrite),
                Binding::Sampled(texture, _) => self.use_texture(texture, read),
            }
        }
    }

    pub(super) fn use_buffer(&mut self, slice: &BufferSlice, access: Access) {
        self.tracker.add_buffer(&slice.buffer, access);
    }

    pub(super) fn use_texture(&mut self, texture: &Arc<Texture>, access: Access) {
        self.tracker.add_texture(texture, access);
    }

    /// Records the barriers that the uses since the last flush need. It comes before every command.
    pub(super) fn flush_barriers(&mut self) {
        if let Some(name) = self.unopened_pass.take() {
            self.open_pass = Some(name);
            self.begin_label(name);
            self.queries.begin_pass(self.commands, name);
        }
        self.state = State::Recording { is_empty: false };
        #[cfg(test)]
        if self.omit_buffer_barriers {
            self.tracker.buffer_barrier = None;
        }
        let buffers = self.tracker.buffer_barrier.take();
        let images = std::mem::take(&mut self.tracker.image_barriers);
        if buffers.is_none() && images.is_empty() {
            return;
        }
        self.counts.barriers += 1;
        let info = vk::DependencyInfo::default().memory_barriers(buffers.as_slice()).image_memory_barriers(&images);
        // SAFETY: the command buffer is recording outside any rendering, and the frame holds the images.
        unsafe { self.gpu.device.cmd_pipeline_barrier2(self.commands, &info) };
    }
}

impl Drop for Frame {
    fn drop(&mut self) {
        // SAFETY: after the wait the device is done with the frame, or lost, when nothing runs any more. Null handles are ignored.
        unsafe {
            if self.state == State::InFlight {
                let _ = self.gpu.device.wait_for_fences(&[self.fence], true, u64::MAX);
            }
            self.gpu.device.destroy_fence(self.fence, None);
            self.gpu.device.destroy_command_pool(self.pool, None);
        }
    }
}
