//! The bytes behind buffer views.

use std::borrow::Cow;
use std::collections::HashMap;

use rayon::prelude::*;

use super::meshopt;
use super::schema::{Document, Whole};
use crate::import::context::Context;
use crate::import::files::reference::unescape;
use crate::import::quote::quoted;
use crate::{Error, Result};

/// A document with its binary data.
pub(super) struct File<'a> {
    pub context: &'a Context<'a>,
    pub document: &'a Document,
    /// For each buffer, its place in `contents`. `None` if no view needs it, as with meshopt's fallback.
    places: Vec<Option<usize>>,
    contents: Vec<Cow<'a, [u8]>>,
    /// By view.
    unpacked: HashMap<usize, Vec<u8>>,
}

impl<'a> File<'a> {
    pub fn open(document: &'a Document, binary: Option<&'a [u8]>, context: &'a Context<'a>) -> Result<Self> {
        let places = vec![None; document.buffers.len()];
        let mut file = Self { context, document, places, contents: Vec::new(), unpacked: HashMap::new() };
        let mut by_path = HashMap::new();
        for view in document.buffer_views.iter() {
            let index = view.meshopt().map_or(view.buffer, |packed| packed.buffer).0;
            let uri = document.buffers.item("buffer", index)?.uri.as_deref().filter(|uri| !uri.is_empty());
            if file.places[index].is_some() {
                continue;
            }
            let next = file.contents.len();
            let content = match (uri, uri.and_then(embedded)) {
                (_, Some(bytes)) => bytes.map_err(|error| error.about(format!("buffer {index}")))?.into(),
                (Some(uri), None) => {
                    let about = |error: Error| error.about(format!("buffer {}", quoted(uri)));
                    let path = context.find(uri, &context.path).map_err(about)?;
                    let place = *by_path.entry(path.clone()).or_insert(next);
                    if place != next {
                        file.places[index] = Some(place);
                        continue;
                    }
                    context.read(&path)?.into()
                }
                (None, _) => {
                    binary.ok_or_else(|| Error::input(format!("buffer {index} has no data; export it again")))?.into()
                }
            };
            file.places[index] = Some(next);
            file.contents.push(content);
        }
        let packed: Vec<_> = document
            .buffer_views
            .iter()
            .enumerate()
            .filter_map(|(index, view)| Some((index, view.meshopt()?)))
            .collect();
        let unpack = |&(index, packed): &(usize, &super::schema::Meshopt)| {
            let bytes = file.range(packed.buffer, packed.byte_offset, packed.byte_length)?;
            let unpacked = meshopt::unpack(packed, bytes, &context.budget);
            Ok((index, unpacked.map_err(|error| error.about(format!("buffer view {index}")))?))
        };
        if !packed.is_empty() {
            file.unpacked = packed.par_iter().map(unpack).collect::<Result<_>>()?;
        }
        Ok(file)
    }

    pub fn view(&self, index: usize) -> Result<&[u8]> {
        let view = self.document.buffer_views.item("buffer view", index)?;
        if view.meshopt().is_some() {
            Ok(&self.unpacked[&index])
        } else {
            self.range(view.buffer, view.byte_offset, view.byte_length)
        }
    }

    fn range(&self, Whole(buffer): Whole, Whole(start): Whole, Whole(length): Whole) -> Result<&[u8]> {
        let bytes = self.places[buffer].map_or(&[][..], |place| &self.contents[place]);
        bytes.get(start..).and_then(|rest| rest.get(..length)).ok_or_else(|| {
            let uri = self.document.buffers[buffer].uri.as_deref().filter(|uri| !is_embedded(uri));
            let (name, needed) = (uri.map_or(buffer.to_string(), quoted), start.saturating_add(length));
            Error::input(format!(
                "buffer {name} is cut off: it has {} of {needed} bytes; copy or export it again",
                bytes.len()
            ))
        })
    }
}

fn is_embedded(uri: &str) -> bool {
    uri.get(..5).is_some_and(|scheme| scheme.eq_ignore_ascii_case("data:"))
}

/// The content of a `data:` URI, or `None` for any other.
pub(super) fn embedded(uri: &str) -> Option<Result<Vec<u8>>> {
    let decode = || {
        let (kind, payload) = uri.split_once(',')?;
        let payload = unescape(payload);
        if kind.to_ascii_lowercase().ends_with(";base64") { base64(&payload) } else { Some(payload) }
    };
    is_embedded(uri)
        .then(|| decode().ok_or_else(|| Error::input("its embedded data is not valid base64; export it again")))
}

/// Either alphabet, with or without padding and line breaks.
fn base64(text: &[u8]) -> Option<Vec<u8>> {
    const SKIPPED: u8 = 64;
    let values: [Option<u8>; 256] = std::array::from_fn(|letter| match letter as u8 {
        letter @ b'A'..=b'Z' => Some(letter - b'A'),
        letter @ b'a'..=b'z' => Some(letter - b'a' + 26),
        letter @ b'0'..=b'9' => Some(letter - b'0' + 52),
        b'+' | b'-' => Some(62),
        b'/' | b'_' => Some(63),
        b'=' | b' ' | b'\t' | b'\r' | b'\n' => Some(SKIPPED),
        _ => None,
    });
    let mut bytes = Vec::with_capacity(text.len() / 4 * 3 + 2);
    let (mut bits, mut held) = (0_u32, 0);
    for &letter in text {
        let value = values[usize::from(letter)]?;
        if value != SKIPPED {
            (bits, held) = (bits << 6 | u32::from(value), held + 6);
            if held >= 8 {
                held -= 8;
                bytes.push((bits >> held) as u8);
            }
        }
    }
    Some(bytes)
}
