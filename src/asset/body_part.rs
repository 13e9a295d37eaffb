//! What a material's name says that it covers.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BodyPart {
    Face,
    /// The eye includes the lashes and the brows.
    Eye,
    Hair,
}

/// The first that fits wins, so `FaceEyeline` is an eye. A term in Latin letters must be a whole word.
const TERMS: [(BodyPart, &[&str]); 3] = [
    (
        BodyPart::Eye,
        &[
            "eye",
            "eyeball",
            "eyeline",
            "eyeliner",
            "eyelash",
            "eyebrow",
            "iris",
            "pupil",
            "cornea",
            "sclera",
            "lash",
            "brow",
            "白目",
            "瞳",
            "眉",
            "睫",
            "まつげ",
        ],
    ),
    (BodyPart::Hair, &["hair", "beard", "髪", "头发"]),
    (BodyPart::Face, &["face", "顔", "脸", "臉", "얼굴"]),
];

impl BodyPart {
    pub fn named(name: &str) -> Option<Self> {
        let words = words(name);
        let has = |term: &&str| {
            if !term.is_ascii() {
                return name.contains(term);
            }
            words.iter().any(|word| matches!(word.strip_prefix(term), Some("" | "s" | "es")))
        };
        TERMS.iter().find(|(_, terms)| terms.iter().any(has)).map(|(part, _)| *part)
    }
}

/// Splits a name into words in lower case. A capital after a small letter starts a word.
fn words(name: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut previous = ' ';
    for letter in name.chars() {
        if letter.is_ascii_alphabetic() {
            let goes_on = previous.is_ascii_uppercase() || previous.is_ascii_lowercase() && letter.is_ascii_lowercase();
            match words.last_mut() {
                Some(word) if goes_on => word.push(letter.to_ascii_lowercase()),
                _ => words.push(letter.to_ascii_lowercase().to_string()),
            }
        }
        previous = letter;
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_read_word_by_word() {
        for (name, expected) in [
            ("N00_000_00_Face_00_SKIN", Some(BodyPart::Face)),
            ("顔02", Some(BodyPart::Face)),
            ("FaceEyeline", Some(BodyPart::Eye)),
            ("EYELASHES.001", Some(BodyPart::Eye)),
            ("face_hair", Some(BodyPart::Hair)),
            ("aiStandardSurface", None),
            ("wood Brown", None),
            ("Chair", None),
        ] {
            assert_eq!(BodyPart::named(name), expected, "{name}");
        }
    }
}
