//! The bumpy surface that a map is baked from.

use glam::{Vec2, Vec3};

use super::integrate;
use crate::Image;
use crate::color::to_byte;

#[derive(Clone)]
pub(crate) struct HeightField {
    /// Green is up.
    pub normals: Image,
    /// One for each texel of `normals`, measured in texels.
    pub heights: Vec<f32>,
    pub tiles: bool,
}

fn encode(normal: Vec3) -> [u8; 4] {
    (normal * 0.5 + 0.5).extend(1.0).to_array().map(to_byte)
}

impl HeightField {
    /// `levels` run from 0 to 1, and `depth` is that range as a share of the map's width.
    pub fn from_heights([width, height]: [u32; 2], levels: impl Iterator<Item = f32>, depth: f32, tiles: bool) -> Self {
        let heights: Vec<f32> = levels.map(|level| level * depth * width as f32).collect();
        let at = |x: u32, y: u32| heights[y as usize * width as usize + x as usize];
        let normals = Image::from_fn(width, height, |x, y| {
            let [left, right] = integrate::neighbours(x, width, tiles);
            let [above, below] = integrate::neighbours(y, height, tiles);
            let span = |from: u32, to: u32| if tiles { 2.0 } else { (to - from).max(1) as f32 };
            let rightwards = (at(right, y) - at(left, y)) / span(left, right);
            let upwards = (at(x, above) - at(x, below)) / span(above, below);
            let rise = Vec2::new(rightwards, upwards);
            encode((-rise).extend(1.0).normalize())
        });
        Self { normals, heights, tiles }
    }

    pub fn from_height_image(image: &Image, depth: f32, tiles: bool) -> Self {
        Self::from_heights(
            [image.width, image.height],
            image.pixels.iter().map(|pixel| f32::from(pixel[0]) / 255.0),
            depth,
            tiles,
        )
    }

    /// Finds the heights whose slopes best match a normal map. `strength` scales the slopes.
    pub fn from_normals(mut normals: Image, strength: f32, tiles: bool) -> Self {
        /// A normal that lies flat would be an endless cliff.
        const LEAST_NORMAL_Z: f32 = 0.1;
        let mut slopes = Vec::with_capacity(normals.pixels.len());
        for pixel in &mut normals.pixels {
            let stored = Vec3::new(pixel[0].into(), pixel[1].into(), pixel[2].into()) / 127.5 - 1.0;
            let normal = (stored * Vec3::new(strength, strength, 1.0)).normalize_or(Vec3::Z);
            *pixel = encode(normal);
            slopes.push(Vec2::new(-normal.x, normal.y) / normal.z.max(LEAST_NORMAL_Z));
        }
        Self { heights: integrate::heights(&slopes, [normals.width, normals.height], tiles), normals, tiles }
    }
}
