//! A path as a model file writes it.

use crate::text;

pub(super) struct Reference {
    /// Each path that the reference may mean, with forward slashes. The likeliest comes first.
    pub spellings: Vec<String>,
    /// A URL, or `//host/share`, which Windows would fetch over the network.
    pub is_remote: bool,
}

impl Reference {
    pub fn parse(written: &str) -> Self {
        let written = written.trim().trim_matches('"').replace('\\', "/");
        let local = strip_prefix_in_any_case(&written, "file://").unwrap_or(&written);
        let unescaped = text::to_utf8(&unescape(local)).replace('\\', "/");
        let is_remote = unescaped.contains("://") || unescaped.starts_with("//");

        let mut spellings = vec![unescaped, local.to_owned()];
        spellings.extend(text::other_readings(local));
        spellings.dedup();
        Self { spellings, is_remote }
    }

    /// Ever shorter ends of the path, for one from another machine: `Art/maps/a.png`, `maps/a.png`, `a.png`.
    pub fn tails(&self) -> Vec<String> {
        const LONGEST_TAIL: usize = 4;
        let mut tails = Vec::new();
        for spelling in &self.spellings {
            let names: Vec<&str> = spelling.split('/').filter(|part| is_plain_name(part)).collect();
            for start in names.len().saturating_sub(LONGEST_TAIL)..names.len() {
                tails.push(names[start..].join("/"));
            }
        }
        tails
    }

    /// The file's name in each spelling, [folded](crate::names::folded).
    pub fn file_names(&self) -> Vec<String> {
        let names = self.spellings.iter().filter_map(|spelling| spelling.rsplit('/').find(|part| is_plain_name(part)));
        names.map(crate::names::folded).collect()
    }
}

/// Not a step up, nor a drive or a scheme.
fn is_plain_name(part: &str) -> bool {
    !matches!(part, "" | "." | "..") && !part.ends_with(':')
}

pub(in crate::import) fn strip_prefix_in_any_case<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then_some(rest)
}

/// Replaces percent escapes. A `%` that starts no escape stays as it is.
pub(in crate::import) fn unescape(text: &str) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    let mut rest = text;
    while let Some((plain, after)) = rest.split_once('%') {
        bytes.extend_from_slice(plain.as_bytes());
        match leading_hex_byte(after) {
            Some(byte) => {
                bytes.push(byte);
                rest = &after[2..];
            }
            None => {
                bytes.push(b'%');
                rest = after;
            }
        }
    }
    bytes.extend_from_slice(rest.as_bytes());
    bytes
}

fn leading_hex_byte(text: &str) -> Option<u8> {
    let mut digits = text.chars();
    let high = digits.next()?.to_digit(16)?;
    let low = digits.next()?.to_digit(16)?;
    Some((high * 16 + low) as u8)
}
