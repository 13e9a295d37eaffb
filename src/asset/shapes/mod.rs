//! The built-in models.

mod bricks;
mod parametric;
mod teapot;

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3};

use super::Asset;
use super::material::Material;
use crate::geometry::mesh::{Mesh, Primitive};
use crate::paths::BUILTIN_PREFIX;
use crate::{Color, Error, Result, memory, names};
use parametric::{Ends, around, patch, tube};

const MOST_SEGMENTS: u32 = 4096;
const ROUGHNESS: f32 = 0.3;

struct BuiltinShape {
    name: &'static str,
    default_segments: u32,
    most_segments: u32,
    /// The shape has about this many triangles, times the square of its segments.
    density: f64,
    build: fn(u32) -> Asset,
}

const SHAPES: [BuiltinShape; 6] = [
    BuiltinShape { name: "sphere", default_segments: 96, most_segments: MOST_SEGMENTS, density: 1.0, build: sphere },
    // Each of its six faces is a whole grid.
    BuiltinShape { name: "cube", default_segments: 1, most_segments: MOST_SEGMENTS / 4, density: 12.0, build: cube },
    BuiltinShape { name: "torus", default_segments: 128, most_segments: MOST_SEGMENTS, density: 1.0, build: torus },
    BuiltinShape { name: "knot", default_segments: 384, most_segments: MOST_SEGMENTS, density: 0.25, build: knot },
    BuiltinShape { name: "teapot", default_segments: 96, most_segments: MOST_SEGMENTS, density: 3.5, build: teapot },
    BuiltinShape {
        name: "bricks",
        default_segments: 8,
        most_segments: MOST_SEGMENTS,
        density: 2.0,
        build: bricks::wall,
    },
];

/// Builds `NAME` or `NAME:SEGMENTS`, where the number counts the steps along the shape's longest curve.
pub(crate) fn build(description: &str) -> Result<Asset> {
    let name = format!("{BUILTIN_PREFIX}{description}");
    memory::ensure_room(size_in_bytes(description)?).map_err(|error| error.about(&name))?;
    let (shape, segments) = parse(description)?;
    Ok(Asset { name, format: "built-in", ..(shape.build)(segments) })
}

/// Roughly how much memory a shape takes, without building it.
pub(crate) fn size_in_bytes(description: &str) -> Result<u64> {
    /// A triangle's indices and half a vertex take this many bytes.
    const BYTES_A_TRIANGLE: f64 = 28.0;
    let (shape, segments) = parse(description)?;
    let mesh = shape.density * f64::from(segments).powi(2) * BYTES_A_TRIANGLE;
    Ok(mesh as u64 + if shape.name == "bricks" { bricks::BYTES_OF_MAPS } else { 0 })
}

fn parse(description: &str) -> Result<(&'static BuiltinShape, u32)> {
    let (name, segments) = match description.split_once(':') {
        Some((name, segments)) => (name, Some(segments)),
        None => (description, None),
    };
    let Some(shape) = SHAPES.iter().find(|shape| shape.name.eq_ignore_ascii_case(name)) else {
        return Err(names::unknown("built-in model", name, SHAPES.map(|shape| shape.name)));
    };

    let most = shape.most_segments;
    match segments.map(str::parse) {
        None => Ok((shape, shape.default_segments)),
        Some(Ok(segments)) if (1..=most).contains(&segments) => Ok((shape, segments)),
        Some(_) => {
            let cause =
                format!("{BUILTIN_PREFIX}{description}: the tessellation must be a whole number from 1 to {most}");
            Err(Error::usage(cause))
        }
    }
}

fn plain(name: &str, color: Color, primitives: Vec<Primitive>) -> Asset {
    let base_color = color.linear().extend(1.0);
    let material = Material { name: name.to_owned(), base_color, roughness: ROUGHNESS, ..Material::default() };
    Asset::of_mesh(Mesh::new(name, primitives), vec![material])
}

fn sphere(segments: u32) -> Asset {
    let sphere = patch(segments.max(3), (segments / 2).max(2), |uv| {
        let (sin, cos) = (uv.y * PI).sin_cos();
        let normal = around(uv.x) * sin.max(0.0) + Vec3::Y * cos;
        (normal, normal)
    });
    plain("sphere", Color::hex(0xe8604c), vec![sphere])
}

fn cube(segments: u32) -> Asset {
    let mut faces = Vec::new();
    for normal in [Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y, Vec3::Z, Vec3::NEG_Z] {
        let up = if normal.y == 0.0 { Vec3::Y } else { Vec3::NEG_Z * normal.y };
        faces.push(patch(segments, segments, |uv| {
            let from_centre = uv * 2.0 - Vec2::ONE;
            (normal + up.cross(normal) * from_centre.x - up * from_centre.y, normal)
        }));
    }
    plain("cube", Color::hex(0xf2b441), faces)
}

fn torus(segments: u32) -> Asset {
    const TUBE_RADIUS: f32 = 0.42;
    let torus = patch(segments.max(3), (segments / 2).max(3), |uv| {
        let ring = around(uv.x);
        let section = around(uv.y);
        let normal = ring * section.z - Vec3::Y * section.x;
        (ring + normal * TUBE_RADIUS, normal)
    });
    plain("torus", Color::hex(0x4fb0c6), vec![torus])
}

/// A trefoil: it goes twice round its axis while it swings in and out three times.
fn knot(segments: u32) -> Asset {
    const SWING: f32 = 0.45;
    const DEPTH: f32 = 0.5;
    const TUBE_RADIUS: f32 = 0.29;
    let path = |t: f32| {
        let angle = t * TAU;
        let radius = 1.0 + SWING * (3.0 * angle).cos();
        Vec3::new(radius * (2.0 * angle).sin(), radius * (2.0 * angle).cos(), DEPTH * (3.0 * angle).sin())
    };
    let knot = tube(segments.max(12), (segments / 8).max(3), Ends::Joined, path, |_| TUBE_RADIUS);
    plain("knot", Color::hex(0xef7b45), vec![knot])
}

fn teapot(segments: u32) -> Asset {
    plain("teapot", Color::hex(0x58b09c), teapot::primitives(segments))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_shape_is_wound_as_its_normals_point() {
        for BuiltinShape { name, .. } in SHAPES {
            for primitive in &build(&format!("{name}:48")).unwrap().meshes[0].primitives {
                for triangle in primitive.triangles() {
                    let [a, b, c] = triangle.map(|index| primitive.positions[index as usize]);
                    let normal: Vec3 = triangle.iter().map(|&index| primitive.normals[index as usize]).sum();
                    assert!((b - a).cross(c - a).dot(normal) > 0.0, "{name}");
                }
            }
        }
    }

    #[test]
    fn every_shape_knows_roughly_how_many_triangles_it_has() {
        for BuiltinShape { name, density, .. } in SHAPES {
            let count = build(&format!("{name}:80")).unwrap().meshes[0].triangle_count();
            assert!((count as f64 / (density * 6400.0) - 1.0).abs() < 0.1, "{name} has {count}");
        }
    }

    #[test]
    fn tessellation_is_adjustable_within_limits() {
        assert_eq!(build("torus:10").unwrap().meshes[0].triangle_count(), 10 * 5 * 2);
        assert_eq!(build("cube").unwrap().meshes[0].triangle_count(), 12);
        assert!(build("torus:0").is_err() && build("torus:99999").is_err());
        assert!(build("tepot").unwrap_err().to_string().contains("`teapot`"));
    }
}
