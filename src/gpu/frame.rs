//! One frame in flight: its command buffers, and all that must live until they have run.

use std::ffi::CString;
use std::sync::Arc;
use std::time::{Duration, Instant};

use ash::vk;

use super::checked::Checked;
use super::descriptor_pools::DescriptorPools;
use super::device::Gpu;
use super::queries::Queries;
use super::tracker::Tracker;
use crate::{Result, Timings};

/// Several recordings may be executed in one frame, and are then timed together.
pub(crate) struct Frame {
    pub(super) gpu: Arc<Gpu>,
    pub counts: CommandCounts,
    /// How long the CPU has stood waiting for the device.
    pub waited: Duration,
    /// Lets a test show that a missing barrier is caught.
    #[cfg(test)]
    pub(super) omit_buffer_barriers: bool,
    pub(super) tracker: Tracker,
    pub(super) descriptor_pools: DescriptorPools,
    pub(super) queries: Queries,
    pool: vk::CommandPool,
    buffers: Vec<vk::CommandBuffer>,
    /// The one among `buffers` that is being recorded.
    current: usize,
    fence: vk::Fence,
    is_in_flight: bool,
    pub(super) is_recording: bool,
    /// Whether the frame counts pipeline statistics, until its first command buffer has reset the queries.
    unstarted_count: Option<bool>,
    open_pass: Option<&'static str>,
}

/// The commands that cost the most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct CommandCounts {
    pub barriers: usize,
    pub descriptor_writes: usize,
    pub dispatches: usize,
    pub draws: usize,
    pub submissions: usize,
    /// The times that the CPU waited for the device in the middle of a recording.
    pub stalls: usize,
}

impl Frame {
    pub(super) fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let mut frame = Self {
            gpu: gpu.clone(),
            counts: CommandCounts::default(),
            waited: Duration::ZERO,
            #[cfg(test)]
            omit_buffer_barriers: false,
            tracker: Tracker::default(),
            descriptor_pools: DescriptorPools::new(gpu),
            queries: Queries::new(gpu)?,
            pool: vk::CommandPool::null(),
            buffers: Vec::new(),
            current: 0,
            fence: vk::Fence::null(),
            is_in_flight: false,
            is_recording: false,
            unstarted_count: None,
            open_pass: None,
        };
        let pool = vk::CommandPoolCreateInfo::default()
            .queue_family_index(gpu.adapter.queue_family)
            .flags(vk::CommandPoolCreateFlags::TRANSIENT);
        // SAFETY: the infos point to nothing, and `frame` destroys whatever was made if a later step fails.
        unsafe {
            frame.pool = gpu.device.create_command_pool(&pool, None).or_cannot("create a command pool")?;
            frame.fence = gpu.device.create_fence(&vk::FenceCreateInfo::default(), None).or_cannot("create a fence")?;
        }
        Ok(frame)
    }

    /// Waits for the frame's last use, and readies it for another.
    pub(super) fn reset(&mut self, counts_statistics: bool) -> Result<()> {
        self.wait()?;
        self.counts = CommandCounts::default();
        self.waited = Duration::ZERO;
        self.unstarted_count = Some(counts_statistics);
        self.open_pass = None;
        // SAFETY: the fence has been waited for, so the device is done with the sets.
        unsafe { self.descriptor_pools.reset() }
    }

    /// Waits for what was submitted, and starts to record.
    pub(super) fn begin(&mut self) -> Result<()> {
        self.wait()?;
        // SAFETY: the fence has been waited for, so the device is done with the command buffers.
        unsafe { self.gpu.device.reset_command_pool(self.pool, vk::CommandPoolResetFlags::empty()) }
            .or_cannot("reset a command pool")?;
        self.begin_buffer(0)?;
        match self.unstarted_count.take() {
            Some(counts_statistics) => self.queries.begin_frame(self.buffers[0], counts_statistics),
            None => self.queries.resume_count(self.buffers[0])?,
        }
        Ok(())
    }

    fn begin_buffer(&mut self, index: usize) -> Result<()> {
        let device = &self.gpu.device;
        if index == self.buffers.len() {
            let info = vk::CommandBufferAllocateInfo::default().command_pool(self.pool).command_buffer_count(1);
            // SAFETY: the pool is this frame's, and `&mut self` keeps other threads off it.
            let allocated = unsafe { device.allocate_command_buffers(&info) };
            self.buffers.extend(allocated.or_cannot("allocate a command buffer")?);
        }
        self.current = index;

        let once = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: the buffer is new, or has not been used since its pool was reset.
        unsafe { device.begin_command_buffer(self.buffers[index], &once) }.or_cannot("begin a frame")?;
        self.is_recording = true;
        if let Some(name) = self.open_pass {
            self.begin_label(name);
        }
        Ok(())
    }

    /// Submits what has been recorded. The frame is in flight until it is waited for.
    pub(super) fn submit(
        &mut self,
        waits: &[vk::SemaphoreSubmitInfo],
        signals: &[vk::SemaphoreSubmitInfo],
    ) -> Result<()> {
        self.tracker.show_to_host();
        self.send(waits, signals, self.fence)?;
        self.is_in_flight = true;
        Ok(())
    }

    /// Submits what has been recorded, and goes on recording without a wait.
    pub(super) fn submit_so_far(&mut self) -> Result<()> {
        // A count cannot span command buffers, so it must be read before the next begins.
        if self.queries.active_statistics().is_some() {
            return self.finish_so_far();
        }
        self.send(&[], &[], vk::Fence::null())?;
        self.begin_buffer(self.current + 1)
    }

    /// Runs what has been recorded, lets go of what it used, and goes on recording.
    pub(super) fn finish_so_far(&mut self) -> Result<()> {
        self.counts.stalls += 1;
        self.submit(&[], &[])?;
        self.begin()
    }

    fn send(
        &mut self,
        waits: &[vk::SemaphoreSubmitInfo],
        signals: &[vk::SemaphoreSubmitInfo],
        fence: vk::Fence,
    ) -> Result<()> {
        let commands = self.after_barriers();
        // Mesa 22 crashes on a label that spans command buffers, though Vulkan allows one.
        if self.open_pass.is_some() {
            self.end_label();
        }
        self.queries.end_count(commands);
        self.counts.submissions += 1;
        self.is_recording = false;

        let buffers = [vk::CommandBufferSubmitInfo::default().command_buffer(commands)];
        let submit = vk::SubmitInfo2::default()
            .wait_semaphore_infos(waits)
            .command_buffer_infos(&buffers)
            .signal_semaphore_infos(signals);
        let gpu = &self.gpu;
        // SAFETY: no rendering is left open, the fence is unsignalled, and the lock keeps other threads off the queue.
        unsafe {
            gpu.device.end_command_buffer(commands).or_cannot("record a frame")?;
            gpu.device.queue_submit2(*gpu.queues.lock_for_drawing(), &[submit], fence).or_cannot("submit a frame")
        }
    }

    /// Blocks until the submitted work is done, and lets go of what it used.
    pub fn wait(&mut self) -> Result<()> {
        if self.is_in_flight {
            let started = Instant::now();
            // SAFETY: the fence was submitted, and is reset only once it has been signalled.
            unsafe {
                self.gpu.device.wait_for_fences(&[self.fence], true, u64::MAX).or_cannot("finish a frame")?;
                self.gpu.device.reset_fences(&[self.fence]).or_cannot("reset a fence")?;
            }
            self.is_in_flight = false;
            self.waited += started.elapsed();
        }
        self.tracker.release();
        self.gpu.check_validation()
    }

    /// Waits, and reads what the device measured.
    pub(super) fn timings(&mut self) -> Result<Timings> {
        self.wait()?;
        let passes = self.queries.pass_timings()?;
        Ok(Timings { passes, statistics: self.queries.statistics()?, ..Timings::default() })
    }

    pub(super) fn open_pass(&self) -> Option<&'static str> {
        self.open_pass
    }

    /// Ends the open pass's timing and label, and begins those of the next.
    pub(super) fn set_pass(&mut self, name: Option<&'static str>) {
        let commands = self.buffers[self.current];
        if self.open_pass.is_some() {
            self.queries.end_pass(commands);
            self.end_label();
        }
        if let Some(name) = name {
            self.begin_label(name);
            self.queries.begin_pass(commands, name);
        }
        self.open_pass = name;
    }

    fn begin_label(&self, name: &str) {
        let Some(debug_utils) = &self.gpu.debug_utils else { return };
        let name = CString::new(name).unwrap_or_default();
        let label = vk::DebugUtilsLabelEXT::default().label_name(&name);
        // SAFETY: the command buffer is recording.
        unsafe { debug_utils.cmd_begin_debug_utils_label(self.buffers[self.current], &label) };
    }

    fn end_label(&self) {
        let Some(debug_utils) = &self.gpu.debug_utils else { return };
        // SAFETY: the command buffer is recording, and this closes the label that `begin_label` opened in it.
        unsafe { debug_utils.cmd_end_debug_utils_label(self.buffers[self.current]) };
    }

    /// Records the barriers that the uses since the last command need, and returns the buffer for the next command.
    pub(super) fn after_barriers(&mut self) -> vk::CommandBuffer {
        #[cfg(test)]
        if self.omit_buffer_barriers {
            self.tracker.buffer_barrier = None;
        }
        let commands = self.buffers[self.current];
        let buffers = self.tracker.buffer_barrier.take();
        let images = std::mem::take(&mut self.tracker.image_barriers);
        if buffers.is_some() || !images.is_empty() {
            self.counts.barriers += 1;
            let info = vk::DependencyInfo::default().memory_barriers(buffers.as_slice()).image_memory_barriers(&images);
            // SAFETY: the command buffer is recording outside any rendering, and the frame holds the images.
            unsafe { self.gpu.device.cmd_pipeline_barrier2(commands, &info) };
        }
        commands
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
