//! Finding things by the names that people type, and showing names that files hold.

use crate::{Error, Result};

/// Matches `*` and `?` against a whole name, in any letter case.
pub(crate) fn matches(pattern: &str, name: &str) -> bool {
    let pattern: Vec<char> = pattern.to_lowercase().chars().collect();
    let name: Vec<char> = name.to_lowercase().chars().collect();
    let (mut at_pattern, mut at_name) = (0, 0);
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
                let Some((after_star, swallowed)) = last_star else { return false };
                (at_pattern, at_name) = (after_star, swallowed + 1);
                last_star = Some((at_pattern, at_name));
            }
        }
    }
    pattern[at_pattern..].iter().all(|&letter| letter == '*')
}

/// The error for a name that is not among `known`, with the nearest right one.
pub(crate) fn unknown<'a>(what: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Error {
    const MOST_LISTED: usize = 12;
    let mut seen = std::collections::HashSet::new();
    let known: Vec<&str> = known.into_iter().filter(|known| !known.is_empty() && seen.insert(*known)).collect();
    let likeness = |other: &str| {
        let (name, other) = (name.to_lowercase(), other.to_lowercase());
        let is_part = name.len() > 2 && other.contains(&name);
        strsim::normalized_damerau_levenshtein(&name, &other) + if is_part { 0.5 } else { 0.0 }
    };
    let nearest = known.iter().rev().map(|other| (likeness(other), other)).max_by(|a, b| a.0.total_cmp(&b.0));
    let cure = match nearest {
        None => "there are none".to_owned(),
        Some((likeness, nearest)) if likeness >= 0.5 => format!("did you mean `{nearest}`?"),
        Some(_) if known.len() <= MOST_LISTED => format!("choose from {}", known.join(", ")),
        Some((_, nearest)) => format!("the nearest of {} is `{nearest}`", known.len()),
    };
    Error::usage(printable(&format!("unknown {what} `{name}`; {cure}")))
}

/// The position of `wanted` among `names`: by exact name, else by index, else in any letter case.
pub(crate) fn find<'a>(what: &str, wanted: &str, names: impl IntoIterator<Item = &'a str>) -> Result<usize> {
    let names: Vec<&str> = names.into_iter().collect();
    (names.iter().position(|name| *name == wanted))
        .or_else(|| wanted.parse().ok().filter(|&index| index < names.len()))
        .or_else(|| names.iter().position(|name| name.to_lowercase() == wanted.to_lowercase()))
        .ok_or_else(|| unknown(what, wanted, names))
}

/// Text that a terminal shows instead of obeying: control and bidirectional characters are escaped.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for letter in text.chars() {
        if letter.is_control() || matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            shown.extend(letter.escape_default());
        } else {
            shown.push(letter);
        }
    }
    shown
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
