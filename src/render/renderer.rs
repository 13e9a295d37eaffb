//! Submits frames, and reads their pictures and timings back.

use std::sync::Arc;
use std::time::Instant;

use super::job::Job;
use super::recorder::Recorder;
use super::shot::Shot;
use super::targets;
use crate::gpu::{Buffer, BufferSlice, Frame, Gpu, GpuOptions, Texture};
use crate::{Image, Result, Scene, Style, Timings, View};

/// How a [`Renderer`] is opened.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RendererOptions {
    /// A device's index or part of its name. By default: a discrete GPU, else an integrated one, else software.
    pub device: Option<String>,
    /// Runs under the Vulkan validation layer with synchronisation checks, and makes any message an error.
    pub validate: bool,
}

/// A Vulkan device, with the models that it has drawn still on it. Opening one is slow next to drawing, so keep it.
///
/// A model leaves the device once no scene holds it, or when room is needed for another. A renderer is `Send` and
/// `Sync`, and draws one picture at a time.
pub struct Renderer {
    gpu: Arc<Gpu>,
    pub(super) recorder: Recorder,
    pub(super) slots: [Slot; FRAMES_IN_FLIGHT],
    timings: Timings,
}

const FRAMES_IN_FLIGHT: usize = 2;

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

impl Renderer {
    /// Opens the best device.
    pub fn new() -> Result<Self> {
        Self::with_options(&RendererOptions::default())
    }

    /// Opens a device as `options` say.
    pub fn with_options(options: &RendererOptions) -> Result<Self> {
        let RendererOptions { device, validate } = options.clone();
        Self::on(&Gpu::new(&GpuOptions { device, validate })?)
    }

    pub(crate) fn on(gpu: &Arc<Gpu>) -> Result<Self> {
        let even = Slot { frame: Frame::new(gpu, "even frame")?, readback: None };
        let odd = Slot { frame: Frame::new(gpu, "odd frame")?, readback: None };
        Ok(Self { gpu: gpu.clone(), recorder: Recorder::default(), slots: [even, odd], timings: Timings::default() })
    }

    /// Draws one picture.
    pub fn render(&mut self, scene: &Scene, style: &Style, view: &View) -> Result<Image> {
        let shot = Shot::of([scene.clone()].into_iter(), style, view)?;
        let mut picture = self.render_job(&Job { scene: scene.clone(), style, shot })?;
        if let Some(pixel_art) = style.settings.pixel_art_options() {
            pixel_art.apply_alone(&mut picture);
        }
        Ok(picture)
    }

    /// What the last picture cost.
    pub fn timings(&self) -> &Timings {
        &self.timings
    }

    /// The device's name.
    pub fn device_name(&self) -> &str {
        &self.gpu.adapter.name
    }

    /// Closes the device, as dropping does, but fails on a leak or on what validation says last.
    pub fn close(self) -> Result<()> {
        let gpu = self.gpu.clone();
        drop(self);
        gpu.close()
    }

    pub(crate) fn gpu(&self) -> &Arc<Gpu> {
        &self.gpu
    }

    pub(crate) fn count_statistics(&mut self, count: bool) {
        for slot in &mut self.slots {
            slot.frame.count_statistics = count;
        }
    }

    /// Says that only one picture will be drawn. Memory is then freed between passes, instead of kept for the next.
    pub(crate) fn expect_one_picture(&mut self) {
        for slot in &mut self.slots {
            slot.frame.saves_memory = true;
        }
    }

    /// Works out strip coordinates as the original technique did, for benchmarks to compare with.
    pub(crate) fn set_strips_on_cpu(&mut self, on_cpu: bool) {
        self.recorder.strips.on_cpu = on_cpu;
    }

    pub(super) fn render_job(&mut self, job: &Job) -> Result<Image> {
        let submitted = self.submit(0, job, None)?;
        self.collect_picture(&submitted)
    }

    /// Draws the jobs in order. The device works on each while `receive` has the one before.
    ///
    /// Pixel art is left for the caller to finish, who knows which pictures share a palette.
    pub(crate) fn render_each<'a>(
        &mut self,
        jobs: impl IntoIterator<Item = Result<Job<'a>>>,
        mut receive: impl FnMut(Image, &Timings) -> Result<()>,
    ) -> Result<()> {
        let mut in_flight = None;
        for (index, job) in jobs.into_iter().enumerate() {
            let submitted = self.submit(index % FRAMES_IN_FLIGHT, &job?, None)?;
            if let Some(earlier) = in_flight.replace(submitted) {
                receive(self.collect_picture(&earlier)?, &self.timings)?;
            }
        }
        if let Some(last) = in_flight {
            receive(self.collect_picture(&last)?, &self.timings)?;
        }
        Ok(())
    }

    /// An image on the device for [`draw_into`](Self::draw_into) to fill.
    pub(crate) fn new_target(&self, size: [u32; 2]) -> Result<Arc<Texture>> {
        Texture::new(&self.gpu, targets::picture(&self.gpu, size)?.writable())
    }

    /// Draws a job to completion, into an image of the job's size that stays on the device.
    pub(crate) fn draw_into(&mut self, job: &Job, target: &Arc<Texture>) -> Result<&Timings> {
        let submitted = self.submit(0, job, Some(target))?;
        self.collect_timings(&submitted)?;
        Ok(&self.timings)
    }

    /// What was drawn into a target.
    pub(crate) fn read_target(&mut self, target: &Arc<Texture>) -> Result<Image> {
        let Slot { frame, readback } = &mut self.slots[0];
        frame.submit(|frame| record_readback(frame, target, readback))?;
        frame.wait()?;
        self.slots[0].picture(target.desc.size)
    }

    /// Makes pixel art of what was drawn into a target, if its style asks for that.
    pub(crate) fn finish_pixel_art(&mut self, target: &Arc<Texture>, style: &Style) -> Result<()> {
        let Some(pixel_art) = style.settings.pixel_art_options() else { return Ok(()) };
        let mut picture = self.read_target(target)?;
        pixel_art.apply_alone(&mut picture);

        let frame = &mut self.slots[0].frame;
        frame.submit(|frame| frame.write_texture(target, &[vec![picture.as_bytes()]]))?;
        frame.wait()
    }

    /// Without a target, the picture is read back.
    fn submit(&mut self, slot: usize, job: &Job, target: Option<&Arc<Texture>>) -> Result<Submitted> {
        let Slot { frame, readback } = &mut self.slots[slot];
        frame.wait()?;
        let started = Instant::now();
        frame.submit(|frame| {
            let output = match target {
                Some(target) => target.clone(),
                None => self.recorder.targets.get(frame, targets::picture(&frame.gpu, job.shot.size)?)?,
            };
            let triangles = self.recorder.record(frame, job, &output)?;
            if target.is_none() {
                record_readback(frame, &output, readback)?;
            }
            let record_ms = (started.elapsed() - frame.waited).as_secs_f64() * 1e3;
            Ok(Submitted { slot, size: job.shot.size, triangles, record_ms })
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
        Ok(Image { width, height, pixels })
    }
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Renderer({:?})", self.device_name())
    }
}
