//! How the faults in a model file are worded.

use std::fmt::Display;

use crate::{Error, Result};

/// A name or value in backticks. Of a long one only the end shows, which is a path's telling part.
pub(super) fn quoted(text: &str) -> String {
    const LONGEST: usize = 100;
    match text.char_indices().rev().nth(LONGEST) {
        Some((start, _)) => format!("`...{}`", &text[start..]),
        None => format!("`{text}`"),
    }
}

/// A fault that only the exporter can mend.
pub(super) fn broken(cause: impl Display) -> Error {
    Error::input(format!("{cause}; export it again"))
}

/// Says which item of the file an error is about, by its name if it has one.
pub(super) fn about(what: &str, index: usize, name: Option<&str>) -> impl FnOnce(Error) -> Error {
    move |error| match name {
        Some(name) => error.about(format!("{what} {}", quoted(name))),
        None => error.about(format!("{what} {index}")),
    }
}

/// Fails if a file has more than `limit` of some things, which `what` names in the plural.
pub(super) fn check_count(what: &str, count: usize, limit: usize) -> Result<()> {
    if count > limit {
        return Err(Error::input(format!("it has more than the limit of {limit} {what}; simplify it")));
    }
    Ok(())
}

/// `subject` ends in its verb, as in "its folders are".
pub(super) fn too_deep(subject: &str, limit: usize) -> Error {
    Error::input(format!("{subject} nested deeper than the limit of {limit} levels; flatten it"))
}
