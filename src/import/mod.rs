//! Model files to assets.

mod alpha;
mod axis;
mod back_to_back;
mod budget;
mod builder;
mod bvh;
mod channels;
mod check;
mod clips;
mod colors;
mod context;
mod coplanar;
mod detect;
mod errors;
mod fbx;
mod files;
mod foreign;
mod format;
mod gltf;
mod hidden;
mod images;
mod nesting;
mod numbering;
mod obj;
mod options;
mod outline_shells;
mod phong;
mod placeholders;
mod placement;
mod ply;
mod polygons;
mod primitives;
mod read;
mod soup;
mod sources;
mod stl;
#[cfg(test)]
mod tests;
mod three_mf;
mod uv_transform;
mod vertices;
mod vox;
mod warnings;
mod winding;
mod words;
mod zipped;

use std::path::Path;

use crate::asset::{Asset, shapes};
use crate::paths::builtin_name;
use crate::{Error, Image, Result, names, text};
pub use axis::Axis;
pub(crate) use clips::{clip_paths_in, is_clip_file, load_clips};
pub(crate) use detect::{is_foreign_model_path, is_model_path};
use files::root::{AssetRoot, normalise};
pub(crate) use format::{CLIP_EXTENSIONS, FORMAT_NAMES, is_clip_path, model_extensions};
pub use options::LoadOptions;
use read::ModelBytes;
pub(crate) use sources::{list_sources, source_of};

/// What messages call the model whose path is `-`.
const STANDARD_INPUT: &str = "standard input";

/// Reads a model file, a model in an archive (`pack.zip/tree.glb`), standard input (`-`) or `builtin:NAME`.
pub(crate) fn load(path: &Path, options: &LoadOptions) -> Result<Asset> {
    options.check()?;
    if let Some(description) = builtin_name(path) {
        let mut asset = shapes::build(description)?;
        asset.file_to_world = options.upright(Axis::PositiveY) * asset.file_to_world;
        return Ok(asset);
    }
    if path == Path::new("-") {
        let bytes = files::stdin::read().map_err(|error| error.about(STANDARD_INPUT))?;
        // The files that it names are looked for from the current folder.
        let path = Path::new(STANDARD_INPUT);
        return named(read::read(ModelBytes { bytes, path, has_folder: true }, options), path, options);
    }

    let (file, outcome) = match zipped::split_path(path) {
        Some((archive, entry)) => {
            let outcome = read::read_entry(&archive, &entry, options);
            (archive, outcome)
        }
        None => {
            let bytes = text::read_file(path).map_err(printable)?;
            (path.to_owned(), read::read(ModelBytes { bytes, path, has_folder: true }, options))
        }
    };
    let mut asset = named(outcome, &file, options)?;
    asset.sources.insert(0, source_of(&file));
    Ok(asset)
}

/// Reads a model from memory. The files that it names come only from the options' asset root and texture folders.
pub(crate) fn from_bytes(bytes: Vec<u8>, name: &str, options: &LoadOptions) -> Result<Asset> {
    options.check()?;
    let name = Path::new(name);
    let file_name = name.file_name().unwrap_or("model".as_ref());
    let path = options.asset_root.as_deref().unwrap_or(Path::new("")).join(file_name);
    let input = ModelBytes { bytes, path: &path, has_folder: options.asset_root.is_some() };
    named(read::read(input, options), name, options)
}

/// Decodes an image file, on disk or in an archive, that lies inside the asset root, if there is one.
pub(crate) fn load_image(path: &Path, options: &LoadOptions) -> Result<Image> {
    check_inside_root(path, options)?;
    let bytes = zipped::read_file(path).map_err(printable)?;
    Image::decode(&bytes).map_err(|error| error.in_file(path))
}

/// Fails if there is an asset root and `path` leads out of it, in the same words whether or not the file exists.
pub(crate) fn check_inside_root(path: &Path, options: &LoadOptions) -> Result<()> {
    let Some(root) = &options.asset_root else { return Ok(()) };
    let root = AssetRoot::new(root)?;
    // After a link, the system takes `..` elsewhere than the text says.
    let file = zipped::split_path(path).map_or(path.to_owned(), |(archive, _)| archive);
    let is_inside = root.allows(&normalise(path)) && file.canonicalize().ok().is_none_or(|real| root.allows(&real));
    if is_inside { Ok(()) } else { Err(printable(Error::input("it is outside the asset root").in_file(path))) }
}

/// Gives an asset, or the error in its place, the name that it is known by. Under strict loading a warning fails it.
fn named(outcome: Result<Asset>, name: &Path, options: &LoadOptions) -> Result<Asset> {
    let mut asset = outcome.map_err(|error| printable(error.about(name.display())))?;
    asset.name = name.file_name().unwrap_or_default().to_string_lossy().into_owned();

    if options.strict
        && let Some(warning) = asset.warnings.first()
    {
        let error = Error::input(format!("{warning} (strict loading makes this warning an error)"));
        let error = if asset.is_only_animation() { error.with_flag_advice("give it to --clips") } else { error };
        return Err(printable(error.in_file(name)));
    }
    Ok(asset)
}

/// Messages quote the file, which may hold anything.
fn printable(error: Error) -> Error {
    error.reworded(names::printable)
}
