//! Files on disk, in any letter case and inside the asset root.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::listing::{FileSystem, Listing, folded_name};
use super::root::{AssetRoot, normalise};

/// At most this many files of one folder are listed. Any further file is found only by its exact name.
const MOST_LISTED: usize = 100_000;

pub(super) struct Disk {
    root: Option<AssetRoot>,
    listings: HashMap<PathBuf, Arc<Listing>>,
}

impl Disk {
    pub fn new(root: Option<AssetRoot>) -> Self {
        Self { root, listings: HashMap::new() }
    }

    pub fn allows(&self, path: &Path) -> bool {
        self.root.as_ref().is_none_or(|root| root.allows(&normalise(path)))
    }

    /// Under a root it has its links resolved, as the model may have been reached through one.
    pub fn folder_of(&self, file: &Path) -> PathBuf {
        let folder = match file.parent() {
            Some(folder) if !folder.as_os_str().is_empty() => folder,
            _ => Path::new("."),
        };
        if self.root.is_some()
            && let Ok(real) = folder.canonicalize()
        {
            return real;
        }
        folder.to_owned()
    }

    /// The path to hand to the system, which under a root never walks through the outside.
    pub fn confined(&self, path: &Path) -> PathBuf {
        if self.root.is_some() { normalise(path) } else { path.to_owned() }
    }
}

impl FileSystem for Disk {
    fn locate(&mut self, path: &Path) -> Option<PathBuf> {
        let path = self.confined(path);
        if self.root.as_ref().is_some_and(|root| !root.is_written_inside(&path)) {
            return None;
        }

        let mut found = PathBuf::new();
        for part in path.components() {
            match part {
                Component::Normal(name) if !found.join(name).exists() => {
                    let listing = self.list(&Path::new(".").join(&found));
                    let name = folded_name(name);
                    found.push(listing.files.get(&name).or(listing.folders.get(&name))?);
                }
                _ => found.push(part),
            }
        }
        if self.allows(&found) && found.is_file() { Some(found) } else { None }
    }

    fn list(&mut self, folder: &Path) -> Arc<Listing> {
        let folder = self.confined(folder);
        if let Some(listing) = self.listings.get(&folder) {
            return listing.clone();
        }
        let listing = Arc::new(if self.allows(&folder) { read_folder(&folder) } else { Listing::default() });
        self.listings.insert(folder, listing.clone());
        listing
    }
}

fn read_folder(folder: &Path) -> Listing {
    let mut listing = Listing::default();
    let Ok(entries) = std::fs::read_dir(folder) else { return listing };
    let mut entries: Vec<_> = entries.flatten().take(MOST_LISTED).collect();
    // Of names that differ only in case, the same one wins on every machine.
    entries.sort_by_cached_key(|entry| entry.file_name());
    for entry in entries {
        let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir() || kind.is_symlink() && entry.path().is_dir());
        let names = if is_folder { &mut listing.folders } else { &mut listing.files };
        names.insert(folded_name(&entry.file_name()), entry.file_name());
    }
    listing
}
