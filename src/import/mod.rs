//! Model files to scenes.

mod budget;
mod channels;
mod check;
mod context;
mod fbx;
mod files;
mod format;
mod gltf;
mod obj;
mod options;
mod phong;
mod ply;
mod polygons;
mod stl;
mod surface;
#[cfg(test)]
mod tests;
mod textures;
mod vertices;
mod winding;
mod words;

use std::path::Path;

use crate::asset::Asset;
use crate::asset::shapes;
use crate::{Error, ErrorKind, Result, Scene, names};
use context::Context;
use format::Format;
pub use options::{Axis, LoadOptions};

impl Scene {
    /// Opens a glTF, GLB, VRM, FBX, OBJ, STL or PLY file, or a built-in model such as `builtin:teapot`.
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
        options.check()?;
        let model = match path.to_str().and_then(|text| text.strip_prefix("builtin:")) {
            Some(description) => shapes::build(description)
                .map(|model| Asset { file_to_world: options.upright(Axis::PositiveY) * model.file_to_world, ..model }),
            None => load_file(path, options).map_err(printable),
        };
        model.map(Self::new)
    }
}

/// Whether a path has the extension of a model format, in any letter case.
pub(crate) fn is_model_path(path: &Path) -> bool {
    Format::of_path(path).is_some()
}

fn load_file(path: &Path, options: &LoadOptions) -> Result<Asset> {
    let context = Context::new(path, options)?;
    let bytes = context.read(path)?;
    let mut model = import(bytes, &context).map_err(|error| error.about(path.display()))?;
    (model.warnings, model.sources) = context.finish();
    model.name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    match model.warnings.first() {
        Some(warning) if options.strict => {
            Err(Error::input(format!("{warning} (strict loading makes this warning an error)")).in_file(path))
        }
        _ => Ok(model),
    }
}

/// Importers own the bytes, so that they can free a large file before they work on its mesh.
fn import(bytes: Vec<u8>, context: &Context) -> Result<Asset> {
    let format = Format::of(&bytes, context.path)?;
    if format != Format::Gltf && context.options.scene.is_some() {
        return Err(Error::usage("only glTF files have scenes to choose from"));
    }
    let model = match format {
        Format::Gltf => gltf::import(&bytes, context),
        Format::Fbx => fbx::import(&bytes, context),
        Format::Obj => obj::import(bytes, context),
        Format::Stl => stl::import(bytes, context),
        Format::Ply => ply::import(bytes, context),
    }?;
    check::check(&model)?;
    if model.meshes.is_empty() {
        context.warn("the file has no geometry to draw");
    }
    Ok(model)
}

/// Messages quote the file, which may hold anything.
fn printable(error: Error) -> Error {
    let message = names::printable(&error.to_string());
    if error.kind() == ErrorKind::Usage { Error::usage(message) } else { Error::input(message) }
}
