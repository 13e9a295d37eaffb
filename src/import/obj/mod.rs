//! Wavefront OBJ.

mod libraries;
mod mtl;
mod parse;
mod statements;

use std::collections::HashSet;

use glam::{DVec3, Vec2, Vec3, Vec4};

use super::builder::PrimitiveKey;
use super::colors::linear_colors;
use super::context::Context;
use super::numbering::Numbering;
use super::vertices::recentre;
use super::words::WordReader;
use crate::asset::Asset;
use crate::geometry::mesh::Primitive;
use crate::{Result, memory, text};
use parse::{ABSENT, NORMAL, POSITION, Parsed, UNNAMED, UV};

/// More groups than this are an exporter's bookkeeping, such as one for each face, and are joined.
const MOST_GROUPS: usize = 4096;

/// Looks for the libraries that the file names and for their textures, so that `context` lists them. It reads no geometry.
pub(super) fn find_companions(bytes: &[u8], context: &Context) -> Result<()> {
    memory::ensure_room(bytes.len() as u64 * 2)?;
    let mut references = Vec::new();
    for (_, statement) in statements::statements(&text::decode(bytes)) {
        let mut words = WordReader(&statement);
        if words.next().is_some_and(|keyword| keyword.eq_ignore_ascii_case("mtllib")) {
            memory::push(&mut references, words.rest_of_line().to_owned())?;
        }
    }
    libraries::open_libraries(&references, true, context);
    Ok(())
}

pub(super) fn import(bytes: Vec<u8>, context: &Context) -> Result<Asset> {
    memory::ensure_room(bytes.len() as u64 * 2)?;
    let mut parsed = parse::parse(&text::decode(&bytes), context)?;
    drop(bytes);

    if parsed.builder.is_empty() && !parsed.attributes.positions.is_empty() {
        context.warn("it has no faces, so it may be cut off; its vertices are drawn as points");
        add_point_cloud(&mut parsed)?;
    }
    let names = name_meshes(&mut parsed);
    let (vertices, origin) = vertices(&parsed);
    drop(parsed.attributes);
    drop(parsed.corners);

    let mut asset = parsed.builder.into_asset(vertices, origin, names, context)?;
    asset.format = "OBJ";
    libraries::add_materials(&mut asset, &parsed.libraries, &parsed.materials.keys, context)?;
    Ok(asset)
}

fn add_point_cloud(parsed: &mut Parsed) -> Result<()> {
    /// A point's corner, its index and its copies in the primitive take about this many bytes.
    const BYTES_A_POINT: u64 = 96;
    let count = parsed.attributes.positions.len();
    memory::ensure_room(count as u64 * BYTES_A_POINT)?;

    let has_normals = parsed.attributes.normals.len() == count;
    let mut points = Vec::with_capacity(count);
    for index in 0..count as u32 {
        let normal = if has_normals { index } else { ABSENT };
        points.push(parsed.corners.number([index, ABSENT, normal]));
    }
    parsed.builder.add_points(PrimitiveKey::default(), &points)
}

/// Makes a mesh of each object, or of each group where the file has but one object. Returns their names.
fn name_meshes(parsed: &mut Parsed) -> Vec<String> {
    let sections = &parsed.sections.keys;
    let objects: HashSet<usize> =
        sections.iter().map(|section| section.object).filter(|&object| object != UNNAMED).collect();
    let is_by_object = objects.len() > 1 || sections.len() > MOST_GROUPS;

    let mut names = Numbering::default();
    let mut mesh_of_section = Vec::new();
    for section in sections {
        let name = if is_by_object || section.group == UNNAMED { section.object } else { section.group };
        mesh_of_section.push(names.number(name));
    }
    parsed.builder.regroup(&mesh_of_section);
    names.keys.into_iter().map(|name| std::mem::take(&mut parsed.names.keys[name])).collect()
}

fn vertices(parsed: &Parsed) -> (Primitive, DVec3) {
    let corners = &parsed.corners.keys;
    let attributes = &parsed.attributes;
    let (positions, origin) = recentre(corners.iter().map(|corner| attributes.positions[corner[POSITION] as usize]));
    // The NaN of a vertex without a colour is repaired to white.
    let colors = linear_colors(&attributes.colors, 0.0);

    let vertices = Primitive {
        positions,
        colors: attribute(corners, POSITION, &colors, Vec4::ONE),
        uvs: [attribute(corners, UV, &attributes.uvs, Vec2::Y), Vec::new()],
        normals: attribute(corners, NORMAL, &attributes.normals, Vec3::ZERO),
        ..Primitive::default()
    };
    (vertices, origin)
}

/// For each corner, the value that one of its three indices picks. Empty unless some corner has one.
fn attribute<T: Copy>(corners: &[[u32; 3]], index: usize, values: &[T], default: T) -> Vec<T> {
    let value = |corner: &[u32; 3]| values.get(corner[index] as usize).copied();
    if corners.iter().all(|corner| value(corner).is_none()) {
        return Vec::new();
    }
    corners.iter().map(|corner| value(corner).unwrap_or(default)).collect()
}
