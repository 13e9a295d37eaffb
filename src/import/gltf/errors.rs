//! How faults in a glTF file are worded.

use crate::Error;
use crate::import::quote::quoted;

/// A fault that only the exporter can mend.
pub(super) fn broken(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("{cause}; export it again"))
}

/// Says which item of the file an error is about.
pub(super) fn about(what: &str, index: usize, name: Option<&str>) -> impl FnOnce(Error) -> Error {
    move |error| match name {
        Some(name) => error.about(format!("{what} {}", quoted(name))),
        None => error.about(format!("{what} {index}")),
    }
}
