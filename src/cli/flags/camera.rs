//! Where the picture is seen from.

use clap::Args;

use super::parse;
use crate::Framing;
use crate::request::CameraRequest;

#[derive(Args)]
#[command(next_help_heading = "Camera")]
pub(crate) struct CameraFlags {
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

impl CameraFlags {
    pub fn request(&self) -> CameraRequest {
        CameraRequest {
            azimuth: self.azimuth,
            elevation: self.elevation,
            zoom: self.zoom,
            framing: self.framing,
            position: self.camera_position,
            target: self.camera_target,
            fov: self.fov,
            orthographic: self.orthographic,
            from_file: self.camera.clone(),
        }
    }
}
