//! Showing a file's own words in a message.

/// A name or value in backticks. Of a long one only the end shows, which is a path's telling part.
pub(super) fn quoted(text: &str) -> String {
    const LONGEST: usize = 100;
    match text.char_indices().rev().nth(LONGEST) {
        Some((start, _)) => format!("`...{}`", &text[start..]),
        None => format!("`{text}`"),
    }
}
