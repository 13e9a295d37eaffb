//! Many pictures in order, with the device kept at work, and the pixel-art palette that they share.

use std::collections::VecDeque;
use std::sync::Arc;

use super::frame_queue::FrameQueue;
use super::images::{ImageName, NamedImages};
use super::job::Job;
use super::picture::{Picture, Plan};
use super::renderer::Renderer;
use super::workers;
use crate::raster::pixel_art::{Histogram, PixelArt};
use crate::{Result, Style, Timings};

/// How a picture is taken once it is drawn: [`Picture::whole`] or [`Picture::whole_as_drawn`].
type Take<'a> = fn(&mut Picture<'a>, &mut FrameQueue) -> Result<NamedImages>;

impl Renderer {
    /// Draws `job_count` jobs, and hands their images to `receive` in order. The device works on meanwhile.
    pub(crate) fn render_each<'a>(
        &mut self,
        jobs: impl Iterator<Item = Result<Job<'a>>>,
        job_count: usize,
        receive: impl FnMut(NamedImages) -> Result<()>,
    ) -> Result<()> {
        self.draw_each(jobs, job_count, Picture::whole, receive)
    }

    /// One palette for pictures like `samples`, which are drawn only if it must be chosen. `None` unless `style` makes pixel art.
    pub(crate) fn fit_pixel_art<'a>(
        &mut self,
        style: &Style,
        samples: impl ExactSizeIterator<Item = Result<Job<'a>>>,
    ) -> Result<Option<Arc<PixelArt>>> {
        let Some(options) = style.settings.pixel_art_options() else { return Ok(None) };
        let mut histogram = Histogram::default();
        if options.chooses_palette() {
            let count = samples.len();
            self.draw_each(samples, count, Picture::whole_as_drawn, |images| {
                histogram.add(images.get(ImageName::Color));
                Ok(())
            })?;
        }
        Ok(Some(Arc::new(PixelArt::new(options, &histogram))))
    }

    /// As `render_each`, but the jobs whose styles make pixel art get one palette, which is chosen from them all and
    /// returned. They are held until the last is drawn, so `on_drawn` tells of each as it comes.
    pub(crate) fn render_with_one_palette<'a>(
        &mut self,
        jobs: impl Iterator<Item = Job<'a>>,
        job_count: usize,
        mut on_drawn: impl FnMut(),
        mut receive: impl FnMut(NamedImages),
    ) -> Result<Option<PixelArt>> {
        let mut jobs = jobs.peekable();
        let Some(options) = jobs.peek().and_then(|first| first.style.settings.pixel_art_options()) else {
            self.render_each(jobs.map(Ok), job_count, |images| {
                receive(images);
                on_drawn();
                Ok(())
            })?;
            return Ok(None);
        };

        let mut are_pixel_art = Vec::new();
        let mut pictures = Vec::new();
        let jobs = jobs.inspect(|job| are_pixel_art.push(job.style.settings.pixel_art_options().is_some()));
        self.draw_each(jobs.map(Ok), job_count, Picture::whole_as_drawn, |images| {
            pictures.push(images);
            on_drawn();
            Ok(())
        })?;

        let mut histogram = Histogram::default();
        let mut colors = Vec::new();
        for (images, is_pixel_art) in pictures.iter_mut().zip(are_pixel_art) {
            if is_pixel_art && let Some(color) = images.find_mut(ImageName::Color) {
                histogram.add(color);
                colors.push(color);
            }
        }
        let pixel_art = PixelArt::new(options, &histogram);
        for color in colors {
            pixel_art.apply(color);
        }
        pictures.into_iter().for_each(receive);
        Ok(Some(pixel_art))
    }

    fn draw_each<'a>(
        &mut self,
        jobs: impl Iterator<Item = Result<Job<'a>>>,
        job_count: usize,
        take: Take<'a>,
        mut receive: impl FnMut(NamedImages) -> Result<()>,
    ) -> Result<()> {
        let mut jobs = jobs.peekable();
        let worker_count = match jobs.peek() {
            Some(Ok(first)) => workers::count_for(first, job_count),
            _ => 1,
        };
        if worker_count == 1 {
            return draw_in_turn(&mut self.queue, jobs, take, receive);
        }

        if self.other_queues.len() < worker_count - 1 {
            self.other_queues.resize_with(worker_count - 1, || None);
        }
        let gpu = self.gpu().clone();
        let mut last_timings = Timings::default();
        workers::draw_all(
            &mut self.queue,
            &mut self.other_queues[..worker_count - 1],
            || Ok(FrameQueue::new(&gpu.for_another_thread()?)),
            |queue, job| take(&mut Plan::of(&gpu.tuning, job).start(queue, true)?, queue),
            jobs,
            |images, timings| {
                last_timings = timings;
                receive(images)
            },
        )?;
        self.queue.timings = last_timings;
        Ok(())
    }
}

/// While one picture is handed over, the device draws the next one's last passes, and on a GPU the first passes of the
/// one after that.
fn draw_in_turn<'a>(
    queue: &mut FrameQueue,
    jobs: impl Iterator<Item = Result<Job<'a>>>,
    take: Take<'a>,
    mut receive: impl FnMut(NamedImages) -> Result<()>,
) -> Result<()> {
    let searching = usize::from(queue.gpu().tuning.overlaps_frames);
    let mut in_flight = VecDeque::new();
    for job in jobs {
        in_flight.push_back(Plan::of(&queue.gpu().tuning, job?).start(queue, true)?);
        if let Some(picture) = in_flight.iter_mut().nth_back(searching) {
            picture.draw_lines(queue)?;
        }
        if in_flight.len() > searching + 1
            && let Some(mut picture) = in_flight.pop_front()
        {
            receive(take(&mut picture, queue)?)?;
        }
    }
    for mut picture in in_flight {
        receive(take(&mut picture, queue)?)?;
    }
    Ok(())
}
