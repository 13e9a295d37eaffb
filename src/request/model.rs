//! Loading a model as it was asked for.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::options::Options;
use crate::paths::builtin_name;
use crate::scene::model_request::{AttachedModel, ModelRequest};
use crate::{ErrorKind, Placement, Result, Scene, import, scene, sources};

impl ModelRequest {
    /// Loads and arranges the model at `path`. Its warnings are left in the scene for the caller to print.
    pub fn load(&self, path: &Path) -> Result<Scene> {
        self.finish(Scene::load_with(path, &self.loading)?, path)
    }

    /// Applies the rest of the request to a model that was read with its load options. Errors call it `name`.
    pub fn finish(&self, mut scene: Scene, name: &Path) -> Result<Scene> {
        for clips in &self.clips {
            scene.add_clips_with(clips, &self.loading)?;
        }
        self.arrange(&mut scene).map_err(|error| error.about(name.display()))?;
        Ok(scene)
    }

    /// The files that loading each of these models reads, as far as they can be told without loading them.
    pub fn list_sources(&self, models: &[&Path]) -> Vec<PathBuf> {
        let mut sources: Vec<PathBuf> = self.textures.iter().map(|swap| import::source_of(&swap.image)).collect();
        let attachments = self.attachments.iter().map(|attachment| attachment.model.as_path());
        for path in models.iter().copied().chain(attachments) {
            sources.extend(scene::list_sources(path, &self.loading));
        }
        sources
    }

    /// Also adds the clips of each file that is named in place of a clip. Its path then stands for its clips.
    pub fn with_animation_files<'a>(&self, animations: impl IntoIterator<Item = &'a String>) -> Self {
        let mut request = self.clone();
        for path in animations.into_iter().map(PathBuf::from) {
            if import::is_clip_file(&path) && !request.clips.contains(&path) {
                request.clips.push(path);
            }
        }
        request
    }

    /// The same request, to be made from any folder.
    pub fn with_absolute_paths(&self) -> Self {
        let mut request = self.clone();
        for path in request.paths_mut() {
            *path = absolute_model_path(path);
        }
        request
    }

    /// An option reaches the attachments only if the model itself has nothing of that name. So a pattern that hides a
    /// character's own swords spares the one that takes their place.
    fn arrange(&self, scene: &mut Scene) -> Result<()> {
        // The patterns of `only` act together. Every other pattern or name is tried alone.
        let mut steps = vec![Self { only: self.only.clone(), ..Self::default() }];
        steps.extend(Self { only: Vec::new(), ..self.clone() }.split()?);

        let mut for_attachments = Vec::new();
        for step in steps {
            match self.apply(&step, scene) {
                Err(error) if error.kind() == ErrorKind::Usage && !self.attachments.is_empty() => {
                    for_attachments.push(step);
                }
                outcome => outcome?,
            }
        }

        self.attach(scene)?;
        for step in &for_attachments {
            self.apply(step, scene)?;
        }
        Ok(())
    }

    fn apply(&self, step: &Self, scene: &mut Scene) -> Result<()> {
        for swap in &step.textures {
            scene.set_texture_file(&swap.materials, &swap.image, &self.loading)?;
        }
        step.edit(scene)
    }

    fn attach(&self, scene: &mut Scene) -> Result<()> {
        let request = self.for_another_model();
        let mut loaded = HashMap::new();
        for AttachedModel { node, model } in &self.attachments {
            if !loaded.contains_key(model) {
                if builtin_name(model).is_none() {
                    import::check_inside_root(model, &request.loading)?;
                }
                loaded.insert(model, request.load(model)?);
            }
            scene.attach(node, &loaded[model], &Placement::default())?;
        }
        Ok(())
    }
}

/// A path that works from any folder. The name of a built-in model does already.
pub(crate) fn absolute_model_path(path: &Path) -> PathBuf {
    if builtin_name(path).is_some() { path.to_owned() } else { sources::absolute(path) }
}
