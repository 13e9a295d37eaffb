//! A ZIP archive, which serves as a folder at its own path. Nothing is written to disk.

use std::collections::{BTreeMap, HashMap};
use std::io::{Read, Seek};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use zip::ZipArchive;
use zip::result::ZipError;

use super::listing::{FileSystem, Listing, folded_name};
use super::packed::Packed;
use crate::import::errors::too_deep;
use crate::{Error, Result, memory, names, text};

/// What is read from any archive may unpack to this many bytes.
const ALLOWANCE: u64 = 128 << 20;
/// The allowance grows by this many bytes for each byte of the archive. Models in text unpack to about 20.
const EXPANSION: u64 = 100;
const MOST_UNPACKED: u64 = 2 << 30;
const MOST_ENTRIES: usize = 100_000;
/// An entry in folders nested deeper than this is passed over.
const DEEPEST_ENTRY: usize = 32;

#[derive(Clone)]
pub(in crate::import) struct ZipEntry {
    /// The path from the archive's top, with forward slashes.
    pub name: String,
    /// Unpacked, as the archive states it.
    pub size: u64,
    /// Which of `Archive::zips` it is in, and where.
    zip: usize,
    index: usize,
}

/// Clones share the directory, and each counts for itself what it unpacks.
#[derive(Clone, Default)]
pub(in crate::import) struct Archive {
    path: PathBuf,
    /// The archive itself, and those inside it that were opened.
    zips: Vec<ZipArchive<Packed>>,
    directory: Arc<Directory>,
    packed_size: u64,
    unpacked: u64,
}

/// An archive's contents, whose keys are [folded](names::folded) names.
#[derive(Clone, Default)]
struct Directory {
    entries: BTreeMap<String, ZipEntry>,
    /// What each folder holds. The top folder's name is empty.
    listings: HashMap<String, Arc<Listing>>,
    /// Some entry is passed over for its depth.
    is_too_deep: bool,
}

impl Archive {
    /// Opens the bytes of an archive that is taken to lie at `path`.
    pub fn open(bytes: Vec<u8>, path: &Path) -> Result<Self> {
        let packed_size = bytes.len() as u64;
        Self::new(Packed::of_bytes(bytes), path, packed_size)
    }

    /// Reads only the directory, and each entry when it is asked for.
    pub(super) fn on_disk(path: &Path, packed_size: u64) -> Result<Self> {
        Self::new(Packed::Disk(path.to_owned(), None), path, packed_size)
    }

    fn new(packed: Packed, path: &Path, packed_size: u64) -> Result<Self> {
        let mut archive = Self { path: path.to_owned(), packed_size, ..Self::default() };
        archive.add_zip(packed, "")?;
        Ok(archive)
    }

    /// Makes an archive that is inside this one a folder of it. The two share one limit.
    pub fn open_inner(&mut self, name: &str) -> Result<()> {
        let bytes = self.read(&self.path.join(name))?;
        self.add_zip(Packed::of_bytes(bytes), &format!("{name}/"))
    }

    pub fn opened_inner(&self) -> usize {
        self.zips.len().saturating_sub(1)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn packed_size(&self) -> u64 {
        self.packed_size
    }

    pub fn unpacked(&self) -> u64 {
        self.unpacked
    }

    /// The entries come in the order of their names.
    pub fn entries(&self) -> impl Iterator<Item = &ZipEntry> {
        self.directory.entries.values()
    }

    /// The entries whose folded names start with `prefix`.
    pub fn entries_below<'a>(&'a self, prefix: &'a str) -> impl Iterator<Item = &'a ZipEntry> {
        let from_prefix = self.directory.entries.range(prefix.to_owned()..);
        from_prefix.take_while(move |(key, _)| key.starts_with(prefix)).map(|(_, entry)| entry)
    }

    /// Fails if some entry is missing from [`entries`](Self::entries) because its folders nest too deeply.
    pub fn check_depth(&self) -> Result<()> {
        if self.directory.is_too_deep { Err(too_deep("its folders are", DEEPEST_ENTRY)) } else { Ok(()) }
    }

    pub fn holds(&self, path: &Path) -> bool {
        self.entry(path).is_some()
    }

    pub fn read(&mut self, path: &Path) -> Result<Vec<u8>> {
        let Some(&ZipEntry { size, zip, index, .. }) = self.entry(path) else {
            return Err(Error::input("it is not in the archive"));
        };
        self.claim(size)?;
        memory::ensure_room(size)?;

        let mut file = self.zips[zip].by_index(index).map_err(explain)?;
        let mut bytes = vec![0; size as usize];
        file.read_exact(&mut bytes).map_err(damaged)?;
        // Reading on to the end has the checksum tested.
        if file.read(&mut [0]).map_err(damaged)? != 0 {
            return Err(damaged("an entry is longer than it states"));
        }
        Ok(bytes)
    }

    fn claim(&mut self, size: u64) -> Result<()> {
        let limit = (ALLOWANCE + self.packed_size * EXPANSION).min(MOST_UNPACKED);
        if size > limit - self.unpacked {
            return Err(Error::input(format!(
                "it unpacks to {} MiB, over the limit of {} MiB for an archive of this size; unpack it first",
                self.unpacked.saturating_add(size) >> 20,
                limit >> 20
            )));
        }
        self.unpacked += size;
        Ok(())
    }

    fn add_zip(&mut self, packed: Packed, folder: &str) -> Result<()> {
        let zip = ZipArchive::new(packed).map_err(explain)?;
        for mut entry in list_entries(&zip)? {
            let depth = entry.name.split('/').count();
            if depth > DEEPEST_ENTRY {
                Arc::make_mut(&mut self.directory).is_too_deep = true;
                continue;
            }
            // An inner archive's name is copied for the entry, for its key, and for each folder on the way.
            self.claim((folder.len() * (depth + 2)) as u64)?;
            entry.name.insert_str(0, folder);
            entry.zip = self.zips.len();
            Arc::make_mut(&mut self.directory).add(entry);
        }
        self.zips.push(zip);
        Ok(())
    }

    pub fn entry(&self, path: &Path) -> Option<&ZipEntry> {
        self.directory.entries.get(&self.key(path)?)
    }

    /// A path's folded name from the archive's top, unless it leads outside.
    fn key(&self, path: &Path) -> Option<String> {
        let mut names = Vec::new();
        for part in path.strip_prefix(&self.path).ok()?.components() {
            match part {
                Component::Normal(name) => names.push(folded_name(name)),
                Component::CurDir => {}
                Component::ParentDir => drop(names.pop()?),
                Component::RootDir | Component::Prefix(_) => return None,
            }
        }
        Some(names.join("/"))
    }
}

impl Directory {
    fn add(&mut self, entry: ZipEntry) {
        let mut folder = String::new();
        let mut parts = entry.name.split('/').peekable();
        while let Some(part) = parts.next() {
            let listing = Arc::make_mut(self.listings.entry(folder.clone()).or_default());
            let listed = if parts.peek().is_some() { &mut listing.folders } else { &mut listing.files };
            listed.insert(names::folded(part), part.into());

            if !folder.is_empty() {
                folder.push('/');
            }
            folder.push_str(&names::folded(part));
        }
        self.entries.insert(folder, entry);
    }
}

impl FileSystem for Archive {
    fn locate(&mut self, path: &Path) -> Option<PathBuf> {
        Some(self.path.join(&self.entry(path)?.name))
    }

    fn list(&mut self, folder: &Path) -> Arc<Listing> {
        self.key(folder).and_then(|key| self.directory.listings.get(&key).cloned()).unwrap_or_default()
    }
}

pub(in crate::import) fn is_zip(bytes: &[u8]) -> bool {
    // The second signature is that of an empty archive.
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

/// The files in an archive, from its directory alone.
pub(in crate::import) fn peek(file: impl Read + Seek) -> Result<Vec<ZipEntry>> {
    list_entries(&ZipArchive::new(file).map_err(explain)?)
}

fn list_entries(zip: &ZipArchive<impl Read + Seek>) -> Result<Vec<ZipEntry>> {
    if zip.len() > MOST_ENTRIES {
        return Err(Error::input(format!(
            "it has {} entries, over the limit of {MOST_ENTRIES}; unpack it first",
            zip.len()
        )));
    }
    let mut entries = Vec::new();
    for index in 0..zip.len() {
        let file = zip.by_index_data(index).map_err(explain)?;
        if let Some(name) = file_name(file.name_raw()) {
            entries.push(ZipEntry { name, size: file.size(), zip: 0, index });
        }
    }
    Ok(entries)
}

/// `None` for a folder, for what macOS adds, and for a name that reaches outside.
fn file_name(raw: &[u8]) -> Option<String> {
    let name = text::to_utf8(raw).replace('\\', "/");
    let parts: Vec<&str> = name.split('/').filter(|part| !matches!(*part, "" | ".")).collect();
    let is_outside = name.starts_with('/') || parts.iter().any(|part| *part == ".." || part.ends_with(':'));
    let is_from_macos = parts.iter().any(|part| *part == "__MACOSX" || part.starts_with("._"));
    if is_outside || is_from_macos || name.ends_with('/') || parts.is_empty() {
        return None;
    }
    Some(parts.join("/"))
}

fn explain(error: ZipError) -> Error {
    match error {
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => {
            Error::input("the archive needs a password; unpack it first")
        }
        ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => {
            Error::input("the archive is packed in a way that Acetate does not read; unpack it first")
        }
        other => damaged(other),
    }
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("the archive is damaged or cut off ({cause}); download or save it again"))
}
