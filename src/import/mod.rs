//! Model files to scenes.

use std::path::Path;

use crate::scene::shapes;
use crate::{Error, Result, Scene};

impl Scene {
    /// Opens a model file, or a built-in model such as `builtin:teapot`.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        match path.to_str().and_then(|text| text.strip_prefix("builtin:")) {
            Some(description) => shapes::build(description).map(Self::new),
            None => Err(Error::input("not a model format that Acetate reads").in_file(path)),
        }
    }
}
