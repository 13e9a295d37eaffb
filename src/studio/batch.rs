//! Many models to many pictures or animations.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::animation::Animation;
use super::models::{self, ModelFile};
use super::motion::Motion;
use super::progress::{BatchReport, Progress};
use super::queue::{self, ModelTask};
use super::shard::Shard;
use super::template::{Template, is_written};
use super::writer::{Message, Writer};
use crate::export::{Dpi, FASTEST_GIF_FPS, Format, Header, PngColor, StillOptions, StreamedFile};
use crate::raster::pixel_art::PixelArt;
use crate::{Error, Renderer, Result, Scene, Style, View};

/// Models to be drawn alike and written to files: what `acetate render` does.
///
/// ```
/// use acetate::{Batch, Renderer, Scene, View};
///
/// # let folder = tempfile::tempdir().unwrap();
/// # std::env::set_current_dir(&folder).unwrap();
/// let mut batch = Batch::new(["builtin:cube", "builtin:torus"], "thumbnails/{model}.png");
/// batch.view = View::new(128, 128);
/// let report = batch.run(&mut Renderer::new()?, |path| Scene::load(path), |now| eprintln!("{}", now.fraction))?;
/// assert!(report.files == 2 && report.failures.is_empty());
/// # acetate::Result::Ok(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Batch {
    /// Model files, `builtin:NAME`, and folders, which stand for every model in and below them.
    pub models: Vec<PathBuf>,
    /// The extension picks the format. `{model}` stands for a model's name, `{path}` for its path below the folder
    /// that was named, and `{frame}` or `{frame:DIGITS}` gives each frame a file, counting from 0.
    pub output: PathBuf,
    /// The look.
    pub style: Style,
    /// The size, camera and light.
    pub view: View,
    /// What moves.
    pub motion: Motion,
    /// Pixels an inch, written into a PNG, JPEG or WebP so that it prints at the size that was meant.
    pub dpi: Option<u32>,
    /// Leaves out the files that are there already, to resume a run that was stopped.
    pub skip_existing: bool,
    /// The part of the work to do. All the parts together write the same bytes as one whole run.
    pub shard: Shard,
    /// In place of `motion`, for a scene that has clips chosen when it is loaded.
    pub(crate) motion_of_animated: Option<Motion>,
}

impl Batch {
    /// Stills in the default style and view.
    pub fn new(models: impl IntoIterator<Item = impl Into<PathBuf>>, output: impl Into<PathBuf>) -> Self {
        Self {
            models: models.into_iter().map(Into::into).collect(),
            output: output.into(),
            style: Style::default(),
            view: View::default(),
            motion: Motion::default(),
            dpi: None,
            skip_existing: false,
            shard: Shard::default(),
            motion_of_animated: None,
        }
    }

    /// Does the work. `load` reads and poses each model, on another thread while the one before is drawn.
    ///
    /// A model that fails is reported and the rest go on. What would fail them all, such as a full disk, is an error.
    pub fn run(
        &self,
        renderer: &mut Renderer,
        load: impl Fn(&Path) -> Result<Scene> + Sync,
        progress: impl FnMut(Progress),
    ) -> Result<BatchReport> {
        self.run_opening(|| Ok(renderer), load, progress)
    }

    /// Calls `open` while the first model loads, and not at all if there is nothing to do.
    pub(crate) fn run_opening<'r>(
        &self,
        open: impl FnOnce() -> Result<&'r mut Renderer>,
        load: impl Fn(&Path) -> Result<Scene> + Sync,
        mut progress: impl FnMut(Progress),
    ) -> Result<BatchReport> {
        let found = models::find(&self.models)?;
        let report = self.run_on(found.models, open, &load, &mut progress)?;
        Ok(BatchReport { passed_over: found.passed_over, ..report })
    }

    pub(super) fn run_on<'r>(
        &self,
        models: Vec<ModelFile>,
        open: impl FnOnce() -> Result<&'r mut Renderer>,
        load: &(dyn Fn(&Path) -> Result<Scene> + Sync),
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
        let mut own_models = Vec::new();
        for (index, model) in models.into_iter().enumerate() {
            let is_own = shards_frames || self.shard.has(index);
            let is_done = !template.numbers_frames() && self.skips(&template.path(&model, 0));
            if is_own && !is_done {
                own_models.push(model);
            }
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
                load,
                writer,
                blank: &blank,
                warnings: &warnings,
            };
            failures = queue::run(&task, &own_models, open, progress)?;
            Ok(())
        })?;
        let blank = blank.into_inner().unwrap_or_else(PoisonError::into_inner);
        let warnings = warnings.into_inner().unwrap_or_else(PoisonError::into_inner).into_iter().collect();
        Ok(BatchReport { files, models: own_models.len(), failures, passed_over: Vec::new(), blank, warnings })
    }

    /// Whether any model could get more than one frame.
    pub(crate) fn may_move(&self) -> bool {
        self.motion.moves() || self.motion_of_animated.as_ref().is_some_and(Motion::moves)
    }

    fn motion_of(&self, scene: &Scene) -> &Motion {
        match &self.motion_of_animated {
            Some(motion) if scene.is_animated() => motion,
            _ => &self.motion,
        }
    }

    fn check_output(&self, template: &Template, motion: &Motion) -> Result<()> {
        self.check_output_name(template, motion).map_err(|error| error.about(self.output.display()))
    }

    fn check_output_name(&self, template: &Template, motion: &Motion) -> Result<()> {
        let is_movie = is_movie(template, motion);
        if template.numbers_frames() && template.format.is_video() {
            return Err(Error::usage("a video holds all its frames; take {frame} out of the name, or use .png"));
        }
        if is_movie && has_foreign_frame_number(&self.output) {
            return Err(Error::usage("frames are numbered by {frame} or {frame:4} in the name"));
        }
        if is_movie && template.format == Format::Gif && motion.fps.is_some_and(|fps| fps > FASTEST_GIF_FPS) {
            return Err(Error::usage(format!(
                "a GIF plays at most {FASTEST_GIF_FPS} frames a second; lower the rate, or use .apng, .mp4 or .webm"
            )));
        }
        if self.shard.count() > 1 && !template.numbers_frames() && !template.names_models() {
            return Err(Error::usage("one file cannot be split into shards; put {frame} or {model} in the name"));
        }
        self.dpi_for(template.format)?;
        template.format.check([self.view.width, self.view.height], is_movie)
    }

    fn dpi_for(&self, format: Format) -> Result<Option<Dpi>> {
        self.dpi.map(|dpi| Dpi::new(dpi, format)).transpose()
    }

    fn skips(&self, output: &Path) -> bool {
        self.skip_existing && is_written(output)
    }
}

fn is_movie(template: &Template, motion: &Motion) -> bool {
    motion.moves() && !template.numbers_frames()
}

/// Whether the name numbers frames as ffmpeg (`%04d`) or Blender (`####`) does.
fn has_foreign_frame_number(output: &Path) -> bool {
    let name = output.file_name().unwrap_or_default().to_string_lossy();
    let mut after_percents = name.split('%').skip(1);
    name.contains("###") || after_percents.any(|after| after.trim_start_matches(char::is_numeric).starts_with("d."))
}

/// What a checked batch does for each model.
struct RenderTask<'a> {
    batch: &'a Batch,
    template: &'a Template,
    /// This run's part of each model's frames.
    frame_shard: Shard,
    load: &'a (dyn Fn(&Path) -> Result<Scene> + Sync),
    writer: &'a Writer,
    warnings: &'a Mutex<BTreeSet<(PathBuf, String)>>,
    blank: &'a Mutex<Vec<PathBuf>>,
}

impl<'a> ModelTask for RenderTask<'a> {
    type Prepared = Animation<'a>;

    fn prepare(&self, model: &ModelFile) -> Result<Animation<'a>> {
        let batch = self.batch;
        let about_model = |error: Error| error.about(model.path.display());
        let scene = (self.load)(&model.path)?;
        let motion = batch.motion_of(&scene);
        batch.check_output(self.template, motion).map_err(about_model)?;
        Animation::new(scene, &batch.style, &batch.view, motion).map_err(about_model)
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
        renderer.render(nothing, &self.batch.style, &self.batch.view)?;
        Ok(())
    }
}

impl RenderTask<'_> {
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
        let color = match pixel_art.as_ref().and_then(PixelArt::complete_palette) {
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
            let drawing = animation.drawing(renderer, frame)?;
            let warnings = drawing.warnings().iter().map(|warning| (model.path.clone(), warning.clone()));
            self.warnings.lock().unwrap_or_else(PoisonError::into_inner).extend(warnings);
            self.writer.send(Message::Svg(self.template.path(model, frame), Box::new(drawing)))?;
            progress(Progress::after(index + 1, frames.len()));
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
        let mut frames = animation.all_frames();
        frames.retain(|&frame| self.frame_shard.has(frame as usize));
        frames.retain(|&frame| !self.batch.skips(&self.template.path(model, frame)));
        if frames.is_empty() {
            return Ok(());
        }
        if self.template.format == Format::Svg {
            return self.draw_svgs(renderer, model, animation, &frames, progress);
        }

        let pixel_art = animation.pixel_art(renderer)?;
        let palette = pixel_art.as_ref().and_then(PixelArt::palette);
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
        self.blank.lock().unwrap_or_else(PoisonError::into_inner).push(model.path.clone());
    }
}
