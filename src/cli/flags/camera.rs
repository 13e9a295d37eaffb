//! Where the picture is seen from.

use clap::{Args, ValueEnum};

use super::parse;
use crate::Framing;
use crate::request::CameraRequest;

#[derive(Args)]
#[command(next_help_heading = "Camera")]
pub(crate) struct CameraFlags {
    /// A technical drawing's view, in parallel projection
    #[arg(long, value_name = "NAME", ignore_case = true, conflicts_with_all = ["azimuth", "elevation", "camera_position", "camera"])]
    view: Option<StandardView>,
    /// Orbit the automatic framing: 0 looks from +Z, 90 from +X [default: 30; 16 for a portrait]
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true, conflicts_with_all = ["camera_position", "camera"])]
    azimuth: Option<f64>,
    /// 90 looks straight down [default: 18; 4 for a portrait]
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true, conflicts_with_all = ["camera_position", "camera"])]
    elevation: Option<f64>,
    /// Magnify the picture [default: 1]
    #[arg(long, value_name = "FACTOR", allow_negative_numbers = true)]
    zoom: Option<f64>,
    /// What the automatic framing takes in: whole, or portrait for head and shoulders [default: whole]
    #[arg(long, value_name = "whole|portrait")]
    framing: Option<Framing>,
    /// An exact camera, in world units with +Y up
    #[arg(long, value_name = "X,Y,Z", value_parser = parse::vector, allow_hyphen_values = true)]
    camera_position: Option<[f64; 3]>,
    /// The point at the picture's centre
    #[arg(long, value_name = "X,Y,Z", value_parser = parse::vector, allow_hyphen_values = true)]
    camera_target: Option<[f64; 3]>,
    /// The vertical field of view [default: 30]
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true)]
    fov: Option<f64>,
    /// Use parallel projection
    #[arg(long)]
    orthographic: bool,
    /// Use a camera in the model's file
    #[arg(long, value_name = "NAME|INDEX", conflicts_with_all = ["camera_position", "camera_target", "fov", "orthographic"])]
    camera: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum StandardView {
    Front,
    Back,
    #[value(alias = "right")]
    Side,
    Left,
    Top,
    Bottom,
    #[value(alias = "iso")]
    Isometric,
}

impl StandardView {
    fn azimuth(self) -> f64 {
        match self {
            Self::Front | Self::Top | Self::Bottom => 0.0,
            Self::Back => 180.0,
            Self::Side => 90.0,
            Self::Left => -90.0,
            Self::Isometric => 45.0,
        }
    }

    fn elevation(self) -> f64 {
        match self {
            Self::Front | Self::Back | Self::Side | Self::Left => 0.0,
            Self::Top => 90.0,
            Self::Bottom => -90.0,
            // Along a cube's diagonal.
            Self::Isometric => std::f64::consts::FRAC_1_SQRT_2.atan().to_degrees(),
        }
    }
}

impl CameraFlags {
    pub fn request(&self) -> CameraRequest {
        CameraRequest {
            azimuth: self.azimuth.or(self.view.map(StandardView::azimuth)),
            elevation: self.elevation.or(self.view.map(StandardView::elevation)),
            zoom: self.zoom,
            framing: self.framing,
            position: self.camera_position,
            target: self.camera_target,
            fov: self.fov,
            orthographic: self.orthographic || self.view.is_some(),
            from_file: self.camera.clone(),
        }
    }
}
