//! Palettes as paint programs save them: GIMP's `.gpl`, JASC's `.pal`, and `.hex` lists, and the colours of an image.

use std::collections::HashSet;
use std::path::Path;

use crate::paths::has_extension;
use crate::raster::pixel_art::Histogram;
use crate::{Error, Image, Result, names, text};

const EXTENSIONS: [&str; 3] = ["gpl", "pal", "hex"];
const MOST_COLORS: usize = 256;

/// A line that is not blank, without the space around it.
#[derive(Clone, Copy)]
struct Line<'a> {
    number: usize,
    text: &'a str,
}

impl Line<'_> {
    fn error(self, expected: &str) -> Error {
        const MOST_SHOWN: usize = 40;
        let shown: String = self.text.chars().take(MOST_SHOWN).collect();
        Error::input(format!("line {}: `{}` is not {expected}", self.number, names::printable(&shown)))
    }
}

pub(super) fn is_palette_path(path: &Path) -> bool {
    has_extension(path, &EXTENSIONS)
}

/// The colours in the file's order. The first line tells the formats apart, as their extensions are often mixed up.
pub(super) fn parse(bytes: &[u8]) -> Result<Vec<[u8; 4]>> {
    if bytes.starts_with(b"RIFF") {
        return Err(Error::input("it is a Microsoft palette; save it as a JASC .pal, a .gpl or a .hex"));
    }
    let text = text::decode(bytes);
    let lines = lines(&text);
    let colors = match lines.split_first() {
        Some((header, rest)) if has_words(header.text, "GIMP Palette") => gimp(rest)?,
        Some((header, rest)) if has_words(header.text, "JASC-PAL") => jasc(rest)?,
        _ => hex(&lines)?,
    };

    match colors.len() {
        0 => Err(Error::input("this palette has no colours")),
        1..=MOST_COLORS => Ok(colors),
        count => Err(Error::input(format!("this palette has {count} colours, and at most {MOST_COLORS} are allowed"))),
    }
}

/// The colours that show in an image. More than a palette holds are reduced to those that best stand for them.
///
/// A strip of swatches has them all in its `middle_line`, whose order and repeats then number the palette.
pub(super) fn of_image(image: &Image, middle_line: &[[u8; 4]]) -> Result<Vec<[u8; 4]>> {
    let shown = |pixels: &[[u8; 4]]| -> Vec<[u8; 4]> {
        let shown = pixels.iter().filter(|&&[.., alpha]| alpha > 0);
        shown.map(|&[red, green, blue, _]| [red, green, blue, u8::MAX]).collect()
    };
    let pixels = shown(&image.pixels);
    let mut seen = HashSet::new();
    let runs = pixels.chunk_by(|one, other| one == other).map(|run| run[0]);
    let colors: Vec<[u8; 4]> = runs.filter(|&color| seen.insert(color)).take(MOST_COLORS + 1).collect();

    let strip = shown(middle_line);
    if colors.is_empty() {
        Err(Error::input("this image is fully transparent, so it has no colours"))
    } else if colors.len() > MOST_COLORS {
        let mut histogram = Histogram::default();
        histogram.add(&Image::new(pixels.len() as u32, 1, pixels));
        Ok(histogram.palette(MOST_COLORS))
    } else if colors.iter().all(|color| strip.contains(color)) {
        Ok(strip)
    } else {
        Ok(colors)
    }
}

fn lines(text: &str) -> Vec<Line<'_>> {
    const DOS_END_OF_FILE: char = '\u{1a}';
    let separator = if text.contains('\n') { '\n' } else { '\r' };
    let mut lines = Vec::new();
    for (index, line) in text.trim_end_matches(DOS_END_OF_FILE).split(separator).enumerate() {
        if !line.trim().is_empty() {
            lines.push(Line { number: index + 1, text: line.trim() });
        }
    }
    lines
}

fn has_words(text: &str, words: &str) -> bool {
    text.split_whitespace().collect::<Vec<_>>().join(" ").eq_ignore_ascii_case(words)
}

/// After the red, green and blue may come Aseprite's alpha, and a name.
fn gimp(lines: &[Line]) -> Result<Vec<[u8; 4]>> {
    let mut colors = Vec::new();
    for &line in lines {
        let key = line.text.split_once(':').map(|(key, _)| key.trim().to_lowercase());
        let is_header = matches!(key.as_deref(), Some("name" | "columns" | "channels"));
        if !is_header && !line.text.starts_with('#') {
            colors.push(decimal_color(line)?);
        }
    }
    Ok(colors)
}

fn jasc(lines: &[Line]) -> Result<Vec<[u8; 4]>> {
    let [version, count, entries @ ..] = lines else {
        return Err(Error::input("this palette is cut off before its colours"));
    };
    if version.text.parse() != Ok(100) {
        return Err(version.error("the version, 0100"));
    }
    let count: usize = count.text.parse().map_err(|_| count.error("the number of colours"))?;
    if count != entries.len() {
        return Err(Error::input(format!("this palette declares {count} colours but has {}", entries.len())));
    }
    entries.iter().map(|&line| decimal_color(line)).collect()
}

fn decimal_color(line: Line) -> Result<[u8; 4]> {
    let mut color = [u8::MAX; 4];
    let mut words = line.text.split_whitespace();
    for level in &mut color[..3] {
        let word = words.next().unwrap_or_default();
        *level = word.parse().map_err(|_| line.error("a colour: three whole numbers from 0 to 255"))?;
    }
    Ok(color)
}

fn hex(lines: &[Line]) -> Result<Vec<[u8; 4]>> {
    const DIGITS: usize = 6;
    let mut colors = Vec::new();
    for &line in lines {
        if line.text.starts_with(';') {
            continue;
        }
        let digits = line.text.strip_prefix('#').unwrap_or(line.text);
        let is_hex = digits.len() == DIGITS && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
        match u32::from_str_radix(digits, 16) {
            Ok(rgb) if is_hex => {
                let [_, red, green, blue] = rgb.to_be_bytes();
                colors.push([red, green, blue, u8::MAX]);
            }
            _ if colors.is_empty() => return Err(line.error("`GIMP Palette`, `JASC-PAL` or a colour such as ff8000")),
            _ => return Err(line.error("a colour such as ff8000")),
        }
    }
    Ok(colors)
}

#[cfg(test)]
mod tests {
    use super::*;

    const GIMP: &str = "GIMP Palette\nName: Dusk: 2\nColumns: 4\n# note\n255 128   0\tOrange: 1\n  1   2   3\n";
    const JASC: &str = "JASC-PAL\n0100\n2\n255 128 0\n1 2 3\n";
    const HEX: &str = "FF8000\n#010203";

    #[test]
    fn each_format_gives_its_colours_however_it_was_saved() {
        for text in [GIMP, JASC, HEX] {
            let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
            let files: [Vec<u8>; 5] = [
                text.into(),
                text.replace('\n', " \r\n\r\n").into(),
                text.replace('\n', "\r").into(),
                format!("\u{feff}{text}").into(),
                utf16,
            ];
            for file in files {
                assert_eq!(parse(&file).unwrap(), [[255, 128, 0, 255], [1, 2, 3, 255]], "{text}");
            }
        }
    }

    #[test]
    fn an_image_gives_its_colours_wherever_they_are() {
        const RED: [u8; 4] = [255, 0, 0, 255];
        const BLUE: [u8; 4] = [0, 0, 255, 255];
        let of = |image: Image| of_image(&image, image.row(image.height / 2));
        let sheet = |x, y| match (x, y) {
            (1, 0) => RED,
            (3, 4) => BLUE,
            _ => [0; 4],
        };
        assert_eq!(of(Image::from_fn(5, 5, sheet)).unwrap(), [RED, BLUE]);
        assert_eq!(of(Image::from_fn(3, 2, |x, _| [BLUE, RED, BLUE][x as usize])).unwrap(), [BLUE, RED, BLUE]);
        assert!(of(Image::filled(2, 2, [9, 9, 9, 0])).is_err());

        let photo = of(Image::from_fn(64, 64, |x, y| [4 * x as u8, 4 * y as u8, 0, 255])).unwrap();
        assert!(photo.len() <= MOST_COLORS && photo.iter().any(|&[_, green, ..]| green > 230));
    }

    #[test]
    fn names_and_comments_may_be_in_any_code_page() {
        let text = GIMP.replace("Dusk", "黄昏").replace("note", "表").replace("Orange", "橙色");
        for page in [encoding_rs::GBK, encoding_rs::SHIFT_JIS, encoding_rs::BIG5] {
            assert_eq!(parse(&page.encode(&text).0).unwrap(), [[255, 128, 0, 255], [1, 2, 3, 255]]);
        }
    }

    #[test]
    fn a_bad_palette_is_refused_with_its_cause() {
        for (text, cause) in [
            ("", "no colours"),
            ("GIMP Palette\n\n255 300 0\n", "line 3: `255 300 0` is not a colour"),
            ("GIMP Palette\n255 0\n", "line 2"),
            ("JASC-PAL\n0100\n3\n1 2 3\n", "declares 3 colours but has 1"),
            ("JASC-PAL\n0100\n", "cut off"),
            ("ff8000\n+f8000\n", "line 2"),
            ("RIFF....PAL data", "Microsoft"),
            (&"ff8000\n".repeat(257), "at most 256"),
        ] {
            let error = parse(text.as_bytes()).unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
        }
    }
}
