//! Reading files, and text however it was saved.

use std::borrow::Cow;
use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{
    BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252,
};
use unicode_normalization::UnicodeNormalization;

use crate::{Error, Result};

const LARGEST_FILE: u64 = 8 << 30;
const WESTERN_PUNCTUATION: &str = "‘’“”–—";
const BYTE_ORDER_MARK: &str = "\u{feff}";

/// The bytes of a regular file.
pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>> {
    read_regular_file(path).map_err(|error| error.in_file(path))
}

fn read_regular_file(path: &Path) -> Result<Vec<u8>> {
    // Asked before opening, because opening a pipe waits for its writer.
    let metadata = std::fs::metadata(path).map_err(unreadable)?;
    if metadata.is_dir() {
        return Err(Error::input("it is a folder; name a file in it"));
    }
    if !metadata.is_file() {
        return Err(Error::input("it is a pipe, socket or device; save the data as a regular file"));
    }
    let length = metadata.len();
    if length > LARGEST_FILE {
        return Err(Error::input(format!("it is larger than the limit of {} GiB", LARGEST_FILE >> 30)));
    }

    let mut bytes = Vec::new();
    if bytes.try_reserve_exact(usize::try_from(length).unwrap_or(usize::MAX)).is_err() {
        return Err(Error::input(format!("there is not enough memory for its {} MiB", length >> 20)));
    }
    // The stated length also ends the kernel's endless files, which state none.
    let file = File::open(path).map_err(unreadable)?;
    file.take(length).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}

pub(crate) fn unreadable(error: std::io::Error) -> Error {
    let cause = match error.kind() {
        ErrorKind::NotFound => "there is no such file; check the path".to_owned(),
        ErrorKind::PermissionDenied => "permission to read it is denied".to_owned(),
        _ => format!("it cannot be read: {error}"),
    };
    Error::input(cause).caused_by(error)
}

/// A path with each name as the disk stores it. macOS keeps accents apart from their letters, and editors join them.
pub(crate) fn as_stored(path: &Path) -> PathBuf {
    let mut stored = PathBuf::new();
    for part in path.components() {
        let name = part.as_os_str().to_str().filter(|name| !name.is_ascii() && !stored.join(name).exists());
        let other_form = name.and_then(|name| {
            let entries = Path::new(".").join(&stored).read_dir().ok()?;
            entries.flatten().map(|entry| entry.file_name()).find(|other| other.to_string_lossy().nfc().eq(name.nfc()))
        });
        stored.push(other_form.as_deref().unwrap_or(part.as_os_str()));
    }
    stored
}

/// Text in any encoding that tools save, with `\n` line ends and no byte-order mark.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text = to_utf8(bytes);
    if !text.contains('\r') {
        return text;
    }

    let mut unified = String::with_capacity(text.len());
    let mut rest = &*text;
    while let Some((line, after)) = rest.split_once('\r') {
        unified.push_str(line);
        // Writing CRLF in text mode on Windows gives CR CR LF.
        if !after.starts_with('\n') && !after.starts_with("\r\n") {
            unified.push('\n');
        }
        rest = after;
    }
    unified.push_str(rest);
    unified.into()
}

/// Does what [`decode`] does, but leaves line ends as they are, which saves copying a large file.
pub(crate) fn to_utf8(mut bytes: &[u8]) -> Cow<'_, str> {
    if let Some(encoding) = utf16_encoding(bytes) {
        return encoding.decode_with_bom_removal(bytes).0;
    }
    while let Some(rest) = bytes.strip_prefix(BYTE_ORDER_MARK.as_bytes()) {
        bytes = rest;
    }
    match str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => from_code_page(bytes).into(),
    }
}

/// Decodes line by line, as one old comment in a UTF-8 file must not garble the other names.
fn from_code_page(bytes: &[u8]) -> String {
    let lines = bytes.split_inclusive(|&byte| byte == b'\n' || byte == b'\r');
    let mut legacy_lines = Vec::new();
    for line in lines.clone() {
        if str::from_utf8(line).is_err() {
            legacy_lines.extend_from_slice(line);
        }
    }
    let encoding = if is_shift_jis(&legacy_lines) { SHIFT_JIS } else { WINDOWS_1252 };

    let mut text = String::with_capacity(bytes.len());
    for line in lines {
        match str::from_utf8(line) {
            Ok(line) => text.push_str(line),
            Err(_) => text.push_str(&encoding.decode_without_bom_handling(line).0),
        }
    }
    text
}

/// What a name would say if [`decode`] took its code page for another. Only a file of that name can tell.
pub(crate) fn other_readings(name: &str) -> Vec<String> {
    let mut readings = Vec::new();
    if name.is_ascii() {
        return readings;
    }
    for guess in [WINDOWS_1252, SHIFT_JIS] {
        let (bytes, _, is_lossy) = guess.encode(name);
        if is_lossy {
            continue;
        }
        for code_page in [SHIFT_JIS, GBK, BIG5, EUC_KR, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252] {
            if let Some(reading) = code_page.decode_without_bom_handling_and_without_replacement(&bytes) {
                readings.push(reading.into_owned());
            }
        }
    }
    readings
}

/// Whether text that [`decode`] took from a code page reads as Western or Japanese, and so was taken from the right one.
pub(crate) fn is_plausible(text: &str) -> bool {
    let is_japanese = text.chars().any(|letter| letter >= '\u{3000}' && is_everyday_japanese(letter));
    if is_japanese {
        return !text.chars().any(is_half_width_kana);
    }

    // Other code pages give longer runs of accents, signs among them, and words without a plain letter.
    let letters: Vec<char> = text.chars().filter(|&letter| !WESTERN_PUNCTUATION.contains(letter)).collect();
    letters.split(|letter| letter.is_ascii() && !letter.is_ascii_alphabetic()).all(|word| {
        let mut runs = word.split(char::is_ascii).filter(|run| !run.is_empty());
        let is_accents = |run: &[char]| match run {
            [letter] => is_western(*letter),
            [_, _] => run.iter().all(|&letter| is_western(letter) && letter.is_lowercase()),
            _ => false,
        };
        runs.all(is_accents) && (word.len() <= 1 || word.iter().any(char::is_ascii))
    })
}

fn is_western(letter: char) -> bool {
    matches!(letter, 'À'..='ÿ' | 'Œ' | 'œ' | 'Š' | 'š' | 'Ž' | 'ž') && letter.is_alphabetic()
}

/// Recognises UTF-16 by its byte-order mark, or else by the zero byte that goes with each ASCII letter.
pub(crate) fn utf16_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    const SAMPLED_BYTES: usize = 1024;
    let units = bytes[..bytes.len().min(SAMPLED_BYTES)].as_chunks::<2>().0;
    let is_a_third_ascii = |read_unit: fn([u8; 2]) -> u16| {
        let is_ascii = |unit: u16| (u16::from(b'\t')..=u16::from(b'~')).contains(&unit);
        let ascii_count = units.iter().filter(|&&unit| is_ascii(read_unit(unit))).count();
        units.len() > 1 && ascii_count * 3 > units.len()
    };
    match bytes {
        [0xff, 0xfe, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] => Some(UTF_16BE),
        _ if is_a_third_ascii(u16::from_le_bytes) => Some(UTF_16LE),
        _ if is_a_third_ascii(u16::from_be_bytes) => Some(UTF_16BE),
        _ => None,
    }
}

/// Many Western words are valid Shift-JIS too, so this also wants something that looks Japanese.
fn is_shift_jis(bytes: &[u8]) -> bool {
    let Some(text) = SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes) else { return false };
    let letters: Vec<char> = format!(" {text} ").chars().collect();
    for run in letters.windows(3) {
        if run.iter().all(|&letter| is_half_width_kana(letter)) {
            return true;
        }
        let is_inside_a_word = run[0].is_ascii_alphabetic() && (run[2].is_ascii_alphabetic() || run[2] == ' ');
        if !is_inside_a_word && is_everyday_japanese(run[1]) {
            return true;
        }
    }
    false
}

fn is_half_width_kana(letter: char) -> bool {
    ('\u{ff61}'..='\u{ff9f}').contains(&letter)
}

/// Kana and everyday kanji begin with a byte that is no letter in Latin-1.
fn is_everyday_japanese(letter: char) -> bool {
    if letter.is_ascii() {
        return false;
    }
    let mut buffer = [0; 4];
    let (encoded, ..) = SHIFT_JIS.encode(letter.encode_utf8(&mut buffer));
    matches!(encoded[..], [0x81..=0x9f, _])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unicode_is_read_with_or_without_a_mark() {
        let text = "name = \"Würfel 顔\"\nx = 1\n";
        for saved in [text.to_owned(), format!("\u{feff}{text}")] {
            let little: Vec<u8> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = saved.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [saved.as_bytes(), &little, &big] {
                assert_eq!(decode(bytes), text);
            }
        }
    }

    #[test]
    fn code_pages_are_told_apart() {
        for text in ["Würfel.png", "matériau", "Größe", "Kay’s hat", "café", "ÉTÉ", "“quoted” – ok", "Straße_ä"]
        {
            assert_eq!(decode(&WINDOWS_1252.encode(text).0), text);
        }
        for text in ["顔.png", "map_Kd テクスチャ.png", "材質1", "face目.png", "ﾃｸｽﾁｬ", "表"] {
            assert_eq!(decode(&SHIFT_JIS.encode(text).0), text);
        }
        assert_eq!(decode(b"# caf\xe9\nW\xc3\xbcrfel"), "# café\nWürfel");
    }

    #[test]
    fn every_line_end_becomes_a_line_feed() {
        assert_eq!(decode(b"a\r\nb\rc\n\r\nd\r\r\ne"), "a\nb\nc\n\nd\ne");
    }

    #[test]
    fn a_path_is_found_in_either_unicode_form() {
        let folder = tempfile::tempdir().unwrap();
        let stored = folder.path().join("e\u{301}te\u{301}/façade.png");
        std::fs::create_dir(stored.parent().unwrap()).unwrap();
        std::fs::write(&stored, "").unwrap();
        assert!(as_stored(&folder.path().join("été/fac\u{327}ade.png")).is_file());
    }

    #[test]
    fn only_regular_files_are_read() {
        let folder = tempfile::tempdir().unwrap();
        let cause = |path: &Path| read_file(path).unwrap_err().to_string();
        assert!(cause(folder.path()).contains("is a folder"));
        assert!(cause(&folder.path().join("gone.obj")).contains("gone.obj: there is no such file"));
        #[cfg(unix)]
        {
            let pipe = folder.path().join("pipe");
            assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
            assert!(cause(&pipe).contains("regular file"));
        }
    }
}
