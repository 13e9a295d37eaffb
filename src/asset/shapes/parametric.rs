//! Meshes from formulas.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use crate::geometry::mesh::Primitive;

/// The step of the central differences that stand in for a curve's derivative.
const STEP: f32 = 1e-3;

/// The unit vector at a share of a turn about +Y, from +Z. A whole turn is exactly no turn, so that seams close.
pub(super) fn around(turns: f32) -> Vec3 {
    let (sin, cos) = (turns.fract() * TAU).sin_cos();
    Vec3::new(sin, 0.0, cos)
}

/// A grid over the unit square. `point` gives position and normal; u runs right and v down, seen from the front.
pub(super) fn patch(columns: u32, rows: u32, point: impl Fn(Vec2) -> (Vec3, Vec3)) -> Primitive {
    let mut grid = Primitive::default();
    for row in 0..=rows {
        for column in 0..=columns {
            let uv = Vec2::new(column as f32 / columns as f32, row as f32 / rows as f32);
            let (position, normal) = point(uv);
            grid.positions.push(position);
            grid.normals.push(normal);
            grid.uvs[0].push(uv);
        }
    }

    for row in 0..rows {
        for column in 0..columns {
            let top = row * (columns + 1) + column;
            let bottom = top + columns + 1;
            for triangle in [[top, bottom, top + 1], [top + 1, bottom, bottom + 1]] {
                // A row that meets in a pole has a triangle of no area in each cell.
                let [a, b, c] = triangle.map(|vertex| grid.positions[vertex as usize]);
                if a != b && b != c && c != a {
                    grid.indices.extend(triangle);
                }
            }
        }
    }
    grid
}

/// The direction in which a curve runs at `t`.
pub(super) fn tangent(path: &impl Fn(f32) -> Vec3, t: f32) -> Vec3 {
    (path(t + STEP) - path(t - STEP)).normalize()
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ends {
    Open,
    Joined,
}

/// A tube round `path`, which must never run along Z.
pub(super) fn tube(
    steps: u32,
    sides: u32,
    ends: Ends,
    path: impl Fn(f32) -> Vec3,
    radius: impl Fn(f32) -> f32,
) -> Primitive {
    patch(steps, sides, |uv| {
        let t = if ends == Ends::Joined { uv.x.fract() } else { uv.x };
        let along = tangent(&path, t);
        let across = along.cross(Vec3::Z).normalize();
        let section = around(uv.y);
        let outwards = across.cross(along) * section.z + across * section.x;

        let flare = (radius(t + STEP) - radius(t - STEP)) / path(t + STEP).distance(path(t - STEP));
        let position = path(t) + outwards * radius(t);
        let normal = (outwards - along * flare).normalize();
        (position, normal)
    })
}
