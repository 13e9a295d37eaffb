//! What the Python package needs beyond the public library. It is no part of the library's interface.

use std::path::{Path, PathBuf};

use crate::sources::Sources;
use crate::{Image, LoadOptions, Result, Scene, SpriteSheet};

/// The files that a rendered picture was drawn from.
pub fn sources_of(image: &Image) -> Vec<PathBuf> {
    image.sources.0.clone()
}

/// Makes saving a picture refuse to replace these files.
pub fn set_sources(image: &mut Image, sources: Vec<PathBuf>) {
    image.sources = Sources(sources);
}

/// As [`Scene::set_texture`], from a file that no output may then replace.
pub fn set_texture_file(scene: &mut Scene, pattern: &str, path: &Path) -> Result<()> {
    scene.set_texture_file(pattern, path, &LoadOptions::default())
}

/// A note on the pages that a larger sheet has left beside `first_page`.
pub fn stale_pages_note(sheet: &SpriteSheet, first_page: &Path) -> Option<String> {
    sheet.stale_pages_note(first_page)
}
