//! The built-in models.

mod bricks;
mod surface;
mod teapot;

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3};

use super::Asset;
use super::material::Material;
use crate::geometry::mesh::{Mesh, Primitive};
use crate::{Color, Error, Result, names};
use surface::{patch, tube};

type Build = fn(u32) -> Asset;

/// Each shape's name, its default tessellation, and how to build it.
const SHAPES: [(&str, u32, Build); 6] = [
    ("sphere", 96, |segments| plain("sphere", 0xe8604c, vec![sphere(segments)])),
    ("cube", 1, |segments| plain("cube", 0xf2b441, cube(segments))),
    ("torus", 128, |segments| plain("torus", 0x4fb0c6, vec![torus(segments)])),
    ("knot", 384, |segments| plain("knot", 0xef7b45, vec![knot(segments)])),
    ("teapot", 96, |segments| plain("teapot", 0x58b09c, teapot::parts(segments))),
    ("bricks", 8, bricks::wall),
];
const MOST_SEGMENTS: u32 = 4096;

/// Builds `NAME` or `NAME:SEGMENTS`, where the number counts the steps along the shape's longest curve.
pub(crate) fn build(description: &str) -> Result<Asset> {
    let (name, segments) =
        description.split_once(':').map_or((description, None), |(name, segments)| (name, Some(segments)));
    let known = SHAPES.iter().find(|shape| shape.0.eq_ignore_ascii_case(name));
    let &(name, usual, build) =
        known.ok_or_else(|| names::unknown("built-in model", name, SHAPES.map(|shape| shape.0)))?;
    let most = if name == "cube" { MOST_SEGMENTS / 4 } else { MOST_SEGMENTS };
    let segments =
        segments.map_or(Some(usual), |text| text.parse().ok()).filter(|segments| (1..=most).contains(segments));
    let segments = segments.ok_or_else(|| {
        Error::usage(format!("builtin:{description}: the tessellation must be a whole number from 1 to {most}"))
    })?;
    Ok(Asset { name: format!("builtin:{description}"), format: "built-in", ..build(segments) })
}

fn plain(name: &str, color: u32, primitives: Vec<Primitive>) -> Asset {
    let base_color = Color::hex(color).linear().extend(1.0);
    let material = Material { name: name.to_owned(), base_color, roughness: 0.3, ..Material::default() };
    Asset::of_mesh(Mesh::new(name, primitives), vec![material])
}

/// The unit vector at a share of a turn about +Y, from +Z. A whole turn is exactly no turn, so that seams close.
fn around(turns: f32) -> Vec3 {
    let (sin, cos) = (turns.fract() * TAU).sin_cos();
    Vec3::new(sin, 0.0, cos)
}

fn sphere(segments: u32) -> Primitive {
    patch(segments.max(3), (segments / 2).max(2), |uv| {
        let (sin, cos) = (uv.y * PI).sin_cos();
        let normal = around(uv.x) * sin.max(0.0) + Vec3::Y * cos;
        (normal, normal)
    })
}

fn cube(segments: u32) -> Vec<Primitive> {
    let face = |normal: Vec3| {
        let up = if normal.y == 0.0 { Vec3::Y } else { Vec3::NEG_Z * normal.y };
        patch(segments, segments, |uv| {
            let place = uv * 2.0 - Vec2::ONE;
            (normal + up.cross(normal) * place.x - up * place.y, normal)
        })
    };
    [Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y, Vec3::Z, Vec3::NEG_Z].map(face).into()
}

fn torus(segments: u32) -> Primitive {
    patch(segments.max(3), (segments / 2).max(3), |uv| {
        let (ring, section) = (around(uv.x), around(uv.y));
        let normal = ring * section.z - Vec3::Y * section.x;
        (ring + normal * 0.42, normal)
    })
}

/// A trefoil.
fn knot(segments: u32) -> Primitive {
    let path = |t: f32| {
        let angle = t * TAU;
        let radius = 1.0 + 0.45 * (3.0 * angle).cos();
        Vec3::new(radius * (2.0 * angle).sin(), radius * (2.0 * angle).cos(), 0.5 * (3.0 * angle).sin())
    };
    tube(segments.max(12), (segments / 8).max(3), true, path, |_| 0.29)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_shape_is_wound_as_its_normals_point() {
        for (name, ..) in SHAPES {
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
    fn tessellation_is_adjustable_within_limits() {
        assert_eq!(build("torus:10").unwrap().meshes[0].triangle_count(), 10 * 5 * 2);
        assert_eq!(build("cube").unwrap().meshes[0].triangle_count(), 12);
        assert!(build("torus:0").is_err() && build("torus:99999").is_err());
        assert!(build("tepot").unwrap_err().to_string().contains("`teapot`"));
    }
}
