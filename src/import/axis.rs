//! Up axes.

use glam::{DMat3, DMat4, DVec3};

use crate::{Error, Result, names};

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
    pub(super) fn to_y(self) -> DMat4 {
        let [x, y, z] = DVec3::AXES;
        let turn = match self {
            Self::PositiveX => DMat3::from_cols(y, -x, z),
            Self::NegativeX => DMat3::from_cols(-y, x, z),
            Self::PositiveY => DMat3::from_cols(x, y, z),
            Self::NegativeY => DMat3::from_cols(x, -y, -z),
            Self::PositiveZ => DMat3::from_cols(x, -z, y),
            Self::NegativeZ => DMat3::from_cols(x, z, -y),
        };
        DMat4::from_mat3(turn)
    }
}

impl std::str::FromStr for Axis {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let wanted = text.trim().to_uppercase();
        for (axis, name) in Self::ALL.into_iter().zip(Self::NAMES) {
            if name == wanted || name.strip_prefix('+') == Some(&wanted) {
                return Ok(axis);
            }
        }
        let choices = Self::NAMES.join(", ");
        Err(Error::usage(format!("unknown axis `{}`; choose from {choices}", names::printable(text))))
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
