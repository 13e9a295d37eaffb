//! The models that a list of files and folders stands for.

use std::collections::HashSet;
use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};

use crate::{Error, Result, import};

pub(super) struct Source {
    pub path: PathBuf,
    /// The part of the path that tells it from the others. It never leads out of a folder that it is joined to.
    pub label: PathBuf,
    /// The file's name without its extension.
    pub name: OsString,
}

impl Source {
    pub fn file(path: &Path) -> Self {
        if let Some(shape) = path.to_str().and_then(|text| text.strip_prefix("builtin:")) {
            let name = shape.replace([':', '/', '\\', '.'], "-");
            return Self { path: path.to_owned(), label: name.clone().into(), name: name.into() };
        }
        let label = path.components().filter(|part| matches!(part, Component::Normal(_))).collect();
        Self { path: path.to_owned(), label, name: path.file_stem().unwrap_or_default().to_owned() }
    }
}

/// Each folder gives the models in and below it, in an order that is the same on every machine.
pub(super) fn find(paths: &[PathBuf]) -> Result<Vec<Source>> {
    let mut sources = Vec::new();
    for path in paths {
        if !path.is_dir() {
            sources.push(Source::file(path));
            continue;
        }
        let before = sources.len();
        walk(path, Path::new(""), &mut HashSet::new(), &mut sources)?;
        if sources.len() == before {
            return Err(Error::input("this folder holds no glTF, GLB, VRM, FBX, OBJ, STL or PLY file").in_file(path));
        }
    }
    Ok(sources)
}

fn walk(folder: &Path, label: &Path, seen: &mut HashSet<PathBuf>, sources: &mut Vec<Source>) -> Result<()> {
    let unreadable = |error| Error::input(format!("this folder cannot be read: {error}")).in_file(folder);
    // Links may lead in a circle.
    if !seen.insert(folder.canonicalize().map_err(unreadable)?) {
        return Ok(());
    }
    let entries = folder.read_dir().map_err(unreadable)?.map(|entry| entry.map(|entry| entry.file_name()));
    let mut names = entries.collect::<std::io::Result<Vec<_>>>().map_err(unreadable)?;
    names.sort();
    // Hidden files include the `._model.glb` that macOS leaves beside each real one.
    for name in names.iter().filter(|name| !name.as_encoded_bytes().starts_with(b".")) {
        let (path, label) = (folder.join(name), label.join(name));
        if path.is_dir() {
            walk(&path, &label, seen, sources)?;
        } else if import::is_model_path(&path) {
            sources.push(Source { label, ..Source::file(&path) });
        }
    }
    Ok(())
}
