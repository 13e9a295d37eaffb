//! Closed surfaces that face outwards.
//!
//! From outside, such a solid hides its own back faces, so they can be culled even where its material is double-sided.
//! Exporters make most materials so, and culling halves their fragments.

use super::bounds::Bounds;
use super::mesh::Primitive;
use super::union_find::UnionFind;
use super::weld::scramble;

/// Six times the volume, in cubes of the primitive's radius. Less is a sheet modelled from both sides.
const LEAST_VOLUME: f64 = 1e-12;

#[derive(Clone, Copy, Default)]
struct Component {
    /// A surface is closed when each edge is run once each way. Then a hash of one way less a hash of the other sums to 0.
    imbalance: u64,
    volume: f64,
}

/// For each triangle, whether it belongs to a solid. `points` has an entry for each of the primitive's vertices.
pub(super) fn solid_triangles(primitive: &Primitive, points: &[u32]) -> Vec<bool> {
    // The points are the whole mesh's, and one primitive's lie close together among them.
    let least_point = points.iter().copied().min().unwrap_or(0);
    let point_count = points.iter().max().map_or(0, |greatest| (greatest - least_point) as usize + 1);
    let points_of = |triangle: &[u32; 3]| triangle.map(|corner| points[corner as usize] - least_point);

    let mut connected = UnionFind::new(point_count);
    for triangle in primitive.triangles() {
        let [a, b, c] = points_of(triangle);
        connected.join(a, b);
        connected.join(a, c);
    }

    let bounds = Bounds::of_positions(&primitive.positions);
    let centre = bounds.centre();
    let radius = bounds.radius();
    let mut components = vec![Component::default(); point_count];
    for triangle in primitive.triangles() {
        let [a, b, c] = points_of(triangle);
        let component = &mut components[connected.root(a)];
        for (from, to) in [(a, b), (b, c), (c, a)] {
            component.imbalance = component.imbalance.wrapping_add(hash(from, to)).wrapping_sub(hash(to, from));
        }
        let [a, b, c] = triangle.map(|corner| (primitive.positions[corner as usize].as_dvec3() - centre) / radius);
        component.volume += a.dot(b.cross(c));
    }

    let mut is_solid = Vec::with_capacity(primitive.triangles().len());
    for triangle in primitive.triangles() {
        let component = components[connected.root(points_of(triangle)[0])];
        is_solid.push(component.imbalance == 0 && component.volume > LEAST_VOLUME);
    }
    is_solid
}

fn hash(from: u32, to: u32) -> u64 {
    scramble(scramble(u64::from(from) << 32 | u64::from(to)))
}

#[cfg(test)]
mod tests {
    use glam::Vec3;

    use super::*;

    fn solid_count(change: fn(&mut Vec<u32>)) -> usize {
        let mut tetrahedron = Primitive {
            positions: vec![Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::Z],
            indices: vec![0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3],
            ..Primitive::default()
        };
        change(&mut tetrahedron.indices);
        solid_triangles(&tetrahedron, &[7, 8, 9, 10]).into_iter().filter(|is_solid| *is_solid).count()
    }

    #[test]
    fn only_a_closed_surface_that_faces_outwards_is_solid() {
        assert_eq!(solid_count(|_| {}), 4);
        assert_eq!(solid_count(|indices| drop(indices.drain(..3))), 0, "it has a hole");
        assert_eq!(solid_count(|indices| indices.swap(0, 1)), 0, "one face is turned over");
        assert_eq!(solid_count(|indices| indices.reverse()), 0, "it is inside out");
    }
}
