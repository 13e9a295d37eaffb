//! From a file's bytes to an asset: out of its archive, through its format's importer, and past the checks.

use std::path::Path;

use super::context::Context;
use super::errors::quoted;
use super::files::archive::Archive;
use super::format::ModelFormat;
use super::options::LoadOptions;
use super::{
    back_to_back, bvh, check, colors, coplanar, fbx, gltf, hidden, obj, outline_shells, ply, stl, three_mf, vox,
    warnings, zipped,
};
use crate::asset::Asset;
use crate::{Error, Result};

/// A file to be read.
pub(super) struct ModelBytes<'a> {
    pub bytes: Vec<u8>,
    /// Where it is taken to lie.
    pub path: &'a Path,
    /// Whether the files that it names may be looked for on disk, beside `path`.
    pub has_folder: bool,
}

pub(super) fn read(input: ModelBytes, options: &LoadOptions) -> Result<Asset> {
    let format = ModelFormat::of(&input.bytes, input.path)?;
    if format == ModelFormat::Zip {
        let mut archive = Archive::open(input.bytes, input.path)?;
        zipped::open_inner(&mut archive)?;
        return read_archive(archive, None, options);
    }
    let companions = if input.has_folder { None } else { Some(Archive::default()) };
    let context = Context::new(input.path, companions, options)?;
    context.budget.count_file(input.bytes.len());
    let mut asset = read_model(input.bytes, format, &context)?;
    context.finish(&mut asset);
    Ok(asset)
}

/// Reads the model called `entry` in an archive on disk.
pub(super) fn read_entry(path: &Path, entry: &str, options: &LoadOptions) -> Result<Asset> {
    read_archive(zipped::open(path, Some(entry))?, Some(entry), options)
}

fn read_archive(mut archive: Archive, entry: Option<&str>, options: &LoadOptions) -> Result<Asset> {
    let packed_size = archive.packed_size() as usize;
    let candidates = zipped::candidates(&archive, entry)?;

    // A character comes with its clips, whose files may be the larger.
    let mut remaining = &candidates[..];
    loop {
        let name = &remaining[0];
        let about_entry = |error: Error| error.about(quoted(name));
        let path = archive.path().join(name);
        let bytes = archive.read(&path).map_err(about_entry)?;
        let format = ModelFormat::of(&bytes, &path).map_err(about_entry)?;

        let context = Context::new(&path, Some(archive), options)?;
        context.budget.count_file(packed_size);
        let mut asset = read_model(bytes, format, &context).map_err(about_entry)?;
        if asset.meshes.is_empty() && remaining.len() > 1 && !options.clips_only {
            archive = context.into_archive();
            remaining = &remaining[1..];
            continue;
        }

        let count = zipped::count_models(remaining);
        if count > 1 {
            context.warn(format!(
                "it holds {count} models, and only {} is drawn; choose one by a path such as {}",
                quoted(name),
                quoted(&path.to_string_lossy()),
            ));
        }
        context.finish(&mut asset);
        return Ok(asset);
    }
}

/// Importers own the bytes, so that they can free a large file before they work on its mesh.
fn read_model(bytes: Vec<u8>, format: ModelFormat, context: &Context) -> Result<Asset> {
    if format != ModelFormat::Gltf && context.options.scene.is_some() {
        return Err(Error::usage("only glTF files have scenes to choose from"));
    }
    if format != ModelFormat::Gltf && context.options.variant.is_some() {
        return Err(Error::usage("only glTF files have material variants to choose from"));
    }

    let mut asset = match format {
        ModelFormat::Gltf => gltf::import(&bytes, context)?,
        ModelFormat::Fbx => fbx::import(&bytes, context)?,
        ModelFormat::Obj => obj::import(bytes, context)?,
        ModelFormat::Stl => stl::import(bytes, context)?,
        ModelFormat::Ply => ply::import(bytes, context)?,
        ModelFormat::Bvh => bvh::import(&bytes, context)?,
        ModelFormat::ThreeMf => three_mf::import(bytes, context)?,
        ModelFormat::Vox => vox::import(&bytes, context)?,
        ModelFormat::Zip => return Err(Error::input("it is an archive under a model's name; unpack it first")),
    };
    check::check(&asset, context)?;
    if !context.options.clips_only {
        follow_conventions(&mut asset, context);
        warnings::warn(&asset, context);
    }
    Ok(asset)
}

/// Applies what artists mean, in any format, by the way that they name and build their meshes.
fn follow_conventions(asset: &mut Asset, context: &Context) {
    hidden::hide_by_name(asset, context);
    outline_shells::mark(asset, context);
    back_to_back::separate(asset);
    coplanar::separate(asset);
    colors::darken_plain_points(asset);
    for material in &mut asset.materials {
        material.choose_default_filters(&asset.images);
    }
}
