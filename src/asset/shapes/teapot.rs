//! A round-bellied teapot with a swan-neck spout and a ball knob.

use glam::{Vec2, Vec3};

use super::parametric::{Ends, around, patch, tangent, tube};
use crate::geometry::mesh::Primitive;

/// Cubic Bezier control points in the XY plane.
type Bezier = [[f32; 2]; 4];

/// Radius and height, from the top down. Neighbours that share a tangent join smoothly.
const PROFILE: [Bezier; 9] = [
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
const SPOUT: Bezier = [[0.8, 0.55], [1.6, 0.5], [1.25, 1.15], [1.78, 1.36]];
const HANDLE: Bezier = [[-0.76, 1.1], [-1.95, 1.62], [-1.95, 0.5], [-0.84, 0.36]];

fn bezier(curve: Bezier) -> impl Fn(f32) -> Vec3 {
    let [a, b, c, d] = curve.map(|point| Vec2::from_array(point).extend(0.0));
    move |t| {
        let s = 1.0 - t;
        a * (s * s * s) + b * (3.0 * s * s * t) + c * (3.0 * s * t * t) + d * (t * t * t)
    }
}

pub(super) fn primitives(segments: u32) -> Vec<Primitive> {
    let sides = (segments / 3).max(4);
    let steps = (segments / 2).max(4);
    let spout = tube(steps, sides, Ends::Open, bezier(SPOUT), spout_radius);
    let bore = bore(&spout, steps, sides);
    let handle = tube(steps, sides, Ends::Open, bezier(HANDLE), handle_radius);

    let mut primitives: Vec<Primitive> = PROFILE.into_iter().map(|curve| lathe(curve, segments)).collect();
    primitives.extend([spout, bore, handle]);
    primitives
}

fn spout_radius(t: f32) -> f32 {
    const AT_TIP: f32 = 0.095;
    const FLARE: f32 = 0.19;
    AT_TIP + FLARE * (1.0 - t) * (1.0 - t)
}

fn handle_radius(t: f32) -> f32 {
    const AT_TOP: f32 = 0.1;
    const TAPER: f32 = 0.025;
    AT_TOP - TAPER * t
}

/// A curve turned about +Y.
fn lathe(curve: Bezier, segments: u32) -> Primitive {
    /// A curve whose ends are further apart gets twice the rows.
    const LONG: f32 = 0.4;
    let profile = bezier(curve);
    let is_long = profile(0.0).distance(profile(1.0)) > LONG;
    let rows = if is_long { segments / 5 } else { segments / 10 };

    patch(segments.max(4), rows.max(2), |uv| {
        let point = profile(uv.y);
        let down = tangent(&profile, uv.y);
        let outwards = around(uv.x);
        let position = outwards * point.x + Vec3::Y * point.y;
        let normal = Vec3::Y * down.x - outwards * down.y;
        (position, normal)
    })
}

/// The spout's rim drawn back to a point inside it.
fn bore(spout: &Primitive, steps: u32, sides: u32) -> Primitive {
    const DEPTH: f32 = 0.12;
    /// How far the normals lean out of the spout, which matches the cone's slope.
    const LEAN: f32 = 0.8;
    let path = bezier(SPOUT);
    let tip = path(1.0);
    let outwards = tangent(&path, 1.0);

    patch(1, sides, |uv| {
        let side = (uv.y * sides as f32).round() as u32;
        let rim = spout.positions[(side * (steps + 1) + steps) as usize];
        let position = if uv.x == 0.0 { rim } else { tip - outwards * DEPTH };
        let normal = ((tip - rim).normalize() + outwards * LEAN).normalize();
        (position, normal)
    })
}
