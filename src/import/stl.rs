//! STL, binary and ASCII. Its facet normals are too often wrong to use.

use glam::{DVec3, Vec3};

use super::axis::Axis;
use super::builder::{MeshBuilder, PrimitiveKey};
use super::colors::{linear_colors, plain_material};
use super::context::Context;
use super::errors::{broken, quoted};
use super::placeholders::{ColorMap, resolve_vertex_colors};
use super::vertices::{check_position, recentre};
use super::words::{WordReader, at_line};
use crate::asset::Asset;
use crate::geometry::mesh::Primitive;
use crate::geometry::weld::{Welder, weld_corners};
use crate::{Result, memory, text};

/// Free text, which the count of facets follows.
const COMMENT_BYTES: usize = 80;
const HEADER_BYTES: usize = COMMENT_BYTES + 4;
/// A normal, three corners, and two attribute bytes.
const FACET_BYTES: usize = 50;
const NORMAL_BYTES: usize = 12;
/// A facet's indices and its share of the vertices take about this many bytes.
const WORKING_BYTES_A_FACET: u64 = 48;
/// A text file has about this many bytes for each distinct vertex, by which the table of vertices is sized.
const ASCII_BYTES_A_VERTEX: usize = 512;

type Facet = [u8; FACET_BYTES];

#[derive(Default)]
struct Solids {
    builder: MeshBuilder,
    vertices: Primitive,
    origin: DVec3,
    names: Vec<String>,
}

pub(super) fn import(bytes: Vec<u8>, context: &Context) -> Result<Asset> {
    let solids =
        if is_ascii(&bytes) { read_ascii(&text::to_utf8(&bytes), context)? } else { read_binary(&bytes, context)? };
    drop(bytes);

    let mut asset = solids.builder.into_asset(solids.vertices, solids.origin, solids.names, context)?;
    asset.format = "STL";
    asset.file_to_world = context.options.upright(Axis::PositiveZ);
    asset.materials = vec![plain_material()];
    resolve_vertex_colors(&mut asset, &[ColorMap::None]);
    Ok(asset)
}

fn stated_count(bytes: &[u8]) -> Option<usize> {
    let field = bytes.get(COMMENT_BYTES..)?.first_chunk()?;
    Some(u32::from_le_bytes(*field) as usize)
}

/// Binary STL has no signature, and its header may start with `solid`; only its length gives it away.
pub(super) fn is_whole_binary(bytes: &[u8]) -> bool {
    stated_count(bytes).is_some_and(|count| count.checked_mul(FACET_BYTES) == Some(bytes.len() - HEADER_BYTES))
}

fn is_ascii(bytes: &[u8]) -> bool {
    const HEAD_LENGTH: usize = 1024;
    if is_whole_binary(bytes) {
        return false;
    }
    let head = text::to_utf8(&bytes[..bytes.len().min(HEAD_LENGTH)]).to_ascii_lowercase();
    let has_facets = head.contains("outer") && head.contains("vertex");
    has_facets || !head.contains(|letter| letter < '\t')
}

fn read_binary(bytes: &[u8], context: &Context) -> Result<Solids> {
    let facets = binary_facets(bytes, context)?;
    memory::ensure_room(facets.len() as u64 * WORKING_BYTES_A_FACET)?;
    let coloring = Coloring::of(&bytes[..COMMENT_BYTES], facets);

    let (mut corners, positions) = weld_corners(facets, corner_bits);
    let mut colored_corners = Welder::<2>::with_capacity(0);
    if coloring.is_some() {
        for (facet, corners) in facets.iter().zip(corners.as_chunks_mut::<3>().0) {
            *corners = corners.map(|corner| colored_corners.number([corner, attribute(facet).into()]));
        }
    }
    let builder = MeshBuilder::of_triangles(corners);

    let positions = positions.iter().map(|bits| Vec3::from_array(bits.map(f32::from_bits)).as_dvec3());
    for position in positions.clone() {
        check_position(position)?;
    }
    let (positions, origin) = recentre(positions);
    let mut vertices = Primitive { positions, ..Primitive::default() };
    if let Some(coloring) = coloring {
        let sources: Vec<u32> = colored_corners.keys.iter().map(|&[position, _]| position).collect();
        let colors: Vec<Vec3> =
            colored_corners.keys.iter().map(|&[_, attribute]| coloring.color(attribute as u16)).collect();
        vertices = Primitive { colors: linear_colors(&colors, 1.0), ..vertices.gather(&sources, Vec::new()) };
    }
    Ok(Solids { builder, vertices, origin, names: vec![String::new()] })
}

fn binary_facets<'a>(bytes: &'a [u8], context: &Context) -> Result<&'a [Facet]> {
    let Some(stated) = stated_count(bytes) else {
        return Err(broken("the file is cut off in its header"));
    };
    let (facets, leftover) = bytes[HEADER_BYTES..].as_chunks::<FACET_BYTES>();
    let held = facets.len();
    // Tools that write as they go may never fill in the count.
    if stated == 0 && leftover.is_empty() {
        return Ok(facets);
    }
    if stated > held {
        return Err(broken(format!("it states {stated} triangles but holds {held}, so it is cut off")));
    }
    if stated < held {
        let ignored = bytes.len() - HEADER_BYTES - stated * FACET_BYTES;
        context.warn(format!("it states {stated} triangles, and the {ignored} bytes after them are ignored"));
    }
    Ok(&facets[..stated])
}

/// The bits of each corner's three coordinates.
fn corner_bits(facet: &Facet) -> [[u32; 3]; 3] {
    let corners: [[u32; 3]; 3] = bytemuck::pod_read_unaligned(&facet[NORMAL_BYTES..FACET_BYTES - 2]);
    corners.map(|corner| corner.map(u32::from_le))
}

fn attribute(facet: &Facet) -> u16 {
    u16::from_le_bytes([facet[FACET_BYTES - 2], facet[FACET_BYTES - 1]])
}

/// The two ways of keeping a colour of five bits a channel in a facet's attribute bytes.
#[derive(Clone, Copy)]
enum Coloring {
    /// Materialise's: red is lowest, and the top bit asks for the colour that follows `COLOR=` in the header.
    Magics { header_color: Vec3 },
    /// Materialise's again, where no facet was given a colour.
    Uniform(Vec3),
    /// VisCAM's and SolidView's: blue is lowest, and the top bit says that there is a colour.
    VisCam,
}

impl Coloring {
    const TOP_BIT: u16 = 1 << 15;
    const FULL_CHANNEL: u16 = 0b11111;
    /// A facet without a colour gets this one, as displayed, where other facets have colours.
    const UNCOLORED: Vec3 = Vec3::splat(0.85);

    fn of(comment: &[u8], facets: &[Facet]) -> Option<Self> {
        let first = attribute(facets.first()?);
        let is_uniform = facets.iter().all(|facet| attribute(facet) == first);

        if let Some(header_color) = Self::header_color(comment) {
            if !is_uniform || first != 0 {
                return Some(Self::Magics { header_color });
            }
            // Many exporters write a grey there that no one chose.
            let is_grey = header_color.min_element() == header_color.max_element();
            return if is_grey { None } else { Some(Self::Uniform(header_color)) };
        }
        // One repeated byte is padding with spaces, or memory that was never set.
        let [low, high] = first.to_le_bytes();
        let is_filler = is_uniform && low == high;
        let has_color = facets.iter().any(|facet| attribute(facet) & Self::TOP_BIT != 0);
        if has_color && !is_filler { Some(Self::VisCam) } else { None }
    }

    fn header_color(comment: &[u8]) -> Option<Vec3> {
        const KEY: &[u8] = b"COLOR=";
        let start = comment.windows(KEY.len()).position(|word| word == KEY)?;
        let rgb: [u8; 3] = *comment[start + KEY.len()..].first_chunk()?;
        Some(Vec3::from_array(rgb.map(f32::from)) / f32::from(u8::MAX))
    }

    /// A facet's colour as displayed.
    fn color(self, attribute: u16) -> Vec3 {
        let [low, middle, high] = [0, 5, 10]
            .map(|shift| f32::from((attribute >> shift) & Self::FULL_CHANNEL) / f32::from(Self::FULL_CHANNEL));
        let has_top_bit = attribute & Self::TOP_BIT != 0;
        match self {
            Self::Uniform(color) => color,
            Self::Magics { header_color } if has_top_bit => header_color,
            Self::Magics { .. } => Vec3::new(low, middle, high),
            Self::VisCam if has_top_bit => Vec3::new(high, middle, low),
            Self::VisCam => Self::UNCOLORED,
        }
    }
}

fn read_ascii(text: &str, context: &Context) -> Result<Solids> {
    let mut words = WordReader(text);
    let mut solids = Solids::default();
    let mut positions = Welder::with_capacity(text.len() / ASCII_BYTES_A_VERTEX);
    let outcome = read_facets(&mut words, &mut solids, &mut positions);
    let is_ended = outcome.map_err(|error| at_line(error, text.as_bytes(), words.0.len()))?;
    if !is_ended {
        context.warn("it has no `endsolid`, so it may be cut off");
    }

    let (positions, origin) = recentre(positions.keys.iter().map(|&bits| DVec3::from_array(bytemuck::cast(bits))));
    solids.vertices.positions = positions;
    solids.origin = origin;
    Ok(solids)
}

/// Returns whether the last solid was ended.
fn read_facets(words: &mut WordReader, solids: &mut Solids, positions: &mut Welder<6>) -> Result<bool> {
    // Some tools write the whole file on one line, and then there is no telling where a name ends.
    let is_one_line = words.clone().rest_of_line().to_ascii_lowercase().contains("outer loop");
    let mut corners = Vec::new();
    let mut is_in_facet = false;
    let mut is_ended = true;
    while let Some(word) = words.next() {
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
        if is("vertex") {
            let position = check_position(words.three_numbers()?)?;
            corners.push(positions.number(bytemuck::cast(position.to_array())));
        } else if is("facet") {
            is_in_facet = true;
            is_ended = false;
        } else if is("endloop") || is("endfacet") && !corners.is_empty() {
            add_facet(solids, &corners, word)?;
            corners.clear();
            is_in_facet = false;
        } else if is("solid") {
            let name = if is_one_line { "" } else { words.rest_of_line() };
            memory::push(&mut solids.names, name.to_owned())?;
        } else if is("endsolid") {
            is_ended = true;
            if !is_one_line {
                words.rest_of_line();
            }
        } else if word.starts_with('#') {
            words.rest_of_line();
        }
    }

    if is_in_facet {
        return Err(broken("the file is cut off inside a facet"));
    }
    Ok(is_ended)
}

fn add_facet(solids: &mut Solids, corners: &[u32], last_word: &str) -> Result<()> {
    if corners.len() < 3 {
        return Err(broken(format!("a facet ends with {} after {} vertices", quoted(last_word), corners.len())));
    }
    if solids.names.is_empty() {
        solids.names.push(String::new());
    }
    solids.builder.add_polygon(PrimitiveKey { mesh: solids.names.len() - 1, material: 0 }, corners)
}
