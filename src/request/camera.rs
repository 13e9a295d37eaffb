//! The camera as it was asked for.

use crate::{Camera, Framing};

/// A [`Camera`] that tells what was given from what was left to the defaults.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct CameraRequest {
    pub azimuth: Option<f64>,
    pub elevation: Option<f64>,
    pub zoom: Option<f64>,
    pub framing: Option<Framing>,
    pub position: Option<[f64; 3]>,
    pub target: Option<[f64; 3]>,
    pub fov: Option<f64>,
    pub orthographic: bool,
    pub from_file: Option<String>,
}

impl CameraRequest {
    pub fn camera(&self) -> Camera {
        let usual = match self.framing {
            Some(Framing::Portrait) => Camera::portrait(),
            _ => Camera::default(),
        };
        Camera {
            azimuth: self.azimuth.unwrap_or(usual.azimuth),
            elevation: self.elevation.unwrap_or(usual.elevation),
            zoom: self.zoom.unwrap_or(usual.zoom),
            fov: self.fov.unwrap_or(usual.fov),
            orthographic: self.orthographic,
            position: self.position,
            target: self.target,
            from_file: self.from_file.clone(),
            ..usual
        }
    }
}
