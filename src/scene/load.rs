//! Scenes from files.

use std::path::Path;

use super::Scene;
use crate::{LoadOptions, Result, import};

impl Scene {
    /// Opens a model file, a ZIP archive that holds one, or a built-in model such as `builtin:teapot`.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(path, &LoadOptions::default())
    }

    /// As [`load`](Self::load), with options.
    ///
    /// ```
    /// let mut options = acetate::LoadOptions::default();
    /// options.up = Some(acetate::Axis::PositiveZ);
    /// let lying_down = acetate::Scene::load_with("builtin:teapot", &options)?;
    /// # acetate::Result::Ok(())
    /// ```
    pub fn load_with(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Self> {
        import::load(path.as_ref(), options).map(Self::new)
    }
}
