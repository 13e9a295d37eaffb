//! An exact camera.

use glam::{DMat3, DMat4, DVec3};

use crate::asset::Lens;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Viewpoint {
    pub eye: DVec3,
    /// The columns point right, up, and back towards the viewer.
    pub view_to_world: DMat3,
    pub lens: Lens,
}

impl Viewpoint {
    /// The viewpoint of a node that looks down its -Z, whatever its scale.
    pub fn of_node(node_to_world: DMat4, lens: Lens) -> Self {
        let back = node_to_world.z_axis.truncate().normalize_or(DVec3::Z);
        let right = node_to_world.y_axis.truncate().cross(back).normalize_or(facing_from(back).x_axis);
        let view_to_world = DMat3::from_cols(right, back.cross(right), back);
        Self { eye: node_to_world.w_axis.truncate(), view_to_world, lens }
    }

    pub fn zoomed(self, zoom: f64) -> Self {
        Self { lens: self.lens.zoomed(zoom), ..self }
    }
}

/// The unit vector at an azimuth (from +Z towards +X) and an elevation, in degrees.
pub(crate) fn direction(azimuth: f64, elevation: f64) -> DVec3 {
    orbit(azimuth, elevation).z_axis
}

/// The axes of a camera that looks from there. Unlike a look-at, they are defined straight above too.
pub(crate) fn orbit(azimuth: f64, elevation: f64) -> DMat3 {
    DMat3::from_rotation_y(azimuth.to_radians()) * DMat3::from_rotation_x(-elevation.to_radians())
}

/// The axes of an upright camera whose back points along a unit vector.
pub(crate) fn facing_from(back: DVec3) -> DMat3 {
    let right = DVec3::Y.cross(back).try_normalize().unwrap_or(DVec3::X);
    DMat3::from_cols(right, back.cross(right), back)
}

impl Lens {
    pub fn zoomed(self, zoom: f64) -> Self {
        match self {
            Self::Perspective { tan_half_fov } => Self::Perspective { tan_half_fov: tan_half_fov / zoom },
            Self::Orthographic { half_height } => Self::Orthographic { half_height: half_height / zoom },
        }
    }
}

/// The elevation of a cube's diagonal in degrees, from which all three axes show at one scale.
pub(crate) const ISOMETRIC_ELEVATION: f64 = 35.264389682754654;
