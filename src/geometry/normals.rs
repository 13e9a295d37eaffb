//! Normals for triangles that come without them.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::mesh::Primitive;
use super::weld::{Fans, Welder};

/// In degrees: a 45 degree chamfer stays an edge, and a cylinder of ten sides is round.
pub(crate) const DEFAULT_CREASE_ANGLE: f32 = 40.0;

impl Primitive {
    /// Whether this is triangles of which some vertex has no normal, or a zero one.
    pub fn lacks_normals(&self) -> bool {
        !self.triangles().is_empty() && (self.normals.is_empty() || self.normals.contains(&Vec3::ZERO))
    }

    /// Fills in the missing normals with each triangle's own.
    pub fn with_flat_normals(self) -> Self {
        let corners = 0..self.indices.len() as u32;
        let groups: Vec<u32> = corners.clone().map(|corner| corner / 3).collect();
        self.gather(&self.indices, corners.collect()).with_group_normals(&groups)
    }

    /// Fills in the missing normals: smooth across each edge that bends by less than `crease_angle` degrees.
    pub fn with_smooth_normals(self, crease_angle: f32) -> Self {
        let fans = Fans::of(&self.positions, self.triangles());
        self.with_smooth_normals_over(fans, crease_angle)
    }

    /// The same, for a caller that has the fans already. The triangles keep their order.
    pub fn with_smooth_normals_over(mut self, fans: Fans, crease_angle: f32) -> Self {
        let group_of_corner = self.smoothing_groups(&fans, crease_angle.to_radians().cos());
        drop(fans);
        let mut indices = std::mem::take(&mut self.indices);
        let (sources, groups) = split_vertices(self.positions.len(), &mut indices, group_of_corner);
        let split = self.gather(&sources, indices);
        drop(self);
        split.with_group_normals(&groups)
    }

    /// Gives normal deltas to the morph targets that have none, where the mesh's own normals are given.
    pub fn derive_morph_normals(&mut self) {
        if self.triangles().is_empty() || self.morph_targets.iter().all(|target| !target.normals.is_empty()) {
            return;
        }
        let mut alike = Welder::<6>::with_capacity(self.positions.len());
        let places = self.positions.iter().zip(&self.normals);
        let groups: Vec<u32> =
            places.map(|(&position, &normal)| alike.number(bytemuck::cast([position, normal]))).collect();
        let rest = group_normals(self.triangles(), &groups, |vertex| self.positions[vertex]);
        self.fill_morph_normals(&groups, &rest);
    }

    fn with_group_normals(mut self, groups: &[u32]) -> Self {
        let rest = group_normals(self.triangles(), groups, |vertex| self.positions[vertex]);
        self.normals.resize(self.positions.len(), Vec3::ZERO);
        for (normal, &group) in self.normals.iter_mut().zip(groups).filter(|(normal, _)| **normal == Vec3::ZERO) {
            *normal = rest[group as usize];
        }
        self.fill_morph_normals(groups, &rest);
        self
    }

    fn fill_morph_normals(&mut self, groups: &[u32], rest: &[Vec3]) {
        let (triangles, positions) = (self.indices.as_chunks().0, &self.positions);
        let lacking = self.morph_targets.par_iter_mut().filter(|target| target.normals.is_empty());
        lacking.filter(|target| !target.positions.is_empty()).for_each(|target| {
            let moved = group_normals(triangles, groups, |vertex| positions[vertex] + target.positions[vertex]);
            target.normals = groups.iter().map(|&group| moved[group as usize] - rest[group as usize]).collect();
        });
    }

    /// A number for each corner. Corners share one where they lie at one point and smooth edges join them.
    fn smoothing_groups(&self, fans: &Fans, least_cosine: f32) -> Vec<u32> {
        let triangles = self.triangles();
        let facing = |triangle: &[u32; 3]| area_normal(triangle.map(|vertex| self.positions[vertex as usize]));
        let facings: Vec<Vec3> =
            triangles.par_iter().map(|triangle| facing(triangle).normalize_or_zero().as_vec3()).collect();
        // The corners of collapsed triangles are left in group 0.
        let mut group_of_corner = vec![0; self.indices.len()];
        let mut last_group = 0;
        let (mut wedges, mut leaders) = (Vec::new(), Vec::new());
        for point in 0..fans.point_count() {
            wedges.clear();
            wedges.extend(fans.around(point).iter().filter_map(|&triangle| {
                let points = fans.points(&triangles[triangle as usize])?;
                let place = points.iter().position(|&other| other == point)?;
                let (corner, facing) = (triangle as usize * 3 + place, facings[triangle as usize]);
                Some(Wedge { from: points[(place + 1) % 3], to: points[(place + 2) % 3], corner, facing })
            }));
            join_wedges(&mut wedges, least_cosine, &mut leaders);
            for index in 0..wedges.len() {
                let leader = leader(&mut leaders, index);
                last_group += u32::from(leader == index);
                let group = if leader == index { last_group } else { group_of_corner[wedges[leader].corner] };
                group_of_corner[wedges[index].corner] = group;
            }
        }
        group_of_corner
    }
}

/// A triangle seen from one of its points: it spans from the edge towards point `from` to the edge towards `to`.
struct Wedge {
    from: u32,
    to: u32,
    corner: usize,
    facing: Vec3,
}

/// Makes `leaders` a union-find forest of the wedges that smooth edges join. The first of each set leads it.
fn join_wedges(wedges: &mut [Wedge], least_cosine: f32, leaders: &mut Vec<usize>) {
    /// Keeps a pile of copies of one triangle from taking quadratic time.
    const MOST_AT_AN_EDGE: usize = 8;
    leaders.clear();
    let cosine_of_half = ((1.0 + least_cosine) / 2.0).sqrt();
    if wedges.iter().all(|wedge| wedge.facing.dot(wedges[0].facing) >= cosine_of_half) {
        return leaders.resize(wedges.len(), 0);
    }
    leaders.extend(0..wedges.len());
    wedges.sort_unstable_by_key(|wedge| (wedge.from, wedge.corner));
    for (index, wedge) in wedges.iter().enumerate() {
        let first = wedges.partition_point(|other| other.from < wedge.to);
        for other in (first..wedges.len()).take_while(|&other| wedges[other].from == wedge.to).take(MOST_AT_AN_EDGE) {
            if wedge.facing.dot(wedges[other].facing) >= least_cosine {
                let (ours, theirs) = (leader(leaders, index), leader(leaders, other));
                leaders[ours.max(theirs)] = ours.min(theirs);
            }
        }
    }
}

fn leader(leaders: &mut [usize], mut member: usize) -> usize {
    while leaders[member] != member {
        leaders[member] = leaders[leaders[member]];
        member = leaders[member];
    }
    member
}

/// Copies each vertex for every further group among its corners, and points `indices` at the copies.
/// Returns the source and the group of each vertex.
fn split_vertices(vertex_count: usize, indices: &mut [u32], group_of_corner: Vec<u32>) -> (Vec<u32>, Vec<u32>) {
    let mut sources: Vec<u32> = (0..vertex_count as u32).collect();
    let mut groups = vec![0; vertex_count];
    let mut copies = Welder::with_capacity(0);
    for (vertex, group) in indices.iter_mut().zip(group_of_corner).filter(|&(_, group)| group != 0) {
        let first_group = &mut groups[*vertex as usize];
        if *first_group == 0 || *first_group == group {
            *first_group = group;
        } else {
            *vertex = vertex_count as u32 + copies.number([*vertex, group]);
        }
    }
    sources.extend(copies.keys.iter().map(|copy| copy[0]));
    groups.extend(copies.keys.iter().map(|copy| copy[1]));
    (sources, groups)
}

/// Twice the area, along the normal. Doubles hold it for a triangle of any size.
pub(crate) fn area_normal(corners: [Vec3; 3]) -> DVec3 {
    let [a, b, c] = corners.map(|corner| corner.as_dvec3());
    (b - a).cross(c - a)
}

/// The normal of each group of vertices. Weighting by angle ignores how a face was cut into triangles, and by area
/// keeps a large flat face flat beside a small fillet.
fn group_normals(triangles: &[[u32; 3]], groups: &[u32], position: impl Fn(usize) -> Vec3) -> Vec<Vec3> {
    let mut sums = vec![DVec3::ZERO; groups.iter().max().map_or(0, |&last| last as usize + 1)];
    for triangle in triangles {
        let corners = triangle.map(|vertex| position(vertex as usize));
        let normal = area_normal(corners);
        let (sine, [a, b, c]) = (normal.length(), corners.map(|corner| corner.as_dvec3()));
        let [at_a, at_b] = [(b - a).dot(c - a), (a - b).dot(c - b)].map(|cosine| sine.atan2(cosine));
        for (vertex, angle) in triangle.iter().zip([at_a, at_b, std::f64::consts::PI - at_a - at_b]) {
            sums[groups[*vertex as usize] as usize] += normal * angle;
        }
    }
    sums.iter().map(|sum| sum.normalize_or(DVec3::Y).as_vec3()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::mesh::MorphTarget;

    /// A closed prism about Y as a soup of triangles, whose seam misses by a rounding error.
    fn prism(sides: u32, size: f32) -> Primitive {
        let rim = |side: u32, y: f64| {
            let (sin, cos) = (f64::from(side) / f64::from(sides) * std::f64::consts::TAU).sin_cos();
            DVec3::new(sin, y, cos).as_vec3() * size
        };
        let slice = |side| {
            let [a, b, c, d] = [rim(side, -1.0), rim(side + 1, -1.0), rim(side + 1, 1.0), rim(side, 1.0)];
            [a, b, c, a, c, d, d, c, Vec3::Y * size, b, a, Vec3::NEG_Y * size]
        };
        Primitive {
            positions: (0..sides).flat_map(slice).collect(),
            indices: (0..sides * 12).collect(),
            ..Primitive::default()
        }
    }

    #[test]
    fn a_cylinder_is_round_and_keeps_its_rims_at_any_size() {
        for size in [1e-9, 1.0, 1e9] {
            let cylinder = prism(12, size).with_smooth_normals(DEFAULT_CREASE_ANGLE);
            for (corner, &vertex) in cylinder.indices.iter().enumerate() {
                let position = cylinder.positions[vertex as usize] / size;
                let expected = if corner % 12 < 6 { position.with_y(0.0) } else { Vec3::Y * position.y };
                assert!(cylinder.normals[vertex as usize].distance(expected) < 1e-5, "corner {corner} at size {size}");
            }
        }
    }

    #[test]
    fn a_hexagonal_nut_keeps_every_edge() {
        let (nut, flat) = (prism(6, 1.0).with_smooth_normals(DEFAULT_CREASE_ANGLE), prism(6, 1.0).with_flat_normals());
        for (&smooth_vertex, &flat_vertex) in nut.indices.iter().zip(&flat.indices) {
            assert!(nut.normals[smooth_vertex as usize].distance(flat.normals[flat_vertex as usize]) < 1e-6);
        }
        assert!(flat.normals[0].distance(Vec3::new(0.5, 0.0, 0.75_f32.sqrt())) < 1e-6);
    }

    #[test]
    fn morph_targets_turn_the_generated_normals() {
        let turn = MorphTarget { positions: vec![Vec3::ZERO, Vec3::ZERO, -Vec3::Y - Vec3::Z], normals: Vec::new() };
        let positions = vec![Vec3::ZERO, Vec3::X, Vec3::Y];
        let triangle =
            Primitive { positions, indices: vec![0, 1, 2], morph_targets: vec![turn], ..Primitive::default() };
        let mut given = Primitive { normals: vec![Vec3::Z; 3], ..triangle.clone() };
        given.derive_morph_normals();
        for made in [triangle.clone().with_flat_normals(), triangle.with_smooth_normals(30.0), given] {
            assert_eq!(made.normals[1] + made.morph_targets[0].normals[1], Vec3::Y);
        }
    }

    #[test]
    fn collapsed_triangles_get_unit_normals() {
        let collapsed = Primitive { positions: vec![Vec3::ONE; 3], indices: vec![0, 1, 2], ..Primitive::default() };
        assert!(collapsed.with_smooth_normals(30.0).normals.iter().all(|normal| normal.is_normalized()));
    }
}
