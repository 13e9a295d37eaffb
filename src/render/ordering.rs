//! The order in which a primitive's triangles and vertices go to the device.

use std::borrow::Cow;

use glam::DVec3;

use crate::asset::material::{Alpha, Material};
use crate::geometry::Bounds;
use crate::geometry::adjacency::{self, Groups};
use crate::geometry::clusters;
use crate::geometry::mesh::Primitive;
use crate::geometry::weld::scramble;

/// With fewer triangles than this, a better order saves less than finding it costs.
pub(super) const WORTH_OPTIMISING: usize = 2048;

/// Reorders for speed, and returns how many of the first triangles belong to closed solids.
///
/// From outside, a solid hides its own back faces, so they can be culled even where its material is double-sided.
/// Exporters make most materials so.
pub(super) fn reorder(primitive: &mut Cow<Primitive>, material: &Material) -> usize {
    let triangles = primitive.triangles();
    // Blending shows the order.
    if material.alpha == Alpha::Blend || triangles.is_empty() {
        return 0;
    }
    let is_solid = if material.double_sided { solid_triangles(primitive) } else { vec![false; triangles.len()] };
    let solid_count = is_solid.iter().filter(|is_solid| **is_solid).count();
    if triangles.len() < WORTH_OPTIMISING && is_solid.is_sorted_by(|earlier, later| earlier >= later) {
        return solid_count;
    }
    let ordered = |wanted: bool| {
        let indices: Vec<u32> = triangles
            .iter()
            .zip(&is_solid)
            .filter(|(_, is_solid)| **is_solid == wanted)
            .flat_map(|(corners, _)| *corners)
            .collect();
        const CACHE_SIZE: u32 = 24;
        if indices.len() / 3 < WORTH_OPTIMISING {
            return indices;
        }
        let cached = meshopt::optimize_vertex_cache_fifo(&indices, primitive.positions.len(), CACHE_SIZE);
        let is_culled = wanted || !material.double_sided;
        if is_culled { clusters::gather(primitive, cached.as_chunks().0).into_flattened() } else { cached }
    };
    let mut indices = [ordered(true), ordered(false)].concat();
    // Vertices in the order of their first use are fetched in order.
    let (mut sources, mut numbers) = (Vec::new(), vec![u32::MAX; primitive.positions.len()]);
    for index in &mut indices {
        let number = &mut numbers[*index as usize];
        if *number == u32::MAX {
            *number = sources.len() as u32;
            sources.push(*index);
        }
        *index = *number;
    }
    *primitive = Cow::Owned(primitive.gather(&sources, indices));
    solid_count
}

/// For each triangle, whether the connected surface it lies in is closed and faces outwards.
fn solid_triangles(primitive: &Primitive) -> Vec<bool> {
    let bounds = Bounds::of(primitive.positions.iter().map(|position| position.as_dvec3()));
    let welded = adjacency::weld(&primitive.positions, bounds);
    let triangles = || primitive.triangles().iter().map(|corners| corners.map(|corner| welded[corner as usize]));
    let mut surfaces = Groups::new(welded.len());
    for [a, b, c] in triangles() {
        surfaces.join(a, b);
        surfaces.join(a, c);
    }
    // A surface is closed when each edge is run once each way. Then a hash of one way less a hash of the other sums to 0.
    let hash = |from: u32, to: u32| scramble(scramble(u64::from(from) << 32 | u64::from(to)));
    let mut sums = vec![(0_u64, 0.0); welded.len()];
    for corners @ [a, b, c] in triangles() {
        let (imbalance, volume) = &mut sums[surfaces.of(a)];
        for (from, to) in [(a, b), (b, c), (c, a)] {
            *imbalance = imbalance.wrapping_add(hash(from, to)).wrapping_sub(hash(to, from));
        }
        let [a, b, c]: [DVec3; 3] =
            corners.map(|corner| (primitive.positions[corner as usize].as_dvec3() - bounds.centre()) / bounds.radius());
        *volume += a.dot(b.cross(c));
    }
    triangles().map(|[a, ..]| matches!(sums[surfaces.of(a)], (0, volume) if volume > 1e-12)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::asset::shapes;

    #[test]
    fn only_a_closed_surface_that_faces_outwards_is_solid() {
        let solid_share = |change: fn(&mut Vec<u32>)| {
            let mut torus = shapes::build("torus:12").unwrap().meshes.remove(0).primitives.remove(0);
            change(&mut torus.indices);
            reorder(&mut Cow::Borrowed(&torus), &Material { double_sided: true, ..Material::default() }) as f32
                / torus.triangles().len() as f32
        };
        assert_eq!(solid_share(|_| {}), 1.0);
        assert_eq!(solid_share(|indices| indices.truncate(indices.len() - 3)), 0.0, "it has a hole");
        assert_eq!(solid_share(|indices| indices.swap(0, 1)), 0.0, "one face is turned over");
        assert_eq!(solid_share(|indices| indices.reverse()), 0.0, "it is inside out");
    }
}
