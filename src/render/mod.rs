//! The frame as a short list of passes, and the renderer that runs it.

mod finish;
mod geometry;
mod globals;
mod ground;
mod ink;
mod ordering;
mod painter;
mod pose;
mod shadow;
mod shot;
mod styles;
mod surface;
#[cfg(test)]
mod tests;
mod textures;

use std::sync::Arc;
use std::time::Instant;

pub(crate) use painter::Job;
use painter::Painter;
pub(crate) use shot::{Shot, ground_shadow_of};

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

/// A Vulkan device, with the last model it drew still on it. Opening one is slow next to drawing, so keep it.
pub struct Renderer {
    painter: Painter,
    slots: [Slot; 2],
    timings: Timings,
}

/// One frame in flight.
struct Slot {
    frame: Frame,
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
        let slot = |name| Frame::new(gpu, name).map(|frame| Slot { frame, readback: None });
        Ok(Self {
            painter: Painter::new(gpu),
            slots: [slot("even frame")?, slot("odd frame")?],
            timings: Timings::default(),
        })
    }

    /// Draws one picture.
    pub fn render(&mut self, scene: &Scene, style: &Style, view: &View) -> Result<Image> {
        let shot = Shot::of([scene.clone()].into_iter(), style, view)?;
        let submitted = self.submit(0, &Job { scene: scene.clone(), style, shot }, true)?;
        self.collect(&submitted)?;
        self.image(&submitted)
    }

    /// What the last picture cost.
    pub fn timings(&self) -> &Timings {
        &self.timings
    }

    /// The device's name.
    pub fn device_name(&self) -> &str {
        &self.gpu().adapter.name
    }

    /// Closes the device, as dropping does, but fails on a leak or on what validation says last.
    pub fn close(self) -> Result<()> {
        let gpu = self.gpu().clone();
        drop(self);
        gpu.close()
    }

    pub(crate) fn gpu(&self) -> &Arc<Gpu> {
        &self.painter.gpu
    }

    pub(crate) fn count_statistics(&mut self, count: bool) {
        self.slots.iter_mut().for_each(|slot| slot.frame.count_statistics = count);
    }

    /// Draws the jobs in order. The device works on each while `receive` has the one before.
    pub(crate) fn render_each<'a>(
        &mut self,
        jobs: impl IntoIterator<Item = Result<Job<'a>>>,
        mut receive: impl FnMut(Image, &Timings) -> Result<()>,
    ) -> Result<()> {
        let mut deliver = |renderer: &mut Self, submitted: Submitted| {
            renderer.collect(&submitted)?;
            receive(renderer.image(&submitted)?, &renderer.timings)
        };
        let mut in_flight = None;
        for (index, job) in jobs.into_iter().enumerate() {
            let submitted = self.submit(index % 2, &job?, true)?;
            in_flight.replace(submitted).map_or(Ok(()), |earlier| deliver(self, earlier))?;
        }
        in_flight.map_or(Ok(()), |last| deliver(self, last))
    }

    /// An image on the device for [`draw_into`](Self::draw_into) to fill.
    pub(crate) fn new_target(&self, size: [u32; 2]) -> Result<Arc<Texture>> {
        Texture::new(
            self.gpu(),
            crate::gpu::TextureDesc::target("picture", size, crate::gpu::Format::R8G8B8A8_UNORM, 1),
        )
    }

    /// Draws a job to completion, into an image of the job's size that stays on the device.
    pub(crate) fn draw_into(&mut self, job: &Job, target: &Arc<Texture>) -> Result<&Timings> {
        let frame = &mut self.slots[0].frame;
        frame.wait()?;
        let started = Instant::now();
        let (triangles, record_ms) = frame
            .submit(|frame| Ok((self.painter.paint(frame, job, target)?, started.elapsed().as_secs_f64() * 1e3)))?;
        self.collect(&Submitted { slot: 0, size: job.shot.size, triangles, record_ms })?;
        Ok(&self.timings)
    }

    /// Says that only one picture will be drawn. Memory is then freed between passes, instead of kept for the next.
    pub(crate) fn expect_one_picture(&mut self) {
        self.painter.expect_one_picture();
    }

    /// Works out strip coordinates as the original technique did, for benchmarks to compare with.
    pub(crate) fn set_strips_on_cpu(&mut self, on_cpu: bool) {
        self.painter.strips_on_cpu = on_cpu;
    }

    fn submit(&mut self, slot: usize, job: &Job, read_back: bool) -> Result<Submitted> {
        let Slot { frame, readback } = &mut self.slots[slot];
        frame.wait()?;
        let started = Instant::now();
        let size = job.shot.size;
        let (triangles, record_ms) = frame.submit(|frame| {
            let output = self.painter.output("picture", size)?;
            let triangles = self.painter.paint(frame, job, &output)?;
            if read_back {
                let bytes = 4 * u64::from(size[0]) * u64::from(size[1]);
                let fitting = readback.take().filter(|buffer| buffer.size == bytes);
                let buffer = readback.insert(fitting.map_or_else(|| Buffer::for_readback(&frame.gpu, bytes), Ok)?);
                frame.pass("readback", |frame| {
                    frame.read_texture(&output, buffer);
                    Ok(())
                })?;
            }
            Ok((triangles, started.elapsed().as_secs_f64() * 1e3))
        })?;
        Ok(Submitted { slot, size, triangles, record_ms })
    }

    fn collect(&mut self, submitted: &Submitted) -> Result<()> {
        let measured = self.slots[submitted.slot].frame.timings()?;
        self.timings = Timings { record_ms: submitted.record_ms, triangles: submitted.triangles, ..measured };
        Ok(())
    }

    fn image(&self, submitted: &Submitted) -> Result<Image> {
        let readback = self.slots[submitted.slot].readback.as_ref();
        let pixels = readback.map(|buffer| buffer.with_bytes(|bytes| bytes.as_chunks().0.to_vec())).transpose()?;
        Ok(Image { width: submitted.size[0], height: submitted.size[1], pixels: pixels.unwrap_or_default() })
    }
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Renderer({:?})", self.device_name())
    }
}
