//! Scenes from files and from bytes.

use std::path::Path;

use super::{Scene, file};
use crate::{LoadOptions, Result, import};

impl Scene {
    /// Opens a model file, a ZIP archive that holds one, a scene file, or a built-in model such as `builtin:teapot`.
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
        let path = path.as_ref();
        if file::is_toml(path) {
            return file::load(path, options);
        }
        import::load(path, options).map(Self::new)
    }

    /// Reads a model from memory, and tells its format by its contents. No file is opened.
    ///
    /// ```
    /// let obj = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
    /// let triangle = acetate::Scene::from_bytes(obj)?;
    /// assert_eq!(triangle.bounds(), Some([[0.0, 0.0, 0.0], [1.0, 1.0, 0.0]]));
    /// # acetate::Result::Ok(())
    /// ```
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Self> {
        Self::from_bytes_with(bytes, "model", &LoadOptions::default())
    }

    /// As [`from_bytes`](Self::from_bytes), with options and the file name that messages call it by.
    ///
    /// The buffers and textures that the model names are looked for only in the options' asset root and texture
    /// folders.
    pub fn from_bytes_with(bytes: impl Into<Vec<u8>>, name: &str, options: &LoadOptions) -> Result<Self> {
        import::from_bytes(bytes.into(), name, options).map(Self::new)
    }
}
