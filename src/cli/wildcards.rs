//! `*` and `?` in the names of files, which no shell on Windows expands.

use std::path::{Path, PathBuf};

use crate::{Error, Result, names};

/// Each pattern gives way to its matches, in the order of their names. A file that has the very name is no pattern.
pub(super) fn expand(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut expanded = Vec::new();
    for path in paths {
        let is_pattern = path.components().any(|part| pattern_of(part).is_some()) && !path.exists();
        if !is_pattern {
            expanded.push(path.clone());
            continue;
        }
        let found = matches(path);
        if found.is_empty() {
            return Err(Error::input("no file matches this pattern").in_file(path));
        }
        expanded.extend(found);
    }
    Ok(expanded)
}

/// The `?` in Windows' prefix `\\?\` is none.
fn pattern_of(part: std::path::Component<'_>) -> Option<&str> {
    let std::path::Component::Normal(name) = part else { return None };
    name.to_str().filter(|name| name.contains(['*', '?']))
}

fn matches(path: &Path) -> Vec<PathBuf> {
    let mut found = vec![PathBuf::new()];
    for part in path.components() {
        found = match pattern_of(part) {
            Some(pattern) => found.iter().flat_map(|folder| matches_in(folder, pattern)).collect(),
            None => found.iter().map(|folder| folder.join(part)).collect(),
        };
    }
    found.retain(|path| path.exists());
    found
}

fn matches_in(folder: &Path, pattern: &str) -> Vec<PathBuf> {
    let Ok(entries) = Path::new(".").join(folder).read_dir() else { return Vec::new() };
    let mut found = Vec::new();
    for name in entries.flatten().map(|entry| entry.file_name()) {
        let text = name.to_string_lossy();
        // As in a shell. This also passes over the `._model.glb` that macOS leaves beside each real one.
        let is_hidden = text.starts_with('.') && !pattern.starts_with('.');
        if !is_hidden && names::matches(pattern, &text) {
            found.push(folder.join(&name));
        }
    }
    found.sort();
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_match_files_and_folders_in_any_case_but_not_hidden_ones() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        for name in ["x/b.glb", "x/A.GLB", "x/._b.glb", "x/b.obj", "y/b.glb"] {
            std::fs::create_dir_all(at(name).parent().unwrap()).unwrap();
            std::fs::write(at(name), "").unwrap();
        }
        assert_eq!(expand(&[at("x/*.glb")]).unwrap(), [at("x/A.GLB"), at("x/b.glb")]);
        assert_eq!(expand(&[at("?/b.glb"), at("gone.glb")]).unwrap(), [at("x/b.glb"), at("y/b.glb"), at("gone.glb")]);
        assert!(expand(&[at("x/*.fbx")]).unwrap_err().to_string().contains("no file matches"));
    }
}
