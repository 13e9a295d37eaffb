//! One model's frames, on their way from the renderer to the writer.

use std::path::PathBuf;

use super::animation::Animation;
use super::batch::{Batch, is_movie};
use super::layers::LayerPlan;
use super::models::ModelFile;
use super::pass::Pass;
use super::progress::Progress;
use super::template::Template;
use super::writer::{Message, Still, Writer};
use crate::export::{Dpi, Format, Header, LayeredFile, Meaning, PngColor, StillOptions, StreamedFile};
use crate::raster::depth::DepthRange;
use crate::raster::pixel_art::PixelArt;
use crate::render::{ImageName, Job, NamedImages};
use crate::{Image, Renderer, Result};

pub(super) struct ModelOutput<'a> {
    pub batch: &'a Batch,
    pub template: &'a Template,
    pub model: &'a ModelFile,
    pub animation: &'a Animation<'a>,
    pub writer: &'a Writer,
    pub progress: &'a mut dyn FnMut(Progress),
    /// Whether every picture so far has been all background. It is unknown until the colour has been drawn.
    pub is_blank: Option<bool>,
    pub warnings: Vec<String>,
}

impl<'a> ModelOutput<'a> {
    /// Draws and writes these frames' files. A film has one file, which counts as that of frame 0.
    pub fn write(&mut self, renderer: &mut Renderer, frames: &[u32]) -> Result<()> {
        let format = self.template.format;
        if is_movie(self.template, self.animation.motion) {
            return self.write_movies(renderer);
        }
        if format == Format::Svg {
            return self.write_svgs(renderer, frames);
        }
        if format.has_layers() {
            return self.write_layered(renderer, frames);
        }

        // Pixel art needs its whole picture.
        let may_stream = format.takes_bands() && self.batch.style.settings.pixel_art_options().is_none();
        if may_stream && renderer.draws_in_bands(self.job(frames[0])?) {
            self.write_in_bands(renderer, frames)
        } else {
            self.write_stills(renderer, frames)
        }
    }

    fn write_movies(&mut self, renderer: &mut Renderer) -> Result<()> {
        let pixel_art = self.animation.pixel_art(renderer)?;
        let depth_range = self.shared_depth_range(renderer)?;
        let files = self.files(0);
        let mut movies = Vec::new();
        for (pass, path) in &files {
            let mut header = self.header(*pass, None)?;
            if let Some(palette) = pixel_art.as_deref().and_then(PixelArt::complete_palette)
                && *pass == Pass::Color
            {
                header.color = PngColor::Indexed(palette.to_vec());
            }
            movies.push(StreamedFile::animation(path, header, self.animation.playback())?);
        }
        self.writer.send(Message::Begin(movies))?;

        let animation = self.animation;
        let frames = animation.all_frames();
        animation.render(renderer, &frames, &self.image_names(), pixel_art.as_ref(), |_, images, so_far| {
            let mut pictures = self.take_passes(images, &files);
            for ((pass, _), picture) in files.iter().zip(&mut pictures) {
                if let (Pass::Depth, Some(range)) = (pass, depth_range) {
                    *picture = range.greys(picture);
                }
            }
            self.writer.send(Message::Pictures(pictures))?;
            (self.progress)(so_far);
            Ok(())
        })?;
        self.writer.send(Message::End)
    }

    fn write_svgs(&mut self, renderer: &mut Renderer, frames: &[u32]) -> Result<()> {
        for (index, &frame) in frames.iter().enumerate() {
            let mut drawing = renderer.drawing_of(self.animation.job(frame)?)?;
            drawing.dpi = self.dpi()?;
            self.warnings.extend_from_slice(drawing.warnings());
            self.writer.send(Message::Svg(self.template.path(self.model, frame), Box::new(drawing)))?;
            (self.progress)(Progress::after(index + 1, frames.len()));
        }
        Ok(())
    }

    fn write_layered(&mut self, renderer: &mut Renderer, frames: &[u32]) -> Result<()> {
        let Batch { style, layers, .. } = self.batch;
        let plan = LayerPlan::new(&self.animation.sample_poses(), style, layers)?;
        let pixel_art = self.animation.pixel_art(renderer)?;
        let first_job = plan.jobs(self.animation.job(frames[0])?).remove(0);
        let mut depth_range = None;
        if self.animation.motion.moves() || renderer.draws_in_bands(first_job) {
            depth_range = Some(self.animation.depth_range(renderer)?);
        }

        let mut rows_done = 0;
        for &frame in frames {
            let mut file =
                LayeredFile::new(&self.template.path(self.model, frame), self.size(), self.dpi()?, plan.layers())?;
            let whole = Job { pixel_art: pixel_art.clone(), ..self.animation.job(frame)? };
            renderer.render_bands(plan.jobs(whole), |drawn| {
                let (layers, picture) = plan.images(&drawn, depth_range);
                self.look_at(&picture);
                rows_done += picture.height as usize;
                self.report_rows(rows_done, frames.len());
                file.add(layers, picture)
            })?;
            self.writer.send(Message::Layered(Box::new(file)))?;
        }
        Ok(())
    }

    fn write_in_bands(&mut self, renderer: &mut Renderer, frames: &[u32]) -> Result<()> {
        let depth_range = self.shared_depth_range(renderer)?;
        let mut rows_done = 0;
        for &frame in frames {
            let files = self.files(frame);
            let mut streams = Vec::new();
            for (pass, path) in &files {
                streams.push(StreamedFile::banded(path, self.header(*pass, depth_range)?)?);
            }
            self.writer.send(Message::Begin(streams))?;

            renderer.render_bands(vec![self.job(frame)?], |mut drawn| {
                let height = drawn[0].height() as usize;
                let bands = self.take_passes(drawn.remove(0), &files);
                rows_done += height;
                self.report_rows(rows_done, frames.len());
                self.writer.send(Message::Pictures(bands))
            })?;
            self.writer.send(Message::End)?;
        }
        Ok(())
    }

    fn write_stills(&mut self, renderer: &mut Renderer, frames: &[u32]) -> Result<()> {
        let animation = self.animation;
        let pixel_art = animation.pixel_art(renderer)?;
        let palette = pixel_art.as_deref().and_then(PixelArt::palette);
        let depth_range = if animation.motion.moves() { self.shared_depth_range(renderer)? } else { None };
        let dpi = self.dpi()?;

        animation.render(renderer, frames, &self.image_names(), pixel_art.as_ref(), |frame, images, so_far| {
            let files = self.files(frame);
            let mut stills = Vec::new();
            for (image, (pass, path)) in self.take_passes(images, &files).into_iter().zip(files) {
                let palette = palette.clone().filter(|_| pass == Pass::Color);
                let options = StillOptions { palette, dpi, meaning: pass.meaning(), depth_range };
                stills.push(Still { path, image, options });
            }
            self.writer.send(Message::Stills(stills))?;
            (self.progress)(so_far);
            Ok(())
        })
    }

    /// Those of a frame that are yet to be written.
    fn files(&self, frame: u32) -> Vec<(Pass, PathBuf)> {
        self.batch.unwritten(self.template, self.model, frame)
    }

    fn image_names(&self) -> Vec<ImageName> {
        self.template.passes.iter().map(|pass| pass.image()).collect()
    }

    fn job(&self, frame: u32) -> Result<Job<'a>> {
        Ok(Job { images: self.image_names(), ..self.animation.job(frame)? })
    }

    /// One image for each of `files`.
    fn take_passes(&mut self, mut images: NamedImages, files: &[(Pass, PathBuf)]) -> Vec<Image> {
        if let Some(color) = images.find(ImageName::Color) {
            self.look_at(color);
        }
        let mut taken = Vec::new();
        for (pass, _) in files {
            let mut image = images.take(pass.image());
            pass.fill_clear(&mut image, self.template.format.has_alpha());
            taken.push(image);
        }
        taken
    }

    fn look_at(&mut self, picture: &Image) {
        let background = self.batch.style.settings.background;
        self.is_blank = Some(self.is_blank != Some(false) && picture.is_blank(background));
    }

    /// The range that every frame and band shares. `None` where no file holds depth as greys.
    fn shared_depth_range(&self, renderer: &mut Renderer) -> Result<Option<DepthRange>> {
        if !self.template.passes.contains(&Pass::Depth) || self.template.format == Format::Exr {
            return Ok(None);
        }
        self.animation.depth_range(renderer).map(Some)
    }

    /// With a range, a PNG of depth has 16 bits.
    fn header(&self, pass: Pass, depth_range: Option<DepthRange>) -> Result<Header> {
        let color = match (pass.meaning(), depth_range) {
            (Meaning::Distances, Some(range)) => PngColor::Depth(range),
            (Meaning::Distances, None) => PngColor::Rgb,
            _ if pass == Pass::Color => PngColor::direct(self.batch.style.settings.background.alpha() >= 1.0),
            _ => PngColor::direct(!self.template.format.has_alpha()),
        };
        Ok(Header { size: self.size(), color, dpi: self.dpi()?, meaning: pass.meaning() })
    }

    fn size(&self) -> [u32; 2] {
        [self.batch.view.width, self.batch.view.height]
    }

    fn dpi(&self) -> Result<Option<Dpi>> {
        self.batch.dpi_for(self.template.format)
    }

    fn report_rows(&mut self, rows_done: usize, frame_count: usize) {
        let height = self.batch.view.height as usize;
        let fraction = rows_done as f64 / (frame_count * height) as f64;
        (self.progress)(Progress { fraction, ..Progress::after(rows_done / height, frame_count) });
    }
}
