//! Submits frames, and reads their pictures and timings back.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::job::Job;
use super::passes::ink::{FoundInk, StrokeMode};
use super::recorder::Recorder;
use super::targets;
use crate::gpu::{Buffer, BufferSlice, Frame, Gpu, Texture};
use crate::lines::Strokes;
use crate::{Error, Image, Result, Timings};

const FRAMES_IN_FLIGHT: usize = 2;

/// Each job is one frame, so it must fit the device.
pub(super) struct FrameQueue {
    pub recorder: Recorder,
    pub slots: [Slot; FRAMES_IN_FLIGHT],
    /// Of the last frame that was collected.
    pub timings: Timings,
    /// While it is set, no frame starts.
    pub is_cancelled: Arc<AtomicBool>,
    /// The frame that `push` left on the device.
    in_flight: Option<Submitted>,
}

/// One frame in flight.
pub(super) struct Slot {
    pub frame: Frame,
    readback: Option<BufferSlice>,
}

/// What is known of a frame before the device has run it.
struct Submitted {
    slot: usize,
    size: [u32; 2],
    triangles: u64,
    record_ms: f64,
}

impl FrameQueue {
    pub fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let even = Slot { frame: Frame::new(gpu, "even frame")?, readback: None };
        let odd = Slot { frame: Frame::new(gpu, "odd frame")?, readback: None };
        Ok(Self {
            recorder: Recorder::default(),
            slots: [even, odd],
            timings: Timings::default(),
            is_cancelled: Arc::default(),
            in_flight: None,
        })
    }

    pub fn gpu(&self) -> &Arc<Gpu> {
        &self.slots[0].frame.gpu
    }

    pub fn set_saves_memory(&mut self, saves_memory: bool) {
        for slot in &mut self.slots {
            slot.frame.saves_memory = saves_memory;
        }
    }

    pub fn picture(&mut self, job: &Job) -> Result<Image> {
        let submitted = self.submit(0, job, None)?;
        self.collect_picture(&submitted)
    }

    /// The picture lacks the strokes.
    pub fn picture_and_strokes(&mut self, job: &Job) -> Result<(Image, FoundInk)> {
        self.recorder.ink.mode = StrokeMode::Find(FoundInk::default());
        let picture = self.picture(job);
        let StrokeMode::Find(found) = std::mem::take(&mut self.recorder.ink.mode) else {
            unreachable!("a frame keeps its mode")
        };
        Ok((picture?, found))
    }

    /// Draws `strokes` in place of the job's own.
    pub fn picture_with_strokes(&mut self, job: &Job, strokes: Strokes) -> Result<Image> {
        self.recorder.ink.mode = StrokeMode::Draw(strokes);
        let picture = self.picture(job);
        self.recorder.ink.mode = StrokeMode::default();
        picture
    }

    /// Starts a job, and returns the picture of the one that was pushed before it.
    pub fn push(&mut self, job: &Job) -> Result<Option<Image>> {
        let slot = self.in_flight.as_ref().map_or(0, |earlier| (earlier.slot + 1) % FRAMES_IN_FLIGHT);
        let submitted = self.submit(slot, job, None)?;
        let earlier = self.pop()?;
        self.in_flight = Some(submitted);
        Ok(earlier)
    }

    /// The picture of the last job that was pushed, unless it has been returned.
    pub fn pop(&mut self) -> Result<Option<Image>> {
        match self.in_flight.take() {
            Some(submitted) => self.collect_picture(&submitted).map(Some),
            None => Ok(None),
        }
    }

    /// Forgets a job that an earlier caller pushed and gave up on.
    pub fn clear(&mut self) {
        self.in_flight = None;
    }

    pub fn draw_into(&mut self, job: &Job, target: &Arc<Texture>) -> Result<()> {
        let submitted = self.submit(0, job, Some(target))?;
        self.collect_timings(&submitted)
    }

    pub fn read_target(&mut self, target: &Arc<Texture>) -> Result<Image> {
        let Slot { frame, readback } = &mut self.slots[0];
        frame.submit(|frame| record_readback(frame, target, readback))?;
        frame.wait()?;
        self.slots[0].picture(target.desc.size)
    }

    pub fn write_target(&mut self, target: &Arc<Texture>, picture: &Image) -> Result<()> {
        let frame = &mut self.slots[0].frame;
        frame.submit(|frame| frame.write_texture(target, &[vec![picture.as_bytes()]]))?;
        frame.wait()
    }

    /// Without a target, the picture is read back.
    fn submit(&mut self, slot: usize, job: &Job, target: Option<&Arc<Texture>>) -> Result<Submitted> {
        if self.is_cancelled.load(Ordering::Relaxed) {
            return Err(Error::cancelled());
        }
        let Slot { frame, readback } = &mut self.slots[slot];
        let size = job.shot.target_size();
        frame.wait()?;
        let started = Instant::now();
        frame.submit(|frame| {
            let output = match target {
                Some(target) => target.clone(),
                None => self.recorder.targets.get(frame, targets::picture(&frame.gpu, size)?)?,
            };
            let triangles = self.recorder.record(frame, job, &output)?;
            if target.is_none() {
                record_readback(frame, &output, readback)?;
            }
            let record_ms = (started.elapsed() - frame.waited).as_secs_f64() * 1e3;
            Ok(Submitted { slot, size, triangles, record_ms })
        })
    }

    fn collect_timings(&mut self, submitted: &Submitted) -> Result<()> {
        let measured = self.slots[submitted.slot].frame.timings()?;
        self.timings = Timings { record_ms: submitted.record_ms, triangles: submitted.triangles, ..measured };
        Ok(())
    }

    fn collect_picture(&mut self, submitted: &Submitted) -> Result<Image> {
        self.collect_timings(submitted)?;
        self.slots[submitted.slot].picture(submitted.size)
    }
}

/// Copies a picture into `readback`, which is kept from frame to frame while it fits.
fn record_readback(frame: &mut Frame, picture: &Arc<Texture>, readback: &mut Option<BufferSlice>) -> Result<()> {
    frame.pass("readback", |frame| {
        let [width, height] = picture.desc.size;
        let size = 4 * u64::from(width) * u64::from(height);
        let buffer = match readback.take() {
            Some(buffer) if buffer.size == size => buffer,
            _ => Buffer::for_readback(&frame.gpu, size)?,
        };
        frame.read_texture(picture, readback.insert(buffer));
        Ok(())
    })
}

impl Slot {
    /// What the finished frame read back.
    fn picture(&self, [width, height]: [u32; 2]) -> Result<Image> {
        let readback = self.readback.as_ref().expect("the frame recorded a readback");
        let pixels = readback.with_bytes(|bytes| bytes.as_chunks().0.to_vec())?;
        Ok(Image::new(width, height, pixels))
    }
}
