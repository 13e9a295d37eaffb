//! Many models to a sprite sheet each.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::options::SpriteOptions;
use super::plan::SpritePlan;
use crate::export::SpriteSheet;
use crate::export::sheet::format_of;
use crate::lock::{self, locked};
use crate::studio::models::{self, Found, ModelFile};
use crate::studio::progress::{BatchReport, Progress};
use crate::studio::queue::{self, ModelTask};
use crate::studio::shard::Shard;
use crate::studio::template::{Template, file_identity, is_written};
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
        self.run_opening(|| Ok(renderer), &load, &|_, _| {}, &mut progress)
    }

    /// Calls `open` while the first model loads, and not at all if there is nothing to do.
    /// `saved` sees each sheet, with the path of its first page.
    pub(crate) fn run_opening<'r>(
        &self,
        open: impl FnOnce() -> Result<&'r mut Renderer>,
        load: &(dyn Fn(&Path) -> Result<Scene> + Sync),
        saved: &(dyn Fn(&Path, &SpriteSheet) + Sync),
        progress: &mut dyn FnMut(Progress),
    ) -> Result<BatchReport> {
        self.options.check()?;
        let template = self.template()?;
        let Found { models, passed_over } = models::find(&self.models)?;
        template.check_distinct(&models)?;

        let mut own_models = Vec::new();
        for (index, model) in models.into_iter().enumerate() {
            let is_done = self.skip_existing && is_written(&template.path(&model, 0));
            if self.shard.has(index) && !is_done {
                own_models.push(model);
            }
        }

        let task = SheetTask { batch: self, template, load, saved, owners: Mutex::default(), blank: Mutex::default() };
        let failures = queue::run(&task, &own_models, open, progress)?;
        let files = lock::into_inner(task.owners).len() as u64;
        let blank = lock::into_inner(task.blank);
        Ok(BatchReport { files, models: own_models.len(), failures, passed_over, blank, warnings: Vec::new() })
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
    load: &'a (dyn Fn(&Path) -> Result<Scene> + Sync),
    saved: &'a (dyn Fn(&Path, &SpriteSheet) + Sync),
    /// The model that each file was written for.
    owners: Mutex<HashMap<PathBuf, PathBuf>>,
    blank: Mutex<Vec<PathBuf>>,
}

impl<'a> ModelTask for SheetTask<'a> {
    type Prepared = SpritePlan<'a>;

    fn prepare(&self, model: &ModelFile) -> Result<SpritePlan<'a>> {
        let scene = (self.load)(&model.path)?;
        SpritePlan::new(&scene, &self.batch.style, &self.batch.options)
            .map_err(|error| error.about(model.path.display()))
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
        self.claim(&sheet.paths(&first_page), model)?;
        sheet.save(&first_page)?;
        (self.saved)(&first_page, &sheet);
        if sheet.is_blank(self.batch.style.settings.background) {
            locked(&self.blank).push(model.path.clone());
        }
        Ok(())
    }

    fn draw_nothing(&self, renderer: &mut Renderer, nothing: &Scene) -> Result<()> {
        let [width, height] = self.batch.options.size.unwrap_or([1; 2]);
        renderer.render(nothing, &self.batch.style, &View::new(width, height))?;
        Ok(())
    }
}

impl SheetTask<'_> {
    /// The second page of `orc` and the first of `orc-2` have one name, which shows only once the pages are known.
    fn claim(&self, paths: &[PathBuf], model: &ModelFile) -> Result<()> {
        let mut owners = locked(&self.owners);
        for path in paths {
            if let Some(owner) = owners.get(&file_identity(path)) {
                return Err(Error::usage(format!(
                    "{} was just written for {}; give each model a folder, as in {{model}}/sheet.png",
                    path.display(),
                    owner.display()
                )));
            }
        }
        for path in paths {
            owners.insert(file_identity(path), model.path.clone());
        }
        Ok(())
    }
}
