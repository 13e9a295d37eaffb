//! The models that a list of files and folders stands for.

use std::collections::HashSet;
use std::ffi::{OsStr, OsString};
use std::path::{Component, Path, PathBuf};

use crate::paths::{builtin_name, has_extension};
use crate::scene::is_scene_file;
use crate::{Error, Result, import};

#[derive(Clone)]
pub(super) struct ModelFile {
    pub path: PathBuf,
    /// The part of the path that tells it from the others. It never leads out of a folder that it is joined to.
    pub label: PathBuf,
    /// The file's name without its extension. It is never empty, `.` or `..`.
    pub name: OsString,
}

impl ModelFile {
    pub fn new(path: &Path) -> Self {
        if let Some(shape) = builtin_name(path) {
            let name = shape.replace([':', '/', '\\', '.'], "-");
            return Self { path: path.to_owned(), label: name.clone().into(), name: plain_name(name.as_ref()) };
        }

        let mut label = PathBuf::new();
        for part in path.components() {
            if let Component::Normal(name) = part {
                label.push(plain_name(name));
            }
        }
        if label.as_os_str().is_empty() {
            label.push(plain_name("".as_ref()));
        }
        Self { path: path.to_owned(), label, name: plain_name(stem(path)) }
    }
}

/// A name that cannot act as a step to another folder. `...glb` has the stem `..`, and Windows ignores spaces after it.
fn plain_name(name: &OsStr) -> OsString {
    if name.as_encoded_bytes().iter().all(|letter| matches!(letter, b'.' | b' ')) {
        return "_".repeat(name.len().max(1)).into();
    }
    name.to_owned()
}

/// `camp` for both `camp.glb` and `camp.scene.toml`.
fn stem(path: &Path) -> &OsStr {
    let stem = Path::new(path.file_stem().unwrap_or_default());
    if has_extension(path, &["toml"]) && has_extension(stem, &["scene"]) {
        return stem.file_stem().unwrap_or_default();
    }
    stem.as_os_str()
}

#[derive(Default)]
pub(super) struct FoundModels {
    pub models: Vec<ModelFile>,
    /// The models in folders that are in formats which cannot be read.
    pub passed_over: Vec<PathBuf>,
}

/// Each folder gives the models and scene files in and below it, in an order that is the same on every machine.
pub(super) fn find(paths: &[PathBuf]) -> Result<FoundModels> {
    let mut found = FoundModels::default();
    for path in paths {
        if !path.is_dir() {
            found.models.push(ModelFile::new(path));
            continue;
        }

        let mut in_folder = FoundModels::default();
        walk(path, Path::new(""), &mut HashSet::new(), &mut in_folder)?;
        if in_folder.models.is_empty() {
            return Err(no_models(&in_folder.passed_over).in_file(path));
        }
        found.models.extend(in_folder.models);
        found.passed_over.extend(in_folder.passed_over);
    }
    Ok(found)
}

fn no_models(passed_over: &[PathBuf]) -> Error {
    let cause = format!("this folder holds no {} file", import::FORMAT_NAMES);
    match passed_over.first() {
        Some(first) => Error::input(format!("{cause}; convert the {} such as {}", passed_over.len(), first.display())),
        None => Error::input(cause),
    }
}

fn walk(folder: &Path, label: &Path, seen: &mut HashSet<PathBuf>, found: &mut FoundModels) -> Result<()> {
    let unreadable = |error| Error::input(format!("this folder cannot be read: {error}")).in_file(folder);
    // Links may lead in a circle.
    if !seen.insert(folder.canonicalize().map_err(unreadable)?) {
        return Ok(());
    }

    let mut names = Vec::new();
    for entry in folder.read_dir().map_err(unreadable)? {
        names.push(entry.map_err(unreadable)?.file_name());
    }
    names.sort();

    for name in names {
        // Hidden files include the `._model.glb` that macOS leaves beside each real one.
        if name.as_encoded_bytes().starts_with(b".") {
            continue;
        }
        let path = folder.join(&name);
        let label = label.join(&name);
        if path.is_dir() {
            walk(&path, &label, seen, found)?;
        } else if import::is_model_path(&path) || is_scene_file(&path) {
            found.models.push(ModelFile { label, ..ModelFile::new(&path) });
        } else if import::is_foreign_model_path(&path) {
            found.passed_over.push(path);
        }
    }
    Ok(())
}
