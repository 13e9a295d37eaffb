//! Runs recordings on a device.

use std::sync::Arc;

use ash::vk;

use super::access::Access;
use super::command::Command;
use super::device::Gpu;
use super::draw::Count;
use super::encoder::Encoder;
use super::frame::{CommandCounts, Frame};
use super::pool::Pool;
use super::recording::Recording;
use super::transfer::staged_bytes;
use crate::{Result, Timings};

pub(crate) struct Executor {
    pub gpu: Arc<Gpu>,
    /// Whether frames begun from now on count pipeline statistics.
    pub counts_statistics: bool,
    /// Whether no frame will follow, so that nothing is kept for one.
    pub is_last_frame: bool,
    /// What the frame that ended last was made of.
    pub counts: CommandCounts,
    /// Lets a test show that a missing barrier is caught.
    #[cfg(test)]
    pub omit_buffer_barriers: bool,
    idle_frames: Vec<Frame>,
    pool: Pool,
}

impl Executor {
    pub fn new(gpu: &Arc<Gpu>) -> Self {
        Self {
            gpu: gpu.clone(),
            counts_statistics: false,
            is_last_frame: false,
            counts: CommandCounts::default(),
            #[cfg(test)]
            omit_buffer_barriers: false,
            idle_frames: Vec::new(),
            pool: Pool::default(),
        }
    }

    /// Executes a recording as a frame of its own, and waits for it.
    pub fn run(&mut self, recording: Recording) -> Result<Timings> {
        let mut frame = self.begin_frame()?;
        self.execute(&mut frame, recording)?;
        self.end_frame(frame)
    }

    pub fn begin_frame(&mut self) -> Result<Frame> {
        let mut frame = match self.idle_frames.pop() {
            Some(frame) => frame,
            None => Frame::new(&self.gpu)?,
        };
        frame.reset(self.counts_statistics)?;
        #[cfg(test)]
        {
            frame.omit_buffer_barriers = self.omit_buffer_barriers;
        }
        Ok(frame)
    }

    /// Submits a recording once the frame's earlier ones have finished, and does not wait for it.
    pub fn execute(&mut self, frame: &mut Frame, recording: Recording) -> Result<()> {
        self.execute_between(frame, recording, &[], &[])
    }

    pub(super) fn execute_between(
        &mut self,
        frame: &mut Frame,
        recording: Recording,
        waits: &[vk::SemaphoreSubmitInfo],
        signals: &[vk::SemaphoreSubmitInfo],
    ) -> Result<()> {
        frame.begin()?;
        let saves_memory = self.is_last_frame && self.gpu.tuning.uses_host_memory;
        let outcome = encode_all(Encoder::new(frame, &mut self.pool, saves_memory), recording);

        // It is submitted even after a failure half-way, as resources already believe that the earlier commands will run.
        if frame.is_recording {
            frame.set_pass(None);
            frame.submit(waits, signals)?;
        }
        outcome
    }

    /// Waits for a frame, and returns what the device measured.
    pub fn end_frame(&mut self, mut frame: Frame) -> Result<Timings> {
        let timings = frame.timings()?;
        self.counts = frame.counts;
        self.idle_frames.push(frame);
        if self.is_last_frame {
            self.pool.clear();
        }
        Ok(timings)
    }
}

/// Each command is dropped once it is encoded, so that a later one can take over the memory that only it named.
fn encode_all(mut encoder: Encoder, recording: Recording) -> Result<()> {
    for block in recording.blocks {
        encoder.use_buffer(&block.buffer, Access::TransferRead)?;
        block.buffer.memory().write(0, &block.bytes)?;
    }
    encoder.bytes_to_stage = recording.commands.iter().map(|(_, command)| staged_bytes(command)).sum();

    for (pass, command) in recording.commands {
        let open_pass = encoder.frame.open_pass();
        if pass != open_pass {
            encoder.frame.set_pass(None);
            if encoder.saves_memory && open_pass.is_some() {
                encoder.catch_up()?;
            }
            encoder.frame.set_pass(pass);
        }

        let staged = staged_bytes(&command);
        encode(&mut encoder, command)?;
        encoder.end_upload(staged);
    }
    Ok(())
}

fn encode(encoder: &mut Encoder, command: Command) -> Result<()> {
    match command {
        Command::Draw(attachments, mut draws) => {
            draws.retain(|draw| !matches!(draw.count, Count::Vertices(0)));
            encoder.draw(&attachments, &draws)
        }
        Command::Dispatch(pipeline, dispatches) => encoder.dispatch(pipeline, &dispatches),
        Command::DispatchIndirect { pipeline, set, arguments } => encoder.dispatch_indirect(pipeline, &set, &arguments),
        Command::UploadBuffer(target, bytes) => encoder.upload_buffer(&target, &bytes),
        Command::UploadTexture(texture, texels) => encoder.upload_texture(&texture, &texels()?),
        Command::CopyBuffer { source, target } => encoder.copy_buffer(&source, &target),
        Command::CopyTexture { source, target } => encoder.copy_texture(&source, &target),
        Command::Wait => encoder.catch_up(),
        Command::Present(texture) => encoder.use_texture(&texture, Access::Present).map(drop),
    }
}
