//! What a PLY file says that it holds.

use crate::import::quote::quoted;
use crate::import::words::Words;
use crate::{Error, Result, text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    Ascii,
    LittleEndian,
    BigEndian,
}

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

    /// In bytes.
    pub fn size(self) -> usize {
        let (Self::Signed(size) | Self::Unsigned(size) | Self::Float(size)) = self;
        size
    }
}

pub(super) struct Property {
    /// In lower case.
    pub name: String,
    /// The type of a list's length; `None` for one number.
    pub length: Option<Scalar>,
    pub scalar: Scalar,
}

pub(super) struct Element {
    /// In lower case.
    pub name: String,
    pub count: usize,
    pub properties: Vec<Property>,
}

impl Element {
    /// The place of the first property with one of these names.
    pub fn find(&self, names: &[&str]) -> Option<usize> {
        self.properties.iter().position(|property| names.contains(&property.name.as_str()))
    }

    /// The places of several properties, if it has them all.
    pub fn find_all<const N: usize>(&self, names: [&[&str]; N]) -> Option<[usize; N]> {
        let places = names.map(|names| self.find(names));
        places.iter().all(Option::is_some).then(|| places.map(Option::unwrap_or_default))
    }
}

pub(super) struct Header {
    pub encoding: Encoding,
    pub elements: Vec<Element>,
    /// From MeshLab's `comment TextureFile`.
    pub textures: Vec<String>,
    /// Where the data starts.
    pub length: usize,
}

impl Header {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        const END: &[u8] = b"end_header";
        let starts_line = |start: usize| {
            bytes[..start].iter().rfind(|byte| !b" \t".contains(byte)).is_some_and(|byte| b"\r\n".contains(byte))
        };
        let end = bytes
            .windows(END.len())
            .enumerate()
            .position(|(start, word)| word.eq_ignore_ascii_case(END) && starts_line(start));
        let end =
            end.ok_or_else(|| Error::input("it has no `end_header`, so it is cut off or not PLY; export it again"))?;
        // Binary data may itself start with a line feed, so only the header's own kind of line end is skipped.
        let line_end: &[u8] = if bytes[..end].ends_with(b"\r") { b"\r" } else { b"\r\n" };
        let after = &bytes[end + END.len()..];
        let after = &after[after.iter().take_while(|byte| b" \t".contains(byte)).count()..];
        let data = after.strip_prefix(line_end).or_else(|| after.get(1..)).unwrap_or_default();
        let mut header = Self {
            encoding: Encoding::Ascii,
            elements: Vec::new(),
            textures: Vec::new(),
            length: bytes.len() - data.len(),
        };
        for (index, line) in text::decode(&bytes[..end]).lines().enumerate() {
            let unreadable =
                || Error::input(format!("line {}: {} is not valid PLY; export it again", index + 1, quoted(line)));
            header.read_line(line).ok_or_else(unreadable)?;
        }
        Ok(header)
    }

    fn read_line(&mut self, line: &str) -> Option<()> {
        let lower = line.to_ascii_lowercase();
        match Words(&lower).collect::<Vec<_>>()[..] {
            ["format", "ascii", ..] => self.encoding = Encoding::Ascii,
            ["format", "binary_little_endian", ..] => self.encoding = Encoding::LittleEndian,
            ["format", "binary_big_endian", ..] => self.encoding = Encoding::BigEndian,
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
                let mut words = Words(line);
                words.nth(1);
                self.textures.push(words.rest_of_line().to_owned());
            }
            _ => {}
        }
        Some(())
    }

    fn add_property(&mut self, name: &str, length: Option<Scalar>, scalar: &str) -> Option<()> {
        self.elements.last_mut()?.properties.push(Property {
            name: name.to_owned(),
            length,
            scalar: Scalar::named(scalar)?,
        });
        Some(())
    }
}
