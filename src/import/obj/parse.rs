//! The statements of an OBJ file.

use std::borrow::Cow;
use std::collections::HashMap;
use std::hash::Hash;
use std::rc::Rc;

use glam::{DVec3, Vec2, Vec3};

use crate::geometry::weld::Welder;
use crate::import::context::Context;
use crate::import::quote::quoted;
use crate::import::surface::{Part, Surface, flip_v};
use crate::import::vertices::check_position;
use crate::import::words::{Words, expect_number, number};
use crate::{Error, Result};

/// In place of the index of a corner's UV or normal.
pub(super) const ABSENT: u32 = u32::MAX;
const LANES: [&str; 3] = ["vertex", "texture coordinate", "normal"];

/// Numbers distinct keys in the order they first come.
#[derive(Default)]
pub(super) struct Numbered<K> {
    pub keys: Vec<K>,
    numbers: HashMap<K, usize>,
}

impl<K: Clone + Eq + Hash> Numbered<K> {
    pub fn number(&mut self, key: K) -> usize {
        *self.numbers.entry(key).or_insert_with_key(|key| {
            self.keys.push(key.clone());
            self.keys.len() - 1
        })
    }
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Section {
    pub object: Rc<str>,
    pub group: Rc<str>,
}

pub(super) struct Parsed {
    pub positions: Vec<DVec3>,
    /// As written, up to the last vertex that has one; NaN for those that have none.
    pub colors: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub normals: Vec<Vec3>,
    /// Each distinct combination of position, UV and normal. Every position is in range.
    pub corners: Welder<3>,
    /// Its parts are numbered by `sections` and `materials`.
    pub surface: Surface,
    pub sections: Numbered<Section>,
    /// The first is the empty name, for faces before any `usemtl`.
    pub materials: Numbered<String>,
    pub libraries: Vec<String>,
}

struct Parser {
    parsed: Parsed,
    part: Part,
    /// For each position, the corner that last used it: nearly always the right one, and cheaper than a hash.
    last_corner: Vec<u32>,
    face: Vec<u32>,
    /// For each lane, the highest index from 1 and its line. Faces may come before their vertices.
    highest: [(usize, usize); 3],
    /// The line of the latest face with fewer than three corners.
    last_short_face: Option<usize>,
}

pub(super) fn parse(text: &str, context: &Context) -> Result<Parsed> {
    let mut parsed = Parsed {
        positions: Vec::new(),
        colors: Vec::new(),
        uvs: Vec::new(),
        normals: Vec::new(),
        corners: Welder::with_capacity(text.len() / 128),
        surface: Surface::default(),
        sections: Numbered::default(),
        materials: Numbered::default(),
        libraries: Vec::new(),
    };
    let part =
        Part { mesh: parsed.sections.number(Section::default()), material: parsed.materials.number(String::new()) };
    let mut parser =
        Parser { parsed, part, last_corner: Vec::new(), face: Vec::new(), highest: [(0, 0); 3], last_short_face: None };
    let mut last_line = 0;
    for (line, statement) in statements(text) {
        last_line = line;
        parser.read(&statement, line, context).map_err(|error| error.about(format!("line {line}")))?;
    }
    match parser.last_short_face {
        Some(line) if line == last_line => {
            return Err(Error::input(format!(
                "line {line}: the file is cut off inside a face; copy or export it again"
            )));
        }
        Some(line) => context.warn(format!("faces with fewer than three corners are left out, as on line {line}")),
        None => {}
    }
    for (lane, ((index, line), count)) in parser.highest.into_iter().zip(parser.counts()).enumerate() {
        // Some tools write indices for UVs or normals that they leave out altogether.
        if index > count && (lane == 0 || count > 0) {
            return Err(out_of_range(lane, index as i64, count).about(format!("line {line}")));
        }
    }
    Ok(parser.parsed)
}

/// Each line with its number, joined to the next where it ends in a backslash.
pub(super) fn statements(text: &str) -> impl Iterator<Item = (usize, Cow<'_, str>)> {
    let mut lines = (1..).zip(text.split('\n').map(str::trim_ascii));
    std::iter::from_fn(move || {
        let (number, first) = lines.next()?;
        let mut statement = Cow::from(first);
        // A comment may end in a Windows folder.
        while statement.ends_with('\\') && !statement.starts_with('#') {
            let joined = statement.to_mut();
            joined.pop();
            joined.truncate(joined.trim_ascii_end().len());
            joined.push(' ');
            joined.push_str(lines.next().map_or("", |(_, line)| line));
        }
        Some((number, statement))
    })
}

fn out_of_range(lane: usize, index: i64, count: usize) -> Error {
    Error::input(format!("{} {index} is out of range, as there are {count}; export the file again", LANES[lane]))
}

impl Parser {
    fn counts(&self) -> [usize; 3] {
        [self.parsed.positions.len(), self.parsed.uvs.len(), self.parsed.normals.len()]
    }

    fn read(&mut self, statement: &str, line: usize, context: &Context) -> Result<()> {
        let mut words = Words(statement);
        let parsed = &mut self.parsed;
        match words.next().unwrap_or_default() {
            "v" | "V" => self.read_vertex(words)?,
            "vt" | "VT" => {
                let u = expect_number(words.next())?;
                let v = words
                    .next()
                    .filter(|word| !word.starts_with('#'))
                    .map_or(Ok(0.0), |word| expect_number(Some(word)))?;
                parsed.uvs.push(flip_v(u, v));
            }
            "vn" | "VN" => parsed.normals.push(words.three_numbers()?.as_vec3()),
            "f" | "F" | "fo" => {
                self.read_corners(words, line)?;
                if self.face.len() < 3 {
                    self.last_short_face = Some(line);
                }
                self.parsed.surface.add_polygon(self.part, &self.face)?;
            }
            "l" | "L" => {
                self.read_corners(words, line)?;
                self.parsed.surface.add_line(self.part, &self.face)?;
            }
            "p" | "P" => {
                self.read_corners(words, line)?;
                self.parsed.surface.add_points(self.part, &self.face)?;
            }
            keyword => match keyword.to_ascii_lowercase().as_str() {
                "o" => {
                    self.part.mesh =
                        parsed.sections.number(Section { object: words.rest_of_line().into(), group: "".into() })
                }
                "g" => {
                    let object = parsed.sections.keys[self.part.mesh].object.clone();
                    self.part.mesh = parsed.sections.number(Section { object, group: words.rest_of_line().into() });
                }
                "usemtl" => self.part.material = parsed.materials.number(words.rest_of_line().to_owned()),
                "mtllib" => parsed.libraries.push(words.rest_of_line().to_owned()),
                "curv" | "surf" => {
                    context.warn("its free-form curves and surfaces are left out; export them as polygons")
                }
                _ => {}
            },
        }
        Ok(())
    }

    fn read_vertex(&mut self, mut words: Words) -> Result<()> {
        let Parsed { positions, colors, .. } = &mut self.parsed;
        positions.push(check_position(words.three_numbers()?)?);
        // One more number is a weight, which only curves use.
        let mut extras = words.map_while(number);
        if let (Some(red), Some(green), Some(blue)) = (extras.next(), extras.next(), extras.next()) {
            colors.resize(positions.len() - 1, Vec3::NAN);
            colors.push(DVec3::new(red, green, blue).as_vec3());
        }
        self.last_corner.push(ABSENT);
        Ok(())
    }

    fn read_corners(&mut self, words: Words, line: usize) -> Result<()> {
        self.face.clear();
        for word in words.take_while(|word| !word.starts_with('#')) {
            let key = self.read_corner(word, line)?;
            let (corners, last) = (&mut self.parsed.corners, self.last_corner.get_mut(key[0] as usize));
            self.face.push(match last {
                Some(last) => {
                    if corners.keys.get(*last as usize) != Some(&key) {
                        *last = corners.number(key);
                    }
                    *last
                }
                None => corners.number(key),
            });
        }
        Ok(())
    }

    /// `v`, `v/vt`, `v//vn` or `v/vt/vn`, each counted from 1 or back from the latest.
    fn read_corner(&mut self, word: &str, line: usize) -> Result<[u32; 3]> {
        let mut key = [ABSENT; 3];
        for (lane, field) in word.as_bytes().split(|&byte| byte == b'/').take(3).enumerate() {
            if lane > 0 && matches!(field, b"" | b"0") {
                continue;
            }
            let written = integer(field)
                .ok_or_else(|| Error::input(format!("{} is not an index; export the file again", quoted(word))))?;
            let count = self.counts()[lane];
            let index = if written < 0 { written + count as i64 + 1 } else { written };
            if !(1..i64::from(ABSENT)).contains(&index) {
                return Err(out_of_range(lane, written, count));
            }
            if index as usize > self.highest[lane].0 {
                self.highest[lane] = (index as usize, line);
            }
            key[lane] = index as u32 - 1;
        }
        Ok(key)
    }
}

fn integer(field: &[u8]) -> Option<i64> {
    let (sign, digits) = match field {
        [b'-', digits @ ..] => (-1, digits),
        [b'+', digits @ ..] | digits => (1, digits),
    };
    let append = |value: i64, digit: &u8| {
        digit.is_ascii_digit().then(|| value.saturating_mul(10).saturating_add((digit - b'0').into()))
    };
    digits.iter().try_fold(0, append).filter(|_| !digits.is_empty()).map(|value| value * sign)
}
