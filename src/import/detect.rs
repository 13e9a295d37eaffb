//! What the files in a folder are, judged without loading them.

use std::path::Path;

use super::foreign::ForeignFormat;
use super::format::ModelFormat;
use super::zipped;

/// Whether a path has the extension of a model format, in any letter case, or is an archive that lists such a file.
pub(crate) fn is_model_path(path: &Path) -> bool {
    match ModelFormat::of_path(path) {
        Some(ModelFormat::Zip) => zipped::entry_names(path).iter().any(|name| is_model_entry(name)),
        Some(_) => true,
        None => false,
    }
}

/// Whether a path that is no [model](is_model_path) is one in a format that Acetate does not read.
pub(crate) fn is_foreign_model_path(path: &Path) -> bool {
    if ModelFormat::of_path(path) == Some(ModelFormat::Zip) {
        return zipped::entry_names(path).iter().any(|name| ForeignFormat::of_path(name.as_ref()).is_some());
    }
    ForeignFormat::of_path(path).is_some()
}

fn is_model_entry(name: &str) -> bool {
    match ModelFormat::of_path(name.as_ref()) {
        // Where Sketchfab puts the author's own upload.
        Some(ModelFormat::Zip) => name.starts_with("source/"),
        Some(_) => true,
        None => false,
    }
}
