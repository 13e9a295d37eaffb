//! Loading a model for a command, and telling the user what is amiss with it.

use std::path::{Path, PathBuf};

use super::progress::Bar;
use crate::request::{self, ModelRequest, PoseRequest};
use crate::studio::ModelLoader;
use crate::{Result, Scene, Style, terminal};

/// Prints the model's warnings.
pub(super) fn load(model: &ModelRequest, path: &Path) -> Result<Scene> {
    let scene = model.load(path)?;
    terminal::say_warnings(path, &scene);
    Ok(scene)
}

/// Loads the models of `render` or `sprites`, while a progress bar may be showing.
pub(super) struct BatchLoader<'a> {
    pub model: ModelRequest,
    pub pose: Option<PoseRequest>,
    pub style: &'a Style,
    pub is_one_model: bool,
    pub bar: Bar,
}

impl ModelLoader for BatchLoader<'_> {
    fn load(&self, path: &Path) -> Result<Scene> {
        let mut scene = self.model.load(path)?;
        if !scene.warnings().is_empty() || !scene.notes().is_empty() {
            self.bar.aside(|| terminal::say_warnings(path, &scene));
        }
        if let Some(pose) = &self.pose {
            pose.apply(&mut scene)?;
            if scene.leaves_objects_still() {
                let note = "each of its clips moves another object; --animation all plays them at once";
                self.bar.aside(|| terminal::say("note", format!("{}: {note}", path.display())));
            }
            scene.forget_other_clips();
        }

        // Among many models, most will lack a material that one of them has.
        if self.is_one_model {
            check_names(&self.model, self.style, &scene)?;
        }
        Ok(scene)
    }

    fn list_sources(&self, paths: &[&Path]) -> Vec<PathBuf> {
        self.model.list_sources(paths)
    }
}

/// Warns of likely slips in names. Strict loading makes the first an error.
pub(super) fn check_names(model: &ModelRequest, style: &Style, scene: &Scene) -> Result<()> {
    for mistake in request::likely_mistakes(style, scene) {
        if model.loading.strict {
            return Err(mistake);
        }
        terminal::say("warning", mistake);
    }
    Ok(())
}
