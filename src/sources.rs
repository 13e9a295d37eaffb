//! The files that a piece of work has read, and the check that keeps its outputs from replacing them.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};

use file_id::{FileId, get_file_id};

use crate::{Error, Result, names};

/// The files that a value was made from, as absolute paths. Some may have been looked for and not found.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sources(pub Vec<PathBuf>);

impl Sources {
    pub fn add(&mut self, path: &Path) {
        let path = absolute(path);
        if !self.0.contains(&path) {
            self.0.push(path);
        }
    }

    /// Fails if writing to `output` would replace one of the files.
    pub fn check_output(&self, output: &Path) -> Result<()> {
        self.index().check_output(output)
    }

    pub fn index(&self) -> SourceIndex {
        let mut by_id = HashMap::new();
        for path in &self.0 {
            if let Ok(id) = get_file_id(path) {
                by_id.entry(id).or_insert_with(|| path.clone());
            }
        }
        SourceIndex(by_id)
    }
}

/// Two pictures or styles with the same contents are equal, whichever files they came from.
impl PartialEq for Sources {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Sources {}

/// Sources by their identity on disk, which no link, `..` or letter case can disguise. It serves to check many outputs.
pub(crate) struct SourceIndex(HashMap<FileId, PathBuf>);

impl SourceIndex {
    /// Fails if writing to `output` would replace one of the files.
    pub fn check_output(&self, output: &Path) -> Result<()> {
        let Ok(id) = get_file_id(resolved(output)) else { return Ok(()) };
        let Some(source) = self.0.get(&id) else { return Ok(()) };

        let mut cause = "it is one of the files that are read".to_owned();
        if source.file_name() != output.file_name() {
            cause += &format!(", as {}", source.display());
        }
        let message = format!("{} would be replaced, but {cause}; write to another name or folder", output.display());
        Err(Error::usage(names::printable(&message)))
    }
}

/// Whether both paths lead to one file that exists.
pub(crate) fn is_same_file(one: &Path, other: &Path) -> bool {
    match (get_file_id(resolved(one)), get_file_id(resolved(other))) {
        (Ok(one), Ok(other)) => one == other,
        _ => false,
    }
}

/// The same path from any working folder. An empty path is the working folder.
pub(crate) fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(Path::new(".").join(path)).unwrap_or_else(|_| path.to_owned())
}

/// Where a path leads once its missing folders are made, with no link or `..` left in it.
pub(crate) fn resolved(path: &Path) -> PathBuf {
    if let Ok(real) = path.canonicalize() {
        return real;
    }

    // The system cannot follow `new/../a.png` while `new` is missing, so the path is walked a name at a time.
    let mut walked = PathBuf::new();
    for part in absolute(path).components() {
        if part == Component::ParentDir {
            walked.pop();
            continue;
        }
        walked.push(part);
        if let Component::Normal(_) = part
            && let Ok(real) = walked.canonicalize()
        {
            walked = real;
        }
    }
    walked
}

#[cfg(all(test, unix))]
mod tests {
    use std::fs;
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn a_source_is_known_however_its_path_is_spelt_or_linked() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        fs::create_dir_all(at("maps/deep")).unwrap();
        fs::write(at("maps/wood.png"), "wood").unwrap();
        fs::write(at("wood.png"), "wood").unwrap();
        fs::hard_link(at("maps/wood.png"), at("hard.png")).unwrap();
        symlink("maps/wood.png", at("soft.png")).unwrap();
        symlink("maps/deep", at("door")).unwrap();
        let sources = Sources(vec![at("maps/wood.png"), at("missing.png")]);

        for name in ["maps/./wood.png", "hard.png", "soft.png", "door/../wood.png", "new/../door/new/../../wood.png"] {
            assert!(sources.check_output(&at(name)).is_err(), "{name}");
        }
        for name in ["wood.png", "missing.png", "new/../wood.png", "door/wood.png"] {
            assert!(sources.check_output(&at(name)).is_ok(), "{name}");
        }
    }
}
