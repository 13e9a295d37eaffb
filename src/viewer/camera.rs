//! A camera that the user moves by hand.

use glam::{DVec2, DVec3};

use crate::asset::Lens;
use crate::cli::options::CameraOptions;
use crate::render::Shot;
use crate::scene::viewpoint::{direction, orbit};

/// Straight above, an exact camera would have no azimuth.
const STEEPEST: f64 = 89.9;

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
    angles: DVec2,
    distance: f64,
    fov: f64,
    zoom: f64,
    orthographic: bool,
    /// The model's radius, which bounds the distance.
    scale: f64,
}

/// The azimuth and elevation of a direction.
pub(super) fn angles_of(vector: DVec3) -> DVec2 {
    DVec2::new(vector.x.atan2(vector.z), vector.y.atan2(vector.x.hypot(vector.z))).map(f64::to_degrees)
}

/// To a millionth or so of `scale`, in decimal, so that a copied command is both short and exact.
pub(super) fn tidy(number: f64, scale: f64) -> f64 {
    let decimals = (6.0 - scale.log10()).clamp(0.0, 40.0) as usize;
    format!("{number:.decimals$}").parse().unwrap_or(number) + 0.0
}

impl Orbit {
    /// Takes over from the camera of `shot`, which `options` gave. It will turn about the middle of the model.
    pub fn of(shot: &Shot, options: &CameraOptions) -> Self {
        let (eye, axes, scale) = (shot.viewpoint.eye, shot.viewpoint.view_to_world, shot.stage.radius());
        let centre = options.camera_target.map_or(shot.stage.centre(), DVec3::from_array);
        let distance = (eye - centre).dot(axes.z_axis).max(scale * 0.01);
        let (tan_half_fov, orthographic) = match shot.viewpoint.lens {
            Lens::Perspective { tan_half_fov } => (tan_half_fov, false),
            Lens::Orthographic { half_height } => (half_height / distance, true),
        };
        let mut angles = angles_of(axes.z_axis);
        if angles.y.abs() > STEEPEST {
            angles = DVec2::new(angles_of(axes.x_axis).x - 90.0, STEEPEST.copysign(angles.y));
        }
        let fov = options.camera().fov;
        let zoom = (fov.to_radians() / 2.0).tan() / tan_half_fov;
        Self { target: eye - axes.z_axis * distance, angles, distance, fov, zoom, orthographic, scale }
    }

    pub fn apply(&mut self, movement: Move) {
        match movement {
            Move::Orbit(degrees) => self.angles = turned(self.angles, degrees),
            Move::Pan(drag) => {
                let height = 2.0 * self.distance * (self.fov.to_radians() / 2.0).tan() / self.zoom;
                self.target += orbit(self.angles.x, self.angles.y) * DVec3::new(-drag.x, drag.y, 0.0) * height;
            }
            // Moving a parallel camera in would only cut the model open.
            Move::Zoom(factor) if self.orthographic => self.zoom = (self.zoom * factor).clamp(0.01, 1000.0),
            Move::Zoom(factor) => self.distance = (self.distance / factor).clamp(self.scale * 1e-3, self.scale * 1e3),
            Move::ToggleProjection => self.orthographic ^= true,
        }
    }

    pub fn options(&self) -> CameraOptions {
        let point =
            |point: DVec3| Some(point.to_array().map(|number| tidy(number, self.distance / self.zoom.max(1.0))));
        let zoom = self.zoom.clamp(0.001, 10_000.0);
        CameraOptions {
            camera_position: point(self.target + direction(self.angles.x, self.angles.y) * self.distance),
            camera_target: point(self.target),
            fov: Some(self.fov).filter(|&fov| fov != crate::Camera::default().fov),
            zoom: Some(tidy(zoom, zoom)).filter(|&zoom| zoom != 1.0),
            orthographic: self.orthographic,
            ..CameraOptions::default()
        }
    }
}

/// An azimuth and elevation after a turn, kept within one circle and short of the poles.
pub(super) fn turned(angles: DVec2, degrees: DVec2) -> DVec2 {
    let sum = angles + degrees;
    DVec2::new((sum.x + 180.0).rem_euclid(360.0) - 180.0, sum.y.clamp(-STEEPEST, STEEPEST))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Scene, Style, View};

    fn shot(options: &CameraOptions) -> Shot {
        let view = View { camera: options.camera(), ..View::new(300, 200) };
        Shot::of([Scene::load("builtin:teapot:8").unwrap()].into_iter(), &Style::default(), &view).unwrap()
    }

    #[test]
    fn taking_the_camera_by_hand_does_not_move_it() {
        for (orthographic, elevation) in [(false, 18.0), (true, -40.0), (false, 90.0)] {
            let (azimuth, elevation, zoom) = (Some(130.0), Some(elevation), Some(1.7));
            let options = CameraOptions { orthographic, azimuth, elevation, zoom, ..CameraOptions::default() };
            let [before, after] = [&options, &Orbit::of(&shot(&options), &options).options()].map(shot);
            assert!(before.viewpoint.view_to_world.abs_diff_eq(after.viewpoint.view_to_world, 0.003), "{options:?}");
            assert!(before.viewpoint.eye.abs_diff_eq(after.viewpoint.eye, 0.03), "{options:?}");
            let opening = |shot: Shot| match shot.viewpoint.lens {
                Lens::Perspective { tan_half_fov } => tan_half_fov,
                Lens::Orthographic { half_height } => -half_height,
            };
            assert!((opening(before) / opening(after) - 1.0).abs() < 1e-4, "{options:?}");
        }
    }
}
