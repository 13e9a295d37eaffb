//! STL, binary and ASCII.

const HEADER: usize = 84;
const FACET: usize = 50;

fn stated_count(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(HEADER - 4..)?.first_chunk()?) as usize)
}

/// Binary STL has no signature, and its header may start with `solid`; only its length gives it away.
pub(super) fn is_whole_binary(bytes: &[u8]) -> bool {
    stated_count(bytes).is_some_and(|count| count.checked_mul(FACET) == Some(bytes.len() - HEADER))
}
