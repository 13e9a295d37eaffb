//! Finding the files that a model names, wherever its tool said they were.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};

use crate::{Error, Result, text};

pub(super) struct Finder {
    model: PathBuf,
    /// As given, made absolute; and with its links resolved.
    root: Option<[PathBuf; 2]>,
    /// Each folder's entries, by lower-case name.
    listings: HashMap<PathBuf, HashMap<String, OsString>>,
    /// Each file that was found or looked for, the model first.
    pub sources: Vec<PathBuf>,
}

impl Finder {
    pub fn new(model: &Path, asset_root: Option<&Path>) -> Result<Self> {
        let resolve = |root: &Path| {
            let real = root.canonicalize().ok().filter(|real| real.is_dir());
            let real =
                real.ok_or_else(|| Error::usage(format!("the asset root {} is not a folder", root.display())))?;
            Ok([tidy(root), real])
        };
        let root = asset_root.map(resolve).transpose()?;
        Ok(Self { model: model.to_owned(), root, listings: HashMap::new(), sources: vec![model.to_owned()] })
    }

    /// The file that `reference` means, in the file `referrer`. An error's text goes after the reference's name.
    pub fn find(&mut self, reference: &str, referrer: &Path) -> Result<PathBuf> {
        let written = reference.trim().trim_matches('"').replace('\\', "/");
        let local =
            written.get(..7).filter(|start| start.eq_ignore_ascii_case("file://")).map_or(&*written, |_| &written[7..]);
        // Windows would fetch `//host/share` over the network.
        let unescaped = text::to_utf8(&unescape(local)).replace('\\', "/");
        let is_remote = unescaped.contains("://") || unescaped.starts_with("//");
        let mut folders = vec![self.folder_of(referrer), self.folder_of(&self.model)];
        folders.dedup();
        let mut spellings = vec![unescaped, local.to_owned()];
        spellings.extend(text::other_readings(local));
        spellings.dedup();

        let as_written = spellings.iter().filter(|spelling| !is_remote && !spelling.starts_with("//"));
        let mut places: Vec<PathBuf> = as_written.map(|spelling| folders[0].join(spelling)).collect();
        for folder in &folders {
            places.extend(spellings.iter().flat_map(|spelling| self.places_beside(folder, spelling)));
        }
        if self.root.is_some() {
            // The system would walk `../other/../upload` through the outside, and so tell whether `other` exists.
            places.iter_mut().for_each(|place| *place = tidy(place));
        }
        let stated = places.first().filter(|_| !is_remote).cloned();
        if let Some(found) = places.iter().find_map(|place| self.in_any_case(place)) {
            self.sources.push(found.clone());
            return Ok(found);
        }
        Err(Error::input(match stated {
            None => "it is a network address, and those are never fetched; put the file beside the model",
            Some(stated) if !self.allows(&stated) => "it is outside the asset root; put it beside the model",
            Some(stated) => {
                let is_special = stated.exists();
                self.sources.push(stated);
                if is_special { "it is not a regular file" } else { "it was not found; put it beside the model" }
            }
        }))
    }

    /// Ever shorter tails of a path from another machine, and then the folders where tools put textures.
    fn places_beside(&self, folder: &Path, path: &str) -> Vec<PathBuf> {
        const LONGEST_TAIL: usize = 4;
        let is_plain = |part: &&str| !matches!(*part, "" | "." | "..") && !part.ends_with(':');
        let mut tail: Vec<&str> = path.rsplit('/').filter(is_plain).take(LONGEST_TAIL).collect();
        tail.reverse();
        let Some(name) = tail.last() else { return Vec::new() };
        let unpacked = self.model.with_extension("fbm");
        let usual =
            [Path::new("textures"), Path::new("../textures"), Path::new(unpacked.file_name().unwrap_or_default())];
        let tails = (0..tail.len()).map(|start| folder.join(tail[start..].join("/")));
        tails.chain(usual.map(|usual| folder.join(usual).join(name))).collect()
    }

    /// The regular file at `path`, whatever the letter case or encoding of each name on disk.
    fn in_any_case(&mut self, path: &Path) -> Option<PathBuf> {
        if !self.is_written_inside(path) {
            return None;
        }
        let mut found = PathBuf::new();
        for part in path.components() {
            let name = match part {
                Component::Normal(name) if !found.join(name).exists() => {
                    let listing = self.listings.entry(found.clone()).or_insert_with(|| list(&found));
                    listing.get(&lower_case(name))?.as_os_str()
                }
                other => other.as_os_str(),
            };
            found.push(name);
        }
        (self.allows(&found) && found.is_file()).then_some(found)
    }

    /// Judged by its text first, and a dangling link counts as leading out, so nothing tells what exists outside.
    fn allows(&self, path: &Path) -> bool {
        let leads_inside = |[_, root]: &[PathBuf; 2]| {
            let existing = path.ancestors().find(|part| part.symlink_metadata().is_ok());
            existing.and_then(|part| part.canonicalize().ok()).is_some_and(|real| real.starts_with(root))
        };
        self.is_written_inside(path) && self.root.as_ref().is_none_or(leads_inside)
    }

    fn is_written_inside(&self, path: &Path) -> bool {
        self.root.as_ref().is_none_or(|roots| roots.iter().any(|root| path.starts_with(root)))
    }

    /// Under a root it has its links resolved, as the model may have been reached through one.
    fn folder_of(&self, file: &Path) -> PathBuf {
        let folder = file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        self.root.as_ref().and_then(|_| folder.canonicalize().ok()).unwrap_or_else(|| folder.to_owned())
    }
}

fn lower_case(name: &std::ffi::OsStr) -> String {
    text::to_utf8(name.as_encoded_bytes()).to_lowercase()
}

fn list(folder: &Path) -> HashMap<String, OsString> {
    let entries = std::fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    let mut names: Vec<OsString> = entries.map(|entry| entry.file_name()).collect();
    names.sort();
    names.into_iter().map(|name| (lower_case(&name), name)).collect()
}

/// An absolute path without `.` and `..`, worked out from its text alone.
fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in std::path::absolute(path).unwrap_or_default().components() {
        if part == Component::ParentDir {
            tidy.pop();
        } else {
            tidy.push(part);
        }
    }
    tidy
}

/// Replaces percent escapes. A `%` that starts none stays.
pub(super) fn unescape(text: &str) -> Vec<u8> {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        let digits = piece.get(..2).filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()));
        let escaped = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(escaped.unwrap_or(b'%'));
        bytes.extend(&piece.as_bytes()[if escaped.is_some() { 2 } else { 0 }..]);
    }
    bytes
}
