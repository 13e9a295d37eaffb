//! Finding things by the names that people type, and showing names that files hold.

use std::collections::HashSet;

use unicode_normalization::UnicodeNormalization;

use crate::{Error, Result};

/// From this likeness up, a name is offered as the one that was meant. Equal names have a likeness of 1.
const LIKELY_MEANT: f64 = 0.5;
/// More names than this are not listed in an error.
const MOST_LISTED: usize = 12;

/// A name as it is compared: in lower case, and with each accent joined to its letter, which macOS stores apart.
pub(crate) fn folded(name: &str) -> String {
    if name.is_ascii() { name.to_ascii_lowercase() } else { name.to_lowercase().nfc().collect() }
}

/// Matches `*` and `?` against a whole name, in any letter case.
pub(crate) fn matches(pattern: &str, name: &str) -> bool {
    let pattern: Vec<char> = folded(pattern).chars().collect();
    let name: Vec<char> = folded(name).chars().collect();

    let mut at_pattern = 0;
    let mut at_name = 0;
    // Just after the last star, and the end of the letters that it stands for so far.
    let mut last_star = None;
    while at_name < name.len() {
        match pattern.get(at_pattern) {
            Some('*') => {
                at_pattern += 1;
                last_star = Some((at_pattern, at_name));
            }
            Some(&letter) if letter == '?' || letter == name[at_name] => {
                at_pattern += 1;
                at_name += 1;
            }
            _ => {
                // Try again with the star standing for one more letter.
                let Some((after_star, star_end)) = last_star else { return false };
                at_pattern = after_star;
                at_name = star_end + 1;
                last_star = Some((at_pattern, at_name));
            }
        }
    }
    pattern[at_pattern..].iter().all(|&letter| letter == '*')
}

/// The position of `wanted` among `names`: by exact name, else by index, else in any letter case.
pub(crate) fn position(wanted: &str, names: &[&str]) -> Option<usize> {
    if let Some(exact) = names.iter().position(|name| *name == wanted) {
        return Some(exact);
    }
    if let Ok(index) = wanted.parse()
        && index < names.len()
    {
        return Some(index);
    }
    let wanted = folded(wanted);
    names.iter().position(|name| folded(name) == wanted)
}

/// Does what [`position`] does, with an error that calls the names `what`.
pub(crate) fn find<'a>(what: &str, wanted: &str, names: impl IntoIterator<Item = &'a str>) -> Result<usize> {
    let names: Vec<&str> = names.into_iter().collect();
    position(wanted, &names).ok_or_else(|| unknown(what, wanted, names))
}

/// Each name once, in the order of first appearance.
pub(crate) fn distinct<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = HashSet::new();
    names.into_iter().filter(|name| seen.insert(*name)).collect()
}

/// The error for a name that is not among `known`, with the nearest right one.
pub(crate) fn unknown<'a>(what: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Error {
    let mut known = distinct(known);
    known.retain(|other| !other.is_empty());

    let cure = match nearest(name, &known) {
        None => "there are none".to_owned(),
        Some(nearest) if likeness(name, nearest) >= LIKELY_MEANT => format!("did you mean `{nearest}`?"),
        Some(_) if known.len() <= MOST_LISTED => format!("choose from {}", known.join(", ")),
        Some(nearest) => format!("the nearest of {} is `{nearest}`", known.len()),
    };
    Error::usage(printable(&format!("unknown {what} `{name}`; {cure}")))
}

/// The first of those that are most like `name`.
fn nearest<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    let mut nearest = None;
    let mut best = f64::NEG_INFINITY;
    for &other in known {
        let likeness = likeness(name, other);
        if likeness > best {
            best = likeness;
            nearest = Some(other);
        }
    }
    nearest
}

fn likeness(typed: &str, known: &str) -> f64 {
    let typed = typed.to_lowercase();
    let known = known.to_lowercase();
    let by_spelling = strsim::normalized_damerau_levenshtein(&typed, &known);

    // One or two letters are a part of too many names to mean anything.
    let is_part = typed.len() > 2 && known.contains(&typed);
    if is_part { by_spelling + LIKELY_MEANT } else { by_spelling }
}

/// Text that a terminal shows instead of obeying: control and bidirectional characters are escaped.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for letter in text.chars() {
        if is_obeyed(letter) {
            shown.extend(letter.escape_default());
        } else {
            shown.push(letter);
        }
    }
    shown
}

/// The same for JSON, whose value stays as it was. A serialiser escapes only the control characters below the space.
pub(crate) fn printable_json(json: &str) -> String {
    let mut shown = String::with_capacity(json.len());
    for letter in json.chars() {
        if letter > ' ' && is_obeyed(letter) {
            shown += &format!("\\u{:04x}", u32::from(letter));
        } else {
            shown.push(letter);
        }
    }
    shown
}

/// Whether a terminal may act on a character: it is a control, or it ends a line, or it changes the text's direction.
fn is_obeyed(letter: char) -> bool {
    let is_line_end = matches!(letter, '\u{2028}' | '\u{2029}');
    let is_direction_mark = matches!(letter, '\u{61c}' | '\u{200e}' | '\u{200f}');
    let is_direction_override = matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    letter.is_control() || is_line_end || is_direction_mark || is_direction_override
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_match_whole_names_in_any_case() {
        assert!(matches("*shield", "Round_Shield"));
        assert!(matches("?H_*d*", "1H_Sword_Offhand"));
        assert!(!matches("shield", "Round_Shield"));
        assert!(!matches("*a*a*a*a*a*a*a*a*a*a*b", &"a".repeat(500)));
    }

    #[test]
    fn a_misspelt_name_gets_the_nearest() {
        let error = find("clip", "Wlaking", ["Idle", "Walking"]).unwrap_err();
        assert_eq!(error.to_string(), "unknown clip `Wlaking`; did you mean `Walking`?");
        assert_eq!(find("clip", "1", ["1", "Walking"]).unwrap(), 0);
        assert_eq!(find("clip", "1", ["Idle", "Walking"]).unwrap(), 1);
        assert_eq!(find("clip", "idle", ["Idle", "Walking"]).unwrap(), 0);
    }

    #[test]
    fn escape_sequences_stay_text() {
        assert_eq!(printable("a\u{1b}[2J\n❤"), "a\\u{1b}[2J\\n❤");
    }
}
