//! How a model is read and arranged.

use std::path::Path;

use crate::{LoadOptions, Result, Scene};

#[derive(Clone, Debug, Default)]
pub(crate) struct ModelRequest {
    pub loading: LoadOptions,
    /// Patterns of nodes.
    pub hide: Vec<String>,
    pub only: Vec<String>,
    /// Names and weights.
    pub morphs: Vec<(String, f32)>,
    pub expressions: Vec<(String, f32)>,
    pub relaxed: bool,
}

impl ModelRequest {
    /// It prints nothing: the warnings are in the scene.
    pub fn load(&self, path: &Path) -> Result<Scene> {
        let mut scene = Scene::load_with(path, &self.loading)?;
        self.arrange(&mut scene).map_err(|error| error.about(path.display()))?;
        Ok(scene)
    }

    /// Without all that describes one model, such as the names of its parts.
    pub fn for_another_model(&self) -> Self {
        let loading = LoadOptions { up: None, scene: None, ..self.loading.clone() };
        Self { loading, ..Self::default() }
    }

    fn arrange(&self, scene: &mut Scene) -> Result<()> {
        if !self.only.is_empty() {
            let patterns: Vec<&str> = self.only.iter().map(String::as_str).collect();
            scene.show_only(&patterns)?;
        }
        for pattern in &self.hide {
            scene.hide(pattern)?;
        }
        for (name, weight) in &self.morphs {
            scene.set_morph(name, *weight)?;
        }
        for (name, weight) in &self.expressions {
            scene.set_expression(name, *weight)?;
        }
        if self.relaxed {
            scene.relax()?;
        }
        Ok(())
    }
}
