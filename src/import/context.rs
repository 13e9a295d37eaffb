//! What every importer works with: the options, the files beside the model, and a place for warnings.

use std::collections::HashSet;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::LoadOptions;
use super::budget::Budget;
use super::files::Finder;
use crate::{Result, names, text};

/// Shared by the threads that read one model.
pub(super) struct Context<'a> {
    pub path: &'a Path,
    pub options: &'a LoadOptions,
    pub budget: Budget,
    finder: Mutex<Finder>,
    warnings: Mutex<HashSet<String>>,
}

impl<'a> Context<'a> {
    pub fn new(path: &'a Path, options: &'a LoadOptions) -> Result<Self> {
        let finder = Mutex::new(Finder::new(path, options.asset_root.as_deref())?);
        Ok(Self { path, options, budget: Budget::default(), finder, warnings: Mutex::default() })
    }

    /// The model's file name without its extension.
    pub fn stem(&self) -> String {
        text::to_utf8(self.path.file_stem().unwrap_or_default().as_encoded_bytes()).into_owned()
    }

    pub fn warn(&self, warning: impl Display) {
        lock(&self.warnings).insert(names::printable(&warning.to_string()));
    }

    /// The file that `reference` means in the file `referrer`.
    pub fn find(&self, reference: &str, referrer: &Path) -> Result<PathBuf> {
        lock(&self.finder).find(reference, referrer)
    }

    pub fn read(&self, path: &Path) -> Result<Vec<u8>> {
        text::read_file(path).inspect(|bytes| self.budget.count_file(bytes.len()))
    }

    /// The warnings, sorted because threads raise them in any order, and the files read or looked for.
    pub fn finish(self) -> (Vec<String>, Vec<PathBuf>) {
        const MOST_WARNINGS: usize = 20;
        let mut warnings: Vec<String> = lock(&self.warnings).drain().collect();
        warnings.sort();
        if warnings.len() > MOST_WARNINGS {
            let rest = warnings.split_off(MOST_WARNINGS - 1);
            warnings.push(format!("and {} more warnings", rest.len()));
        }
        let mut seen = HashSet::new();
        let sources = lock(&self.finder).sources.drain(..).filter(|source| seen.insert(source.clone())).collect();
        (warnings, sources)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A name or value from a file as a message shows it: in backticks, and cut short if it is long.
pub(super) fn quoted(text: &str) -> String {
    const LONGEST: usize = 100;
    match text.char_indices().rev().nth(LONGEST) {
        Some((start, _)) => format!("`...{}`", &text[start..]),
        None => format!("`{text}`"),
    }
}
