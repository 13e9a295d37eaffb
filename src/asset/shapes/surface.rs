//! Meshes from formulas.

use glam::{Vec2, Vec3};

use super::around;
use crate::geometry::mesh::Primitive;

/// A grid over the unit square. `point` gives position and normal; u runs right and v down, seen from the front.
pub(super) fn patch(columns: u32, rows: u32, point: impl Fn(Vec2) -> (Vec3, Vec3)) -> Primitive {
    let places = (0..=rows).flat_map(|row| (0..=columns).map(move |column| (column, row)));
    let uvs: Vec<Vec2> =
        places.map(|(column, row)| Vec2::new(column as f32 / columns as f32, row as f32 / rows as f32)).collect();
    let (positions, normals): (Vec<Vec3>, Vec<Vec3>) = uvs.iter().map(|&uv| point(uv)).unzip();
    let corners = (0..rows).flat_map(|row| (0..columns).map(move |column| row * (columns + 1) + column));
    let triangles = corners.flat_map(|top| {
        let bottom = top + columns + 1;
        [[top, bottom, top + 1], [top + 1, bottom, bottom + 1]]
    });
    // A row that meets in a pole has a triangle of no area in each cell.
    let has_area = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|index| positions[index as usize]);
        a != b && b != c && c != a
    };
    let indices = triangles.filter(has_area).flatten().collect();
    Primitive { indices, positions, normals, uvs: [uvs, Vec::new()], ..Primitive::default() }
}

/// The direction in which a curve runs at `t`.
pub(super) fn heading(path: &impl Fn(f32) -> Vec3, t: f32) -> Vec3 {
    (path(t + 1e-3) - path(t - 1e-3)).normalize()
}

/// A tube round `path`, which must never run along Z.
pub(super) fn tube(
    steps: u32,
    sides: u32,
    closed: bool,
    path: impl Fn(f32) -> Vec3,
    radius: impl Fn(f32) -> f32,
) -> Primitive {
    patch(steps, sides, |uv| {
        let t = if closed { uv.x.fract() } else { uv.x };
        let along = heading(&path, t);
        let across = along.cross(Vec3::Z).normalize();
        let section = around(uv.y);
        let outwards = across.cross(along) * section.z + across * section.x;
        let flare = (radius(t + 1e-3) - radius(t - 1e-3)) / path(t + 1e-3).distance(path(t - 1e-3));
        (path(t) + outwards * radius(t), (outwards - along * flare).normalize())
    })
}
