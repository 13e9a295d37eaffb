//! What every importer works with: the options, the files beside the model, and a place for warnings.

use std::collections::{BTreeSet, HashSet};
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::budget::Budget;
use super::errors::quoted;
use super::files::archive::Archive;
use super::files::finder::{FileFinder, FoundFile};
use super::options::LoadOptions;
use crate::asset::Asset;
use crate::lock::locked;
use crate::{Result, names, text};

/// At most this many warnings are kept, and as many notes.
const MOST_MESSAGES: usize = 20;

/// Shared by the threads that read one model.
pub(super) struct Context<'a> {
    /// The model's path, in which an archive counts as a folder.
    pub path: PathBuf,
    pub options: &'a LoadOptions,
    pub budget: Budget,
    finder: Mutex<FileFinder>,
    /// Sorted, because threads raise them in any order.
    warnings: Mutex<BTreeSet<String>>,
    notes: Mutex<BTreeSet<String>>,
    non_finite_elements: AtomicUsize,
}

impl<'a> Context<'a> {
    /// The model is in `archive` if there is one, and otherwise on disk.
    pub fn new(path: &Path, archive: Option<Archive>, options: &'a LoadOptions) -> Result<Self> {
        let context = Self {
            path: path.to_owned(),
            options,
            budget: Budget::default(),
            finder: Mutex::new(FileFinder::new(path, archive, options)?),
            warnings: Mutex::default(),
            notes: Mutex::default(),
            non_finite_elements: AtomicUsize::new(0),
        };
        for folder in &options.texture_dirs {
            if !locked(&context.finder).allows(folder) {
                context.warn(format!(
                    "the texture folder {} is outside the asset root, and is not searched",
                    folder.display()
                ));
            }
        }
        Ok(context)
    }

    /// The model's file name without its extension.
    pub fn stem(&self) -> String {
        text::to_utf8(self.path.file_stem().unwrap_or_default().as_encoded_bytes()).into_owned()
    }

    /// Says that the picture may not be what the author made.
    pub fn warn(&self, warning: impl Display) {
        locked(&self.warnings).insert(names::printable(&warning.to_string()));
    }

    /// Tells of a guess that lost nothing.
    pub fn note(&self, note: impl Display) {
        locked(&self.notes).insert(names::printable(&note.to_string()));
    }

    /// Counts triangles, lines or points that were left out for a position that is not finite.
    pub fn count_non_finite(&self, elements: usize) {
        self.non_finite_elements.fetch_add(elements, Relaxed);
    }

    pub fn non_finite_count(&self) -> usize {
        self.non_finite_elements.load(Relaxed)
    }

    /// The file that `reference` means in the file `referrer`.
    pub fn find(&self, reference: &str, referrer: &Path) -> Result<PathBuf> {
        let found = locked(&self.finder).find(reference, referrer)?;
        Ok(self.accept(found, reference))
    }

    /// An image that differs from `reference` only in its extension.
    pub fn find_other_format(&self, reference: &str, referrer: &Path) -> Option<PathBuf> {
        let found = locked(&self.finder).find_other_format(reference, referrer)?;
        Some(self.accept(found, reference))
    }

    /// Lists a file that the model names among its sources, though it may not be read, so that no output replaces it.
    pub fn mention(&self, reference: &str, referrer: &Path) {
        if self.options.clips_only || reference.is_empty() {
            return;
        }
        let mut finder = locked(&self.finder);
        if finder.find(reference, referrer).is_err() {
            finder.find_other_format(reference, referrer);
        }
    }

    fn accept(&self, found: FoundFile, reference: &str) -> PathBuf {
        if found.is_guess {
            let folder = self.path.parent().unwrap_or(&self.path);
            let shown = found.path.strip_prefix(folder).unwrap_or(&found.path);
            self.note(format!("{} is taken in place of {}", quoted(&shown.to_string_lossy()), quoted(reference)));
        }
        found.path
    }

    /// A file that was found.
    pub fn read(&self, path: &Path) -> Result<Vec<u8>> {
        if let Some(archive) = &mut locked(&self.finder).archive
            && archive.holds(path)
        {
            // Its packed bytes are in the budget already.
            return archive.read(path).map_err(|error| error.in_file(path));
        }
        let bytes = text::read_file(path)?;
        self.budget.count_file(bytes.len());
        Ok(bytes)
    }

    /// Gives back the archive, so that another of its models can be read.
    pub fn into_archive(self) -> Archive {
        locked(&self.finder).archive.take().unwrap_or_default()
    }

    /// Gives `asset` the warnings, the notes, and the files that were read or looked for.
    pub fn finish(self, asset: &mut Asset) {
        asset.warnings = shortened(&locked(&self.warnings), "warnings");
        asset.notes = shortened(&locked(&self.notes), "notes");

        let mut seen = HashSet::new();
        asset.sources = std::mem::take(&mut locked(&self.finder).sources);
        asset.sources.retain(|source| seen.insert(source.clone()));
    }
}

fn shortened(messages: &BTreeSet<String>, what: &str) -> Vec<String> {
    if messages.len() <= MOST_MESSAGES {
        return messages.iter().cloned().collect();
    }
    let mut shown: Vec<String> = messages.iter().take(MOST_MESSAGES - 1).cloned().collect();
    shown.push(format!("and {} more {what}", messages.len() - shown.len()));
    shown
}
