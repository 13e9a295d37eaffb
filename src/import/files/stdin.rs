//! A model on standard input.

use std::io::{IsTerminal, Read};
use std::sync::OnceLock;

use crate::{Error, Result, memory};

const LARGEST_INPUT: u64 = 1 << 30;

/// Standard input can be read only once, so it is kept for whoever loads it again.
static CONTENTS: OnceLock<Result<Vec<u8>>> = OnceLock::new();

pub(in crate::import) fn read() -> Result<Vec<u8>> {
    let bytes = CONTENTS.get_or_init(read_to_end).as_ref().map_err(Error::clone)?;
    memory::ensure_room(bytes.len() as u64)?;
    Ok(bytes.clone())
}

fn read_to_end() -> Result<Vec<u8>> {
    let input = std::io::stdin();
    if input.is_terminal() {
        return Err(Error::usage("it is a terminal; pipe a model in, or name a file"));
    }
    let mut bytes = Vec::new();
    if let Err(error) = input.lock().take(LARGEST_INPUT + 1).read_to_end(&mut bytes) {
        return Err(Error::input(format!("it cannot be read: {error}")));
    }
    if bytes.len() as u64 > LARGEST_INPUT {
        return Err(Error::input(format!("it is over the limit of {} GiB; save it as a file", LARGEST_INPUT >> 30)));
    }
    bytes.shrink_to_fit();
    Ok(bytes)
}
