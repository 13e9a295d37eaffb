//! How a model file is to be read.

use std::path::PathBuf;

use glam::{DMat4, DVec3};

use crate::geometry::normals::DEFAULT_CREASE_ANGLE;
use crate::{Error, Result, names};

/// Choices for [`Scene::load_with`](crate::Scene::load_with).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// The model's axis that becomes +Y. By default the format's own: +Z for STL, what an FBX file states, else +Y.
    pub up: Option<Axis>,
    /// Buffers, material libraries and textures are read only from inside this folder.
    pub asset_root: Option<PathBuf>,
    /// Makes each warning, such as a missing texture, an error.
    pub strict: bool,
    /// Gives glTF meshes without normals smooth ones with creases, as other formats get, in place of flat ones.
    pub smooth_normals: bool,
    /// Generated normals keep the edges that bend by more than this many degrees: 0 to 180, by default 40.
    pub crease_angle: Option<f32>,
    /// The glTF scene to show, by name or index, in place of the file's default.
    pub scene: Option<String>,
}

impl LoadOptions {
    pub(super) fn check(&self) -> Result<()> {
        match self.crease_angle {
            Some(angle) if !(0.0..=180.0).contains(&angle) => {
                Err(Error::usage(format!("the crease angle must be from 0 to 180 degrees, not {angle}")))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn crease_angle(&self) -> f32 {
        self.crease_angle.unwrap_or(DEFAULT_CREASE_ANGLE)
    }

    /// The turn that stands up a model whose format has `own` as its up axis.
    pub(super) fn upright(&self, own: Axis) -> DMat4 {
        self.up.unwrap_or(own).to_y()
    }
}

/// A direction along a coordinate axis. It is written `+Z`, `-y` or `z`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axis {
    /// +X.
    PositiveX,
    /// -X.
    NegativeX,
    /// +Y.
    PositiveY,
    /// -Y.
    NegativeY,
    /// +Z.
    PositiveZ,
    /// -Z.
    NegativeZ,
}

impl Axis {
    const ALL: [Self; 6] =
        [Self::PositiveX, Self::NegativeX, Self::PositiveY, Self::NegativeY, Self::PositiveZ, Self::NegativeZ];
    const NAMES: [&str; 6] = ["+X", "-X", "+Y", "-Y", "+Z", "-Z"];

    /// The quarter or half turn that takes this axis to +Y.
    fn to_y(self) -> DMat4 {
        let [x, y, z] = DVec3::AXES;
        let [x, y, z] = match self {
            Self::PositiveX => [y, -x, z],
            Self::NegativeX => [-y, x, z],
            Self::PositiveY => [x, y, z],
            Self::NegativeY => [x, -y, -z],
            Self::PositiveZ => [x, -z, y],
            Self::NegativeZ => [x, z, -y],
        };
        DMat4::from_mat3(glam::DMat3::from_cols(x, y, z))
    }
}

impl std::str::FromStr for Axis {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.trim().to_uppercase();
        let found = Self::NAMES.iter().position(|known| *known == name || known.strip_prefix('+') == Some(&name));
        let unknown = || format!("unknown axis `{}`; choose from {}", names::printable(text), Self::NAMES.join(", "));
        found.map(|index| Self::ALL[index]).ok_or_else(|| Error::usage(unknown()))
    }
}

impl std::fmt::Display for Axis {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.pad(Self::NAMES[*self as usize])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_axis_is_turned_up_without_mirroring() {
        let directions = [DVec3::X, DVec3::NEG_X, DVec3::Y, DVec3::NEG_Y, DVec3::Z, DVec3::NEG_Z];
        for (name, direction) in ["x", "-x", "+Y", "-y", "Z", "-Z"].into_iter().zip(directions) {
            let axis: Axis = name.parse().unwrap();
            assert_eq!(axis.to_y().transform_vector3(direction), DVec3::Y);
            assert_eq!(axis.to_y().determinant(), 1.0);
            assert_eq!(axis.to_string().parse::<Axis>().unwrap(), axis);
        }
        assert!("up".parse::<Axis>().unwrap_err().to_string().contains("+Z"));
    }
}
