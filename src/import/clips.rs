//! Files that are read for their clips.

use std::path::{Path, PathBuf};

use super::format::is_clip_path;
use super::options::LoadOptions;
use super::zipped;
use crate::asset::Asset;
use crate::{Error, Result};

/// Each is read whole, so a folder with more is most likely a slip, such as a home folder.
const MOST_FILES: usize = 1000;
const MOST_ENTRIES: usize = 100_000;

/// Whether a path names a file of a format that clips come in, on disk or in an archive, or an archive that has one.
pub(crate) fn is_clip_file(path: &Path) -> bool {
    if is_clip_path(path) {
        return path.is_file() || zipped::split_path(path).is_some();
    }
    path.is_file() && zipped::paths_below(path).iter().any(|entry| is_clip_path(entry))
}

/// Reads a file inside the asset root, if there is one, without its textures.
pub(crate) fn load_clips(path: &Path, options: &LoadOptions) -> Result<Asset> {
    super::check_inside_root(path, options)?;
    // The other options describe the model.
    let asset_root = options.asset_root.clone();
    super::load(path, &LoadOptions { asset_root, strict: options.strict, clips_only: true, ..LoadOptions::default() })
}

/// The files in and below a folder or an archive that may hold clips, in order of name. `None` for a single file.
pub(crate) fn clip_paths_in(path: &Path, options: &LoadOptions) -> Result<Option<Vec<PathBuf>>> {
    super::check_inside_root(path, options)?;
    let is_folder = path.is_dir();
    let mut paths = if is_folder { paths_in_folder(path)? } else { zipped::paths_below(path) };
    paths.retain(|path| is_clip_path(path));
    if paths.is_empty() && !is_folder {
        return Ok(None);
    }
    if paths.len() > MOST_FILES {
        return Err(too_many(path));
    }
    paths.sort();
    Ok(Some(paths))
}

/// Hidden files and linked folders are left out.
fn paths_in_folder(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    let mut entry_count = 0;
    let mut pending = vec![folder.to_owned()];
    while let Some(next) = pending.pop() {
        let unreadable = |error: std::io::Error| Error::input(format!("it cannot be read: {error}")).in_file(&next);
        for entry in std::fs::read_dir(&next).map_err(unreadable)? {
            let entry = entry.map_err(unreadable)?;
            entry_count += 1;
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            }
            if entry.file_type().map_err(unreadable)?.is_dir() {
                pending.push(entry.path());
            } else if is_clip_path(&entry.path()) {
                paths.push(entry.path());
            }
            if paths.len() > MOST_FILES || entry_count > MOST_ENTRIES {
                return Err(too_many(folder));
            }
        }
    }
    Ok(paths)
}

fn too_many(folder: &Path) -> Error {
    let limits = format!("{MOST_FILES} files of clips or {MOST_ENTRIES} files in all");
    Error::input(format!("it holds more than {limits}; name a smaller folder")).in_file(folder)
}
