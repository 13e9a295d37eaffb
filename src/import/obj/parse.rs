//! The statements of an OBJ file.

use glam::{DVec3, Vec2, Vec3};

use super::statements::statements;
use crate::geometry::weld::Welder;
use crate::import::builder::{MeshBuilder, PrimitiveKey};
use crate::import::context::Context;
use crate::import::errors::quoted;
use crate::import::numbering::Numbering;
use crate::import::vertices::{check_position, flip_v};
use crate::import::words::{WordReader, expect_number, number};
use crate::{Error, Result, memory};

// The three indices of a corner.
pub(super) const POSITION: usize = 0;
pub(super) const UV: usize = 1;
pub(super) const NORMAL: usize = 2;
const INDEX_NAMES: [&str; 3] = ["vertex", "texture coordinate", "normal"];

/// This stands for the index of a UV or a normal that a corner lacks.
pub(super) const ABSENT: u32 = u32::MAX;
/// The number of the empty name.
pub(super) const UNNAMED: usize = 0;
/// A file has about this many bytes for each corner, by which the table of corners is sized.
const BYTES_A_CORNER: usize = 128;

/// The faces that have one object and one group. Both are numbers of [`Parsed::names`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct FaceGroup {
    pub object: usize,
    pub group: usize,
}

#[derive(Default)]
pub(super) struct VertexLists {
    pub positions: Vec<DVec3>,
    /// The colours as written, up to the last vertex that has one. A vertex without a colour has NaN.
    pub colors: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub normals: Vec<Vec3>,
}

pub(super) struct Parsed {
    pub attributes: VertexLists,
    /// Each distinct combination of position, UV and normal. Every position is in range.
    pub corners: Welder<3>,
    /// Its meshes and materials are numbered by `sections` and `materials`.
    pub builder: MeshBuilder,
    pub sections: Numbering<FaceGroup>,
    /// The names of the objects and groups, starting with [`UNNAMED`].
    pub names: Numbering<String>,
    /// The first is the empty name, for faces before any `usemtl`.
    pub materials: Numbering<String>,
    pub libraries: Vec<String>,
}

/// The highest index of one kind, counted from 1. Faces may come before their vertices, so it is checked last.
#[derive(Clone, Copy, Default)]
struct HighestIndex {
    index: usize,
    line: usize,
}

struct ObjParser<'a> {
    context: &'a Context<'a>,
    parsed: Parsed,
    line: usize,
    /// Where the next face goes.
    key: PrimitiveKey,
    /// For each position, the corner that last used it: nearly always the right one, and cheaper than a hash.
    last_corner: Vec<u32>,
    /// The corners of the statement that is being read.
    face: Vec<u32>,
    highest: [HighestIndex; 3],
    /// The line of the latest face with fewer than three corners.
    last_short_face: Option<usize>,
    /// ZBrush's colours, in the order of the vertices.
    polypaint: Vec<Vec3>,
}

pub(super) fn parse(text: &str, context: &Context) -> Result<Parsed> {
    let mut parsed = Parsed {
        attributes: VertexLists::default(),
        corners: Welder::with_capacity(text.len() / BYTES_A_CORNER),
        builder: MeshBuilder::default(),
        sections: Numbering::default(),
        names: Numbering::default(),
        materials: Numbering::default(),
        libraries: Vec::new(),
    };
    parsed.names.number(String::new());
    let mesh = parsed.sections.number(FaceGroup { object: UNNAMED, group: UNNAMED });
    let material = parsed.materials.number(String::new());
    let mut parser = ObjParser {
        context,
        parsed,
        line: 0,
        key: PrimitiveKey { mesh, material },
        last_corner: Vec::new(),
        face: Vec::new(),
        highest: [HighestIndex::default(); 3],
        last_short_face: None,
        polypaint: Vec::new(),
    };

    for (line, statement) in statements(text) {
        parser.line = line;
        parser.read(WordReader(&statement)).map_err(|error| error.about(format!("line {line}")))?;
    }
    parser.finish()
}

fn out_of_range(kind: usize, index: i64, count: usize) -> Error {
    Error::input(format!("{} {index} is out of range, as there are {count}; export the file again", INDEX_NAMES[kind]))
}

impl ObjParser<'_> {
    fn finish(mut self) -> Result<Parsed> {
        if let Some(line) = self.last_short_face {
            if line == self.line {
                return Err(Error::input(format!(
                    "line {line}: the file is cut off inside a face; copy or export it again"
                )));
            }
            self.context.warn(format!("faces with fewer than three corners are left out, as on line {line}"));
        }

        for (kind, HighestIndex { index, line }) in self.highest.into_iter().enumerate() {
            let count = self.count(kind);
            // Some tools write indices for UVs or normals that they leave out altogether.
            if index > count && (kind == POSITION || count > 0) {
                return Err(out_of_range(kind, index as i64, count).about(format!("line {line}")));
            }
        }

        if self.parsed.attributes.colors.is_empty() {
            self.parsed.attributes.colors = self.polypaint;
        }
        Ok(self.parsed)
    }

    fn count(&self, kind: usize) -> usize {
        let VertexLists { positions, uvs, normals, .. } = &self.parsed.attributes;
        [positions.len(), uvs.len(), normals.len()][kind]
    }

    /// The frequent statements are matched without a copy in lower case.
    fn read(&mut self, mut words: WordReader) -> Result<()> {
        match words.next().unwrap_or_default() {
            "v" | "V" => self.read_vertex(words),
            "vt" | "VT" => self.read_uv(words),
            "vn" | "VN" => memory::push(&mut self.parsed.attributes.normals, words.three_numbers()?.as_vec3()),
            "f" | "F" | "fo" => {
                self.read_corners(words)?;
                if self.face.len() < 3 {
                    self.last_short_face = Some(self.line);
                }
                self.parsed.builder.add_polygon(self.key, &self.face)
            }
            "l" | "L" => {
                self.read_corners(words)?;
                self.parsed.builder.add_line(self.key, &self.face)
            }
            "p" | "P" => {
                self.read_corners(words)?;
                self.parsed.builder.add_points(self.key, &self.face)
            }
            keyword => self.read_rare(&keyword.to_ascii_lowercase(), words.rest_of_line()),
        }
    }

    fn read_rare(&mut self, keyword: &str, rest: &str) -> Result<()> {
        let parsed = &mut self.parsed;
        match keyword {
            "o" => {
                let object = parsed.names.number(rest.to_owned());
                self.key.mesh = parsed.sections.number(FaceGroup { object, group: UNNAMED });
            }
            "g" => {
                let object = parsed.sections.keys[self.key.mesh].object;
                let group = parsed.names.number(rest.to_owned());
                self.key.mesh = parsed.sections.number(FaceGroup { object, group });
            }
            "s" => parsed.builder.smoothing_group = smoothing_group(rest),
            "usemtl" => self.key.material = parsed.materials.number(rest.to_owned()),
            "mtllib" => memory::push(&mut parsed.libraries, rest.to_owned())?,
            "#mrgb" => self.read_polypaint(rest)?,
            "curv" | "surf" => {
                self.context.warn("its free-form curves and surfaces are left out; export them as polygons")
            }
            _ => {}
        }
        Ok(())
    }

    fn read_vertex(&mut self, mut words: WordReader) -> Result<()> {
        let VertexLists { positions, colors, .. } = &mut self.parsed.attributes;
        memory::push(positions, check_position(words.three_numbers()?)?)?;
        memory::push(&mut self.last_corner, ABSENT)?;

        // One more number is a weight, which only curves use.
        let mut extras = words.map_while(number);
        if let (Some(red), Some(green), Some(blue)) = (extras.next(), extras.next(), extras.next()) {
            colors.resize(positions.len() - 1, Vec3::NAN);
            memory::push(colors, DVec3::new(red, green, blue).as_vec3())?;
        }
        Ok(())
    }

    fn read_uv(&mut self, mut words: WordReader) -> Result<()> {
        let u = expect_number(words.next())?;
        let v = match words.next() {
            Some(word) if !word.starts_with('#') => expect_number(Some(word))?,
            _ => 0.0,
        };
        memory::push(&mut self.parsed.attributes.uvs, flip_v(u, v))
    }

    /// Eight hexadecimal digits for each vertex: a mask, red, green and blue.
    fn read_polypaint(&mut self, digits: &str) -> Result<()> {
        for digits in digits.as_bytes().as_chunks::<8>().0 {
            let Some(bits) = str::from_utf8(digits).ok().and_then(|digits| u32::from_str_radix(digits, 16).ok()) else {
                break;
            };
            let [_mask, rgb @ ..] = bits.to_be_bytes();
            memory::push(&mut self.polypaint, Vec3::from_array(rgb.map(f32::from)) / f32::from(u8::MAX))?;
        }
        Ok(())
    }

    fn read_corners(&mut self, words: WordReader) -> Result<()> {
        self.face.clear();
        for word in words.take_while(|word| !word.starts_with('#')) {
            let indices = self.read_corner(word)?;
            let corner = self.number_corner(indices);
            memory::push(&mut self.face, corner)?;
        }
        Ok(())
    }

    fn number_corner(&mut self, indices: [u32; 3]) -> u32 {
        let corners = &mut self.parsed.corners;
        let Some(last) = self.last_corner.get_mut(indices[POSITION] as usize) else { return corners.number(indices) };
        if corners.keys.get(*last as usize) != Some(&indices) {
            *last = corners.number(indices);
        }
        *last
    }

    /// `v`, `v/vt`, `v//vn` or `v/vt/vn`, each counted from 1 or back from the latest.
    fn read_corner(&mut self, word: &str) -> Result<[u32; 3]> {
        let mut indices = [ABSENT; 3];
        for (kind, field) in word.as_bytes().split(|&byte| byte == b'/').take(3).enumerate() {
            if kind != POSITION && matches!(field, b"" | b"0") {
                continue;
            }
            let Some(written) = integer(field) else {
                return Err(Error::input(format!("{} is not an index; export the file again", quoted(word))));
            };
            let count = self.count(kind);
            let index = if written < 0 { written + count as i64 + 1 } else { written };
            if !(1..i64::from(ABSENT)).contains(&index) {
                return Err(out_of_range(kind, written, count));
            }

            if index as usize > self.highest[kind].index {
                self.highest[kind] = HighestIndex { index: index as usize, line: self.line };
            }
            indices[kind] = index as u32 - 1;
        }
        Ok(indices)
    }
}

/// Returns 0 for `off`.
fn smoothing_group(text: &str) -> u32 {
    let word = WordReader(text).next().unwrap_or_default();
    if word.eq_ignore_ascii_case("on") {
        return 1;
    }
    // Groups that are written as bit flags may have the sign bit set.
    integer(word.as_bytes()).unwrap_or(0) as u32
}

/// A number that is too large saturates.
fn integer(field: &[u8]) -> Option<i64> {
    let (sign, digits) = match field {
        [b'-', digits @ ..] => (-1, digits),
        [b'+', digits @ ..] | digits => (1, digits),
    };
    if digits.is_empty() {
        return None;
    }
    let mut value: i64 = 0;
    for digit in digits {
        if !digit.is_ascii_digit() {
            return None;
        }
        value = value.saturating_mul(10).saturating_add((digit - b'0').into());
    }
    Some(sign * value)
}
