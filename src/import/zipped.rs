//! Choosing the model in a ZIP archive, and paths that lead through one.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};

use super::files::archive::{self, Archive, Entry};
use super::foreign::ForeignFormat;
use super::format::{FORMAT_NAMES, Format};
use super::quote::quoted;
use crate::{Error, Result, names, text};

/// Model sites wrap what the author uploaded, which is often an archive itself.
const MOST_INNER_ARCHIVES: usize = 8;

/// The model called `wanted`, or else all of them: first those in the format that keeps most, and of those the largest.
pub(super) fn candidates(archive: &mut Archive, wanted: Option<&str>) -> Result<Vec<String>> {
    if !archive.entries().any(is_model) {
        let inner = archive.entries().filter(|entry| is_archive(entry)).take(MOST_INNER_ARCHIVES);
        let inner: Vec<String> = inner.map(|entry| entry.name.clone()).collect();
        for name in inner {
            archive.open_inner(&name).map_err(|error| error.about(quoted(&name)))?;
        }
    }
    let mut models: Vec<&Entry> = archive.entries().filter(|entry| is_model(entry)).collect();

    if let Some(wanted) = wanted {
        let index = names::find("model", wanted, models.iter().map(|model| model.name.as_str()))?;
        return Ok(vec![models[index].name.clone()]);
    }
    if models.is_empty() {
        return Err(no_model(archive));
    }

    models.sort_by_key(|model| (Format::rank(model.name.as_ref()), Reverse(model.size)));
    Ok(models.into_iter().map(|model| model.name.clone()).collect())
}

/// A model's copies in other formats count as one.
pub(super) fn count_models(names: &[String]) -> usize {
    let stems: HashSet<_> = names.iter().map(|name| Path::new(name).file_stem()).collect();
    stems.len()
}

fn no_model(archive: &Archive) -> Error {
    for entry in archive.entries() {
        if let Some(foreign) = ForeignFormat::of_path(entry.name.as_ref()) {
            return foreign.refusal().about(quoted(&entry.name));
        }
    }
    Error::input(format!("the archive holds no {FORMAT_NAMES} file"))
}

fn is_model(entry: &Entry) -> bool {
    Format::of_path(entry.name.as_ref()).is_some_and(|format| format != Format::Zip)
}

fn is_archive(entry: &Entry) -> bool {
    Format::of_path(entry.name.as_ref()) == Some(Format::Zip)
}

/// Splits `pack.zip/Models/tree.glb` into the archive and the entry's name.
pub(super) fn split_path(path: &Path) -> Option<(PathBuf, String)> {
    let is_archive = |part: &&Path| Format::of_path(part) == Some(Format::Zip) && part.is_file();
    let archive = path.ancestors().skip(1).find(is_archive)?;
    let name = path.strip_prefix(archive).ok()?.to_string_lossy().replace('\\', "/");
    Some((archive.to_owned(), name))
}

/// Reads a file on disk, or one that a path through an archive names.
pub(super) fn read_file(path: &Path) -> Result<Vec<u8>> {
    let Some((file, _)) = split_path(path) else { return text::read_file(path) };
    let mut archive = Archive::open(text::read_file(&file)?, &file).map_err(|error| error.in_file(&file))?;
    archive.read(path).map_err(|error| error.in_file(path))
}

/// The files in an archive, or below a folder such as `pack.zip/Animations`. None, for any other path.
pub(super) fn paths_below(path: &Path) -> Vec<PathBuf> {
    let (file, folder) = match split_path(path) {
        Some((file, folder)) => (file, format!("{}/", folder.to_lowercase())),
        None if Format::of_path(path) == Some(Format::Zip) => (path.to_owned(), String::new()),
        None => return Vec::new(),
    };
    let mut names = entry_names(&file);
    names.retain(|name| name.to_lowercase().starts_with(&folder));
    names.iter().map(|name| file.join(name)).collect()
}

/// The names in an archive on disk; none if it cannot be read.
pub(super) fn entry_names(path: &Path) -> Vec<String> {
    // Opening a pipe would wait for its writer.
    if !path.is_file() {
        return Vec::new();
    }
    let Ok(file) = File::open(path) else { return Vec::new() };
    let entries = archive::peek(BufReader::new(file)).unwrap_or_default();
    entries.into_iter().map(|entry| entry.name).collect()
}
