//! Running a batch: each model's frames go from the renderer to the writer.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::animation::Animation;
use super::batch::{Batch, is_movie};
use super::loader::{BatchSources, ModelLoader};
use super::models::{self, ModelFile};
use super::motion::Motion;
use super::progress::{BatchReport, Progress};
use super::queue::{self, ModelTask};
use super::shard::Shard;
use super::template::Template;
use super::writer::{Message, Writer};
use crate::export::{Format, Header, PngColor, StillOptions, StreamedFile};
use crate::lock::{self, locked};
use crate::raster::pixel_art::PixelArt;
use crate::render::Job;
use crate::{Error, Renderer, Result, Scene, View};

impl Batch {
    /// Does the work. `load` reads and poses each model, on another thread while the one before is drawn.
    ///
    /// A model that fails is reported and the rest go on. What would fail them all, such as a full disk, is an error.
    ///
    /// No output replaces a file that any of the models or the style is read from. So if an output exists already,
    /// `load` is first called once more for every model, to learn their files.
    pub fn run(
        &self,
        renderer: &mut Renderer,
        load: impl Fn(&Path) -> Result<Scene> + Sync,
        progress: impl FnMut(Progress),
    ) -> Result<BatchReport> {
        self.run_opening(|| Ok(renderer), &load, progress)
    }

    /// Calls `open` while the first model loads, and not at all if there is nothing to do.
    pub(crate) fn run_opening<'r>(
        &self,
        open: impl FnOnce() -> Result<&'r mut Renderer>,
        loader: &dyn ModelLoader,
        mut progress: impl FnMut(Progress),
    ) -> Result<BatchReport> {
        let found = models::find(&self.models)?;
        let report = self.run_on(found.models, open, loader, &mut progress)?;
        Ok(BatchReport { passed_over: found.passed_over, ..report })
    }

    /// Does the work for a scene that is loaded already, in place of the batch's models.
    pub(crate) fn run_on_scene(
        &self,
        renderer: &mut Renderer,
        scene: &Scene,
        mut progress: impl FnMut(Progress),
    ) -> Result<()> {
        let models = vec![ModelFile::new(Path::new(scene.name()))];
        let load = |_: &Path| Ok(scene.clone());
        let mut report = self.run_on(models, || Ok(renderer), &load, &mut progress)?;
        match report.failures.pop() {
            Some((_, error)) => Err(error),
            None => Ok(()),
        }
    }

    fn run_on<'r>(
        &self,
        models: Vec<ModelFile>,
        open: impl FnOnce() -> Result<&'r mut Renderer>,
        loader: &dyn ModelLoader,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<BatchReport> {
        self.view.check()?;
        self.motion.check()?;
        let template = Template::parse(&self.output)?;
        let suits_animated = |motion: &Motion| self.check_output(&template, motion).is_ok();
        if !self.motion_of_animated.as_ref().is_some_and(suits_animated) {
            self.check_output(&template, &self.motion)?;
        }
        template.check_distinct(&models)?;

        let shards_frames = template.numbers_frames() && self.may_move() && models.len() < self.shard.count();
        let sources = BatchSources::new(&self.models, &models, &self.style, loader);
        let mut own_models = Vec::new();
        for (index, model) in models.iter().enumerate() {
            if !shards_frames && !self.shard.has(index) {
                continue;
            }
            let first_file = template.path(model, 0);
            if !self.skips(&first_file) {
                sources.check_output(&first_file)?;
            } else if !template.numbers_frames() {
                continue;
            }
            own_models.push(model.clone());
        }

        let frame_shard = if shards_frames { self.shard } else { Shard::default() };
        let mut failures = Vec::new();
        let blank = Mutex::default();
        let warnings = Mutex::default();
        let files = Writer::run(|writer| {
            let task = RenderTask {
                batch: self,
                template: &template,
                frame_shard,
                loader,
                sources: &sources,
                writer,
                blank: &blank,
                warnings: &warnings,
            };
            failures = queue::run(&task, &own_models, open, progress)?;
            Ok(())
        })?;
        let blank = lock::into_inner(blank);
        let warnings = lock::into_inner(warnings).into_iter().collect();
        Ok(BatchReport { files, models: own_models.len(), failures, blank, warnings, ..BatchReport::default() })
    }
}

/// What a checked batch does for each model.
struct RenderTask<'a> {
    batch: &'a Batch,
    template: &'a Template,
    /// This run's part of each model's frames.
    frame_shard: Shard,
    loader: &'a dyn ModelLoader,
    sources: &'a BatchSources<'a>,
    writer: &'a Writer,
    warnings: &'a Mutex<BTreeSet<(PathBuf, String)>>,
    blank: &'a Mutex<Vec<PathBuf>>,
}

impl<'a> ModelTask for RenderTask<'a> {
    type Prepared = Animation<'a>;

    fn prepare(&self, model: &ModelFile) -> Result<Animation<'a>> {
        let batch = self.batch;
        let about_model = |error: Error| error.about(model.path.display());
        let scene = self.loader.load(&model.path)?;
        let motion = batch.motion_of(&scene);
        batch.check_output(self.template, motion).map_err(about_model)?;
        let own_sources = batch.style.sources_with(&scene).index();
        let animation = Animation::new(scene, &batch.style, &batch.view, motion).map_err(about_model)?;

        for frame in self.files_to_write(model, &animation) {
            let output = self.template.path(model, frame);
            own_sources.check_output(&output).map_err(about_model)?;
            self.sources.check_output(&output).map_err(about_model)?;
        }
        Ok(animation)
    }

    fn draw(
        &self,
        renderer: &mut Renderer,
        model: &ModelFile,
        animation: Animation<'a>,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<()> {
        if is_movie(self.template, animation.motion) {
            self.draw_movie(renderer, model, &animation, progress)
        } else {
            self.draw_stills(renderer, model, &animation, progress)
        }
    }

    fn draw_nothing(&self, renderer: &mut Renderer, nothing: &Scene) -> Result<()> {
        renderer.render(nothing, &self.batch.style, &View::new(1, 1))?;
        Ok(())
    }
}

impl RenderTask<'_> {
    /// The frames whose files this run writes. A film has one file, which counts as that of frame 0.
    fn files_to_write(&self, model: &ModelFile, animation: &Animation) -> Vec<u32> {
        if is_movie(self.template, animation.motion) {
            return vec![0];
        }
        let mut frames = animation.all_frames();
        frames.retain(|&frame| self.frame_shard.has(frame as usize));
        frames.retain(|&frame| !self.batch.skips(&self.template.path(model, frame)));
        frames
    }

    fn draw_movie(
        &self,
        renderer: &mut Renderer,
        model: &ModelFile,
        animation: &Animation,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<()> {
        let Batch { style, view, .. } = self.batch;
        let path = self.template.path(model, 0);
        let pixel_art = animation.pixel_art(renderer)?;
        let color = match pixel_art.as_deref().and_then(PixelArt::complete_palette) {
            Some(palette) => PngColor::Indexed(palette.to_vec()),
            None => PngColor::direct(style.settings.background.alpha() >= 1.0),
        };
        let header = Header { size: [view.width, view.height], color, dpi: self.batch.dpi_for(self.template.format)? };
        let movie = StreamedFile::animation(&path, header, animation.playback())?;

        self.writer.send(Message::Begin(Box::new(movie)))?;
        let mut is_blank = true;
        animation.render(renderer, &animation.all_frames(), pixel_art.as_ref(), |_, image, so_far| {
            is_blank = is_blank && image.is_blank(style.settings.background);
            self.writer.send(Message::Picture(image))?;
            progress(so_far);
            Ok(())
        })?;
        if is_blank {
            self.report_blank(model);
        }
        self.writer.send(Message::End)
    }

    fn draw_svgs(
        &self,
        renderer: &mut Renderer,
        model: &ModelFile,
        animation: &Animation,
        frames: &[u32],
        progress: &mut dyn FnMut(Progress),
    ) -> Result<()> {
        for (index, &frame) in frames.iter().enumerate() {
            let mut drawing = animation.drawing(renderer, frame)?;
            drawing.dpi = self.batch.dpi_for(Format::Svg)?;
            let warnings = drawing.warnings().iter().map(|warning| (model.path.clone(), warning.clone()));
            locked(self.warnings).extend(warnings);
            self.writer.send(Message::Svg(self.template.path(model, frame), Box::new(drawing)))?;
            progress(Progress::after(index + 1, frames.len()));
        }
        Ok(())
    }

    /// Pixel art needs its whole picture.
    fn streams_bands(&self, renderer: &Renderer, job: Job) -> bool {
        matches!(self.template.format, Format::Png | Format::Apng)
            && job.style.settings.pixel_art_options().is_none()
            && renderer.draws_in_bands(job)
    }

    fn draw_banded_pngs(
        &self,
        renderer: &mut Renderer,
        model: &ModelFile,
        animation: &Animation,
        frames: &[u32],
        progress: &mut dyn FnMut(Progress),
    ) -> Result<()> {
        let Batch { style, view, .. } = self.batch;
        let background = style.settings.background;
        let mut is_blank = true;
        let mut rows_done = 0;
        for &frame in frames {
            let color = PngColor::direct(background.alpha() >= 1.0);
            let header = Header { size: [view.width, view.height], color, dpi: self.batch.dpi_for(Format::Png)? };
            let png = StreamedFile::banded_png(&self.template.path(model, frame), header)?;
            self.writer.send(Message::Begin(Box::new(png)))?;
            animation.render_bands(renderer, frame, |band| {
                is_blank = is_blank && band.is_blank(background);
                rows_done += band.height as usize;
                let mut so_far = Progress::after(rows_done / view.height as usize, frames.len());
                so_far.fraction = rows_done as f64 / (frames.len() * view.height as usize) as f64;
                progress(so_far);
                self.writer.send(Message::Picture(band))
            })?;
            self.writer.send(Message::End)?;
        }
        if is_blank && frames.len() == animation.all_frames().len() {
            self.report_blank(model);
        }
        Ok(())
    }

    fn draw_stills(
        &self,
        renderer: &mut Renderer,
        model: &ModelFile,
        animation: &Animation,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<()> {
        let frames = self.files_to_write(model, animation);
        if frames.is_empty() {
            return Ok(());
        }
        if self.template.format == Format::Svg {
            return self.draw_svgs(renderer, model, animation, &frames, progress);
        }

        if self.streams_bands(renderer, animation.job(frames[0])?) {
            return self.draw_banded_pngs(renderer, model, animation, &frames, progress);
        }

        let pixel_art = animation.pixel_art(renderer)?;
        let palette = pixel_art.as_deref().and_then(PixelArt::palette);
        let options = StillOptions { palette, dpi: self.batch.dpi_for(self.template.format)? };
        let mut is_blank = true;
        animation.render(renderer, &frames, pixel_art.as_ref(), |frame, image, so_far| {
            is_blank = is_blank && image.is_blank(self.batch.style.settings.background);
            let path = self.template.path(model, frame);
            self.writer.send(Message::Still { path, image, options: options.clone() })?;
            progress(so_far);
            Ok(())
        })?;
        // A shard's few frames may rightly be the empty ones of a clip.
        if is_blank && frames.len() == animation.all_frames().len() {
            self.report_blank(model);
        }
        Ok(())
    }

    fn report_blank(&self, model: &ModelFile) {
        locked(self.blank).push(model.path.clone());
    }
}
