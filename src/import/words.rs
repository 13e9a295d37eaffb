//! Numbers and faults in the text formats.

use glam::DVec3;

use super::errors::{broken, quoted};
use crate::{Error, Result};

/// A number as any locale or C library prints it. It may be NaN or infinite.
pub(super) fn number(word: &str) -> Option<f64> {
    if let Ok(number) = word.parse() {
        return Some(number);
    }
    let plain = word.trim_end_matches([',', ';', '\0', '\x1a']).replace('−', "-").to_ascii_lowercase();
    // Microsoft's C library prints `-1.#IND`, `1.#QNAN` and `-nan(ind)`.
    if plain.contains(".#") || plain.contains("nan(") {
        return Some(f64::NAN);
    }
    // Decimal commas, and Fortran's exponent.
    plain.replace(',', ".").replace('d', "e").parse().ok()
}

/// The next word, which must be a number.
pub(super) fn expect_number(word: Option<&str>) -> Result<f64> {
    let Some(word) = word else {
        return Err(broken("a number is missing, so the file may be cut off"));
    };
    number(word)
        .ok_or_else(|| Error::input(format!("{} is not a number; mend it or export the file again", quoted(word))))
}

/// Says on which line of `text` an error lies, given how many bytes were still unread.
pub(super) fn at_line(error: Error, text: &[u8], unread: usize) -> Error {
    let read = text[..text.len() - unread].trim_ascii_end();
    let count = |line_end: u8| read.iter().filter(|&&byte| byte == line_end).count();
    let line = count(b'\n').max(count(b'\r')) + 1;
    error.about(format!("line {line}"))
}

/// The words of a text, where anything that prints nothing separates them.
#[derive(Clone)]
pub(super) struct WordReader<'a>(pub &'a str);

impl<'a> WordReader<'a> {
    /// The rest of the line, trimmed.
    pub fn rest_of_line(&mut self) -> &'a str {
        let end = self.0.bytes().position(|byte| byte == b'\n' || byte == b'\r').unwrap_or(self.0.len());
        let (line, rest) = self.0.split_at(end);
        self.0 = rest;
        line.trim_matches(is_blank)
    }

    pub fn three_numbers(&mut self) -> Result<DVec3> {
        let x = expect_number(self.next())?;
        let y = expect_number(self.next())?;
        let z = expect_number(self.next())?;
        Ok(DVec3::new(x, y, z))
    }
}

fn is_blank(letter: char) -> bool {
    letter <= ' ' || letter.is_whitespace() || letter == '\u{feff}'
}

impl<'a> Iterator for WordReader<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let bytes = self.0.as_bytes();
        let start = bytes.iter().position(|&byte| byte > b' ').unwrap_or(bytes.len());
        let length = bytes[start..].iter().position(|byte| !byte.is_ascii_graphic()).unwrap_or(bytes.len() - start);
        let is_all_ascii = bytes.get(start + length).is_none_or(|&byte| byte <= b' ');

        let (word, rest) = if is_all_ascii {
            self.0[start..].split_at(length)
        } else {
            // Beyond ASCII, which is rare enough to be slow.
            let text = self.0.trim_start_matches(is_blank);
            text.split_at(text.find(is_blank).unwrap_or(text.len()))
        };
        self.0 = rest;
        if word.is_empty() { None } else { Some(word) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_as_their_writers_meant() {
        for word in ["-1.5", "-1,5", "-15E-001", "-1.5,", "-0.15D+01", "−1.5", "-.15e1"] {
            assert_eq!(number(word), Some(-1.5), "{word}");
        }
        assert!(["-1.#IND00", "1.#QNAN", "-nan(ind)", "nan"].iter().all(|word| number(word).unwrap().is_nan()));
        assert_eq!(["1,2,3", "1,234.5", "one", ""].map(number), [None; 4]);
    }

    #[test]
    fn any_blank_separates_words() {
        assert_eq!(WordReader("\u{feff}v\t1\u{a0}2 \u{3000}顔\r\n\x1a").collect::<Vec<_>>(), ["v", "1", "2", "顔"]);
    }
}
