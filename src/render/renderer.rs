//! The renderer: a device, and the calls that draw one picture on it.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::frame_queue::{FrameQueue, read_image};
use super::images::{ImageName, NamedImages};
use super::job::Job;
use super::picture::Plan;
use super::shot::Shot;
use crate::gpu::{CompiledShader, Gpu, GpuOptions, Recording, Texture};
use crate::lines::Strokes;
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

impl RendererOptions {
    pub(crate) fn for_gpu(&self) -> GpuOptions {
        GpuOptions { device: self.device.clone(), validate: self.validate }
    }
}

/// A Vulkan device, with the models that it has drawn still on it. Opening one is slow next to drawing, so keep it.
///
/// A model leaves the device once no scene holds it, or when room is needed for another. A renderer is `Send` and
/// `Sync`, and draws one picture at a time.
pub struct Renderer {
    pub(super) queue: FrameQueue,
    /// For the other threads that draw many light pictures. Each is opened when it is first needed.
    pub(super) other_queues: Vec<Option<FrameQueue>>,
}

impl Renderer {
    /// Opens the best device.
    pub fn new() -> Result<Self> {
        Self::with_options(&RendererOptions::default())
    }

    /// Opens a device as `options` say.
    pub fn with_options(options: &RendererOptions) -> Result<Self> {
        Ok(Self::on(&Gpu::new(&options.for_gpu())?))
    }

    pub(crate) fn on(gpu: &Arc<Gpu>) -> Self {
        Self { queue: FrameQueue::new(gpu), other_queues: Vec::new() }
    }

    /// Draws one picture.
    pub fn render(&mut self, scene: &Scene, style: &Style, view: &View) -> Result<Image> {
        let shot = Shot::of([scene.clone()].into_iter(), style, view)?;
        let mut picture = self.render_job(Job::new(scene.clone(), style, shot))?.take(ImageName::Color);
        picture.sources = style.sources_with(scene);
        Ok(picture)
    }

    /// Lets another thread stop the work. While `flag` is true, drawing fails with
    /// [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled) at its next picture, and leaves no unfinished file.
    ///
    /// ```
    /// use std::sync::Arc;
    /// use std::sync::atomic::{AtomicBool, Ordering};
    ///
    /// use acetate::{ErrorKind, Renderer, Scene, SpriteOptions, Style};
    ///
    /// let stop = Arc::new(AtomicBool::new(false));
    /// let mut renderer = Renderer::new()?;
    /// renderer.set_cancel_flag(stop.clone());
    ///
    /// let scene = Scene::load("builtin:cube")?;
    /// let give_up = |_: acetate::Progress| stop.store(true, Ordering::Relaxed);
    /// let outcome = renderer.render_sprites(&scene, &Style::default(), &SpriteOptions::default(), give_up);
    /// assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled);
    /// # acetate::Result::Ok(())
    /// ```
    pub fn set_cancel_flag(&mut self, flag: Arc<AtomicBool>) {
        self.queue.is_cancelled = flag;
    }

    /// What the last picture cost.
    pub fn timings(&self) -> &Timings {
        &self.queue.timings
    }

    /// The device's name.
    pub fn device_name(&self) -> &str {
        &self.gpu().adapter.name
    }

    /// Closes the device, as dropping does, but fails on a leak or on what validation says last.
    pub fn close(self) -> Result<()> {
        let mut gpus = vec![self.gpu().clone()];
        gpus.extend(self.other_queues.iter().flatten().map(|queue| queue.gpu().clone()));
        gpus.dedup_by(|one, other| Arc::ptr_eq(one, other));
        drop(self);
        gpus.into_iter().try_for_each(Gpu::close)
    }

    pub(crate) fn gpu(&self) -> &Arc<Gpu> {
        self.queue.gpu()
    }

    pub(crate) fn count_statistics(&mut self, count: bool) {
        self.queue.executor.counts_statistics = count;
    }

    /// Says that only one picture will be drawn, so that no memory is kept for a next one.
    pub(crate) fn expect_one_picture(&mut self) {
        self.queue.executor.is_last_frame = true;
    }

    /// Works out strip coordinates as the original technique did, for benchmarks to compare with.
    pub(crate) fn set_strips_on_cpu(&mut self, on_cpu: bool) {
        self.queue.recorder.strips.on_cpu = on_cpu;
    }

    pub(crate) fn render_job(&mut self, job: Job) -> Result<NamedImages> {
        self.plan(job).start(&mut self.queue, true)?.whole(&mut self.queue)
    }

    /// Whether a job's images are so large that they are better taken from [`render_bands`](Self::render_bands).
    pub(crate) fn draws_in_bands(&self, job: Job) -> bool {
        self.plan(job).tiling.is_some()
    }

    /// Hands pictures of one size to `receive` in bands of the same whole rows, from the top down.
    ///
    /// The first job decides the tiles, so none may ask for more images than it does.
    pub(crate) fn render_bands(
        &mut self,
        jobs: Vec<Job>,
        mut receive: impl FnMut(Vec<NamedImages>) -> Result<()>,
    ) -> Result<()> {
        let plans: Vec<Plan> = jobs.into_iter().map(|job| self.plan(job)).collect();
        let tiling = plans.first().and_then(|first| first.tiling);
        let mut pictures = Vec::new();
        for mut plan in plans {
            plan.tiling = tiling;
            let mut picture = plan.start(&mut self.queue, true)?;
            picture.draw_lines(&mut self.queue)?;
            pictures.push(picture);
        }

        loop {
            let mut bands = Vec::new();
            for picture in &mut pictures {
                bands.extend(picture.next_band(&mut self.queue)?);
            }
            if bands.is_empty() {
                return Ok(());
            }
            receive(bands)?;
        }
    }

    /// Draws a job's colour to completion, into a texture that stays on the device.
    pub(crate) fn render_on_device(&mut self, job: Job) -> Result<Arc<Texture>> {
        self.plan(job).draw_on_device(&mut self.queue)
    }

    pub(crate) fn read_texture(&mut self, texture: &Arc<Texture>) -> Result<Image> {
        let mut recording = Recording::default();
        let readback = recording.read_texture(texture);
        self.queue.executor.run(recording)?;
        read_image(&readback, texture.desc.size)
    }

    /// What the driver's compiler says of a job's shaders. Its frame is recorded, and never executed.
    pub(crate) fn compiled_shaders(&mut self, job: Job) -> Result<Vec<CompiledShader>> {
        let gpu = self.gpu().clone();
        let mut recording = Recording::default();
        let plan = self.plan(job);
        let recorded = self.queue.recorder.record(&mut recording, &gpu, &plan.job(), true);
        self.queue.recorder.forget();
        recorded?.last_passes.record(&mut recording, &Strokes::default());
        gpu.compiled_shaders(&recording)
    }

    pub(super) fn plan<'a>(&self, job: Job<'a>) -> Plan<'a> {
        Plan::of(&self.gpu().tuning, job)
    }
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Renderer({:?})", self.device_name())
    }
}
