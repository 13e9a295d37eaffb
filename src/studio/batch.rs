//! Many models to many pictures or animations.

use std::path::{Path, PathBuf};

use super::animation::Animation;
use super::models::{self, ModelFile};
use super::motion::Motion;
use super::progress::{BatchReport, Progress};
use super::queue::{self, ModelTask};
use super::shard::Shard;
use super::template::{Template, is_written};
use super::writer::{Message, Writer};
use crate::export::{FASTEST_GIF_FPS, Format, Movie};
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
    /// Leaves out the files that are there already, to resume a run that was stopped.
    pub skip_existing: bool,
    /// The part of the work to do. All the parts together write the same bytes as one whole run.
    pub shard: Shard,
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
            skip_existing: false,
            shard: Shard::default(),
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
        self.run_on(models::find(&self.models)?, open, &load, &mut progress)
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
        self.check_output(&template).map_err(|error| error.about(self.output.display()))?;
        template.check_distinct(&models)?;

        let shards_frames = template.numbers_frames() && self.motion.moves() && models.len() < self.shard.count();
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
        let files = Writer::run(|writer| {
            let task = RenderTask { batch: self, template: &template, frame_shard, load, writer };
            failures = queue::run(&task, &own_models, open, progress)?;
            Ok(())
        })?;
        Ok(BatchReport { files, models: own_models.len(), failures })
    }

    fn check_output(&self, template: &Template) -> Result<()> {
        let is_movie = self.is_movie(template);
        if template.numbers_frames() && template.format.is_video() {
            return Err(Error::usage("a video holds all its frames; take {frame} out of the name, or use .png"));
        }
        if is_movie && has_foreign_frame_number(&self.output) {
            return Err(Error::usage("frames are numbered by {frame} or {frame:4} in the name"));
        }
        if is_movie && template.format == Format::Gif && self.motion.fps.is_some_and(|fps| fps > FASTEST_GIF_FPS) {
            return Err(Error::usage(format!(
                "a GIF plays at most {FASTEST_GIF_FPS} frames a second; lower the rate, or use .apng, .mp4 or .webm"
            )));
        }
        if self.shard.count() > 1 && !template.numbers_frames() && !template.names_models() {
            return Err(Error::usage("one file cannot be split into shards; put {frame} or {model} in the name"));
        }
        template.format.check([self.view.width, self.view.height], is_movie)
    }

    fn is_movie(&self, template: &Template) -> bool {
        self.motion.moves() && !template.numbers_frames()
    }

    fn skips(&self, output: &Path) -> bool {
        self.skip_existing && is_written(output)
    }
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
}

impl<'a> ModelTask for RenderTask<'a> {
    type Prepared = Animation<'a>;

    fn prepare(&self, model: &ModelFile) -> Result<Animation<'a>> {
        let Batch { style, view, motion, .. } = self.batch;
        let scene = (self.load)(&model.path)?;
        Animation::new(scene, style, view, motion).map_err(|error| error.about(model.path.display()))
    }

    fn draw(
        &self,
        renderer: &mut Renderer,
        model: &ModelFile,
        animation: Animation<'a>,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<()> {
        if self.batch.is_movie(self.template) {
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
        let opaque = style.settings.background.alpha() >= 1.0;
        let movie = Movie::new(&path, [view.width, view.height], opaque, animation.playback())?;

        self.writer.send(Message::BeginMovie(Box::new(movie)))?;
        animation.render(renderer, &animation.all_frames(), |_, image, so_far| {
            self.writer.send(Message::Frame(image))?;
            progress(so_far);
            Ok(())
        })?;
        self.writer.send(Message::EndMovie)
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

        animation.render(renderer, &frames, |frame, image, so_far| {
            self.writer.send(Message::Still(self.template.path(model, frame), image))?;
            progress(so_far);
            Ok(())
        })
    }
}
