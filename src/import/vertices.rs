//! Checking and repairing a file's vertex data, which the renderer relies on.

use glam::{DVec3, Vec2, Vec3, Vec4};

use super::context::Context;
use crate::geometry::mesh::{Influences, Primitive, Topology};
use crate::geometry::{Bounds, tangents};
use crate::{Error, Result};

/// The square of this still fits single precision.
pub(super) const LARGEST_COORDINATE: f64 = 1e18;
/// A mesh this many of its own radii from the origin has lost five bits of its shape.
const FAR: f64 = 32.0;
/// Two unit normals can differ by no more than this.
const LARGEST_NORMAL_DELTA: Vec3 = Vec3::splat(2.0);

/// Refuses a position beyond the limit. One that is not finite passes, and what uses it is left out later.
pub(super) fn check_position(position: DVec3) -> Result<DVec3> {
    if position.abs().max_element() <= LARGEST_COORDINATE || !position.is_finite() {
        return Ok(position);
    }
    let DVec3 { x, y, z } = position;
    Err(Error::input(format!(
        "the position ({x:.3e}, {y:.3e}, {z:.3e}) is beyond the limit of 1e18; repair the mesh and export it again"
    )))
}

/// The indices of those triangles, lines or points whose positions are all finite. The others are counted.
pub(super) fn finite_only(indices: &[u32], topology: Topology, positions: &[Vec3], context: &Context) -> Vec<u32> {
    let mut kept = Vec::with_capacity(indices.len());
    for corners in indices.chunks(topology.corner_count()) {
        if corners.iter().all(|&vertex| positions[vertex as usize].is_finite()) {
            kept.extend_from_slice(corners);
        }
    }
    context.count_non_finite((indices.len() - kept.len()) / topology.corner_count());
    kept
}

/// What to take off positions so that single precision keeps their shape: zero unless they are far from the origin.
pub(super) fn far_origin(positions: impl IntoIterator<Item = DVec3>) -> DVec3 {
    let bounds = Bounds::of(positions).or_unit();
    if bounds.centre().length() <= FAR * bounds.radius() {
        return DVec3::ZERO;
    }
    // Rounded, so that it can be taken off single-precision positions exactly.
    bounds.centre().as_vec3().as_dvec3()
}

/// Positions in single precision, and the origin that they are measured from.
pub(super) fn recentre(positions: impl Iterator<Item = DVec3> + Clone) -> (Vec<Vec3>, DVec3) {
    let origin = far_origin(positions.clone().filter(|position| position.is_finite()));
    let recentred = positions.map(|position| (position - origin).as_vec3()).collect();
    (recentred, origin)
}

/// Converts UVs whose v runs up the image to ours, whose v runs down.
pub(super) fn flip_v(u: f64, v: f64) -> Vec2 {
    Vec2::new(u as f32, (1.0 - v) as f32)
}

/// Replaces the numbers that are not finite, and makes normals unit or else zero, which marks them as missing.
pub(super) fn repair_attributes(primitive: &mut Primitive) {
    repair_normals(primitive);
    repair_tangents(primitive);
    normalise_weights(&mut primitive.influence_sets);

    for uv in primitive.uvs.iter_mut().flatten() {
        if !uv.is_finite() {
            *uv = Vec2::ZERO;
        }
    }
    for color in &mut primitive.colors {
        *color = if color.is_finite() { color.clamp(Vec4::ZERO, Vec4::ONE) } else { Vec4::ONE };
    }
    for target in &mut primitive.morph_targets {
        for delta in target.positions.iter_mut().chain(&mut target.normals) {
            if !delta.is_finite() {
                *delta = Vec3::ZERO;
            }
        }
        for delta in target.uvs.iter_mut().flatten().filter(|delta| !delta.is_finite()) {
            *delta = Vec2::ZERO;
        }
        for delta in target.colors.iter_mut().filter(|delta| !delta.is_finite()) {
            *delta = Vec4::ZERO;
        }
        for delta in &mut target.normals {
            *delta = delta.clamp(-LARGEST_NORMAL_DELTA, LARGEST_NORMAL_DELTA);
        }
    }
}

fn repair_normals(primitive: &mut Primitive) {
    for normal in &mut primitive.normals {
        *normal = normal.normalize_or_zero();
    }

    // Only triangles can have the gaps among their normals filled.
    let is_useless = if primitive.topology == Topology::Triangles {
        primitive.normals.iter().all(|normal| *normal == Vec3::ZERO)
    } else {
        primitive.normals.contains(&Vec3::ZERO)
    };
    if is_useless {
        primitive.normals = Vec::new();
        for target in &mut primitive.morph_targets {
            target.normals = Vec::new();
        }
    }
}

fn repair_tangents(primitive: &mut Primitive) {
    let has_direction = |tangent: &Vec4| tangent.truncate().try_normalize().is_some();
    if primitive.normals.is_empty() || primitive.lacks_normals() || !primitive.tangents.iter().any(has_direction) {
        primitive.tangents = Vec::new();
    }
    for (tangent, normal) in primitive.tangents.iter_mut().zip(&primitive.normals) {
        *tangent = tangents::usable(*tangent, *normal);
    }
}

/// Makes each vertex's weights sum to 1. A vertex without any follows the first joint.
fn normalise_weights(sets: &mut [Vec<Influences>]) {
    let vertex_count = sets.first().map_or(0, Vec::len);
    for vertex in 0..vertex_count {
        let mut sum = 0.0;
        for set in sets.iter_mut() {
            let Influences { joints, weights } = &mut set[vertex];
            for (joint, weight) in joints.iter_mut().zip(weights) {
                if weight.is_finite() && *weight > 0.0 {
                    sum += f64::from(*weight);
                } else {
                    // Tools leave any number as the joint of an unused slot.
                    *joint = 0;
                    *weight = 0.0;
                }
            }
        }

        if sum == 0.0 {
            sets[0][vertex].weights[0] = 1.0;
            continue;
        }
        for set in sets.iter_mut() {
            set[vertex].weights = set[vertex].weights.map(|weight| (f64::from(weight) / sum) as f32);
        }
    }
}

/// A primitive that draws these indices into `vertices`, and holds only the vertices that they use.
pub(super) fn subset(vertices: &Primitive, mut indices: Vec<u32>) -> Primitive {
    let count = vertices.positions.len();
    let used = renumber_used(&mut indices, count).unwrap_or_else(|| (0..count as u32).collect());
    vertices.gather(&used, indices)
}

pub(super) fn without_unused(mut primitive: Primitive) -> Primitive {
    let Some(used) = renumber_used(&mut primitive.indices, primitive.positions.len()) else { return primitive };
    let indices = std::mem::take(&mut primitive.indices);
    primitive.gather(&used, indices)
}

/// Renumbers `indices` to count only the vertices they use. Returns those in order, or `None` if they are all `count`.
pub(super) fn renumber_used(indices: &mut [u32], count: usize) -> Option<Vec<u32>> {
    /// Where the indices are this much fewer than their span, sorting them beats a table.
    const SPARSE: usize = 16;

    let first = *indices.iter().min()?;
    let last = *indices.iter().max()?;
    let span = (last - first) as usize + 1;
    if indices.len() < span / SPARSE {
        return Some(renumber_by_sorting(indices));
    }

    let mut is_used = vec![false; span];
    for &index in indices.iter() {
        is_used[(index - first) as usize] = true;
    }
    let used: Vec<u32> = (first..=last).filter(|vertex| is_used[(vertex - first) as usize]).collect();
    if used.len() == count {
        return None;
    }

    let mut numbers = vec![0; span];
    for (number, &vertex) in used.iter().enumerate() {
        numbers[(vertex - first) as usize] = number as u32;
    }
    for index in indices {
        *index = numbers[(*index - first) as usize];
    }
    Some(used)
}

fn renumber_by_sorting(indices: &mut [u32]) -> Vec<u32> {
    let mut used = indices.to_vec();
    used.sort_unstable();
    used.dedup();
    for index in indices {
        *index = used.partition_point(|vertex| vertex < index) as u32;
    }
    used
}
