//! The camera as it was asked for.

use crate::options::{choices, options};
use crate::scene::viewpoint::ISOMETRIC_ELEVATION;
use crate::{Camera, Framing};

options! {
    /// A [`Camera`] that tells what was given from what was left to the defaults.
    #[derive(Clone, Debug, PartialEq)]
    pub(crate) struct CameraRequest {
        /// A technical drawing's view, in parallel projection.
        pub view: Option<StandardView>
            => option.heading("Camera").conflicts(&["azimuth", "elevation", "camera-position", "camera"]);
        /// Orbit the automatic framing: 0 looks from +Z, and 90 from +X. By default 30, or 16 for a portrait.
        pub azimuth: Option<f64> => option.placeholder("DEGREES").conflicts(&["camera-position", "camera"]);
        /// 90 looks straight down. By default 18, or 4 for a portrait.
        pub elevation: Option<f64> => option.placeholder("DEGREES").conflicts(&["camera-position", "camera"]);
        /// Magnify the picture; 1 by default.
        pub zoom: f64 = 1.0 => option.placeholder("FACTOR");
        /// What the automatic framing takes in: the whole scene by default, or a portrait's head and shoulders.
        pub framing: Framing => option;
        /// An exact camera, in world units with +Y up.
        pub position: Option<[f64; 3]> => option.flag("camera-position");
        /// The point at the picture's centre.
        pub target: Option<[f64; 3]> => option.flag("camera-target");
        /// The vertical field of view; 30 by default.
        pub fov: Option<f64> => option.placeholder("DEGREES");
        /// Use parallel projection.
        pub orthographic: bool => option;
        /// Use a camera in the model's file.
        pub from_file: Option<String> => option
            .flag("camera")
            .placeholder("NAME|INDEX")
            .conflicts(&["camera-position", "camera-target", "fov", "orthographic"]);
    }
}

impl CameraRequest {
    pub fn camera(&self) -> Camera {
        let Self { view: _, azimuth, elevation, zoom, framing, position, target, fov, orthographic, from_file } =
            self.with_view_as_angles();
        let usual = if framing == Framing::Portrait { Camera::portrait() } else { Camera::default() };
        Camera {
            azimuth: azimuth.unwrap_or(usual.azimuth),
            elevation: elevation.unwrap_or(usual.elevation),
            fov: fov.unwrap_or(usual.fov),
            zoom,
            orthographic,
            position,
            target,
            from_file,
            ..usual
        }
    }

    /// The same camera, with its angles and its projection in place of a standard view.
    pub fn with_view_as_angles(&self) -> Self {
        let Some(view) = self.view else { return self.clone() };
        let (azimuth, elevation) = view.angles();
        Self { view: None, azimuth: Some(azimuth), elevation: Some(elevation), orthographic: true, ..self.clone() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum StandardView {
    Front,
    Back,
    Side,
    Left,
    Top,
    Bottom,
    Isometric,
}

choices!(StandardView, "view", {
    "front" => Front,
    "back" => Back,
    "side" => Side,
    "right" => Side,
    "left" => Left,
    "top" => Top,
    "bottom" => Bottom,
    "isometric" => Isometric,
    "iso" => Isometric,
});

impl StandardView {
    /// The azimuth and the elevation.
    fn angles(self) -> (f64, f64) {
        match self {
            Self::Front => (0.0, 0.0),
            Self::Back => (180.0, 0.0),
            Self::Side => (90.0, 0.0),
            Self::Left => (-90.0, 0.0),
            Self::Top => (0.0, 90.0),
            Self::Bottom => (0.0, -90.0),
            Self::Isometric => (45.0, ISOMETRIC_ELEVATION),
        }
    }
}
