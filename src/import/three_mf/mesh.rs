//! An object's triangles as a mesh.

use glam::{DVec3, Vec2, Vec3};

use super::document::{Object, Triangle};
use super::materials::Materials;
use super::package::Package;
use super::properties::{Paint, Properties};
use crate::Result;
use crate::geometry::mesh::{Mesh, Primitive};
use crate::geometry::weld::Welder;
use crate::import::builder::{MeshBuilder, PrimitiveKey, Winding};
use crate::import::context::Context;
use crate::import::vertices::{Corner, recentre};

/// For a triangle's indices, and its share of the corners and vertices.
const WORKING_BYTES_A_TRIANGLE: usize = 64;

/// The mesh, and the origin that its positions are measured from.
pub(super) fn read(
    object: &Object,
    properties: &Properties,
    materials: &mut Materials,
    package: &mut Package,
    context: &Context,
) -> Result<(Mesh, DVec3)> {
    context.budget.claim(object.triangles.len(), WORKING_BYTES_A_TRIANGLE)?;
    let mut builder = MeshBuilder::default();
    let mut welder = Welder::<6>::with_capacity(object.positions.len());
    let mut has_uvs = false;
    let mut has_colors = false;
    for triangle in &object.triangles {
        let paints = paints(triangle, properties, context);
        let mut corners = [0; 3];
        for (index, paint) in paints.into_iter().enumerate() {
            let mut corner = Corner { vertex: triangle.vertices[index], uv: Vec2::ZERO, color: Vec3::ONE };
            if let Paint::Color(color) = paint {
                corner.color = color.truncate();
                has_colors = true;
            } else if let Paint::Texture { uv, .. } = paint {
                corner.uv = uv;
                has_uvs = true;
            }
            corners[index] = welder.number(bytemuck::cast(corner));
        }
        let material = materials.number(paints[0], properties, package);
        builder.add_polygon(PrimitiveKey { mesh: 0, material }, &corners)?;
    }

    let corners: &[Corner] = bytemuck::cast_slice(&welder.keys);
    let (positions, origin) = recentre(corners.iter().map(|corner| object.positions[corner.vertex as usize]));
    let mut vertices = Primitive { positions, ..Primitive::default() };
    if has_uvs {
        vertices.uvs[0] = corners.iter().map(|corner| corner.uv).collect();
    }
    if has_colors {
        vertices.colors = corners.iter().map(|corner| corner.color.extend(1.0)).collect();
    }

    let primitives = builder.into_primitives(vertices, Winding::Trusted, context)?;
    let primitives = primitives.into_iter().map(|(_, primitive)| primitive).collect();
    Ok((Mesh::new(&object.name, primitives), origin))
}

fn paints<'a>(triangle: &Triangle, properties: &'a Properties, context: &Context) -> [Paint<'a>; 3] {
    let Some((group, entries)) = triangle.paint else { return [Paint::Plain; 3] };
    match entries.map(|entry| properties.paint(group, entry)) {
        [Some(first), Some(second), Some(third)] => [first, second, third],
        _ => {
            context.warn("some triangles name a colour or material that is not there, and are drawn plain");
            [Paint::Plain; 3]
        }
    }
}
