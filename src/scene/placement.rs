//! Where a model stands.

use glam::{DMat4, DQuat, DVec3, EulerRot};

use super::check;
use crate::{Error, Result};

/// Beyond these, a matrix's inverse or its square leaves single precision.
const SCALES: std::ops::RangeInclusive<f64> = 1e-9..=1e9;

/// A model is scaled, then rotated, then moved. The default leaves it where it is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// Where its origin goes.
    pub position: [f64; 3],
    /// Degrees about X, Y and Z, anticlockwise. The roll about Z is applied first, then X, then Y.
    pub rotation: [f64; 3],
    /// The factors are along the model's own axes. A negative one mirrors it.
    pub scale: [f64; 3],
}

impl Default for Placement {
    fn default() -> Self {
        Self::at([0.0; 3])
    }
}

impl Placement {
    /// Moved, but neither rotated nor scaled.
    pub fn at(position: [f64; 3]) -> Self {
        Self { position, rotation: [0.0; 3], scale: [1.0; 3] }
    }

    pub(super) fn matrix(&self) -> Result<DMat4> {
        self.check()?;
        let [pitch, yaw, roll] = self.rotation.map(f64::to_radians);
        let rotation = DQuat::from_euler(EulerRot::YXZ, yaw, pitch, roll);
        Ok(DMat4::from_scale_rotation_translation(DVec3::from_array(self.scale), rotation, self.position.into()))
    }

    fn check(&self) -> Result<()> {
        check::point("the position", self.position)?;
        for degrees in self.rotation {
            check::finite("the rotation", degrees)?;
        }
        for factor in self.scale {
            if !SCALES.contains(&factor.abs()) {
                let (least, greatest) = SCALES.into_inner();
                let cause = format!("the scale must be from {least:e} to {greatest:e} in size, not {factor}");
                return Err(Error::usage(cause));
            }
        }
        Ok(())
    }
}
