//! The renderer: it draws a picture as one frame where it can, and in tiles where it must.

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::frame_queue::FrameQueue;
use super::job::Job;
use super::passes::ink::FoundInk;
use super::shot::Shot;
use super::tiles::{self, Sampling, Tiling};
use super::{lanes, targets, tiled};
use crate::gpu::{Gpu, GpuOptions, Texture};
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
    gpu: Arc<Gpu>,
    pub(super) queue: FrameQueue,
    /// Beside `queue`, for work of many light pictures. Each is opened when it is first needed.
    pub(super) lanes: Vec<Option<FrameQueue>>,
}

/// How this device draws a job.
struct Plan<'a> {
    /// With a number of samples that the device offers.
    style: Cow<'a, Style>,
    tiling: Option<Tiling>,
}

impl<'a> Plan<'a> {
    fn of(gpu: &Gpu, job: &Job<'a>) -> Self {
        let sampling = Sampling::nearest(&job.style.settings, &gpu.adapter.sample_counts());
        let mut style = Cow::Borrowed(job.style);
        if sampling.samples != job.style.settings.samples {
            style.to_mut().settings.samples = sampling.samples;
        }
        Self { style, tiling: Tiling::of(gpu, &job.style.settings, job.shot.size, sampling) }
    }

    fn adapt(&self, job: &Job) -> Job<'_> {
        Job { scene: job.scene.clone(), style: &self.style, shot: job.shot }
    }
}

impl Renderer {
    /// Opens the best device.
    pub fn new() -> Result<Self> {
        Self::with_options(&RendererOptions::default())
    }

    /// Opens a device as `options` say.
    pub fn with_options(options: &RendererOptions) -> Result<Self> {
        Self::on(&Gpu::new(&options.for_gpu())?)
    }

    pub(crate) fn on(gpu: &Arc<Gpu>) -> Result<Self> {
        Ok(Self { gpu: gpu.clone(), queue: FrameQueue::new(gpu)?, lanes: Vec::new() })
    }

    /// Draws one picture.
    pub fn render(&mut self, scene: &Scene, style: &Style, view: &View) -> Result<Image> {
        let shot = Shot::of([scene.clone()].into_iter(), style, view)?;
        let mut picture = self.render_job(&Job { scene: scene.clone(), style, shot })?;
        if let Some(pixel_art) = style.settings.pixel_art_options() {
            pixel_art.apply_alone(&mut picture);
        }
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
        &self.gpu.adapter.name
    }

    /// Closes the device, as dropping does, but fails on a leak or on what validation says last.
    pub fn close(self) -> Result<()> {
        let mut gpus = vec![self.gpu.clone()];
        gpus.extend(self.lanes.iter().flatten().map(|lane| lane.gpu().clone()));
        gpus.dedup_by(|one, other| Arc::ptr_eq(one, other));
        drop(self);
        gpus.into_iter().try_for_each(Gpu::close)
    }

    pub(crate) fn gpu(&self) -> &Arc<Gpu> {
        &self.gpu
    }

    pub(crate) fn count_statistics(&mut self, count: bool) {
        for slot in &mut self.queue.slots {
            slot.frame.count_statistics = count;
        }
    }

    /// Says that only one picture will be drawn. Memory is then freed between passes, instead of kept for the next.
    pub(crate) fn expect_one_picture(&mut self) {
        self.queue.set_saves_memory(true);
    }

    /// Works out strip coordinates as the original technique did, for benchmarks to compare with.
    pub(crate) fn set_strips_on_cpu(&mut self, on_cpu: bool) {
        self.queue.recorder.strips.on_cpu = on_cpu;
    }

    /// Pixel art is left unfinished.
    pub(crate) fn render_job(&mut self, job: &Job) -> Result<Image> {
        draw(&self.gpu, &mut self.queue, job)
    }

    /// The picture lacks the strokes.
    pub(super) fn picture_and_strokes(&mut self, job: &Job) -> Result<(Image, FoundInk)> {
        let plan = Plan::of(&self.gpu, job);
        let job = plan.adapt(job);
        let Some(tiling) = plan.tiling else { return self.queue.picture_and_strokes(&job) };
        let found = tiled::find_strokes(&mut self.queue, &job)?;
        Ok((tiled::picture(&mut self.queue, &job, tiling, &Strokes::default())?, found))
    }

    /// Whether a picture is so large that it is better taken from [`render_bands`](Self::render_bands).
    pub(crate) fn draws_in_bands(&self, style: &Style, size: [u32; 2]) -> bool {
        let samples = Sampling::nearest(&style.settings, &self.gpu.adapter.sample_counts()).samples;
        !tiles::fits_whole(&self.gpu, size, samples)
    }

    /// Hands a picture to `receive` in bands of whole rows, from the top down.
    pub(crate) fn render_bands(&mut self, job: &Job, mut receive: impl FnMut(Image) -> Result<()>) -> Result<()> {
        let plan = Plan::of(&self.gpu, job);
        let job = plan.adapt(job);
        let Some(tiling) = plan.tiling else { return receive(self.queue.picture(&job)?) };
        let found = tiled::find_strokes(&mut self.queue, &job)?;
        tiled::bands(&mut self.queue, &job, tiling, &found.strokes, &mut receive)
    }

    /// Draws `job_count` jobs, and hands their pictures to `receive` in order. The device works on meanwhile.
    ///
    /// Pixel art is left for the caller to finish, who knows which pictures share a palette.
    pub(crate) fn render_each<'a>(
        &mut self,
        jobs: impl Iterator<Item = Result<Job<'a>>>,
        job_count: usize,
        mut receive: impl FnMut(Image) -> Result<()>,
    ) -> Result<()> {
        let mut jobs = jobs.peekable();
        let lane_count = match jobs.peek() {
            Some(Ok(first)) => lanes::count_for(first, job_count),
            _ => 1,
        };
        self.queue.clear();
        if lane_count == 1 {
            return self.render_in_turn(jobs, receive);
        }

        if self.lanes.len() < lane_count - 1 {
            self.lanes.resize_with(lane_count - 1, || None);
        }
        let gpu = &self.gpu;
        let mut last_timings = Timings::default();
        lanes::draw_all(
            &mut self.queue,
            &mut self.lanes[..lane_count - 1],
            || FrameQueue::new(&gpu.for_another_thread()?),
            |queue, job| draw(gpu, queue, job),
            jobs,
            |picture, timings| {
                last_timings = timings;
                receive(picture)
            },
        )?;
        self.queue.timings = last_timings;
        Ok(())
    }

    /// With two frames in flight.
    fn render_in_turn<'a>(
        &mut self,
        jobs: impl Iterator<Item = Result<Job<'a>>>,
        mut receive: impl FnMut(Image) -> Result<()>,
    ) -> Result<()> {
        for job in jobs {
            let job = job?;
            let plan = Plan::of(&self.gpu, &job);
            let earlier = if plan.tiling.is_some() { self.queue.pop()? } else { self.queue.push(&plan.adapt(&job))? };
            if let Some(earlier) = earlier {
                receive(earlier)?;
            }
            if plan.tiling.is_some() {
                receive(self.render_job(&job)?)?;
            }
        }
        match self.queue.pop()? {
            Some(last) => receive(last),
            None => Ok(()),
        }
    }

    /// An image on the device for [`draw_into`](Self::draw_into) to fill.
    pub(crate) fn new_target(&self, size: [u32; 2]) -> Result<Arc<Texture>> {
        Texture::new(&self.gpu, targets::picture(&self.gpu, size)?.writable())
    }

    /// Draws a job to completion, into an image of the job's size that stays on the device.
    pub(crate) fn draw_into(&mut self, job: &Job, target: &Arc<Texture>) -> Result<&Timings> {
        let plan = Plan::of(&self.gpu, job);
        if plan.tiling.is_some() {
            let picture = self.render_job(job)?;
            self.queue.write_target(target, &picture)?;
        } else {
            self.queue.draw_into(&plan.adapt(job), target)?;
        }
        Ok(&self.queue.timings)
    }

    /// What was drawn into a target.
    pub(crate) fn read_target(&mut self, target: &Arc<Texture>) -> Result<Image> {
        self.queue.read_target(target)
    }

    /// Makes pixel art of what was drawn into a target, if its style asks for that.
    pub(crate) fn finish_pixel_art(&mut self, target: &Arc<Texture>, style: &Style) -> Result<()> {
        let Some(pixel_art) = style.settings.pixel_art_options() else { return Ok(()) };
        let mut picture = self.queue.read_target(target)?;
        pixel_art.apply_alone(&mut picture);
        self.queue.write_target(target, &picture)
    }
}

fn draw(gpu: &Gpu, queue: &mut FrameQueue, job: &Job) -> Result<Image> {
    let plan = Plan::of(gpu, job);
    let job = plan.adapt(job);
    let Some(tiling) = plan.tiling else { return queue.picture(&job) };
    let found = tiled::find_strokes(queue, &job)?;
    tiled::picture(queue, &job, tiling, &found.strokes)
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Renderer({:?})", self.device_name())
    }
}
