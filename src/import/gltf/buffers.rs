//! The bytes behind buffer views.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::PathBuf;

use rayon::prelude::*;

use super::data_uri::{self, is_data_uri};
use super::meshopt;
use super::schema::{Document, Meshopt, Whole};
use crate::import::context::Context;
use crate::import::errors::{about, broken, quoted};
use crate::{Error, Result};

/// A document with its binary data.
pub(super) struct File<'a> {
    pub context: &'a Context<'a>,
    pub document: &'a Document,
    /// For each buffer, its index in `contents`. `None` if no view needs it, as with meshopt's fallback.
    content_of_buffer: Vec<Option<usize>>,
    contents: Vec<Cow<'a, [u8]>>,
    /// Buffers that name one file share its content.
    content_of_path: HashMap<PathBuf, usize>,
    /// The decompressed bytes of each meshopt view, by the view's index.
    unpacked: HashMap<usize, Vec<u8>>,
}

impl<'a> File<'a> {
    /// `binary` is a GLB's own buffer.
    pub fn open(document: &'a Document, binary: Option<&'a [u8]>, context: &'a Context<'a>) -> Result<Self> {
        let mut file = Self {
            context,
            document,
            content_of_buffer: vec![None; document.buffers.len()],
            contents: Vec::new(),
            content_of_path: HashMap::new(),
            unpacked: HashMap::new(),
        };

        let mut packed_views = Vec::new();
        for (index, view) in document.buffer_views.iter().enumerate() {
            let mut buffer = view.buffer.0;
            if let Some(packed) = view.meshopt() {
                buffer = packed.buffer.0;
                packed_views.push((index, packed));
            }
            document.buffers.item("buffer", buffer)?;
            if file.content_of_buffer[buffer].is_none() {
                file.content_of_buffer[buffer] = Some(file.read_buffer(buffer, binary)?);
            }
        }

        if !packed_views.is_empty() {
            let unpack = |&(index, packed): &(usize, &Meshopt)| Ok((index, file.unpack(index, packed)?));
            file.unpacked = packed_views.par_iter().map(unpack).collect::<Result<_>>()?;
        }
        Ok(file)
    }

    pub fn view(&self, index: usize) -> Result<&[u8]> {
        let view = self.document.buffer_views.item("buffer view", index)?;
        match self.unpacked.get(&index) {
            Some(bytes) => Ok(bytes),
            None => self.range(view.buffer, view.byte_offset, view.byte_length),
        }
    }

    /// Returns its index in `contents`.
    fn read_buffer(&mut self, index: usize, binary: Option<&'a [u8]>) -> Result<usize> {
        let uri = self.document.buffers[index].uri.as_deref().unwrap_or_default();
        let content = if uri.is_empty() {
            binary.ok_or_else(|| broken(format!("buffer {index} has no data")))?.into()
        } else if is_data_uri(uri) {
            data_uri::decode(uri).map_err(about("buffer", index, None))?.into()
        } else {
            let path = self.context.find(uri, &self.context.path).map_err(about("buffer", index, Some(uri)))?;
            if let Some(&content) = self.content_of_path.get(&path) {
                return Ok(content);
            }
            let bytes = self.context.read(&path)?;
            self.content_of_path.insert(path, self.contents.len());
            bytes.into()
        };
        self.contents.push(content);
        Ok(self.contents.len() - 1)
    }

    fn unpack(&self, index: usize, packed: &Meshopt) -> Result<Vec<u8>> {
        let bytes = self.range(packed.buffer, packed.byte_offset, packed.byte_length)?;
        meshopt::unpack(packed, bytes, &self.context.budget).map_err(about("buffer view", index, None))
    }

    fn range(&self, Whole(buffer): Whole, Whole(start): Whole, Whole(length): Whole) -> Result<&[u8]> {
        let bytes = self.content_of_buffer[buffer].map_or(&[][..], |content| &self.contents[content]);
        let end = start.saturating_add(length);
        if let Some(range) = bytes.get(start..end) {
            return Ok(range);
        }
        let name = match &self.document.buffers[buffer].uri {
            Some(uri) if !is_data_uri(uri) => quoted(uri),
            _ => buffer.to_string(),
        };
        Err(Error::input(format!(
            "buffer {name} is cut off: it has {} of {end} bytes; copy or export it again",
            bytes.len()
        )))
    }
}
