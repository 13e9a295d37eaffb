//! The tags of an XML document, and their attributes.

use std::borrow::Cow;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use crate::import::errors::{broken, quoted, too_deep};
use crate::import::words::{at_line, number};
use crate::{Error, Result};

/// A real 3MF file nests about six tags deep.
const DEEPEST_TAG: usize = 64;

/// An opening tag. Names are taken without their prefix, which each file chooses for itself.
pub(super) struct XmlTag<'a> {
    start: BytesStart<'a>,
    /// How many tags are open around it.
    pub depth: usize,
    /// The rest of the document.
    after: &'a str,
}

/// Visits each opening tag in order. Entities that a document defines are never expanded.
pub(super) fn visit_tags(text: &str, mut visit: impl FnMut(&XmlTag) -> Result<()>) -> Result<()> {
    // The reader's positions do not count a byte order mark.
    let text = text.trim_start_matches('\u{feff}');
    let mut reader = Reader::from_str(text);
    let mut depth = 0;
    loop {
        let event = reader.read_event();
        let after = text.get(reader.buffer_position() as usize..).unwrap_or_default();
        let outcome = match event {
            Ok(Event::Eof) if depth == 0 => return Ok(()),
            Ok(Event::Eof) => Err(broken("its XML is cut off")),
            Ok(Event::Start(_)) if depth == DEEPEST_TAG => Err(too_deep("its XML is", DEEPEST_TAG)),
            Ok(Event::Start(start)) => {
                let tag = XmlTag { start, depth, after };
                depth += 1;
                visit(&tag)
            }
            Ok(Event::Empty(start)) => visit(&XmlTag { start, depth, after: "" }),
            Ok(Event::End(_)) => {
                depth -= 1;
                Ok(())
            }
            Ok(_) => Ok(()),
            Err(error) => Err(broken(format!("its XML is damaged or cut off ({})", quoted(&error.to_string())))),
        };
        if let Err(error) = outcome {
            let unread = text.len().saturating_sub(reader.buffer_position() as usize);
            return Err(at_line(error, text.as_bytes(), unread));
        }
    }
}

impl XmlTag<'_> {
    pub fn name(&self) -> &[u8] {
        self.start.local_name().into_inner()
    }

    /// The text between this tag and the next, as it is written.
    pub fn content(&self) -> &str {
        self.after.split('<').next().unwrap_or_default().trim()
    }

    /// The values of several attributes as they are written, in one pass.
    pub fn raw<const N: usize>(&self, names: [&str; N]) -> [Option<&str>; N] {
        let mut values = [None; N];
        for attribute in self.start.attributes().with_checks(false).map_while(std::result::Result::ok) {
            let name = attribute.key.local_name().into_inner();
            if let Some(index) = names.iter().position(|wanted| wanted.as_bytes() == name)
                && let Cow::Borrowed(value) = attribute.value
            {
                values[index] = str::from_utf8(value).ok();
            }
        }
        values
    }

    /// An attribute with its escapes replaced.
    pub fn text(&self, name: &str) -> Option<String> {
        let [raw] = self.raw([name]);
        let raw = raw?;
        Some(quick_xml::escape::unescape(raw).unwrap_or(raw.into()).into_owned())
    }

    /// The namespace that this tag declares for a prefix.
    pub fn namespace(&self, prefix: &str) -> Option<String> {
        let declaration = self.start.try_get_attribute(format!("xmlns:{prefix}")).ok()??;
        Some(String::from_utf8_lossy(&declaration.value).into_owned())
    }

    pub fn index(&self, name: &str) -> Result<u32> {
        let [raw] = self.raw([name]);
        parse_index(raw.ok_or_else(|| self.lacks(name))?)
    }

    pub fn numbers<const N: usize>(&self, names: [&str; N]) -> Result<[f64; N]> {
        let mut numbers = [0.0; N];
        for (index, raw) in self.raw(names).into_iter().enumerate() {
            numbers[index] = parse_number(raw.ok_or_else(|| self.lacks(names[index]))?)?;
        }
        Ok(numbers)
    }

    pub fn lacks(&self, attribute: &str) -> Error {
        broken(format!("a {} has no `{attribute}`", quoted(&String::from_utf8_lossy(self.name()))))
    }
}

pub(super) fn parse_index(text: &str) -> Result<u32> {
    text.trim().parse().map_err(|_| broken(format!("{} is not an index", quoted(text))))
}

pub(super) fn parse_number(text: &str) -> Result<f64> {
    number(text.trim()).ok_or_else(|| broken(format!("{} is not a number", quoted(text))))
}

/// Reads `#RRGGBB` or `#RRGGBBAA`.
pub(super) fn parse_color(text: &str) -> Result<[u8; 4]> {
    let digits = text.trim().trim_start_matches('#');
    match (digits.len(), u32::from_str_radix(digits, 16)) {
        (6, Ok(rgb)) => Ok(((rgb << 8) | 0xff).to_be_bytes()),
        (8, Ok(rgba)) => Ok(rgba.to_be_bytes()),
        _ => Err(broken(format!("{} is not a colour", quoted(text)))),
    }
}

/// Items parted by white space.
pub(super) fn parse_list<T>(text: Option<&str>, parse: impl Fn(&str) -> Result<T>) -> Result<Vec<T>> {
    /// The longest that 3MF has any use for is a matrix.
    const MOST_ITEMS: usize = 64;
    text.unwrap_or_default().split_whitespace().take(MOST_ITEMS).map(parse).collect()
}
