//! Buffers and images that are written into the JSON.

use base64::Engine;
use base64::engine::general_purpose::{GeneralPurpose, NO_PAD};

use crate::Result;
use crate::import::errors::broken;
use crate::import::files::reference::{strip_prefix_in_any_case, unescape};

const UNPADDED: GeneralPurpose =
    GeneralPurpose::new(&base64::alphabet::STANDARD, NO_PAD.with_decode_allow_trailing_bits(true));

pub(super) fn is_data_uri(uri: &str) -> bool {
    strip_prefix_in_any_case(uri, "data:").is_some()
}

pub(super) fn decode(uri: &str) -> Result<Vec<u8>> {
    let invalid = || broken("its embedded data is not valid base64");
    let (media_type, payload) = uri.split_once(',').ok_or_else(invalid)?;
    let mut payload = unescape(payload);
    if !media_type.to_ascii_lowercase().ends_with(";base64") {
        return Ok(payload);
    }
    // Writers use either alphabet, with or without padding and line breaks.
    payload.retain(|&letter| letter != b'=' && !letter.is_ascii_whitespace());
    for letter in &mut payload {
        match letter {
            b'-' => *letter = b'+',
            b'_' => *letter = b'/',
            _ => {}
        }
    }
    UNPADDED.decode(payload).map_err(|_| invalid())
}
