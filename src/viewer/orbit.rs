//! The geometry of a camera that the user moves by hand.

use glam::{DVec2, DVec3};

use crate::Camera;
use crate::asset::Lens;
use crate::render::Shot;
use crate::request::CameraRequest;
use crate::scene::viewpoint::{direction, orbit};

/// Straight above, an exact camera would have no azimuth.
const STEEPEST_DEGREES: f64 = 89.9;

/// How near and far the camera may go, in radii of the scene.
const NEAREST: f64 = 1e-3;
const FARTHEST: f64 = 1e3;

/// The camera first turns about a point that is at least this many radii in front of it.
const NEAREST_TARGET: f64 = 0.01;

/// How far the wheel may magnify an orthographic picture.
const WHEEL_ZOOM: (f64, f64) = (0.01, 1000.0);

/// The least and the greatest zoom that a `Camera` accepts.
const CAMERA_ZOOM: (f64, f64) = (0.001, 10_000.0);

#[derive(Clone, Copy, Debug)]
pub(super) enum Move {
    /// Degrees of azimuth and elevation.
    Orbit(DVec2),
    /// How far the model is dragged, right and down, in heights of the picture.
    Pan(DVec2),
    /// The factor by which the model grows.
    Zoom(f64),
    ToggleProjection,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Orbit {
    target: DVec3,
    /// Degrees of azimuth and elevation.
    angles: DVec2,
    distance: f64,
    fov: f64,
    zoom: f64,
    orthographic: bool,
    scene_radius: f64,
}

impl Orbit {
    /// Takes over from the camera of `shot`, which `request` gave. It will turn about the middle of the scene.
    pub fn of(shot: &Shot, request: &CameraRequest) -> Self {
        let eye = shot.viewpoint.eye;
        let view_to_world = shot.viewpoint.view_to_world;
        let backward = view_to_world.z_axis;
        let scene_radius = shot.stage.radius();

        let centre = request.target.map_or(shot.stage.centre(), DVec3::from_array);
        let distance = (eye - centre).dot(backward).max(scene_radius * NEAREST_TARGET);
        let target = eye - backward * distance;

        let mut angles = angles_of(backward);
        if angles.y.abs() > STEEPEST_DEGREES {
            // At a pole, only the camera's right still tells its azimuth.
            angles.x = angles_of(view_to_world.x_axis).x - 90.0;
            angles.y = STEEPEST_DEGREES.copysign(angles.y);
        }

        let orthographic = matches!(shot.viewpoint.lens, Lens::Orthographic { .. });
        let zoomed_tan_half_fov = match shot.viewpoint.lens {
            Lens::Perspective { tan_half_fov } => tan_half_fov,
            Lens::Orthographic { half_height } => half_height / distance,
        };
        let fov = request.camera().fov;
        let zoom = tan_half(fov) / zoomed_tan_half_fov;

        Self { target, angles, distance, fov, zoom, orthographic, scene_radius }
    }

    pub fn apply(&mut self, movement: Move) {
        match movement {
            Move::Orbit(degrees) => self.angles = turned(self.angles, degrees),
            Move::Pan(drag) => {
                let view_to_world = orbit(self.angles.x, self.angles.y);
                let picture_height = 2.0 * self.distance * tan_half(self.fov) / self.zoom;
                self.target += view_to_world * DVec3::new(-drag.x, drag.y, 0.0) * picture_height;
            }
            // Moving a parallel camera in would only cut the model open.
            Move::Zoom(factor) if self.orthographic => {
                self.zoom = (self.zoom * factor).clamp(WHEEL_ZOOM.0, WHEEL_ZOOM.1);
            }
            Move::Zoom(factor) => {
                let radius = self.scene_radius;
                self.distance = (self.distance / factor).clamp(radius * NEAREST, radius * FARTHEST);
            }
            Move::ToggleProjection => self.orthographic = !self.orthographic,
        }
    }

    /// The exact camera. It leaves out what is at its default, to keep a copied command short.
    pub fn to_request(self) -> CameraRequest {
        let eye = self.target + direction(self.angles.x, self.angles.y) * self.distance;
        let precision = self.distance / self.zoom.max(1.0);
        let zoom = self.zoom.clamp(CAMERA_ZOOM.0, CAMERA_ZOOM.1);
        let zoom = rounded(zoom, zoom);

        CameraRequest {
            position: Some(rounded_point(eye, precision)),
            target: Some(rounded_point(self.target, precision)),
            fov: if self.fov == Camera::default().fov { None } else { Some(self.fov) },
            zoom,
            orthographic: self.orthographic,
            ..CameraRequest::default()
        }
    }
}

fn tan_half(degrees: f64) -> f64 {
    (degrees.to_radians() / 2.0).tan()
}

/// The azimuth and elevation of a direction, in degrees.
pub(super) fn angles_of(vector: DVec3) -> DVec2 {
    let azimuth = vector.x.atan2(vector.z);
    let elevation = vector.y.atan2(vector.x.hypot(vector.z));
    DVec2::new(azimuth.to_degrees(), elevation.to_degrees())
}

/// An azimuth and elevation after a turn, kept within one circle and short of the poles.
pub(super) fn turned(angles: DVec2, degrees: DVec2) -> DVec2 {
    let sum = angles + degrees;
    let azimuth = (sum.x + 180.0).rem_euclid(360.0) - 180.0;
    let elevation = sum.y.clamp(-STEEPEST_DEGREES, STEEPEST_DEGREES);
    DVec2::new(azimuth, elevation)
}

pub(super) fn rounded_point(point: DVec3, scale: f64) -> [f64; 3] {
    point.to_array().map(|coordinate| rounded(coordinate, scale))
}

/// To a millionth or so of `scale`, in decimal, so that a copied command is both short and exact.
fn rounded(number: f64, scale: f64) -> f64 {
    const DIGITS: f64 = 6.0;
    const MOST_DECIMALS: f64 = 40.0;

    let decimals = (DIGITS - scale.log10()).clamp(0.0, MOST_DECIMALS) as usize;
    let rounded = format!("{number:.decimals$}").parse().unwrap_or(number);
    // A command should not say `-0`.
    if rounded == 0.0 { 0.0 } else { rounded }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Scene, Style, View};

    fn shot(request: &CameraRequest) -> Shot {
        let view = View { camera: request.camera(), ..View::new(300, 200) };
        Shot::of([Scene::load("builtin:teapot:8").unwrap()].into_iter(), &Style::default(), &view).unwrap()
    }

    /// Negative for a parallel lens, so that the two kinds never compare equal.
    fn opening(shot: &Shot) -> f64 {
        match shot.viewpoint.lens {
            Lens::Perspective { tan_half_fov } => tan_half_fov,
            Lens::Orthographic { half_height } => -half_height,
        }
    }

    #[test]
    fn taking_the_camera_by_hand_does_not_move_it() {
        for (orthographic, elevation) in [(false, 18.0), (true, -40.0), (false, 90.0)] {
            let request = CameraRequest {
                orthographic,
                azimuth: Some(130.0),
                elevation: Some(elevation),
                zoom: 1.7,
                ..CameraRequest::default()
            };
            let before = shot(&request);
            let after = shot(&Orbit::of(&before, &request).to_request());

            assert!(before.viewpoint.view_to_world.abs_diff_eq(after.viewpoint.view_to_world, 0.003), "{request:?}");
            assert!(before.viewpoint.eye.abs_diff_eq(after.viewpoint.eye, 0.03), "{request:?}");
            assert!((opening(&before) / opening(&after) - 1.0).abs() < 1e-4, "{request:?}");
        }
    }
}
