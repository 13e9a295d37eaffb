//! The window's camera: automatic until the user moves it.

use super::orbit::{Move, Orbit};
use super::picture::{DrawnPicture, is_automatic};
use crate::request::CameraRequest;

pub(super) struct CameraControl {
    pub request: CameraRequest,
    /// What a reset goes back to.
    home: CameraRequest,
    /// The camera as the user has moved it, once they have.
    orbit: Option<Orbit>,
    /// Moves wait here until the picture is drawn whose camera they start from.
    waiting_moves: Vec<Move>,
}

impl CameraControl {
    pub fn new(home: CameraRequest) -> Self {
        Self { request: home.clone(), home, orbit: None, waiting_moves: Vec::new() }
    }

    pub fn reset(&mut self) {
        *self = Self::new(self.home.clone());
    }

    /// Places in the old scene's world mean nothing in another's.
    pub fn reset_for_another_scene(&mut self) {
        self.home.position = None;
        self.home.target = None;
        self.home.from_file = None;
        self.reset();
    }

    /// Frames the scene from this side.
    pub fn look_from(&mut self, azimuth: f64, elevation: f64) {
        let request = CameraRequest {
            azimuth: Some(azimuth),
            elevation: Some(elevation),
            orthographic: self.request.orthographic,
            fov: self.request.fov,
            framing: self.home.framing,
            ..CameraRequest::default()
        };
        self.reset();
        self.request = request;
    }

    pub fn push(&mut self, movement: Move) {
        let stays_automatic = is_automatic(&self.request) && self.waiting_moves.is_empty();
        match movement {
            Move::ToggleProjection if stays_automatic => self.request.orthographic = !self.request.orthographic,
            _ => self.waiting_moves.push(movement),
        }
    }

    /// `picture` is the one that was drawn with `request`, once there is one. The first move starts from it.
    pub fn apply_moves(&mut self, picture: Option<&DrawnPicture>) {
        if self.waiting_moves.is_empty() {
            return;
        }
        if self.orbit.is_none() {
            self.orbit = picture.map(|picture| Orbit::of(&picture.shot, &picture.request.camera));
        }

        let Some(orbit) = &mut self.orbit else { return };
        for movement in self.waiting_moves.drain(..) {
            orbit.apply(movement);
        }
        self.request = orbit.to_request();
    }
}
