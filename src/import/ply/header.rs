//! What a PLY file says that it holds.

use crate::import::errors::{broken, quoted};
use crate::import::words::WordReader;
use crate::{Result, text};

const END: &[u8] = b"end_header";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PlyEncoding {
    Ascii,
    LittleEndian,
    BigEndian,
}

/// A type of number, with its size in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

impl Scalar {
    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "char" | "int8" => Self::Signed(1),
            "short" | "int16" => Self::Signed(2),
            "int" | "int32" => Self::Signed(4),
            "int64" => Self::Signed(8),
            "uchar" | "uint8" => Self::Unsigned(1),
            "ushort" | "uint16" => Self::Unsigned(2),
            "uint" | "uint32" => Self::Unsigned(4),
            "uint64" => Self::Unsigned(8),
            "float" | "float32" => Self::Float(4),
            "double" | "float64" => Self::Float(8),
            _ => return None,
        })
    }

    /// The size in bytes.
    pub fn size(self) -> usize {
        let (Self::Signed(size) | Self::Unsigned(size) | Self::Float(size)) = self;
        size
    }
}

pub(super) struct PlyProperty {
    /// The name is in lower case.
    pub name: String,
    /// The type of a list's length; `None` for one number.
    pub length: Option<Scalar>,
    pub scalar: Scalar,
}

pub(super) struct Element {
    /// The name is in lower case.
    pub name: String,
    pub count: usize,
    pub properties: Vec<PlyProperty>,
}

impl Element {
    /// The place of the first property with one of these names.
    pub fn find(&self, names: &[&str]) -> Option<usize> {
        self.properties.iter().position(|property| names.contains(&property.name.as_str()))
    }

    /// The places of several properties, if it has them all.
    pub fn find_all<const N: usize>(&self, names: [&[&str]; N]) -> Option<[usize; N]> {
        let mut places = [0; N];
        for (place, names) in places.iter_mut().zip(names) {
            *place = self.find(names)?;
        }
        Some(places)
    }

    pub fn first_list(&self) -> Option<usize> {
        self.properties.iter().position(|property| property.length.is_some())
    }

    pub fn find_color(&self) -> Option<[usize; 3]> {
        self.find_all([&["red", "diffuse_red", "r"], &["green", "diffuse_green", "g"], &["blue", "diffuse_blue", "b"]])
    }

    /// What the type of its colours says is full brightness, at least.
    pub fn color_scale(&self) -> f32 {
        match self.find_color() {
            Some([red, ..]) if !matches!(self.properties[red].scalar, Scalar::Float(_)) => f32::from(u8::MAX),
            _ => 1.0,
        }
    }
}

pub(super) struct PlyHeader {
    pub encoding: PlyEncoding,
    pub elements: Vec<Element>,
    /// The files that MeshLab's `comment TextureFile` lines name.
    pub textures: Vec<String>,
    /// Where the data starts.
    pub length: usize,
}

impl PlyHeader {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let Some(end) = find_end(bytes) else {
            return Err(broken("it has no `end_header`, so it is cut off or not PLY"));
        };
        let length = data_start(bytes, end);

        let mut header = Self { encoding: PlyEncoding::Ascii, elements: Vec::new(), textures: Vec::new(), length };
        for (index, line) in text::decode(&bytes[..end]).lines().enumerate() {
            if header.read_line(line).is_none() {
                return Err(broken(format!("line {}: {} is not valid PLY", index + 1, quoted(line))));
            }
        }
        Ok(header)
    }

    pub fn named(&self, name: &'static str) -> impl Iterator<Item = &Element> {
        self.elements.iter().filter(move |element| element.name == name)
    }

    /// `None` if it is not valid.
    fn read_line(&mut self, line: &str) -> Option<()> {
        let lower = line.to_ascii_lowercase();
        match WordReader(&lower).collect::<Vec<_>>()[..] {
            ["format", "ascii", ..] => self.encoding = PlyEncoding::Ascii,
            ["format", "binary_little_endian", ..] => self.encoding = PlyEncoding::LittleEndian,
            ["format", "binary_big_endian", ..] => self.encoding = PlyEncoding::BigEndian,
            ["element", name, count, ..] => {
                self.elements.push(Element {
                    name: name.to_owned(),
                    count: count.parse().ok()?,
                    properties: Vec::new(),
                });
            }
            ["property", "list", length, scalar, name, ..] => {
                self.add_property(name, Some(Scalar::named(length)?), scalar)?
            }
            ["property", scalar, name, ..] => self.add_property(name, None, scalar)?,
            ["format" | "element" | "property", ..] => return None,
            ["comment", "texturefile", _, ..] => {
                let mut words = WordReader(line);
                words.nth(1);
                self.textures.push(words.rest_of_line().to_owned());
            }
            _ => {}
        }
        Some(())
    }

    fn add_property(&mut self, name: &str, length: Option<Scalar>, scalar: &str) -> Option<()> {
        self.elements.last_mut()?.properties.push(PlyProperty {
            name: name.to_owned(),
            length,
            scalar: Scalar::named(scalar)?,
        });
        Some(())
    }
}

fn is_space(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

/// Where `end_header` starts a line.
fn find_end(bytes: &[u8]) -> Option<usize> {
    for (start, word) in bytes.windows(END.len()).enumerate() {
        if word.eq_ignore_ascii_case(END)
            && matches!(bytes[..start].iter().rfind(|byte| !is_space(byte)), Some(b'\r' | b'\n'))
        {
            return Some(start);
        }
    }
    None
}

/// Binary data may itself start with a line feed, so only the header's own kind of line end is skipped.
fn data_start(bytes: &[u8], end: usize) -> usize {
    let mut start = end + END.len();
    while bytes.get(start).is_some_and(is_space) {
        start += 1;
    }
    let lines_end_in_cr = bytes[..end].ends_with(b"\r");
    let line_end_length = if !lines_end_in_cr && bytes[start..].starts_with(b"\r\n") { 2 } else { 1 };
    bytes.len().min(start + line_end_length)
}
