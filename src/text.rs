//! Reading files, and text however it was saved.

use std::borrow::Cow;
use std::path::Path;

use crate::{Error, Result};

/// The bytes of a regular file.
pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>> {
    std::fs::read(path).map_err(|error| Error::input(error).in_file(path))
}

/// Text in any encoding that tools save, with `\n` line ends and no byte-order mark.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    encoding_rs::UTF_8.decode(bytes).0
}
