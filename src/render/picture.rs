//! The one path from a job to its finished images. Tiles, supersampling and pixel art happen here.

use std::borrow::Cow;
use std::sync::Arc;

use super::frame_queue::{Destination, FoundInk, FrameQueue, InFlight, Ink};
use super::images::{ImageName, NamedImages};
use super::job::Job;
use super::tiled::{self, Tiles};
use super::tiles::{Sampling, Tiling};
use crate::gpu::{Format, Recording, Texture, TextureDesc, Tuning};
use crate::lines::Strokes;
use crate::raster::pixel_art::{Histogram, PixelArt, PixelArtOptions};
use crate::{Result, Style, memory};

/// How this device draws a job.
pub(super) struct Plan<'a> {
    job: Job<'a>,
    /// The job's, with a number of samples that the device offers.
    style: Cow<'a, Style>,
    /// `None` where one frame draws it all.
    pub tiling: Option<Tiling>,
}

/// A job that is being drawn.
pub(super) struct Picture<'a> {
    job: Job<'a>,
    source: Source,
    /// The picture's strokes, once they are known.
    pub found: FoundInk,
}

enum Source {
    Frame(Box<InFlight>),
    Tiles(Box<Tiles>),
    Done,
}

impl<'a> Plan<'a> {
    pub fn of(tuning: &Tuning, job: Job<'a>) -> Self {
        let sampling = Sampling::nearest(&job.style.settings, &tuning.sample_counts);
        let mut style = Cow::Borrowed(job.style);
        if sampling.samples != job.style.settings.samples {
            style.to_mut().settings.samples = sampling.samples;
        }
        Self { style, tiling: Tiling::of(tuning, &job, sampling), job }
    }

    pub fn job(&self) -> Job<'_> {
        Job { style: &self.style, ..self.job.clone() }
    }

    /// Submits the first of the work. Without `draws_strokes`, they are found but left out of the images.
    pub fn start(self, queue: &mut FrameQueue, draws_strokes: bool) -> Result<Picture<'a>> {
        let mut found = FoundInk::default();
        let source = match self.tiling {
            None => {
                let ink = if draws_strokes { Ink::FindAndDraw } else { Ink::FindOnly };
                Source::Frame(Box::new(queue.start(&self.job(), ink, Destination::Host)?))
            }
            Some(tiling) => {
                found = tiled::find_strokes(queue, &self.job())?;
                let drawn = if draws_strokes { found.strokes.clone() } else { Strokes::default() };
                Source::Tiles(Box::new(Tiles::new(&self.job(), tiling, drawn)))
            }
        };
        Ok(Picture { job: self.job, source, found })
    }

    /// Draws the colour to completion, into a texture that stays on the device.
    pub fn draw_on_device(self, queue: &mut FrameQueue) -> Result<Arc<Texture>> {
        if self.tiling.is_none() && self.style.settings.pixel_art_options().is_none() {
            return Ok(queue.draw(&self.job(), Ink::FindAndDraw, Destination::Device)?.color_texture());
        }

        let image = self.start(queue, true)?.whole(queue)?.take(ImageName::Color);
        let desc = TextureDesc::sampled("picture", [image.width, image.height], Format::R8G8B8A8_UNORM);
        let mut recording = Recording::default();
        let texture = recording.upload_texture(desc, || Ok(vec![vec![image.pixels.into_flattened()]]));
        queue.executor.run(recording)?;
        Ok(texture)
    }
}

impl Picture<'_> {
    /// Waits for the picture's lines and submits the rest of it, so that the device has work while the CPU goes on.
    pub fn draw_lines(&mut self, queue: &mut FrameQueue) -> Result<()> {
        match &mut self.source {
            Source::Frame(in_flight) => queue.draw_lines(in_flight),
            Source::Tiles(_) | Source::Done => Ok(()),
        }
    }

    /// The next whole rows, from the top down. Pixel art comes as one band, since its steps read all round each pixel.
    pub fn next_band(&mut self, queue: &mut FrameQueue) -> Result<Option<NamedImages>> {
        if self.pixel_art_options().is_none() || matches!(self.source, Source::Done) {
            return self.next_drawn_band(queue);
        }
        self.whole(queue).map(Some)
    }

    pub fn whole(&mut self, queue: &mut FrameQueue) -> Result<NamedImages> {
        let mut images = self.whole_as_drawn(queue)?;
        if let Some(options) = self.pixel_art_options()
            && let Some(color) = images.find_mut(ImageName::Color)
        {
            match &self.job.pixel_art {
                Some(shared) => shared.apply(color),
                None => {
                    let mut histogram = Histogram::default();
                    histogram.add(color);
                    PixelArt::new(options, &histogram).apply(color);
                }
            }
        }
        Ok(images)
    }

    /// Returns the whole picture without the steps of pixel art, so that a palette can be chosen from it.
    pub fn whole_as_drawn(&mut self, queue: &mut FrameQueue) -> Result<NamedImages> {
        let [width, height] = self.job.shot.size;
        let pixels = width as usize * height as usize;
        memory::ensure_room(4 * pixels as u64 * self.job.images.len() as u64)
            .map_err(|error| error.about(format!("a picture of {width}x{height}")))?;

        let mut whole = self.next_drawn_band(queue)?.unwrap_or_default();
        while let Some(band) = self.next_drawn_band(queue)? {
            for ((_, image), (_, rows)) in whole.0.iter_mut().zip(band.0) {
                image.pixels.reserve_exact(pixels - image.pixels.len());
                image.pixels.extend(rows.pixels);
                image.height += rows.height;
            }
        }
        Ok(whole)
    }

    fn pixel_art_options(&self) -> Option<PixelArtOptions> {
        self.job.style.settings.pixel_art_options()
    }

    fn next_drawn_band(&mut self, queue: &mut FrameQueue) -> Result<Option<NamedImages>> {
        match std::mem::replace(&mut self.source, Source::Done) {
            Source::Frame(in_flight) => {
                let mut frame = queue.finish(*in_flight)?;
                let images = frame.take_images()?;
                self.found = frame.found;
                Ok(Some(images))
            }
            Source::Tiles(mut tiles) => {
                let band = tiles.draw_band(queue, &self.job)?;
                if !tiles.is_done() {
                    self.source = Source::Tiles(tiles);
                }
                Ok(Some(band))
            }
            Source::Done => Ok(None),
        }
    }
}
