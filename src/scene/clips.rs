//! Clips from other files.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use super::Scene;
use crate::motion::{Animator, ClipFile};
use crate::{Error, LoadOptions, Result, import, names};

/// The files of clips that one path stands for.
pub(super) struct ClipFiles {
    /// A file that was read and had no clips is left out.
    files: Vec<Result<Arc<ClipFile>>>,
    /// Every file that was opened, whether or not it had clips.
    paths: Vec<PathBuf>,
    /// One bad file in a folder is only a warning.
    skips_bad_files: bool,
}

impl ClipFiles {
    pub fn load(path: &Path, options: &LoadOptions) -> Result<Self> {
        let listed = import::clip_paths_in(path, options)?;
        let is_folder = listed.is_some();
        let paths = listed.unwrap_or_else(|| vec![path.to_owned()]);
        let load = |path: &Path| Ok(Arc::new(ClipFile::new(path.to_owned(), import::load_clips(path, options)?)));
        let mut files: Vec<Result<Arc<ClipFile>>> = paths.par_iter().map(|path| load(path)).collect();
        files.retain(|file| !file.as_ref().is_ok_and(|file| file.is_empty()));
        if files.is_empty() {
            return Err(Error::input("it holds no clips; they come in glTF, FBX, BVH and VRMA files").in_file(path));
        }
        Ok(Self { files, paths, skips_bad_files: is_folder && !options.strict })
    }
}

impl Scene {
    /// Adds the clips of a glTF, FBX, BVH or VRMA file, or of all such files in a folder or a ZIP archive, and
    /// returns their names.
    ///
    /// Each model that they fit gets them: by name on the same rig, and by retargeting on another humanoid. A file's
    /// only clip takes the file's stem as its name. An added clip wins over the model's own of that name.
    ///
    /// ```no_run
    /// let mut avatar = acetate::Scene::load("avatar.vrm")?;
    /// let names = avatar.add_clips("Samba Dancing.fbx")?;
    /// avatar.set_animation(&names[0])?;
    /// # acetate::Result::Ok(())
    /// ```
    pub fn add_clips(&mut self, path: impl AsRef<Path>) -> Result<Vec<String>> {
        self.add_clips_with(path, &LoadOptions::default())
    }

    /// As [`add_clips`](Self::add_clips), obeying the options' asset root and strictness.
    pub fn add_clips_with(&mut self, path: impl AsRef<Path>, options: &LoadOptions) -> Result<Vec<String>> {
        self.add_clip_files(&ClipFiles::load(path.as_ref(), options)?)
    }

    /// After an error the scene is as it was.
    pub(super) fn add_clip_files(&mut self, files: &ClipFiles) -> Result<Vec<String>> {
        let mut scene = self.clone();
        let mut added = Vec::new();
        let mut failures = Vec::new();
        for file in &files.files {
            match file.clone().and_then(|file| scene.add_clip_file(&file)) {
                Ok(names) => added.extend(names),
                Err(error) if files.skips_bad_files => failures.push(error),
                Err(error) => return Err(error),
            }
        }
        if added.is_empty() && !failures.is_empty() {
            return Err(failures.swap_remove(0));
        }

        let origin = Arc::make_mut(&mut scene.origin);
        origin.warnings.extend(failures.iter().map(Error::to_string));
        origin.sources.extend(files.paths.iter().map(|path| import::source_of(path)));
        scene.relist_clips();
        *self = scene;
        Ok(added)
    }

    /// Fails, as it does for the first model, if the file fits none.
    fn add_clip_file(&mut self, file: &Arc<ClipFile>) -> Result<Vec<String>> {
        // Copies of one model go on sharing what is worked out for it.
        let mut outcomes: HashMap<usize, Result<(Animator, Vec<usize>)>> = HashMap::new();
        let ids: Vec<usize> = self.instances.iter().map(|instance| instance.animator.id()).collect();
        for (instance, &id) in self.instances.iter().zip(&ids) {
            outcomes.entry(id).or_insert_with(|| {
                let mut animator = instance.animator.clone();
                let clips = animator.add_clips(&instance.asset, file.clone())?;
                Ok((animator, clips))
            });
        }
        let first_fit = ids.iter().map(|id| &outcomes[id]).find(|outcome| outcome.is_ok());
        let (first_animator, clips) = first_fit.unwrap_or(&outcomes[&ids[0]]).clone()?;

        for (instance, id) in self.instances.iter_mut().zip(&ids) {
            if let Ok((animator, _)) = &outcomes[id] {
                instance.animator = animator.clone();
            }
        }
        let origin = Arc::make_mut(&mut self.origin);
        let about_file = |warning| names::printable(&format!("{}: {warning}", file.path.display()));
        origin.warnings.extend(file.asset.warnings.iter().map(about_file));
        origin.sources.extend(file.asset.sources.iter().cloned());
        Ok(clips.into_iter().map(|clip| first_animator.clips()[clip].name.clone()).collect())
    }
}
