//! Running a batch: each model's frames go from the renderer to the writer.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::animation::Animation;
use super::batch::{Batch, is_movie};
use super::loader::{BatchSources, ModelLoader};
use super::model_output::ModelOutput;
use super::models::{self, ModelFile};
use super::motion::Motion;
use super::progress::{BatchReport, Progress};
use super::queue::{self, ModelTask};
use super::shard::Shard;
use super::template::Template;
use super::writer::Writer;
use crate::lock::{self, locked};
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
        let template = Template::with_passes(&self.output, &self.passes)?;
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
            let first_files = self.unwritten(&template, model, 0);
            for file in template.files(model, 0) {
                if first_files.contains(&file) {
                    sources.check_output(&file.1)?;
                } else {
                    sources.check_skipped(&file.1)?;
                }
            }
            if !first_files.is_empty() || template.numbers_frames() {
                own_models.push(model.clone());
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

        for frame in self.frames_to_write(model, &animation) {
            for (_, output) in batch.unwritten(self.template, model, frame) {
                own_sources.check_output(&output).map_err(about_model)?;
                self.sources.check_output(&output).map_err(about_model)?;
            }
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
        let frames = self.frames_to_write(model, &animation);
        if frames.is_empty() {
            return Ok(());
        }
        let Self { batch, template, writer, .. } = *self;
        let mut output = ModelOutput {
            batch,
            template,
            model,
            animation: &animation,
            writer,
            progress,
            is_blank: None,
            warnings: Vec::new(),
        };
        output.write(renderer, &frames)?;

        // A shard's few frames may rightly be the empty ones of a clip.
        let has_every_frame = is_movie(template, animation.motion) || frames.len() == animation.all_frames().len();
        if output.is_blank == Some(true) && has_every_frame {
            locked(self.blank).push(model.path.clone());
        }
        locked(self.warnings).extend(output.warnings.into_iter().map(|warning| (model.path.clone(), warning)));
        Ok(())
    }

    fn draw_nothing(&self, renderer: &mut Renderer, nothing: &Scene) -> Result<()> {
        renderer.render(nothing, &self.batch.style, &View::new(1, 1))?;
        Ok(())
    }
}

impl RenderTask<'_> {
    /// The frames whose files this run writes. A film has one file, which counts as that of frame 0.
    fn frames_to_write(&self, model: &ModelFile, animation: &Animation) -> Vec<u32> {
        let mut frames = if is_movie(self.template, animation.motion) { vec![0] } else { animation.all_frames() };
        frames.retain(|&frame| self.frame_shard.has(frame as usize));
        frames.retain(|&frame| !self.batch.unwritten(self.template, model, frame).is_empty());
        frames
    }
}
