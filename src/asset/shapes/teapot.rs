//! A round-bellied teapot with a swan-neck spout and a ball knob.

use glam::{Vec2, Vec3};

use super::around;
use super::surface::{heading, patch, tube};
use crate::geometry::mesh::Primitive;

/// Cubic Bezier control points in the XY plane.
type Curve = [[f32; 2]; 4];

/// Radius and height, from the top down. Neighbours that share a tangent join smoothly.
const PROFILE: [Curve; 9] = [
    [[0.0, 1.93], [0.1, 1.93], [0.16, 1.86], [0.16, 1.79]],
    [[0.16, 1.79], [0.16, 1.7], [0.07, 1.69], [0.07, 1.61]],
    [[0.07, 1.61], [0.3, 1.6], [0.48, 1.52], [0.56, 1.4]],
    [[0.56, 1.4], [0.58, 1.45], [0.67, 1.45], [0.67, 1.39]],
    [[0.67, 1.39], [0.67, 1.36], [0.66, 1.34], [0.64, 1.32]],
    [[0.64, 1.32], [0.9, 1.18], [1.06, 0.94], [1.06, 0.68]],
    [[1.06, 0.68], [1.06, 0.4], [0.86, 0.18], [0.6, 0.09]],
    [[0.6, 0.09], [0.66, 0.07], [0.68, 0.03], [0.66, 0.0]],
    [[0.66, 0.0], [0.44, 0.0], [0.22, 0.0], [0.0, 0.0]],
];
const SPOUT: Curve = [[0.8, 0.55], [1.6, 0.5], [1.25, 1.15], [1.78, 1.36]];
const HANDLE: Curve = [[-0.76, 1.1], [-1.95, 1.62], [-1.95, 0.5], [-0.84, 0.36]];

fn bezier(curve: Curve) -> impl Fn(f32) -> Vec3 {
    let [a, b, c, d] = curve.map(|point| Vec2::from_array(point).extend(0.0));
    move |t| {
        let s = 1.0 - t;
        a * (s * s * s) + b * (3.0 * s * s * t) + c * (3.0 * s * t * t) + d * (t * t * t)
    }
}

pub(super) fn parts(segments: u32) -> Vec<Primitive> {
    let (sides, steps) = ((segments / 3).max(4), (segments / 2).max(4));
    let lathe = |curve: Curve| {
        let profile = bezier(curve);
        let is_long = profile(0.0).distance(profile(1.0)) > 0.4;
        patch(segments.max(4), (segments / if is_long { 5 } else { 10 }).max(2), |uv| {
            let (point, down, outwards) = (profile(uv.y), heading(&profile, uv.y), around(uv.x));
            (outwards * point.x + Vec3::Y * point.y, Vec3::Y * down.x - outwards * down.y)
        })
    };
    let spout_radius = |t: f32| 0.095 + 0.19 * (1.0 - t) * (1.0 - t);
    let spout = tube(steps, sides, false, bezier(SPOUT), spout_radius);
    // The bore: the spout's rim drawn back to a point inside it.
    let rim = |side: usize| spout.positions[side * (steps as usize + 1) + steps as usize];
    let (tip, outwards) = (bezier(SPOUT)(1.0), heading(&bezier(SPOUT), 1.0));
    let bore = patch(1, sides, |uv| {
        let edge = rim((uv.y * sides as f32).round() as usize);
        let normal = ((tip - edge).normalize() + outwards * 0.8).normalize();
        (if uv.x == 0.0 { edge } else { tip - outwards * 0.12 }, normal)
    });
    let handle = tube(steps, sides, false, bezier(HANDLE), |t| 0.1 - 0.025 * t);
    PROFILE.into_iter().map(lathe).chain([spout, bore, handle]).collect()
}
