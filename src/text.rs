//! Reading files, and text however it was saved.

use std::borrow::Cow;
use std::io::{ErrorKind, Read};
use std::path::Path;

use encoding_rs::{Encoding, SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, Result};

const LARGEST_FILE: u64 = 8 << 30;

/// The bytes of a regular file.
pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>> {
    let refuse = |cause: &str| Error::input(cause).in_file(path);
    let explain = |error: std::io::Error| match error.kind() {
        ErrorKind::NotFound => refuse("there is no such file; check the path"),
        ErrorKind::PermissionDenied => refuse("permission to read it is denied"),
        _ => refuse(&format!("it cannot be read: {error}")),
    };
    // Asked before opening, because opening a pipe waits for its writer.
    let metadata = std::fs::metadata(path).map_err(explain)?;
    if metadata.is_dir() {
        return Err(refuse("it is a folder; name a file in it"));
    } else if !metadata.is_file() {
        return Err(refuse("it is a pipe, socket or device; save the data as a regular file"));
    } else if metadata.len() > LARGEST_FILE {
        return Err(refuse(&format!("it is larger than the limit of {} GiB", LARGEST_FILE >> 30)));
    }
    let mut bytes = Vec::new();
    bytes
        .try_reserve_exact(usize::try_from(metadata.len()).unwrap_or(usize::MAX))
        .map_err(|_| refuse(&format!("there is not enough memory for its {} MiB", metadata.len() >> 20)))?;
    // The stated length also ends the kernel's endless files, which state none.
    std::fs::File::open(path).and_then(|file| file.take(metadata.len()).read_to_end(&mut bytes)).map_err(explain)?;
    Ok(bytes)
}

/// Text in any encoding that tools save, with `\n` line ends and no byte-order mark.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text = to_utf8(bytes);
    if !text.contains('\r') {
        return text;
    }
    let mut pieces = text.split('\r').peekable();
    let mut unified = String::with_capacity(text.len());
    unified.extend(pieces.next());
    while let Some(piece) = pieces.next() {
        // Writing CRLF in text mode on Windows gives CR CR LF.
        let is_doubled = piece.is_empty() && pieces.peek().is_some_and(|next| next.starts_with('\n'));
        if !piece.starts_with('\n') && !is_doubled {
            unified.push('\n');
        }
        unified.push_str(piece);
    }
    unified.into()
}

/// As [`decode`], but line ends stay as they are, which saves copying a large file.
pub(crate) fn to_utf8(bytes: &[u8]) -> Cow<'_, str> {
    if let Some(encoding) = utf16_encoding(bytes) {
        return encoding.decode_with_bom_removal(bytes).0;
    }
    let mut bytes = bytes;
    while let Some(rest) = bytes.strip_prefix("\u{feff}".as_bytes()) {
        bytes = rest;
    }
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    // Line by line, as one old comment in a UTF-8 file must not garble the other names.
    let lines = || bytes.split_inclusive(|&byte| byte == b'\n' || byte == b'\r');
    let legacy: Vec<u8> = lines().filter(|line| str::from_utf8(line).is_err()).flatten().copied().collect();
    let encoding = if is_shift_jis(&legacy) { SHIFT_JIS } else { WINDOWS_1252 };
    let decode_line =
        |line| str::from_utf8(line).map_or_else(|_| encoding.decode_without_bom_handling(line).0, Cow::from);
    lines().map(decode_line).collect::<String>().into()
}

/// What a name would say if [`decode`] took its code page for another. Only a file of that name can tell.
pub(crate) fn other_readings(name: &str) -> Vec<String> {
    let guessed = [WINDOWS_1252, SHIFT_JIS].into_iter().filter(|_| !name.is_ascii()).map(|guess| guess.encode(name));
    let mut readings = Vec::new();
    for (bytes, ..) in guessed.filter(|&(_, _, is_lossy)| !is_lossy) {
        let code_pages = [
            SHIFT_JIS,
            encoding_rs::GBK,
            encoding_rs::BIG5,
            encoding_rs::EUC_KR,
            encoding_rs::WINDOWS_1250,
            encoding_rs::WINDOWS_1251,
            WINDOWS_1252,
        ];
        readings.extend(
            code_pages
                .iter()
                .filter_map(|page| page.decode_without_bom_handling_and_without_replacement(&bytes))
                .map(Cow::into_owned),
        );
    }
    readings
}

/// By the byte-order mark, or else by the zero byte that goes with each ASCII letter.
pub(crate) fn utf16_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = bytes[..bytes.len().min(1024)].as_chunks::<2>().0;
    let is_ascii = |low: usize| {
        let is_letter = |unit: &&[u8; 2]| unit[1 - low] == 0 && matches!(unit[low], b'\t'..=b'~');
        units.len() > 1 && units.iter().filter(is_letter).count() * 3 > units.len()
    };
    match bytes {
        [0xff, 0xfe, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] => Some(UTF_16BE),
        _ if is_ascii(0) => Some(UTF_16LE),
        _ if is_ascii(1) => Some(UTF_16BE),
        _ => None,
    }
}

/// Many Western words are valid Shift-JIS too, so this also wants something that looks Japanese.
fn is_shift_jis(bytes: &[u8]) -> bool {
    let Some(text) = SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes) else { return false };
    let letters: Vec<char> = format!(" {text} ").chars().collect();
    let is_half_width = |letter: &char| ('\u{ff61}'..='\u{ff9f}').contains(letter);
    // Kana and everyday kanji begin with a byte that is no letter in Latin-1.
    let is_everyday = |letter: char| {
        !letter.is_ascii() && matches!(SHIFT_JIS.encode(letter.encode_utf8(&mut [0; 4])).0[..], [0x81..=0x9f, _])
    };
    letters.windows(3).any(|around| {
        let is_inside_a_word = around[0].is_ascii_alphabetic() && (around[2].is_ascii_alphabetic() || around[2] == ' ');
        around.iter().all(is_half_width) || !is_inside_a_word && is_everyday(around[1])
    })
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
