//! Many models to a sprite sheet each.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::options::SpriteOptions;
use super::owners::Owners;
use super::plan::SpritePlan;
use crate::export::sheet::{format_of, page_count_on_disk};
use crate::lock::{self, locked};
use crate::studio::loader::{BatchSources, ModelLoader};
use crate::studio::models::{self, FoundModels, ModelFile};
use crate::studio::progress::{BatchReport, Progress};
use crate::studio::queue::{self, ModelTask};
use crate::studio::shard::Shard;
use crate::studio::template::{Template, is_written};
use crate::{Error, Renderer, Result, Scene, Style, View};

/// Models to be drawn alike on sprite sheets: what `acetate sprites` does.
///
/// ```
/// use acetate::{Renderer, Scene, SpriteBatch};
///
/// # let folder = tempfile::tempdir().unwrap();
/// # std::env::set_current_dir(&folder).unwrap();
/// let mut batch = SpriteBatch::new(["builtin:cube", "builtin:torus"], "sprites/{model}.png");
/// batch.options.size = Some([32, 32]);
/// let report = batch.run(&mut Renderer::new()?, |path| Scene::load(path), |_progress| {})?;
/// assert!(report.files == 4 && report.failures.is_empty());
/// # acetate::Result::Ok(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SpriteBatch {
    /// Model files, `builtin:NAME`, and folders, which stand for every model in and below them.
    pub models: Vec<PathBuf>,
    /// Each sheet's first page. `{model}` stands for a model's name, and `{path}` for its path below the folder that
    /// was named.
    pub output: PathBuf,
    /// The look.
    pub style: Style,
    /// What each sheet shows, and its layout.
    pub options: SpriteOptions,
    /// Leaves out the models whose first page is there already, to resume a run that was stopped.
    pub skip_existing: bool,
    /// The part of the models to do.
    pub shard: Shard,
}

impl SpriteBatch {
    /// Sheets in the default style, with the default options.
    pub fn new(models: impl IntoIterator<Item = impl Into<PathBuf>>, output: impl Into<PathBuf>) -> Self {
        Self {
            models: models.into_iter().map(Into::into).collect(),
            output: output.into(),
            style: Style::default(),
            options: SpriteOptions::default(),
            skip_existing: false,
            shard: Shard::default(),
        }
    }

    /// Does the work, as [`Batch::run`](crate::Batch::run) does.
    pub fn run(
        &self,
        renderer: &mut Renderer,
        load: impl Fn(&Path) -> Result<Scene> + Sync,
        mut progress: impl FnMut(Progress),
    ) -> Result<BatchReport> {
        self.run_opening(|| Ok(renderer), &load, &mut progress)
    }

    /// Calls `open` while the first model loads, and not at all if there is nothing to do.
    pub(crate) fn run_opening<'r>(
        &self,
        open: impl FnOnce() -> Result<&'r mut Renderer>,
        loader: &dyn ModelLoader,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<BatchReport> {
        self.options.check()?;
        let template = self.template()?;
        let FoundModels { models, passed_over } = models::find(&self.models)?;
        template.check_distinct(&models)?;

        let sources = BatchSources::new(&self.models, &models, &self.style, loader);
        let own_models = self.own_models(&models, &template, &sources)?;
        for model in &own_models {
            for output in self.options.paths(&template.path(model, 0), 1) {
                sources.check_output(&output)?;
            }
        }

        // The first pages of the sheets that other runs write are as much taken as those that this one has written.
        let own_paths: HashSet<&PathBuf> = own_models.iter().map(|model| &model.path).collect();
        let other_models = models.iter().filter(|model| !own_paths.contains(&model.path));
        let owners = self.first_page_owners(other_models, &template);

        let task =
            SheetTask { batch: self, template, loader, sources, owners: Mutex::new(owners), report: Mutex::default() };
        let failures = queue::run(&task, &own_models, open, progress)?;
        Ok(BatchReport { models: own_models.len(), failures, passed_over, ..lock::into_inner(task.report) })
    }

    /// The models that are in this shard, and are not done.
    fn own_models(&self, models: &[ModelFile], template: &Template, sources: &BatchSources) -> Result<Vec<ModelFile>> {
        let owners = self.first_page_owners(models, template);
        let mut own_models = Vec::new();
        for (index, model) in models.iter().enumerate() {
            if !self.shard.has(index) {
                continue;
            }
            if self.is_done(model, template, &owners) {
                sources.check_skipped(&template.path(model, 0))?;
            } else {
                own_models.push(model.clone());
            }
        }
        Ok(own_models)
    }

    /// A sheet that holds a name which another model needs is not done. It is drawn again, and meets the clash.
    fn is_done(&self, model: &ModelFile, template: &Template, owners: &Owners) -> bool {
        let first_page = template.path(model, 0);
        if !self.skip_existing || !is_written(&first_page) {
            return false;
        }
        let files = self.options.paths(&first_page, page_count_on_disk(&first_page));
        owners.check(&files, model).is_ok()
    }

    fn first_page_owners<'m>(&self, models: impl IntoIterator<Item = &'m ModelFile>, template: &Template) -> Owners {
        let mut owners = Owners::default();
        for model in models {
            owners.add(&self.options.paths(&template.path(model, 0), 1), model, "is needed for");
        }
        owners
    }

    fn template(&self) -> Result<Template> {
        let refuse = |cause: &str| Err(Error::usage(cause).about(self.output.display()));
        format_of(&self.output)?;

        let name = self.output.to_string_lossy();
        if !name.contains("{model}") && !name.contains("{path}") {
            if self.shard.count() > 1 {
                return refuse("one sheet cannot be split into shards; put {model} in the name");
            }
            return Template::literal(&self.output);
        }
        let template = Template::parse(&self.output)?;
        if template.numbers_frames() {
            return refuse("a sheet holds all its frames; take {frame} out of the name");
        }
        Ok(template)
    }
}

/// What a checked batch does for each model.
struct SheetTask<'a> {
    batch: &'a SpriteBatch,
    template: Template,
    loader: &'a dyn ModelLoader,
    sources: BatchSources<'a>,
    owners: Mutex<Owners>,
    report: Mutex<BatchReport>,
}

impl<'a> ModelTask for SheetTask<'a> {
    type Prepared = SpritePlan<'a>;

    fn prepare(&self, model: &ModelFile) -> Result<SpritePlan<'a>> {
        let SpriteBatch { style, options, .. } = self.batch;
        let about_model = |error: Error| error.about(model.path.display());
        let scene = self.loader.load(&model.path)?;
        let plan = SpritePlan::new(&scene, style, options).map_err(about_model)?;

        // How many pages there are shows only once the cells are drawn and trimmed.
        let own_sources = plan.sources.index();
        for output in options.paths(&self.template.path(model, 0), 1) {
            own_sources.check_output(&output).map_err(about_model)?;
        }
        Ok(plan)
    }

    fn draw(
        &self,
        renderer: &mut Renderer,
        model: &ModelFile,
        plan: SpritePlan<'a>,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<()> {
        let sheet = plan.render(renderer, progress)?;
        let first_page = self.template.path(model, 0);
        let outputs = self.batch.options.paths(&first_page, sheet.pages.len());
        for output in &outputs {
            self.sources.check_output(output)?;
        }
        locked(&self.owners).check(&outputs, model)?;
        sheet.save(&first_page)?;
        locked(&self.owners).add(&outputs, model, "was just written for");

        let mut report = locked(&self.report);
        report.files += outputs.len() as u64;
        if let Some(tag) = sheet.split_tag() {
            let warning = format!("{tag} is split over pages; raise --max-size to keep each clip whole");
            report.warnings.push((model.path.clone(), warning));
        }
        if let Some(note) = sheet.stale_pages_note(&first_page) {
            report.notes.push((model.path.clone(), note));
        }
        if sheet.is_blank(self.batch.style.settings.background) {
            report.blank.push(model.path.clone());
        }
        Ok(())
    }

    fn draw_nothing(&self, renderer: &mut Renderer, nothing: &Scene) -> Result<()> {
        let [width, height] = self.batch.options.size.unwrap_or([1; 2]);
        renderer.render(nothing, &self.batch.style, &View::new(width, height))?;
        Ok(())
    }
}
