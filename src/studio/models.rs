//! The models that a list of files and folders stands for.

use std::collections::HashSet;
use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};

use crate::{Error, Result, import};

pub(super) struct ModelFile {
    pub path: PathBuf,
    /// The part of the path that tells it from the others. It never leads out of a folder that it is joined to.
    pub label: PathBuf,
    /// The file's name without its extension.
    pub name: OsString,
}

impl ModelFile {
    pub fn new(path: &Path) -> Self {
        if let Some(shape) = path.to_str().and_then(|text| text.strip_prefix("builtin:")) {
            let name = shape.replace([':', '/', '\\', '.'], "-");
            return Self { path: path.to_owned(), label: name.clone().into(), name: name.into() };
        }
        let label = path.components().filter(|part| matches!(part, Component::Normal(_))).collect();
        Self { path: path.to_owned(), label, name: path.file_stem().unwrap_or_default().to_owned() }
    }
}

/// Each folder gives the models in and below it, in an order that is the same on every machine.
pub(super) fn find(paths: &[PathBuf]) -> Result<Vec<ModelFile>> {
    let mut models = Vec::new();
    for path in paths {
        if !path.is_dir() {
            models.push(ModelFile::new(path));
            continue;
        }
        let before = models.len();
        walk(path, Path::new(""), &mut HashSet::new(), &mut models)?;
        if models.len() == before {
            return Err(Error::input("this folder holds no glTF, GLB, VRM, FBX, OBJ, STL or PLY file").in_file(path));
        }
    }
    Ok(models)
}

fn walk(folder: &Path, label: &Path, seen: &mut HashSet<PathBuf>, models: &mut Vec<ModelFile>) -> Result<()> {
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
            walk(&path, &label, seen, models)?;
        } else if import::is_model_path(&path) {
            models.push(ModelFile { label, ..ModelFile::new(&path) });
        }
    }
    Ok(())
}
