//! The numbers, strings and dictionaries that chunks are made of.

use std::collections::HashMap;

use crate::{Error, Result, text};

/// MagicaVoxel writes at most a few dozen entries in a dictionary.
const MOST_DICTIONARY_ENTRIES: u32 = 1024;

pub(super) type Dictionary = HashMap<String, String>;

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("the voxel data is damaged ({cause}); save it again"))
}

/// What is still unread.
pub(super) struct Bytes<'a>(pub &'a [u8]);

impl<'a> Bytes<'a> {
    pub fn take(&mut self, length: usize) -> Result<&'a [u8]> {
        self.0.split_off(..length).ok_or_else(|| Error::input("the file is cut off; copy or save it again"))
    }

    /// A list of `count` items of four bytes.
    pub fn items(&mut self, count: u32) -> Result<&'a [[u8; 4]]> {
        Ok(self.take((count as usize).saturating_mul(4))?.as_chunks().0)
    }

    pub fn number(&mut self) -> Result<u32> {
        Ok(u32::from_le_bytes(self.items(1)?[0]))
    }

    fn string(&mut self) -> Result<String> {
        let length = self.number()?;
        Ok(text::to_utf8(self.take(length as usize)?).into_owned())
    }

    pub fn dictionary(&mut self) -> Result<Dictionary> {
        let count = self.number()?;
        if count > MOST_DICTIONARY_ENTRIES {
            return Err(damaged(format!("a dictionary states {count} entries")));
        }
        let mut dictionary = Dictionary::new();
        for _ in 0..count {
            let key = self.string()?;
            dictionary.insert(key, self.string()?);
        }
        Ok(dictionary)
    }
}
