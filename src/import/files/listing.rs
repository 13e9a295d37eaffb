//! What a disk and an archive have in common.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::{names, text};

/// What a folder holds, by [folded](names::folded) name.
#[derive(Clone, Default)]
pub(super) struct Listing {
    pub files: BTreeMap<String, OsString>,
    pub folders: BTreeMap<String, OsString>,
}

pub(super) trait FileSystem {
    /// The regular file at `path`, whatever the letter case and Unicode form of each name, if it may be read.
    fn locate(&mut self, path: &Path) -> Option<PathBuf>;

    /// The listing is empty for a folder that is not there or may not be read.
    fn list(&mut self, folder: &Path) -> Arc<Listing>;
}

pub(super) fn folded_name(name: &OsStr) -> String {
    names::folded(&text::to_utf8(name.as_encoded_bytes()))
}
