//! Smooth, seeded noise in space.

use glam::{IVec3, Vec3};

use crate::geometry::smoothstep;
use crate::geometry::weld::scramble;

/// Three independent values from -1 to 1, which change over a distance of about 1.
pub(super) fn noise(place: Vec3, seed: u32) -> Vec3 {
    let floor = place.floor();
    let far_weights = (place - floor).map(|within| smoothstep(0.0, 1.0, within));
    let cell = floor.as_ivec3();

    let mut sum = Vec3::ZERO;
    for corner in 0..8 {
        let offset = IVec3::new(corner & 1, (corner >> 1) & 1, corner >> 2);
        let weights = Vec3::select(offset.cmpeq(IVec3::ONE), far_weights, 1.0 - far_weights);
        sum += random(cell.wrapping_add(offset), seed) * weights.element_product();
    }
    sum
}

fn random(cell: IVec3, seed: u32) -> Vec3 {
    let pair = |high: u32, low: u32| u64::from(high) << 32 | u64::from(low);
    let cell = cell.as_uvec3();
    let bits = scramble(scramble(scramble(pair(cell.x, cell.y)) ^ pair(cell.z, seed)));
    Vec3::new(f32::from(bits as i16), f32::from((bits >> 16) as i16), f32::from((bits >> 32) as i16))
        / f32::from(i16::MAX)
}
