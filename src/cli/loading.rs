//! Loading a model for a command, and telling the user what is amiss with it.

use std::path::Path;

use super::progress::Bar;
use crate::request::{self, ModelRequest};
use crate::{Result, Scene, Style, terminal};

/// Prints the model's warnings.
pub(super) fn load(model: &ModelRequest, path: &Path) -> Result<Scene> {
    let scene = model.load(path)?;
    terminal::say_warnings(path, &scene);
    Ok(scene)
}

/// The same while a progress bar may be showing.
pub(super) fn load_beside(bar: &Bar, model: &ModelRequest, path: &Path) -> Result<Scene> {
    let scene = model.load(path)?;
    if !scene.warnings().is_empty() || !scene.notes().is_empty() {
        bar.aside(|| terminal::say_warnings(path, &scene));
    }
    Ok(scene)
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
