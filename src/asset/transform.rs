//! A node's place in its parent.

use glam::{DMat4, DQuat, DVec3, DVec4};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Transform {
    pub translation: DVec3,
    pub rotation: DQuat,
    pub scale: DVec3,
}

impl Default for Transform {
    fn default() -> Self {
        Self { translation: DVec3::ZERO, rotation: DQuat::IDENTITY, scale: DVec3::ONE }
    }
}

impl Transform {
    /// As near to `matrix` as one can come without shear. A flattened matrix has no rotation to find.
    pub fn from_matrix(matrix: DMat4) -> Self {
        let translation = matrix.w_axis.truncate();
        if matrix.determinant().is_normal() {
            let (scale, rotation, _) = matrix.to_scale_rotation_translation();
            return Self { translation, rotation: unit_rotation(rotation.to_array()), scale };
        }
        let lengths = [0, 1, 2].map(|axis| matrix.col(axis).truncate().length());
        Self { translation, rotation: DQuat::IDENTITY, scale: DVec3::from_array(lengths) }
    }

    pub fn matrix(&self) -> DMat4 {
        DMat4::from_scale_rotation_translation(self.scale, self.rotation, self.translation)
    }
}

/// A stored quaternion made unit. One with no length is no rotation.
pub(crate) fn unit_rotation(xyzw: [f64; 4]) -> DQuat {
    DVec4::from_array(xyzw).try_normalize().map_or(DQuat::IDENTITY, DQuat::from_vec4)
}
