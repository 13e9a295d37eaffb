//! How a batch reads its models, and keeps its outputs from replacing their files.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::models::ModelFile;
use crate::sources::{SourceIndex, Sources, resolved};
use crate::{LoadOptions, Result, Scene, Style, scene};

/// Reads the models of a batch.
pub(crate) trait ModelLoader: Sync {
    /// Reads and poses one model.
    fn load(&self, path: &Path) -> Result<Scene>;

    /// The files that loading these models reads.
    fn list_sources(&self, paths: &[&Path]) -> Vec<PathBuf>;
}

/// What a caller's own function reads can be learnt only by calling it.
impl<F: Fn(&Path) -> Result<Scene> + Sync> ModelLoader for F {
    fn load(&self, path: &Path) -> Result<Scene> {
        self(path)
    }

    fn list_sources(&self, paths: &[&Path]) -> Vec<PathBuf> {
        let mut sources = Vec::new();
        for path in paths {
            match self(path) {
                Ok(scene) => sources.extend(scene.sources()),
                Err(_) => sources.extend(scene::list_sources(path, &LoadOptions::default())),
            }
        }
        sources
    }
}

/// The files of all the models in a batch, including the models that are skipped or left to other shards.
///
/// Listing them opens every model, so that is put off until an output is about to replace a file.
pub(super) struct BatchSources<'a> {
    models: &'a [ModelFile],
    style: &'a Style,
    loader: &'a dyn ModelLoader,
    /// One file was named. Its outputs are checked once it has loaded, which spares reading it twice.
    is_lone_file: bool,
    model_folders: OnceLock<HashSet<PathBuf>>,
    index: OnceLock<SourceIndex>,
}

impl<'a> BatchSources<'a> {
    /// `models` are those that the files and folders in `named` stand for.
    pub fn new(named: &[PathBuf], models: &'a [ModelFile], style: &'a Style, loader: &'a dyn ModelLoader) -> Self {
        let is_lone_file = models.len() == 1 && !named.iter().any(|path| path.is_dir());
        Self { models, style, loader, is_lone_file, model_folders: OnceLock::new(), index: OnceLock::new() }
    }

    /// Fails if writing to `output` would replace one of the files.
    pub fn check_output(&self, output: &Path) -> Result<()> {
        if self.is_lone_file || !resolved(output).exists() {
            return Ok(());
        }
        self.index().check_output(output)
    }

    /// Fails if a file that a resumed run takes for a finished output is really a texture or another of the files.
    ///
    /// Only a file beside a model is checked, so that resuming into a folder of its own opens no finished model.
    pub fn check_skipped(&self, output: &Path) -> Result<()> {
        let folder_of = |path: &Path| resolved(&path.with_file_name("."));
        let folders =
            self.model_folders.get_or_init(|| self.models.iter().map(|model| folder_of(&model.path)).collect());
        if !folders.contains(&folder_of(output)) {
            return Ok(());
        }
        self.index().check_output(output)
    }

    fn index(&self) -> &SourceIndex {
        self.index.get_or_init(|| self.list().index())
    }

    fn list(&self) -> Sources {
        let paths: Vec<&Path> = self.models.iter().map(|model| model.path.as_path()).collect();
        let mut sources = self.loader.list_sources(&paths);
        sources.extend_from_slice(&self.style.sources.0);
        Sources(sources)
    }
}
