//! Choosing the model in a ZIP archive.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};

use super::files::archive::{self, Archive, Entry};
use super::foreign::ForeignFormat;
use super::format::{FORMAT_NAMES, Format};
use super::quote::quoted;
use crate::{Error, Result, names};

/// Model sites wrap what the author uploaded, which is often an archive itself.
const MOST_INNER_ARCHIVES: usize = 8;

pub(super) struct Choice {
    /// The entry's name.
    pub name: String,
    /// How many models were passed over, not counting the chosen one's copies in other formats.
    pub others: usize,
}

/// The model called `wanted`, or else the largest in the format that keeps most.
pub(super) fn choose_model(archive: &mut Archive, wanted: Option<&str>) -> Result<Choice> {
    if !archive.entries().any(is_model) {
        let inner = archive.entries().filter(|entry| is_archive(entry)).take(MOST_INNER_ARCHIVES);
        let inner: Vec<String> = inner.map(|entry| entry.name.clone()).collect();
        for name in inner {
            archive.open_inner(&name).map_err(|error| error.about(quoted(&name)))?;
        }
    }
    let models: Vec<&Entry> = archive.entries().filter(|entry| is_model(entry)).collect();

    if let Some(wanted) = wanted {
        let index = names::find("model", wanted, models.iter().map(|model| model.name.as_str()))?;
        return Ok(Choice { name: models[index].name.clone(), others: 0 });
    }

    let Some(best) = models.iter().min_by_key(|model| (Format::rank(model.name.as_ref()), Reverse(model.size))) else {
        return Err(no_model(archive));
    };
    let stems: HashSet<_> = models.iter().map(|model| Path::new(&model.name).file_stem()).collect();
    Ok(Choice { name: best.name.clone(), others: stems.len() - 1 })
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
