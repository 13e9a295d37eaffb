//! A tiling brick wall whose relief is all in its maps.

use std::sync::Arc;

use glam::{Vec2, Vec3};

use super::parametric::patch;
use crate::asset::Asset;
use crate::asset::TextureImage;
use crate::asset::material::{Material, Texture};
use crate::color::to_byte;
use crate::geometry::mesh::Mesh;
use crate::geometry::smoothstep;
use crate::{Color, Image};

/// Texels along each side of the maps.
const SIZE: u32 = 512;
pub(super) const BYTES_OF_MAPS: u64 = 3 * 4 * (SIZE * SIZE) as u64;
const BRICKS: Vec2 = Vec2::new(3.0, 8.0);

// Lengths are shares of the wall's width.
/// From the bottom of the mortar to the proudest brick.
const DEPTH: f32 = 0.035;
const CORNER_RADIUS: f32 = 0.022;
const HALF_MORTAR: f32 = 0.006;
const BEVEL: f32 = 0.012;
/// Mortar turns to clay over this distance.
const COLOR_EDGE: f32 = 0.003;

// Heights are shares of the depth.
const LOWEST_FACE: f32 = 0.55;
const FACE_SPREAD: f32 = 0.35;
const TILT: f32 = 0.5;

const DARK_CLAY: Color = Color::hex(0xb9553c);
const LIGHT_CLAY: Color = Color::hex(0xde8f5f);
const MORTAR: Color = Color::hex(0xcfc4b0);

const RAGGED_EDGES: Noise = Noise { amplitude: 0.002, cells: 24.0 };
const LUMPS: Noise = Noise { amplitude: 0.04, cells: 16.0 };
const GRAIN: Noise = Noise { amplitude: 0.012, cells: 48.0 };
const MOTTLE: Noise = Noise { amplitude: 0.03, cells: 32.0 };

// Each gives a brick an unrelated random number.
const HEIGHT_SALT: u32 = 1;
const TILT_SALT: u32 = 2;
const COLOR_SALT: u32 = 3;

/// A repeatable number in 0..1 for a cell of a grid. The multipliers are arbitrary odd numbers.
fn hash(cell: Vec2, salt: u32) -> f32 {
    let of_column = (cell.x as u32).wrapping_mul(0x9e37_79b1);
    let of_row = (cell.y as u32 + salt * 977).wrapping_mul(0x85eb_ca6b);
    let mut bits = of_column ^ of_row;
    for _ in 0..2 {
        bits = (bits ^ (bits >> 15)).wrapping_mul(0x2c1b_3c6d);
    }
    (bits >> 8) as f32 / (1 << 24) as f32
}

/// Tiling value noise about zero.
struct Noise {
    amplitude: f32,
    /// How many cells of noise span the wall.
    cells: f32,
}

impl Noise {
    fn at(&self, uv: Vec2) -> f32 {
        let cell = (uv * self.cells).floor();
        let within = (uv * self.cells).fract_gl().map(|share| smoothstep(0.0, 1.0, share));
        let corner = |x: f32, y: f32| {
            let wrapped = (cell + Vec2::new(x, y)).rem_euclid(Vec2::splat(self.cells));
            hash(wrapped, self.cells as u32)
        };
        let row = |y: f32| corner(0.0, y) + (corner(1.0, y) - corner(0.0, y)) * within.x;
        let value = row(0.0) + (row(1.0) - row(0.0)) * within.y;
        self.amplitude * (value * 2.0 - 1.0)
    }
}

#[derive(Clone, Copy)]
struct Texel {
    /// The height is from 0 to 1.
    height: f32,
    /// The colour is as displayed.
    color: Vec3,
}

fn texel_at(uv: Vec2) -> Texel {
    // Every other course is shifted by half a brick.
    let course = (uv.y * BRICKS.y).floor();
    let in_bricks = uv * BRICKS + Vec2::X * (course % 2.0 * 0.5);
    let brick = in_bricks.floor().rem_euclid(BRICKS);
    let from_centre = (in_bricks.fract_gl() - 0.5) / BRICKS;

    // How far inside the brick's rounded rectangle.
    let half_core = 0.5 / BRICKS - CORNER_RADIUS;
    let past_core = (from_centre.abs() - half_core).max(Vec2::ZERO).length();
    let inset = CORNER_RADIUS - past_core - HALF_MORTAR + RAGGED_EDGES.at(uv);

    let tilt = from_centre.x * (hash(brick, TILT_SALT) - 0.5);
    let face = LOWEST_FACE + FACE_SPREAD * hash(brick, HEIGHT_SALT) + TILT * tilt + LUMPS.at(uv) + GRAIN.at(uv);
    let height = (face * smoothstep(0.0, BEVEL, inset)).clamp(0.0, 1.0);

    let clay = DARK_CLAY.display().lerp(LIGHT_CLAY.display(), hash(brick, COLOR_SALT));
    let color = MORTAR.display().lerp(clay, smoothstep(0.0, COLOR_EDGE, inset));
    Texel { height, color: color * (1.0 + MOTTLE.at(uv)) }
}

/// The colour, normal and height maps.
fn maps() -> Vec<Arc<TextureImage>> {
    let mut texels = Vec::new();
    for y in 0..SIZE {
        for x in 0..SIZE {
            texels.push(texel_at((Vec2::new(x as f32, y as f32) + 0.5) / SIZE as f32));
        }
    }
    let texel = |x: u32, y: u32| texels[(y % SIZE * SIZE + x % SIZE) as usize];

    let normal = |x: u32, y: u32| {
        let rise_rightwards = texel(x + 1, y).height - texel(x + SIZE - 1, y).height;
        let rise_upwards = texel(x, y + SIZE - 1).height - texel(x, y + 1).height;
        let slope = Vec2::new(rise_rightwards, rise_upwards) * DEPTH * SIZE as f32 / 2.0;
        (-slope).extend(1.0).normalize()
    };
    vec![
        opaque_image(|x, y| texel(x, y).color),
        opaque_image(|x, y| normal(x, y) * 0.5 + 0.5),
        opaque_image(|x, y| Vec3::splat(texel(x, y).height)),
    ]
}

fn opaque_image(rgb: impl Fn(u32, u32) -> Vec3) -> Arc<TextureImage> {
    Image::from_fn(SIZE, SIZE, |x, y| rgb(x, y).extend(1.0).to_array().map(to_byte)).into()
}

pub(super) fn wall(segments: u32) -> Asset {
    let material = Material {
        name: "bricks".to_owned(),
        base_texture: Some(Texture::new(0)),
        normal_texture: Some(Texture::new(1)),
        relief: Some((Texture::new(2), DEPTH)),
        double_sided: true,
        ..Material::default()
    };
    let plane = patch(segments, segments, |uv| (Vec3::new(uv.x * 2.0 - 1.0, 1.0 - uv.y * 2.0, 0.0), Vec3::Z));
    Asset { images: maps(), ..Asset::of_mesh(Mesh::new("bricks", vec![plane]), vec![material]) }
}
