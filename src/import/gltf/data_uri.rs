//! Buffers and images that are written into the JSON.

use super::errors::broken;
use crate::Result;
use crate::import::files::reference::{strip_prefix_in_any_case, unescape};

pub(super) fn is_data_uri(uri: &str) -> bool {
    strip_prefix_in_any_case(uri, "data:").is_some()
}

pub(super) fn decode(uri: &str) -> Result<Vec<u8>> {
    let invalid = || broken("its embedded data is not valid base64");
    let (media_type, payload) = uri.split_once(',').ok_or_else(invalid)?;
    let payload = unescape(payload);
    if !media_type.to_ascii_lowercase().ends_with(";base64") {
        return Ok(payload);
    }
    base64(&payload).ok_or_else(invalid)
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
    let mut bits: u32 = 0;
    let mut bit_count = 0;
    for &letter in text {
        let value = values[usize::from(letter)]?;
        if value == SKIPPED {
            continue;
        }
        bits = (bits << 6) | u32::from(value);
        bit_count += 6;
        if bit_count >= 8 {
            bit_count -= 8;
            bytes.push((bits >> bit_count) as u8);
        }
    }
    Some(bytes)
}
