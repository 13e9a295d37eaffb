//! Listing the files that a model is read from, with less work than loading it.

use std::path::{Path, PathBuf};

use super::context::Context;
use super::format::ModelFormat;
use super::options::LoadOptions;
use super::{fbx, gltf, obj, ply, read, zipped};
use crate::asset::Asset;
use crate::{Result, sources, text};

/// The absolute path of the file on disk that holds `path`: the archive, for a path that leads through one.
pub(crate) fn source_of(path: &Path) -> PathBuf {
    match zipped::split_path(path) {
        Some((archive, _)) => sources::absolute(&archive),
        None => sources::absolute(path),
    }
}

/// The files that loading `path` reads or looks for. A broken model gives those that it names before the fault.
pub(crate) fn list_sources(path: &Path, options: &LoadOptions) -> Vec<PathBuf> {
    let options = LoadOptions { strict: false, sources_only: true, ..options.clone() };
    let mut sources = vec![source_of(path)];
    // What cannot be opened names no other file, and its load will say what is wrong with it.
    sources.extend(companions(path, &options).unwrap_or_default());
    sources
}

fn companions(path: &Path, options: &LoadOptions) -> Result<Vec<PathBuf>> {
    if let Some((archive, entry)) = zipped::split_path(path) {
        return companions_of_archive(&archive, Some(&entry), options);
    }

    let bytes = text::read_file(path)?;
    let context = Context::new(path, None, options)?;
    context.budget.count_file(bytes.len());
    let _ = match ModelFormat::of(&bytes, path)? {
        ModelFormat::Gltf => gltf::find_companions(&bytes, &context),
        ModelFormat::Fbx => fbx::find_companions(&bytes, &context),
        ModelFormat::Obj => obj::find_companions(&bytes, &context),
        ModelFormat::Ply => ply::import(bytes, &context).map(drop),
        ModelFormat::Stl | ModelFormat::ThreeMf | ModelFormat::Vox | ModelFormat::Bvh => Ok(()),
        ModelFormat::Zip => return companions_of_archive(path, None, options),
    };

    let mut asset = Asset::default();
    context.finish(&mut asset);
    Ok(asset.sources)
}

/// A model in an archive reads from the disk only what it finds in the user's texture folders.
fn companions_of_archive(path: &Path, entry: Option<&str>, options: &LoadOptions) -> Result<Vec<PathBuf>> {
    if options.texture_dirs.is_empty() {
        return Ok(Vec::new());
    }
    let asset = match entry {
        Some(entry) => read::read_entry(path, entry, options)?,
        None => read::read(read::ModelBytes { bytes: text::read_file(path)?, path, has_folder: true }, options)?,
    };
    Ok(asset.sources)
}
