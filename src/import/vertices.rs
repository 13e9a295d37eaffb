//! Making a file's vertex data what the renderer relies on.

use glam::{DVec3, Vec3, Vec4};

use crate::geometry::Bounds;
use crate::geometry::mesh::{Influences, Primitive};
use crate::geometry::tangents;
use crate::{Error, Result};

/// Its square still fits single precision.
pub(super) const LARGEST_COORDINATE: f64 = 1e18;

pub(super) fn check_position(position: DVec3) -> Result<DVec3> {
    if position.abs().cmple(DVec3::splat(LARGEST_COORDINATE)).all() {
        return Ok(position);
    }
    let [x, y, z] = position.to_array();
    let cause = if position.is_finite() { "is beyond the limit of 1e18" } else { "is not a finite number" };
    Err(Error::input(format!("the position ({x:.3e}, {y:.3e}, {z:.3e}) {cause}; repair the mesh and export it again")))
}

/// What to take off positions so that single precision keeps their shape: zero unless they are far from the origin.
pub(super) fn far_origin(positions: impl IntoIterator<Item = DVec3>) -> DVec3 {
    let bounds = Bounds::of(positions).or_unit();
    if bounds.centre().length() > 32.0 * bounds.radius() { bounds.centre().as_vec3().as_dvec3() } else { DVec3::ZERO }
}

/// Replaces the numbers that are not finite, and makes normals unit or else zero, which marks them as missing.
pub(super) fn repair_attributes(primitive: &mut Primitive) {
    let is_triangles = !primitive.triangles().is_empty();
    primitive.normals.iter_mut().for_each(|normal| *normal = normal.normalize_or_zero());
    let mut missing = primitive.normals.iter().map(|normal| *normal == Vec3::ZERO);
    if if is_triangles { missing.all(|missing| missing) } else { missing.any(|missing| missing) } {
        primitive.normals = Vec::new();
        primitive.morph_targets.iter_mut().for_each(|target| target.normals = Vec::new());
    }
    let has_direction = |tangent: &Vec4| tangent.truncate().try_normalize().is_some();
    if primitive.normals.is_empty() || primitive.lacks_normals() || !primitive.tangents.iter().any(has_direction) {
        primitive.tangents = Vec::new();
    }
    for (tangent, normal) in primitive.tangents.iter_mut().zip(&primitive.normals) {
        *tangent = tangents::usable(*tangent, *normal);
    }
    for uv in primitive.uvs.iter_mut().flatten().filter(|uv| !uv.is_finite()) {
        *uv = glam::Vec2::ZERO;
    }
    for color in &mut primitive.colors {
        *color = if color.is_finite() { color.clamp(Vec4::ZERO, Vec4::ONE) } else { Vec4::ONE };
    }
    for delta in primitive.morph_targets.iter_mut().flat_map(|target| &mut target.normals) {
        *delta = if delta.is_finite() { delta.clamp(Vec3::splat(-2.0), Vec3::splat(2.0)) } else { Vec3::ZERO };
    }
    normalise_weights(&mut primitive.influence_sets);
}

/// Makes each vertex's weights sum to 1. A vertex without any follows the first joint.
fn normalise_weights(sets: &mut [Vec<Influences>]) {
    for vertex in 0..sets.first().map_or(0, Vec::len) {
        let mut sum = 0.0;
        for Influences { joints, weights } in sets.iter_mut().map(|set| &mut set[vertex]) {
            for (joint, weight) in joints.iter_mut().zip(weights) {
                if !(weight.is_finite() && *weight > 0.0) {
                    // Tools leave any number as the joint of an unused slot.
                    (*joint, *weight) = (0, 0.0);
                }
                sum += f64::from(*weight);
            }
        }
        if sum == 0.0 {
            sets[0][vertex].weights[0] = 1.0;
        } else {
            let weights = sets.iter_mut().flat_map(|set| &mut set[vertex].weights);
            weights.for_each(|weight| *weight = (f64::from(*weight) / sum) as f32);
        }
    }
}

/// Renumbers `indices` to count only the vertices they use. Returns those in order, or `None` if they are all `count`.
pub(super) fn drop_unused(indices: &mut [u32], count: usize) -> Option<Vec<u32>> {
    let (first, last) = (*indices.iter().min()?, *indices.iter().max()?);
    let span = (last - first) as usize + 1;
    if indices.len() < span / 16 {
        let mut used = indices.to_vec();
        used.sort_unstable();
        used.dedup();
        indices.iter_mut().for_each(|index| *index = used.partition_point(|vertex| vertex < index) as u32);
        return Some(used);
    }
    let mut numbers = vec![0; span];
    indices.iter().for_each(|index| numbers[(index - first) as usize] = 1);
    let used: Vec<u32> = (first..=last).filter(|vertex| numbers[(vertex - first) as usize] == 1).collect();
    if used.len() == count {
        return None;
    }
    used.iter().zip(0..).for_each(|(vertex, number)| numbers[(vertex - first) as usize] = number);
    indices.iter_mut().for_each(|index| *index = numbers[(*index - first) as usize]);
    Some(used)
}
