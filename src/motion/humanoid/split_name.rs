//! A node's name as the words in it, however the tool joined them.

use super::bone::Side;

/// Controls, twist bones and end markers, whose names hold those of the bones that they serve.
const HELPER_WORDS: [&str; 22] = [
    "ik", "fk", "ctrl", "ctl", "control", "pole", "target", "twist", "roll", "tweak", "mch", "end", "endsite", "nub",
    "top", "sec", "adj", "slot", "socket", "helper", "dummy", "share",
];

/// The words of a name, in lower case and without its namespace. Numbers are words too.
pub(crate) struct SplitName(Vec<String>);

impl SplitName {
    pub fn of(name: &str) -> Self {
        let name = name.rsplit([':', '|']).next().unwrap_or(name);
        let letters: Vec<char> = name.chars().collect();
        let mut words = Vec::new();
        let mut word = String::new();
        for (index, letter) in letters.iter().enumerate() {
            if !letter.is_alphanumeric() || starts_word(&letters, index) {
                finish(&mut word, &mut words);
            }
            if letter.is_alphanumeric() {
                word.extend(letter.to_lowercase());
            }
        }
        finish(&mut word, &mut words);
        Self(words)
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(String::as_str)
    }

    /// Whether one word is `term`, or two in a row spell it: `upper_arm` has `upperarm`, and `Armature` has no `arm`.
    pub fn has(&self, term: &str) -> bool {
        let spells = |pair: &[String]| term.strip_prefix(pair[0].as_str()) == Some(pair[1].as_str());
        self.iter().any(|word| word == term) || self.0.windows(2).any(spells)
    }

    pub fn has_any(&self, terms: &[&str]) -> bool {
        terms.iter().any(|term| self.has(term))
    }

    /// Numbers at the end are passed over.
    pub fn ends_with(&self, term: &str) -> bool {
        self.iter().filter(|word| !word.starts_with(char::is_numeric)).last() == Some(term)
    }

    /// The word that follows `term`.
    pub fn after(&self, term: &str) -> Option<&str> {
        self.iter().skip_while(|&word| word != term).nth(1)
    }

    pub fn side(&self) -> Option<Side> {
        self.iter().find_map(|word| match word {
            "l" | "left" => Some(Side::Left),
            "r" | "right" => Some(Side::Right),
            _ => None,
        })
    }

    pub fn is_helper(&self) -> bool {
        self.iter().any(|word| HELPER_WORDS.contains(&word))
    }
}

fn starts_word(letters: &[char], index: usize) -> bool {
    let Some(before) = index.checked_sub(1).map(|before| letters[before]) else { return false };
    let letter = letters[index];
    let is_followed_by_lower_case = letters.get(index + 1).is_some_and(|next| next.is_lowercase());
    let is_capital_of_word = letter.is_uppercase() && (before.is_lowercase() || is_followed_by_lower_case);
    is_capital_of_word || before.is_numeric() != letter.is_numeric()
}

fn finish(word: &mut String, words: &mut Vec<String>) {
    for side in ["left", "right"] {
        if let Some(rest) = word.strip_prefix(side) {
            words.push(side.to_owned());
            *word = rest.to_owned();
        }
    }
    if !word.is_empty() {
        words.push(std::mem::take(word));
    }
}
