//! From a `.gltf` or `.glb` file to its document.

use serde_json::Value;

use super::schema::Document;
use crate::import::errors::{broken, quoted, too_deep};
use crate::{Error, Result, memory, text};

// A GLB starts with a signature, a version and its length. Each chunk starts with its length and its type.
const VERSION_OFFSET: usize = 4;
const LENGTH_OFFSET: usize = 8;
const HEADER_BYTES: usize = 12;
const CHUNK_HEADER_BYTES: usize = 8;
/// The limit is serde_json's own.
const DEEPEST_JSON: usize = 127;

/// The document, and a GLB's binary chunk.
pub(super) fn open(bytes: &[u8]) -> Result<(Document, Option<&[u8]>)> {
    let (json, binary) = if bytes.starts_with(b"glTF") { split_glb(bytes)? } else { (bytes, None) };
    let json = text::to_utf8(json);
    // Some writers pad with zeros, and DOS ends a file with Ctrl-Z.
    let json = json.trim_end_matches(['\0', '\x1a', ' ', '\r', '\n']);

    memory::ensure_room(parsed_size(json))?;
    let document: Document = serde_json::from_str(json).map_err(|error| explain(&error, json))?;
    check_version(&document)?;
    Ok((document, binary))
}

/// A rough upper bound on the memory that parsing takes. `{},` is three bytes that become a whole node.
fn parsed_size(json: &str) -> u64 {
    const BYTES_AN_OBJECT: u64 = 700;
    const BYTES_A_VALUE: u64 = 64;
    let count = |mark: char| json.matches(mark).count() as u64;
    count('{') * BYTES_AN_OBJECT + (count(',') + count('[')) * BYTES_A_VALUE
}

fn explain(error: &serde_json::Error, json: &str) -> Error {
    if error.is_eof() {
        return Error::input("the file is cut off in its JSON; copy or export it again");
    }
    if error.to_string().starts_with("recursion limit") {
        return too_deep("its JSON is", DEEPEST_JSON);
    }
    if error.is_data()
        && let Ok(document) = serde_json::from_str::<Value>(json)
        && document["asset"]["version"].to_string().trim_matches('"').starts_with('1')
    {
        return too_old();
    }
    broken(format!("not valid glTF: {}", quoted(&error.to_string()).trim_matches('`')))
}

fn too_old() -> Error {
    Error::input("it is glTF 1.0; convert it to glTF 2.0")
}

fn check_version(document: &Document) -> Result<()> {
    let Some(asset) = &document.asset else {
        return Err(Error::input("it is JSON but not glTF, as it has no `asset`; export the model as glTF 2.0"));
    };
    let number = |version: &Value| version.as_f64().or_else(|| version.as_str()?.parse().ok()).unwrap_or(2.0);
    let version = number(&asset.version);
    if version < 2.0 {
        return Err(too_old());
    }

    // A later 2.x can be read as 2.0 unless it says otherwise.
    let needed = if version >= 3.0 { version } else { number(&asset.min_version) };
    if needed > 2.0 {
        return Err(Error::input(format!("it needs glTF {needed:.1}; export it as glTF 2.0")));
    }
    Ok(())
}

fn split_glb(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>)> {
    if number_at(bytes, VERSION_OFFSET)? == 1 {
        return Err(too_old());
    }
    let end = number_at(bytes, LENGTH_OFFSET)?;
    let (kind, json) = chunk_at(bytes, HEADER_BYTES)?;
    if kind != b"JSON" {
        return Err(broken("its first chunk is not JSON"));
    }

    let mut offset = HEADER_BYTES + CHUNK_HEADER_BYTES + json.len();
    while offset + CHUNK_HEADER_BYTES <= end {
        let (kind, content) = chunk_at(bytes, offset)?;
        if kind == b"BIN\0" {
            return Ok((json, Some(content)));
        }
        offset += CHUNK_HEADER_BYTES + content.len();
    }
    Ok((json, None))
}

/// Returns the chunk's type and its content.
fn chunk_at(bytes: &[u8], offset: usize) -> Result<(&[u8], &[u8])> {
    let length = number_at(bytes, offset)?;
    let start = offset + CHUNK_HEADER_BYTES;
    let content = bytes.get(start..start.saturating_add(length)).ok_or_else(|| cut_off(bytes))?;
    Ok((&bytes[offset + size_of::<u32>()..start], content))
}

fn number_at(bytes: &[u8], offset: usize) -> Result<usize> {
    let field = bytes.get(offset..).and_then(<[u8]>::first_chunk).ok_or_else(|| cut_off(bytes))?;
    Ok(u32::from_le_bytes(*field) as usize)
}

fn cut_off(bytes: &[u8]) -> Error {
    Error::input(format!("the file is cut off after {} bytes; copy or export it again", bytes.len()))
}
