//! A ZIP archive in memory, which serves as a folder at its own path. Nothing is written to disk.

use std::collections::{BTreeMap, HashMap};
use std::io::{Cursor, Read, Seek};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use zip::ZipArchive;
use zip::result::ZipError;

use super::listing::{FileSystem, Listing, lower_case};
use crate::{Error, Result, memory, text};

/// What is read from any archive may unpack to this many bytes.
const ALLOWANCE: u64 = 128 << 20;
/// And to this many more for each of its own. Models in text reach about 20.
const EXPANSION: u64 = 100;
const MOST_UNPACKED: u64 = 2 << 30;
const MOST_ENTRIES: usize = 100_000;
/// An entry in folders nested deeper than this is passed over.
const DEEPEST_ENTRY: usize = 32;

pub(in crate::import) struct Entry {
    /// From the archive's top, with forward slashes.
    pub name: String,
    /// Unpacked, as the archive states it.
    pub size: u64,
    /// Which of `Archive::zips` it is in, and where.
    zip: usize,
    index: usize,
}

#[derive(Default)]
pub(in crate::import) struct Archive {
    path: PathBuf,
    /// The archive itself, and those inside it that were opened.
    zips: Vec<ZipArchive<Cursor<Vec<u8>>>>,
    /// By lower-case name.
    entries: BTreeMap<String, Entry>,
    /// By lower-case folder. The top one's name is empty.
    listings: HashMap<String, Arc<Listing>>,
    limit: u64,
    unpacked: u64,
}

impl Archive {
    pub fn open(bytes: Vec<u8>, path: &Path) -> Result<Self> {
        let limit = (ALLOWANCE + bytes.len() as u64 * EXPANSION).min(MOST_UNPACKED);
        let mut archive = Self { path: path.to_owned(), limit, ..Self::default() };
        archive.add_zip(bytes, "")?;
        Ok(archive)
    }

    /// Makes an archive that is inside this one a folder of it. The two share one limit.
    pub fn open_inner(&mut self, name: &str) -> Result<()> {
        let bytes = self.read(&self.path.join(name))?;
        self.add_zip(bytes, &format!("{name}/"))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// In the order of their names.
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.entries.values()
    }

    pub fn holds(&self, path: &Path) -> bool {
        self.entry(path).is_some()
    }

    pub fn read(&mut self, path: &Path) -> Result<Vec<u8>> {
        let Some(&Entry { size, zip, index, .. }) = self.entry(path) else {
            return Err(Error::input("it is not in the archive"));
        };
        if size > self.limit - self.unpacked {
            return Err(Error::input(format!(
                "it unpacks to {} MiB, over the limit of {} MiB for an archive of this size; unpack it first",
                self.unpacked.saturating_add(size) >> 20,
                self.limit >> 20
            )));
        }
        self.unpacked += size;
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

    fn add_zip(&mut self, bytes: Vec<u8>, folder: &str) -> Result<()> {
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(explain)?;
        for mut entry in list_entries(&zip)? {
            entry.name.insert_str(0, folder);
            entry.zip = self.zips.len();
            self.add_to_listings(&entry.name);
            self.entries.insert(entry.name.to_lowercase(), entry);
        }
        self.zips.push(zip);
        Ok(())
    }

    fn add_to_listings(&mut self, entry_name: &str) {
        let mut folder = String::new();
        let mut parts = entry_name.split('/').peekable();
        while let Some(part) = parts.next() {
            let listing = Arc::make_mut(self.listings.entry(folder.clone()).or_default());
            let names = if parts.peek().is_some() { &mut listing.folders } else { &mut listing.files };
            names.insert(part.to_lowercase(), part.into());

            if !folder.is_empty() {
                folder.push('/');
            }
            folder.push_str(&part.to_lowercase());
        }
    }

    fn entry(&self, path: &Path) -> Option<&Entry> {
        self.entries.get(&self.key(path)?)
    }

    /// A path's lower-case name from the archive's top, unless it leads outside.
    fn key(&self, path: &Path) -> Option<String> {
        let mut names = Vec::new();
        for part in path.strip_prefix(&self.path).ok()?.components() {
            match part {
                Component::Normal(name) => names.push(lower_case(name)),
                Component::CurDir => {}
                Component::ParentDir => drop(names.pop()?),
                Component::RootDir | Component::Prefix(_) => return None,
            }
        }
        Some(names.join("/"))
    }
}

impl FileSystem for Archive {
    fn locate(&mut self, path: &Path) -> Option<PathBuf> {
        Some(self.path.join(&self.entry(path)?.name))
    }

    fn list(&mut self, folder: &Path) -> Arc<Listing> {
        self.key(folder).and_then(|key| self.listings.get(&key).cloned()).unwrap_or_default()
    }
}

pub(in crate::import) fn is_zip(bytes: &[u8]) -> bool {
    // The second signature is that of an empty archive.
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

/// The files in an archive, from its directory alone.
pub(in crate::import) fn peek(file: impl Read + Seek) -> Result<Vec<Entry>> {
    list_entries(&ZipArchive::new(file).map_err(explain)?)
}

fn list_entries(zip: &ZipArchive<impl Read + Seek>) -> Result<Vec<Entry>> {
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
            entries.push(Entry { name, size: file.size(), zip: 0, index });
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
    if is_outside || is_from_macos || name.ends_with('/') || !(1..=DEEPEST_ENTRY).contains(&parts.len()) {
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
