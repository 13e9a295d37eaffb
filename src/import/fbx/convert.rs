//! ufbx's values as ours.

use glam::{DAffine3, DMat4, DQuat, DVec3};

use crate::asset::Transform;
use crate::text;

/// A weight or factor beyond this is damage.
pub(super) const LARGEST_FACTOR: f64 = 1e6;

pub(super) fn name(element: &ufbx::Element) -> String {
    // The raw document is kept only where some name is not UTF-8.
    for value in element.dom_node.iter().flat_map(|node| &node.values) {
        let raw = &value.value_blob[..];
        if str::from_utf8(raw).is_err() {
            // A zero byte parts the name from its class.
            let end = raw.iter().position(|&byte| byte == 0).unwrap_or(raw.len());
            return text::to_utf8(&raw[..end]).into_owned();
        }
    }
    element.name.to_string()
}

pub(super) fn morph_weight(weight: f64) -> f32 {
    if weight.abs() < LARGEST_FACTOR { weight as f32 } else { 0.0 }
}

pub(super) fn vector(vector: ufbx::Vec3) -> DVec3 {
    DVec3::new(vector.x, vector.y, vector.z)
}

pub(super) fn rotation(rotation: ufbx::Quat) -> DQuat {
    DQuat::from_xyzw(rotation.x, rotation.y, rotation.z, rotation.w)
}

pub(super) fn transform(from: &ufbx::Transform) -> Transform {
    Transform { translation: vector(from.translation), rotation: rotation(from.rotation), scale: vector(from.scale) }
}

pub(super) fn matrix(from: &ufbx::Matrix) -> DMat4 {
    let ufbx::Matrix { m00, m10, m20, m01, m11, m21, m02, m12, m22, m03, m13, m23 } = *from;
    DAffine3::from_cols_array(&[m00, m10, m20, m01, m11, m21, m02, m12, m22, m03, m13, m23]).into()
}
