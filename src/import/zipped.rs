//! Choosing the model in a ZIP archive, and paths that lead through one.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};

use super::errors::quoted;
use super::files::archive::{self, Archive, ZipEntry};
use super::files::recent;
use super::foreign::ForeignFormat;
use super::format::{FORMAT_NAMES, ModelFormat, is_clip_path};
use crate::{Error, Result, names, text};

/// Model sites wrap what the author uploaded, which is often an archive itself.
const MOST_INNER_ARCHIVES: usize = 8;

/// Opens an archive on disk, and those inside it unless it holds the entry `wanted` or a model itself.
pub(super) fn open(path: &Path, wanted: Option<&str>) -> Result<Archive> {
    recent::open(path, |archive| {
        if wanted.is_some_and(|wanted| archive.holds(&path.join(wanted))) { Ok(()) } else { open_inner(archive) }
    })
}

/// Opens the archives inside one that holds no model.
pub(super) fn open_inner(archive: &mut Archive) -> Result<()> {
    if archive.opened_inner() > 0 || archive.entries().any(is_model) {
        return Ok(());
    }
    let inner = archive.entries().filter(|entry| is_archive(entry)).take(MOST_INNER_ARCHIVES);
    let inner: Vec<String> = inner.map(|entry| entry.name.clone()).collect();
    for name in inner {
        archive.open_inner(&name).map_err(|error| error.about(quoted(&name)))?;
    }
    Ok(())
}

/// The model called `wanted`, or else all of them: first those in the format that keeps most, and of those the largest.
pub(super) fn candidates(archive: &Archive, wanted: Option<&str>) -> Result<Vec<String>> {
    let is_readable = |entry: &&ZipEntry| is_model(entry) || is_clip_path(entry.name.as_ref());
    if let Some(wanted) = wanted {
        if let Some(entry) = archive.entry(&archive.path().join(wanted)).filter(is_readable) {
            return Ok(vec![entry.name.clone()]);
        }
        archive.check_depth()?;
        let known: Vec<&str> = archive.entries().filter(is_readable).map(|entry| entry.name.as_str()).collect();
        return Ok(vec![known[names::find("model", wanted, known.iter().copied())?].to_owned()]);
    }

    let mut models: Vec<&ZipEntry> = archive.entries().filter(|entry| is_model(entry)).collect();
    if models.is_empty() {
        archive.check_depth()?;
        return Err(no_model(archive));
    }
    models.sort_by_key(|model| (ModelFormat::rank(model.name.as_ref()), Reverse(model.size)));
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
    let error = Error::input(format!("the archive holds no {FORMAT_NAMES} file"));
    if archive.entries().any(|entry| is_clip_path(entry.name.as_ref())) {
        error.with_flag_advice("it holds clips, so give it to --clips")
    } else if archive.entries().filter(|entry| is_archive(entry)).count() > archive.opened_inner() {
        let limit = format!("at most {MOST_INNER_ARCHIVES} inner archives are opened, to a limit of one level");
        error.reworded(|cause| format!("{cause}, and {limit}; unpack it first"))
    } else {
        error
    }
}

fn is_model(entry: &ZipEntry) -> bool {
    ModelFormat::of_path(entry.name.as_ref()).is_some_and(|format| format != ModelFormat::Zip)
}

fn is_archive(entry: &ZipEntry) -> bool {
    ModelFormat::of_path(entry.name.as_ref()) == Some(ModelFormat::Zip)
}

/// Splits `pack.zip/Models/tree.glb` into the archive and the entry's name.
pub(super) fn split_path(path: &Path) -> Option<(PathBuf, String)> {
    let is_archive = |part: &&Path| ModelFormat::of_path(part) == Some(ModelFormat::Zip) && part.is_file();
    let archive = path.ancestors().skip(1).find(is_archive)?;
    let name = path.strip_prefix(archive).ok()?.to_string_lossy().replace('\\', "/");
    Some((archive.to_owned(), name))
}

/// Reads a file on disk, or one that a path through an archive names.
pub(super) fn read_file(path: &Path) -> Result<Vec<u8>> {
    let Some((file, entry)) = split_path(path) else { return text::read_file(path) };
    let mut archive = open(&file, Some(&entry)).map_err(|error| error.in_file(&file))?;
    archive.read(path).map_err(|error| error.in_file(path))
}

/// The files in an archive, or below a folder such as `pack.zip/Animations`. None, for any other path.
pub(super) fn paths_below(path: &Path) -> Vec<PathBuf> {
    let (file, folder) = match split_path(path) {
        Some((file, folder)) => (file, Some(folder)),
        None if ModelFormat::of_path(path) == Some(ModelFormat::Zip) && path.is_file() => (path.to_owned(), None),
        None => return Vec::new(),
    };
    let Ok(archive) = open(&file, folder.as_deref()) else { return Vec::new() };
    let prefix = folder.map(|folder| names::folded(&folder) + "/").unwrap_or_default();
    archive.entries_below(&prefix).map(|entry| file.join(&entry.name)).collect()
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
