//! Fits the key light's view to what receives its shadows.

use glam::{DVec2, DVec3, DVec4};

use crate::asset::Lens;
use crate::geometry::Bounds;
use crate::render::unit_space::{Projection, UnitShot};
use crate::scene::viewpoint::{Viewpoint, facing_from};

/// The least half extent of a view.
const NARROWEST: f64 = 1e-6;

pub(super) fn light_projection(unit: &UnitShot, has_ground: bool) -> Projection {
    // The ground's shadow can come from parts that are out of view.
    let receivers = if has_ground { unit.stage.corners().to_vec() } else { visible_part(unit) };
    let viewpoint = if unit.light.w == 0.0 {
        distant_light_viewpoint(unit.light.truncate(), &receivers, unit.stage.radius())
    } else {
        point_light_viewpoint(unit.light.truncate(), &receivers)
    };
    Projection::new(&viewpoint, 1.0, unit.stage)
}

/// Points around the part of the stage that the camera sees, so that a close-up gets all the texels.
fn visible_part(unit: &UnitShot) -> Vec<DVec3> {
    /// As indices into a box's corners.
    const FACES: [[usize; 4]; 6] = [[0, 1, 3, 2], [4, 5, 7, 6], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5]];
    let corners = unit.stage.corners();
    let mut points = Vec::new();
    for face in FACES {
        let mut polygon = face.map(|corner| corners[corner]).to_vec();
        for plane in unit.projection.side_planes(DVec2::ONE) {
            polygon = clipped(&polygon, plane);
        }
        points.extend(polygon);
    }
    let eye = unit.viewpoint.eye;
    if eye.clamp(unit.stage.min, unit.stage.max) == eye {
        points.push(eye);
    }
    points
}

/// The part of a polygon on a plane's positive side.
fn clipped(polygon: &[DVec3], plane: DVec4) -> Vec<DVec3> {
    let mut kept = Vec::new();
    for (index, &from) in polygon.iter().enumerate() {
        let to = polygon[(index + 1) % polygon.len()];
        let start = plane.dot(from.extend(1.0));
        let end = plane.dot(to.extend(1.0));
        if start >= 0.0 {
            kept.push(from);
        }
        if (start < 0.0) != (end < 0.0) {
            kept.push(from.lerp(to, start / (start - end)));
        }
    }
    kept
}

fn distant_light_viewpoint(towards_light: DVec3, receivers: &[DVec3], stage_radius: f64) -> Viewpoint {
    let view_to_world = facing_from(towards_light);
    let seen = Bounds::of(receivers.iter().map(|&point| view_to_world.transpose() * point)).or_unit();
    let sphere = DVec3::splat(stage_radius);
    let covered = Bounds { min: seen.min.max(-sphere), max: seen.max.min(sphere) };
    let half_height = ((covered.max - covered.min).truncate().max_element() / 2.0).max(NARROWEST);
    Viewpoint {
        eye: view_to_world * covered.centre().with_z(2.0 * stage_radius),
        view_to_world,
        lens: Lens::Orthographic { half_height },
    }
}

/// The narrowest view that takes in the receivers. A light among them cannot see them all, and looks at the centre.
fn point_light_viewpoint(eye: DVec3, receivers: &[DVec3]) -> Viewpoint {
    let middle = Bounds::of(receivers.iter().copied()).or_unit().centre();
    let mut view_to_world = facing_from(eye.normalize_or(DVec3::Y));
    let mut tan_half_fov = needed_tangent(eye, view_to_world, receivers);
    for back in [eye - middle, DVec3::X, DVec3::Y, DVec3::Z, DVec3::NEG_X, DVec3::NEG_Y, DVec3::NEG_Z] {
        let axes = facing_from(back.normalize_or(DVec3::Y));
        let needed = needed_tangent(eye, axes, receivers);
        if needed < tan_half_fov {
            tan_half_fov = needed;
            view_to_world = axes;
        }
    }
    Viewpoint { eye, view_to_world, lens: Lens::Perspective { tan_half_fov } }
}

/// The tangent of half the field of view that takes in every point.
fn needed_tangent(eye: DVec3, view_to_world: glam::DMat3, points: &[DVec3]) -> f64 {
    /// 150 degrees.
    const WIDEST: f64 = 3.7;
    const LEAST_DISTANCE: f64 = 1e-9;
    let mut tangent = NARROWEST;
    for &point in points {
        let seen = view_to_world.transpose() * (point - eye);
        tangent = tangent.max(seen.truncate().abs().max_element() / (-seen.z).max(LEAST_DISTANCE));
    }
    tangent.min(WIDEST)
}
