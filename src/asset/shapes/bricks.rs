//! A tiling brick wall whose relief is all in its maps.

use glam::{Vec2, Vec3};

use super::surface::patch;
use crate::asset::Asset;
use crate::asset::material::{Material, Texture};
use crate::color::to_byte;
use crate::geometry::mesh::Mesh;
use crate::{Color, Image};

const SIZE: u32 = 512;
const BRICKS: Vec2 = Vec2::new(3.0, 8.0);
/// From the bottom of the mortar to the proudest brick, as a share of the wall's width.
const DEPTH: f32 = 0.035;

/// A repeatable number in 0..1 for a cell of a grid.
fn hash(cell: Vec2, salt: u32) -> f32 {
    let mut bits = (cell.x as u32).wrapping_mul(0x9e37_79b1) ^ (cell.y as u32 + salt * 977).wrapping_mul(0x85eb_ca6b);
    for _ in 0..2 {
        bits = (bits ^ bits >> 15).wrapping_mul(0x2c1b_3c6d);
    }
    (bits >> 8) as f32 / (1 << 24) as f32
}

fn smooth(t: f32) -> f32 {
    let t = t.clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// Tiling value noise in -1..1.
fn noise(uv: Vec2, cells: f32) -> f32 {
    let (cell, within) = ((uv * cells).floor(), (uv * cells).fract_gl().map(smooth));
    let corner = |x: f32, y: f32| hash((cell + Vec2::new(x, y)).rem_euclid(Vec2::splat(cells)), cells as u32);
    let row = |y: f32| corner(0.0, y) + (corner(1.0, y) - corner(0.0, y)) * within.x;
    (row(0.0) + (row(1.0) - row(0.0)) * within.y) * 2.0 - 1.0
}

/// The height in 0..1 and the displayed colour at a place.
fn surface(uv: Vec2) -> (f32, Vec3) {
    let course = (uv.y * BRICKS.y).floor();
    let place = uv * BRICKS + Vec2::X * (course % 2.0 * 0.5);
    let brick = place.floor().rem_euclid(BRICKS);
    let from_centre = (place.fract_gl() - 0.5) / BRICKS;
    const CORNER: f32 = 0.022;
    let past_core = (from_centre.abs() - (0.5 / BRICKS - CORNER)).max(Vec2::ZERO).length();
    let inset = CORNER - past_core - 0.006 + 0.002 * noise(uv, 24.0);
    let tilt = from_centre.x * (hash(brick, 2) - 0.5);
    let face = 0.55 + 0.35 * hash(brick, 1) + 0.5 * tilt + 0.04 * noise(uv, 16.0) + 0.012 * noise(uv, 48.0);
    let clay = Color::hex(0xb9553c).display().lerp(Color::hex(0xde8f5f).display(), hash(brick, 3));
    let color = Color::hex(0xcfc4b0).display().lerp(clay, smooth(inset / 0.003));
    ((face * smooth(inset / 0.012)).clamp(0.0, 1.0), color * (1.0 + 0.03 * noise(uv, 32.0)))
}

pub(super) fn wall(segments: u32) -> Asset {
    let centre = |x: u32, y: u32| (Vec2::new(x as f32, y as f32) + 0.5) / SIZE as f32;
    let texels: Vec<(f32, Vec3)> = (0..SIZE * SIZE).map(|index| surface(centre(index % SIZE, index / SIZE))).collect();
    let texel = |x: u32, y: u32| texels[(y % SIZE * SIZE + x % SIZE) as usize];
    let image = |rgb: &dyn Fn(u32, u32) -> Vec3| {
        Image::from_fn(SIZE, SIZE, |x, y| rgb(x, y).extend(1.0).to_array().map(to_byte))
    };
    let normal = |x: u32, y: u32| {
        let rise =
            Vec2::new(texel(x + 1, y).0 - texel(x + SIZE - 1, y).0, texel(x, y + SIZE - 1).0 - texel(x, y + 1).0);
        (-rise * DEPTH * SIZE as f32 / 2.0).extend(1.0).normalize() * 0.5 + 0.5
    };
    let material = Material {
        name: "bricks".to_owned(),
        base_texture: Some(Texture::new(0)),
        normal_texture: Some(Texture::new(1)),
        relief: Some((Texture::new(2), DEPTH)),
        double_sided: true,
        ..Material::default()
    };
    let plane = patch(segments, segments, |uv| (Vec3::new(uv.x * 2.0 - 1.0, 1.0 - uv.y * 2.0, 0.0), Vec3::Z));
    Asset {
        images: [image(&|x, y| texel(x, y).1), image(&normal), image(&|x, y| Vec3::splat(texel(x, y).0))]
            .map(Into::into)
            .into(),
        ..Asset::of_mesh(Mesh::new("bricks", vec![plane]), vec![material])
    }
}
