//! The types that settings have. Each has one textual form, which `--set`, style files and the panel all go through.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::presets;
use crate::raster::relief::ReliefMap;
use crate::{Color, Error, Image, Result, text};

/// What a setting holds, for those who list, edit or save it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Switch,
    Integer,
    Number,
    Numbers,
    Length,
    Color,
    Colors,
    Choice(&'static [&'static str]),
    Ramp,
    File,
}

/// The least and greatest number that a setting takes.
pub(crate) type Range = Option<(f32, f32)>;

pub(crate) trait Value: Sized {
    const KIND: Kind;
    /// A path in `text` is relative to `folder`.
    fn parse(text: &str, range: Range, folder: &Path) -> Result<Self>;
    fn text(&self) -> String;
}

impl Value for bool {
    const KIND: Kind = Kind::Switch;

    fn parse(text: &str, _: Range, _: &Path) -> Result<Self> {
        match text.to_lowercase().as_str() {
            "true" | "on" | "yes" | "1" => Ok(true),
            "false" | "off" | "no" | "0" => Ok(false),
            _ => Err(Error::usage(format!("must be true or false, not `{text}`"))),
        }
    }

    fn text(&self) -> String {
        self.to_string()
    }
}

fn number(text: &str, range: Range, what: &str) -> Result<f32> {
    let (least, most) = range.unwrap_or((f32::MIN, f32::MAX));
    // Alone, a comma can only be a decimal one.
    let number = text.trim().replace(',', ".").parse().ok().filter(|number| (least..=most).contains(number));
    number.ok_or_else(|| Error::usage(format!("must be {what} from {least} to {most}, not `{text}`")))
}

impl Value for f32 {
    const KIND: Kind = Kind::Number;

    fn parse(text: &str, range: Range, _: &Path) -> Result<Self> {
        number(text, range, "a number")
    }

    fn text(&self) -> String {
        self.to_string()
    }
}

impl Value for u32 {
    const KIND: Kind = Kind::Integer;

    fn parse(text: &str, range: Range, _: &Path) -> Result<Self> {
        let number = number(text, range, "a whole number")?;
        if number.fract() == 0.0 {
            Ok(number as u32)
        } else {
            Err(Error::usage(format!("must be a whole number, not `{text}`")))
        }
    }

    fn text(&self) -> String {
        self.to_string()
    }
}

/// The items of a list, with or without its brackets and quotes.
fn items(text: &str) -> Vec<&str> {
    let is_separator = |letter: char| letter.is_whitespace() || ",;[]\"'".contains(letter);
    text.split(is_separator).filter(|item| !item.is_empty() && *item != "none").collect()
}

fn at_most<T>(most: usize, list: Vec<T>) -> Result<Vec<T>> {
    if list.len() <= most {
        Ok(list)
    } else {
        Err(Error::usage(format!("takes at most {most} values, not {}", list.len())))
    }
}

fn joined<T: Value>(list: &[T], separator: &str) -> String {
    if list.is_empty() { "none".to_owned() } else { list.iter().map(T::text).collect::<Vec<_>>().join(separator) }
}

/// Band thresholds, in rising order.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Thresholds(pub Vec<f32>);

impl Thresholds {
    pub const MOST: usize = 7;
}

impl Value for Thresholds {
    const KIND: Kind = Kind::Numbers;

    fn parse(text: &str, range: Range, _: &Path) -> Result<Self> {
        let numbers = items(text).into_iter().map(|item| number(item, range, "numbers")).collect::<Result<Vec<_>>>()?;
        if !numbers.is_sorted() {
            return Err(Error::usage(format!("must be in rising order, not `{text}`")));
        }
        at_most(Self::MOST, numbers).map(Self)
    }

    fn text(&self) -> String {
        joined(&self.0, ",")
    }
}

/// A distance in the picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Length {
    Pixels(f32),
    /// Of the picture's shorter side, but never under a pixel.
    Percent(f32),
}

impl Length {
    pub fn pixels(self, [width, height]: [u32; 2]) -> f32 {
        match self {
            Self::Pixels(pixels) => pixels,
            Self::Percent(0.0) => 0.0,
            Self::Percent(percent) => (percent / 100.0 * width.min(height) as f32).max(1.0),
        }
    }
}

impl Value for Length {
    const KIND: Kind = Kind::Length;

    fn parse(text: &str, range: Range, _: &Path) -> Result<Self> {
        match text.strip_suffix('%') {
            Some(percent) => number(percent, Some((0.0, 10.0)), "a percentage").map(Self::Percent),
            None => {
                number(text.trim_end_matches("px"), range, "a percentage such as 0.3%, or pixels").map(Self::Pixels)
            }
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Pixels(pixels) => pixels.to_string(),
            Self::Percent(percent) => format!("{percent}%"),
        }
    }
}

impl Value for Color {
    const KIND: Kind = Kind::Color;

    fn parse(text: &str, _: Range, _: &Path) -> Result<Self> {
        text.trim_matches(['[', ']']).parse()
    }

    fn text(&self) -> String {
        self.to_string()
    }
}

impl Value for Vec<Color> {
    const KIND: Kind = Kind::Colors;

    /// Commas part the colours, except inside a triple of numbers. With a semicolon in it, only semicolons do.
    fn parse(text: &str, range: Range, _: &Path) -> Result<Self> {
        let is_fraction =
            |item: &&str| item.parse().is_ok_and(|number: f32| (0.0..=1.0).contains(&number)) && *item != "000000";
        let colors: Vec<String> = if text.contains(';') {
            text.split(';').map(str::trim).filter(|color| !color.is_empty()).map(str::to_owned).collect()
        } else {
            let items = items(text);
            let runs = items.chunk_by(|a, b| is_fraction(a) && is_fraction(b));
            runs.flat_map(|run| run.chunks(if run.len() % 3 == 0 { 3 } else { 1 }))
                .map(|color| color.join(","))
                .collect()
        };
        let (least, most) = range.unwrap_or((0.0, 256.0));
        if colors.len() < least as usize {
            return Err(Error::usage(format!("needs at least {least} colour")));
        }
        at_most(most as usize, colors.iter().map(|color| color.parse()).collect::<Result<_>>()?)
    }

    fn text(&self) -> String {
        joined(self, if self.iter().any(|color| color.to_string().contains(',')) { ";" } else { "," })
    }
}

/// A file that a setting names, read when the setting is made.
#[derive(Debug, PartialEq)]
pub(crate) struct Loaded<T> {
    /// Absolute.
    pub path: PathBuf,
    pub contents: T,
}

fn load<T>(name: &str, folder: &Path, decode: impl FnOnce(&[u8]) -> Result<T>) -> Result<Loaded<T>> {
    let as_written = folder.join(name);
    // A style saved on Windows should work elsewhere.
    let path = if as_written.exists() { as_written } else { folder.join(name.replace('\\', "/")) };
    let contents = decode(&text::read_file(&path)?).map_err(|error| error.in_file(&path))?;
    Ok(Loaded { path: std::path::absolute(&path).unwrap_or(path), contents })
}

pub(crate) type MapFile = Option<Arc<Loaded<ReliefMap>>>;

impl Value for MapFile {
    const KIND: Kind = Kind::File;

    fn parse(text: &str, _: Range, folder: &Path) -> Result<Self> {
        if matches!(text, "" | "none") { Ok(None) } else { Ok(Some(Arc::new(load(text, folder, ReliefMap::decode)?))) }
    }

    fn text(&self) -> String {
        self.as_ref().map_or("none".to_owned(), |file| file.path.display().to_string())
    }
}

pub(crate) type Texels = Arc<[[u8; 4]]>;

/// A row of colours: an image's middle row (or column, if it is tall), a built-in ramp, or a list.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Ramp {
    pub texels: Texels,
    /// As it is written in a setting; empty for no ramp.
    source: String,
    pub path: Option<PathBuf>,
}

impl Ramp {
    const WIDEST: usize = 4096;

    pub fn builtin(name: &str) -> Self {
        Self::parse(&format!("builtin:{name}"), None, Path::new("")).unwrap_or_default()
    }

    fn texels_of(image: &Image) -> Vec<[u8; 4]> {
        let column = || (0..image.height).map(|y| image.pixel(image.width / 2, y)).collect();
        let texels: Vec<_> = if image.height > image.width { column() } else { image.row(image.height / 2).to_vec() };
        let width = texels.len().min(Self::WIDEST);
        (0..width).map(|x| texels[x * texels.len() / width]).collect()
    }
}

impl Value for Ramp {
    const KIND: Kind = Kind::Ramp;

    fn parse(text: &str, range: Range, folder: &Path) -> Result<Self> {
        let of_list = |list: &str| Vec::<Color>::parse(list, range, folder);
        let texels = |colors: &[Color]| colors.iter().map(|color| color.bytes()).collect();
        if let Some(name) = text.strip_prefix("builtin:") {
            return Ok(Self { texels: texels(&of_list(presets::ramp(name)?)?), source: text.to_owned(), path: None });
        }
        let extension = Path::new(text).extension().and_then(|extension| extension.to_str());
        let names_a_file =
            extension.is_some_and(|extension| extension.starts_with(char::is_alphabetic)) || text.contains(['/', '\\']);
        if names_a_file {
            let Loaded { path, contents } = load(text, folder, Image::decode)?;
            return Ok(Self {
                texels: Self::texels_of(&contents).into(),
                source: path.display().to_string(),
                path: Some(path),
            });
        }
        let colors = of_list(text)?;
        Ok(if colors.is_empty() {
            Self::default()
        } else {
            Self { texels: texels(&colors), source: colors.text(), path: None }
        })
    }

    fn text(&self) -> String {
        if self.source.is_empty() { "none".to_owned() } else { self.source.clone() }
    }
}

/// Declares an enum whose variants are chosen by name.
macro_rules! choice {
    ($(#[$about:meta])* $name:ident { $($variant:ident = $text:literal),* $(,)? }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum $name { $($variant),* }

        impl $crate::style::value::Value for $name {
            const KIND: $crate::style::value::Kind = $crate::style::value::Kind::Choice(&[$($text),*]);

            fn parse(text: &str, _: $crate::style::value::Range, _: &std::path::Path) -> $crate::Result<Self> {
                match text.to_lowercase().replace('_', "-").as_str() {
                    $($text => Ok(Self::$variant),)*
                    _ => Err($crate::names::unknown("choice", text, [$($text),*])),
                }
            }

            fn text(&self) -> String {
                self.name().to_owned()
            }
        }

        impl $name {
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $text),* }
            }
        }
    };
}
pub(super) use choice;
