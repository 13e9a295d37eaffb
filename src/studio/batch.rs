//! Many models to many files, on one device. Loading, drawing and writing overlap.

use std::path::{Path, PathBuf};
use std::sync::mpsc::sync_channel;

use super::models::{self, Source};
use super::writer::{Delivery, Writer};
use super::{Motion, Progress, Shard, Take, Template};
use crate::asset::Asset;
use crate::export::{Format, Movie};
use crate::{Error, ErrorKind, Renderer, Result, Scene, Style, View};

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

/// What a [`Batch`] came to.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BatchReport {
    /// How many files were written.
    pub files: u64,
    /// How many models were tried. Those left to other shards, or skipped without being read, do not count.
    pub models: usize,
    /// The models that could not be drawn. Each error's text names its model.
    pub failures: Vec<(PathBuf, Error)>,
}

/// A batch that has been checked, with the models that are left to do.
struct Plan<'a> {
    batch: &'a Batch,
    template: Template,
    sources: Vec<Source>,
    /// This run's part of each model's frames.
    frames: Shard,
}

impl Batch {
    /// Stills in the default style and view.
    pub fn new(models: impl IntoIterator<Item = impl Into<PathBuf>>, output: impl Into<PathBuf>) -> Self {
        let (style, view, motion, skip_existing, shard) = Default::default();
        let models = models.into_iter().map(Into::into).collect();
        Self { models, output: output.into(), style, view, motion, skip_existing, shard }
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
        self.plan(models::find(&self.models)?)?.run(open, &load, &mut progress)
    }

    fn plan(&self, sources: Vec<Source>) -> Result<Plan<'_>> {
        self.view.check()?;
        self.motion.check()?;
        let template = Template::parse(&self.output)?;
        self.check_output(&template).map_err(|error| error.about(self.output.display()))?;
        template.check_distinct(&sources)?;
        let splits_frames = template.numbers_frames() && self.motion.moves() && sources.len() < self.shard.count();
        let (models, frames) =
            if splits_frames { (Shard::default(), self.shard) } else { (self.shard, Shard::default()) };
        let is_done = |source: &Source| !template.numbers_frames() && self.skips(&template.path(source, 0));
        let own = sources.into_iter().enumerate().filter(|(index, source)| models.has(*index) && !is_done(source));
        let sources = own.map(|(_, source)| source).collect();
        Ok(Plan { batch: self, template, sources, frames })
    }

    fn check_output(&self, template: &Template) -> Result<()> {
        let is_movie = self.motion.moves() && !template.numbers_frames();
        let name = self.output.file_name().unwrap_or_default().to_string_lossy();
        let is_printf =
            name.split('%').skip(1).any(|after| after.trim_start_matches(char::is_numeric).starts_with("d."));
        let cause = if template.numbers_frames() && template.format.is_video() {
            "a video holds all its frames; take {frame} out of the name, or use .png"
        } else if is_movie && (is_printf || name.contains("###")) {
            "frames are numbered by {frame} or {frame:4} in the name"
        } else if is_movie && template.format == Format::Gif && self.motion.fps.is_some_and(|fps| fps > 50.0) {
            "a GIF plays at most 50 frames a second; lower the rate, or use .apng, .mp4 or .webm"
        } else if self.shard.count() > 1 && !template.numbers_frames() && !template.names_models() {
            "one file cannot be split into shards; put {frame} or {model} in the name"
        } else {
            return template.format.check([self.view.width, self.view.height], is_movie);
        };
        Err(Error::usage(cause))
    }

    fn skips(&self, output: &Path) -> bool {
        self.skip_existing && output.metadata().is_ok_and(|found| found.is_file() && found.len() > 0)
    }
}

impl Plan<'_> {
    fn run<'r>(
        &self,
        open: impl FnOnce() -> Result<&'r mut Renderer>,
        load: &(dyn Fn(&Path) -> Result<Scene> + Sync),
        progress: &mut dyn FnMut(Progress),
    ) -> Result<BatchReport> {
        let Batch { style, view, motion, .. } = self.batch;
        let mut report = BatchReport { models: self.sources.len(), ..BatchReport::default() };
        if self.sources.is_empty() {
            return Ok(report);
        }
        let prepare = |Source { path, .. }: &Source| {
            Take::new(load(path)?, style, view, motion).map_err(|error| error.about(path.display()))
        };
        report.files = std::thread::scope(|scope| {
            // With no room in the channel, only one model waits in memory beside the one being drawn.
            let (sender, takes) = sync_channel(0);
            scope.spawn(move || self.sources.iter().try_for_each(|source| sender.send(prepare(source)).ok()));
            let renderer = open()?;
            Writer::serving(|writer| {
                let mut frames = 0;
                for (index, (source, take)) in self.sources.iter().zip(takes).enumerate() {
                    let fraction = |of_model: f64| (index as f64 + of_model) / self.sources.len() as f64;
                    let mut drawn = |of_model| {
                        frames += 1;
                        progress(Progress { fraction: fraction(of_model), frames, failure: None });
                    };
                    let failure = match take.map(|take| self.draw(renderer, source, &take, writer, &mut drawn)) {
                        Ok(Ok(())) => continue,
                        Ok(Err(error)) if self.would_fail_all(renderer, &error) => return Err(error),
                        Ok(Err(error)) => error.about(source.path.display()),
                        Err(error) => error,
                    };
                    progress(Progress { fraction: fraction(1.0), frames, failure: Some(&failure) });
                    report.failures.push((source.path.clone(), failure));
                }
                Ok(())
            })
        })?;
        Ok(report)
    }

    fn draw(
        &self,
        renderer: &mut Renderer,
        source: &Source,
        take: &Take,
        writer: &Writer,
        drawn: &mut dyn FnMut(f64),
    ) -> Result<()> {
        let Batch { style, view, motion, .. } = self.batch;
        let path = |frame| self.template.path(source, frame);
        let is_movie = motion.moves() && !self.template.numbers_frames();
        let is_wanted = |&frame: &u32| is_movie || self.frames.has(frame as usize) && !self.batch.skips(&path(frame));
        let frames: Vec<u32> = (0..take.playback().frames).filter(is_wanted).collect();
        if is_movie {
            let opaque = style.settings.background.alpha() >= 1.0;
            let movie = Movie::new(&path(0), [view.width, view.height], opaque, take.playback())?;
            writer.send(Delivery::Begin(movie.into()))?;
        }
        let mut done = 0;
        renderer.render_each(frames.iter().map(|&frame| take.job(frame)), |image, _| {
            writer.send(if is_movie { Delivery::Frame(image) } else { Delivery::Still(path(frames[done]), image) })?;
            done += 1;
            drawn(done as f64 / frames.len() as f64);
            Ok(())
        })?;
        if is_movie { writer.send(Delivery::End) } else { Ok(()) }
    }

    /// A device that cannot even draw nothing is lost, or was asked for a size or a sample count beyond it.
    fn would_fail_all(&self, renderer: &mut Renderer, error: &Error) -> bool {
        let nothing = Scene::new(Asset::default());
        error.kind() == ErrorKind::Output || renderer.render(&nothing, &self.batch.style, &self.batch.view).is_err()
    }
}

impl Renderer {
    /// Draws a motion into a GIF, APNG, MP4 or WebM, or into numbered pictures, as [`Batch::output`] describes.
    ///
    /// ```
    /// use acetate::{Motion, Renderer, Scene, Style, View};
    ///
    /// # let folder = tempfile::tempdir().unwrap();
    /// # std::env::set_current_dir(&folder).unwrap();
    /// let (scene, style, view) = (Scene::load("builtin:teapot")?, Style::default(), View::new(96, 96));
    /// let mut motion = Motion::default();
    /// motion.turntable = true;
    /// motion.frames = Some(12);
    /// Renderer::new()?.save_frames(&scene, &style, &view, &motion, "teapot.gif", |_progress| {})?;
    /// # acetate::Result::Ok(())
    /// ```
    pub fn save_frames(
        &mut self,
        scene: &Scene,
        style: &Style,
        view: &View,
        motion: &Motion,
        output: impl AsRef<Path>,
        mut progress: impl FnMut(Progress),
    ) -> Result<()> {
        let (style, view, motion) = (style.clone(), view.clone(), motion.clone());
        let batch = Batch { style, view, motion, ..Batch::new([&scene.asset().name], output.as_ref()) };
        let plan = batch.plan(vec![Source::file(&batch.models[0])])?;
        let mut report = plan.run(|| Ok(self), &|_| Ok(scene.clone()), &mut progress)?;
        report.failures.pop().map_or(Ok(()), |(_, error)| Err(error))
    }
}
