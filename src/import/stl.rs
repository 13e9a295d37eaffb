//! STL, binary and ASCII. Its facet normals are too often wrong to use.

use glam::{DVec3, Vec3};

use super::Axis;
use super::context::Context;
use super::quote::quoted;
use super::surface::{Part, Surface, plain_material, recentre};
use super::vertices::check_position;
use super::words::{Words, at_line};
use crate::asset::Asset;
use crate::geometry::mesh::Primitive;
use crate::geometry::weld::Welder;
use crate::{Error, Result, memory, text};

const HEADER: usize = 84;
const FACET: usize = 50;

#[derive(Default)]
struct Solids {
    surface: Surface,
    positions: Vec<Vec3>,
    origin: DVec3,
    names: Vec<String>,
}

pub(super) fn import(bytes: Vec<u8>, context: &Context) -> Result<Asset> {
    let solids =
        if is_ascii(&bytes) { read_ascii(&text::to_utf8(&bytes), context) } else { read_binary(&bytes, context) };
    drop(bytes);
    let Solids { surface, positions, origin, names } = solids?;
    Ok(Asset {
        format: "STL",
        file_to_world: context.options.upright(Axis::PositiveZ),
        materials: vec![plain_material(false)],
        ..surface.into_model(Primitive { positions, ..Primitive::default() }, origin, names, context)?
    })
}

fn stated_count(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(HEADER - 4..)?.first_chunk()?) as usize)
}

/// Binary STL has no signature, and its header may start with `solid`; only its length gives it away.
pub(super) fn is_whole_binary(bytes: &[u8]) -> bool {
    stated_count(bytes).is_some_and(|count| count.checked_mul(FACET) == Some(bytes.len() - HEADER))
}

fn is_ascii(bytes: &[u8]) -> bool {
    let head = text::to_utf8(&bytes[..bytes.len().min(1024)]).to_ascii_lowercase();
    let has_facets = head.contains("outer") && head.contains("vertex");
    !is_whole_binary(bytes) && (has_facets || !head.contains(|letter| letter < '\t'))
}

fn read_binary(bytes: &[u8], context: &Context) -> Result<Solids> {
    let stated =
        stated_count(bytes).ok_or_else(|| Error::input("the file is cut off in its header; export it again"))?;
    let (facets, leftover) = bytes[HEADER..].as_chunks::<FACET>();
    // Tools that write as they go may never fill in the count.
    let count = if stated == 0 && leftover.is_empty() { facets.len() } else { stated };
    if count > facets.len() {
        let cause =
            format!("it states {stated} triangles but holds {}, so it is cut off; export it again", facets.len());
        return Err(Error::input(cause));
    } else if count < facets.len() {
        context.warn(format!(
            "it states {stated} triangles, and the {} bytes after them are ignored",
            bytes.len() - HEADER - count * FACET
        ));
    }
    memory::ensure_room(count as u64 * 48)?;
    let mut surface = Surface::default();
    let mut welder = Welder::<3>::with_capacity(count / 2 + 2);
    for facet in &facets[..count] {
        let words = facet[12..].as_chunks::<4>().0;
        let corner =
            |corner: usize| welder.number(std::array::from_fn(|axis| u32::from_le_bytes(words[corner * 3 + axis])));
        surface.add_polygon(Part::default(), &[0, 1, 2].map(corner))?;
    }
    let places = welder.keys.iter().map(|bits| Vec3::from_array(bits.map(f32::from_bits)).as_dvec3());
    places.clone().try_for_each(|place| check_position(place).map(drop))?;
    let (positions, origin) = recentre(places);
    Ok(Solids { surface, positions, origin, names: vec![String::new()] })
}

fn read_ascii(text: &str, context: &Context) -> Result<Solids> {
    let mut words = Words(text);
    let mut solids = Solids::default();
    let mut welder = Welder::with_capacity(text.len() / 512);
    let is_ended = read_facets(&mut words, &mut solids, &mut welder)
        .map_err(|error| at_line(error, text.as_bytes(), words.0.len()))?;
    if !is_ended {
        context.warn("it has no `endsolid`, so it may be cut off");
    }
    (solids.positions, solids.origin) =
        recentre(welder.keys.iter().map(|&bits| DVec3::from_array(bytemuck::cast(bits))));
    Ok(solids)
}

/// Returns whether the last solid was ended.
fn read_facets(words: &mut Words, solids: &mut Solids, welder: &mut Welder<6>) -> Result<bool> {
    let is_one_line = words.clone().rest_of_line().to_ascii_lowercase().contains("outer loop");
    let mut corners = Vec::new();
    let (mut is_in_facet, mut is_ended) = (false, true);
    while let Some(word) = words.next() {
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
        if is("vertex") {
            corners.push(welder.number(bytemuck::cast(check_position(words.three_numbers()?)?.to_array())));
        } else if is("facet") {
            (is_in_facet, is_ended) = (true, false);
        } else if is("endloop") || is("endfacet") && !corners.is_empty() {
            if corners.len() < 3 {
                return Err(Error::input(format!(
                    "a facet ends with {} after {} vertices; export it again",
                    quoted(word),
                    corners.len()
                )));
            }
            solids.names.resize(solids.names.len().max(1), String::new());
            solids.surface.add_polygon(Part { mesh: solids.names.len() - 1, material: 0 }, &corners)?;
            corners.clear();
            is_in_facet = false;
        } else if is("solid") || is("endsolid") {
            // Some tools write the whole file on one line, and then there is no telling where a name ends.
            let name = if is_one_line { "" } else { words.rest_of_line() };
            solids.names.extend(is("solid").then(|| name.to_owned()));
            is_ended |= is("endsolid");
        } else if word.starts_with('#') {
            words.rest_of_line();
        }
    }
    if is_in_facet { Err(Error::input("the file is cut off inside a facet; export it again")) } else { Ok(is_ended) }
}
