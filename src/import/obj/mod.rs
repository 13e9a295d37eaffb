//! Wavefront OBJ.

mod mtl;
mod parse;

use glam::{Vec2, Vec3};

use super::context::Context;
use super::surface::{Part, linear_colors, recentre};
use crate::asset::Asset;
use crate::geometry::mesh::Primitive;
use crate::{Result, memory, text};
use parse::{ABSENT, Parsed};

/// More groups than this are an exporter's bookkeeping, such as one for each face, and are joined.
const MOST_GROUPS: usize = 4096;

pub(super) fn import(bytes: Vec<u8>, context: &Context) -> Result<Asset> {
    memory::ensure_room(bytes.len() as u64 * 2)?;
    let mut parsed = parse::parse(&text::decode(&bytes), context)?;
    drop(bytes);
    if parsed.surface.is_empty() && !parsed.positions.is_empty() {
        context.warn("it has no faces, so it may be cut off; its vertices are drawn as points");
        let has_normals = parsed.normals.len() == parsed.positions.len();
        let vertex = |index| parsed.corners.number([index, ABSENT, if has_normals { index } else { ABSENT }]);
        let points: Vec<u32> = (0..parsed.positions.len() as u32).map(vertex).collect();
        parsed.surface.add_points(Part::default(), &points)?;
    }
    let names = name_meshes(&mut parsed);
    let (vertices, origin) = vertices(&parsed);
    let Parsed { surface, libraries, materials, .. } = { parsed };
    let mut model = surface.into_model(vertices, origin, names, context)?;
    mtl::add_materials(&mut model, &libraries, &materials.keys, context)?;
    Ok(Asset { format: "OBJ", ..model })
}

/// Makes a mesh of each object, or of each group where the file has but one object. Returns their names.
fn name_meshes(parsed: &mut Parsed) -> Vec<String> {
    let sections = &parsed.sections.keys;
    let mut objects = sections.iter().map(|section| &section.object).filter(|object| !object.is_empty());
    let by_object =
        objects.next().is_some_and(|first| objects.any(|other| other != first)) || sections.len() > MOST_GROUPS;
    let mut names = parse::Numbered::default();
    let mesh_of_section: Vec<usize> = (sections.iter())
        .map(|section| if by_object || section.group.is_empty() { &section.object } else { &section.group })
        .map(|name| names.number(name.to_string()))
        .collect();
    parsed.surface.regroup(|section| mesh_of_section[section]);
    names.keys
}

fn vertices(parsed: &Parsed) -> (Primitive, glam::DVec3) {
    /// Empty unless some corner has it.
    fn attribute<T: Copy>(corners: &[[u32; 3]], lane: usize, values: &[T], default: T) -> Vec<T> {
        let value = |corner: &[u32; 3]| values.get(corner[lane] as usize).copied();
        let is_used = corners.iter().any(|corner| value(corner).is_some());
        corners.iter().filter(|_| is_used).map(|corner| value(corner).unwrap_or(default)).collect()
    }
    let corners = &parsed.corners.keys;
    let (positions, origin) = recentre(corners.iter().map(|corner| parsed.positions[corner[0] as usize]));
    let mut colors = linear_colors(&parsed.colors, 0.0);
    // The parser marks the vertices without a colour by NaN.
    colors.iter_mut().filter(|color| color.is_nan()).for_each(|color| *color = glam::Vec4::ONE);
    let vertices = Primitive {
        positions,
        colors: attribute(corners, 0, &colors, glam::Vec4::ONE),
        uvs: [attribute(corners, 1, &parsed.uvs, Vec2::Y), Vec::new()],
        normals: attribute(corners, 2, &parsed.normals, Vec3::ZERO),
        ..Primitive::default()
    };
    (vertices, origin)
}
