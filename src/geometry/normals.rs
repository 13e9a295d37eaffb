//! Normals for triangles that come without them.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::mesh::Primitive;
use super::union_find::UnionFind;
use super::weld::{Fans, Welder};

/// At this many degrees, a 45 degree chamfer stays an edge and a cylinder of ten sides is round.
pub(crate) const DEFAULT_CREASE_ANGLE: f32 = 40.0;
/// Normals further apart than this (10 degrees) make an edge hard.
pub(super) const HARD_COSINE: f32 = 0.985;

/// Faces that fold right back on each other stay apart even in one smoothing group, as their normals would cancel.
const FOLDED_BACK_COSINE: f32 = -0.99;
/// The class of the corners of collapsed triangles.
const NO_CLASS: u32 = 0;

/// Which edges generated normals run smoothly across.
#[derive(Clone, Copy)]
enum SmoothingRule<'a> {
    /// Normals are smooth where the cosine between the two faces' normals is at least this.
    LeastCosine(f32),
    /// Normals are smooth between triangles of one smoothing group, other than 0.
    Groups(&'a [u32]),
}

impl Primitive {
    /// Whether this is triangles of which some vertex has no normal, or a zero one.
    pub fn lacks_normals(&self) -> bool {
        !self.triangles().is_empty() && (self.normals.is_empty() || self.normals.contains(&Vec3::ZERO))
    }

    /// Fills in the missing normals with each triangle's own.
    pub fn with_flat_normals(self) -> Self {
        let corners: Vec<u32> = (0..self.indices.len() as u32).collect();
        let classes: Vec<u32> = corners.iter().map(|corner| corner / 3).collect();
        self.gather(&self.indices, corners).with_class_normals(&classes)
    }

    /// Fills in the missing normals: smooth across each edge that bends by less than `crease_angle` degrees.
    pub fn with_smooth_normals(self, crease_angle: f32) -> Self {
        let fans = Fans::of(&self.positions, self.triangles());
        self.with_smooth_normals_over(fans, crease_angle)
    }

    /// Does what `with_smooth_normals` does, for a caller that has the fans already. The triangles keep their order.
    pub fn with_smooth_normals_over(self, fans: Fans, crease_angle: f32) -> Self {
        self.smoothed(fans, SmoothingRule::LeastCosine(crease_angle.to_radians().cos()))
    }

    /// Fills in the missing normals by each triangle's smoothing group. Those of group 0 are flat.
    pub fn with_smoothing_groups(self, fans: Fans, groups: &[u32]) -> Self {
        self.smoothed(fans, SmoothingRule::Groups(groups))
    }

    /// Gives normal deltas to the morph targets that have none, where the mesh's own normals are given.
    pub fn derive_morph_normals(&mut self) {
        if self.triangles().is_empty() || self.morph_targets.iter().all(|target| !target.normals.is_empty()) {
            return;
        }
        let mut alike = Welder::<6>::with_capacity(self.positions.len());
        let mut classes = Vec::with_capacity(self.positions.len());
        for (&position, &normal) in self.positions.iter().zip(&self.normals) {
            classes.push(alike.number(bytemuck::cast([position, normal])));
        }
        let rest = class_normals(self.triangles(), &classes, |vertex| self.positions[vertex]);
        self.fill_morph_normals(&classes, &rest);
    }

    fn smoothed(mut self, fans: Fans, smoothing: SmoothingRule) -> Self {
        // Each large list is freed as soon as it can be.
        let class_of_corner = self.corner_classes(&fans, smoothing);
        drop(fans);

        let mut indices = std::mem::take(&mut self.indices);
        let (sources, classes) = split_vertices(self.positions.len(), &mut indices, class_of_corner);
        let split = self.gather(&sources, indices);
        drop(self);

        split.with_class_normals(&classes)
    }

    /// A class is the vertices that share one normal.
    fn with_class_normals(mut self, classes: &[u32]) -> Self {
        let rest = class_normals(self.triangles(), classes, |vertex| self.positions[vertex]);
        self.normals.resize(self.positions.len(), Vec3::ZERO);
        for (normal, &class) in self.normals.iter_mut().zip(classes) {
            if *normal == Vec3::ZERO {
                *normal = rest[class as usize];
            }
        }
        self.fill_morph_normals(classes, &rest);
        self
    }

    fn fill_morph_normals(&mut self, classes: &[u32], rest: &[Vec3]) {
        let triangles = self.indices.as_chunks().0;
        let positions = &self.positions;
        self.morph_targets.par_iter_mut().for_each(|target| {
            if !target.normals.is_empty() || target.positions.is_empty() {
                return;
            }
            let moved = class_normals(triangles, classes, |vertex| positions[vertex] + target.positions[vertex]);
            target.normals = classes.iter().map(|&class| moved[class as usize] - rest[class as usize]).collect();
        });
    }

    /// A class for each corner. Corners share one where they lie at one point and smooth edges join them.
    fn corner_classes(&self, fans: &Fans, smoothing: SmoothingRule) -> Vec<u32> {
        let triangles = self.triangles();
        let face_normal = |triangle: &[u32; 3]| area_normal(self.corners(triangle)).normalize_or_zero().as_vec3();
        let face_normals: Vec<Vec3> = triangles.par_iter().map(face_normal).collect();

        // Most points of a scan are smooth all round. Those are found in parallel, and each is a class by its number.
        let is_smooth = |point: u32| smoothing.surely_joins_all(fans.around(point), &face_normals);
        let is_smooth: Vec<bool> = (0..fans.point_count()).into_par_iter().map(is_smooth).collect();
        let classes_by_point =
            |triangle| fans.points(triangle).map_or([NO_CLASS; 3], |[a, b, c]| [a + 1, b + 1, c + 1]);
        let mut class_of_corner = triangles.par_iter().map(classes_by_point).collect::<Vec<_>>().into_flattened();

        let mut last_class = fans.point_count();
        let mut wedges = Vec::new();
        let mut sets = UnionFind::new(0);
        for point in (0..fans.point_count()).filter(|&point| !is_smooth[point as usize]) {
            wedges.clear();
            for &triangle in fans.around(point) {
                let triangle = triangle as usize;
                let Some(points) = fans.points(&triangles[triangle]) else { continue };
                let Some(corner) = points.iter().position(|&other| other == point) else { continue };
                wedges.push(Wedge {
                    from: points[(corner + 1) % 3],
                    to: points[(corner + 2) % 3],
                    corner: triangle * 3 + corner,
                    normal: face_normals[triangle],
                });
            }

            join_wedges(&mut wedges, smoothing, &mut sets);
            for (index, wedge) in wedges.iter().enumerate() {
                let root = sets.root(index as u32);
                if root == index {
                    last_class += 1;
                    class_of_corner[wedge.corner] = last_class;
                } else {
                    class_of_corner[wedge.corner] = class_of_corner[wedges[root].corner];
                }
            }
        }
        class_of_corner
    }
}

/// A triangle seen from one of its points: it spans from the edge towards point `from` to the edge towards `to`.
struct Wedge {
    from: u32,
    to: u32,
    corner: usize,
    normal: Vec3,
}

impl SmoothingRule<'_> {
    fn joins(self, one: &Wedge, other: &Wedge) -> bool {
        let cosine = one.normal.dot(other.normal);
        match self {
            Self::LeastCosine(least) => cosine >= least,
            Self::Groups(groups) => {
                let group = groups[one.corner / 3];
                group != 0 && group == groups[other.corner / 3] && cosine > FOLDED_BACK_COSINE
            }
        }
    }

    /// The usual case, which needs no sorting: every triangle of a fan is within half the crease angle of the first.
    fn surely_joins_all(self, fan: &[u32], face_normals: &[Vec3]) -> bool {
        let Self::LeastCosine(least) = self else { return false };
        let cosine_of_half = ((1.0 + least) / 2.0).sqrt();
        fan.iter().all(|&triangle| face_normals[triangle as usize].dot(face_normals[fan[0] as usize]) >= cosine_of_half)
    }
}

/// Sorts the wedges, and fills `sets` with those that smooth edges join.
fn join_wedges(wedges: &mut [Wedge], smoothing: SmoothingRule, sets: &mut UnionFind) {
    /// Keeps a pile of copies of one triangle from taking quadratic time.
    const MOST_AT_AN_EDGE: usize = 8;

    sets.reset(wedges.len());
    wedges.sort_unstable_by_key(|wedge| (wedge.from, wedge.corner));
    for (index, wedge) in wedges.iter().enumerate() {
        let first = wedges.partition_point(|other| other.from < wedge.to);
        for (other_index, other) in wedges.iter().enumerate().skip(first).take(MOST_AT_AN_EDGE) {
            if other.from != wedge.to {
                break;
            }
            if smoothing.joins(wedge, other) {
                sets.join(index as u32, other_index as u32);
            }
        }
    }
}

/// Copies each vertex for every further class among its corners, and points `indices` at the copies.
/// Returns the source and the class of each vertex.
fn split_vertices(vertex_count: usize, indices: &mut [u32], class_of_corner: Vec<u32>) -> (Vec<u32>, Vec<u32>) {
    let mut classes = vec![NO_CLASS; vertex_count];
    let mut copies = Welder::with_capacity(0);
    for (vertex, class) in indices.iter_mut().zip(class_of_corner) {
        let first_class = &mut classes[*vertex as usize];
        if *first_class == NO_CLASS {
            *first_class = class;
        } else if class != NO_CLASS && class != *first_class {
            *vertex = vertex_count as u32 + copies.number([*vertex, class]);
        }
    }

    let mut sources: Vec<u32> = (0..vertex_count as u32).collect();
    sources.extend(copies.keys.iter().map(|&[source, _]| source));
    classes.extend(copies.keys.iter().map(|&[_, class]| class));
    (sources, classes)
}

/// Twice the area, along the normal. Doubles hold it for a triangle of any size.
#[inline]
pub(crate) fn area_normal(corners: [impl Into<DVec3>; 3]) -> DVec3 {
    let [a, b, c] = corners.map(Into::into);
    (b - a).cross(c - a)
}

/// The normal of each class of vertices. Weighting by angle ignores how a face was cut into triangles, and by area
/// keeps a large flat face flat beside a small fillet.
fn class_normals(triangles: &[[u32; 3]], classes: &[u32], position: impl Fn(usize) -> Vec3 + Sync) -> Vec<Vec3> {
    /// Triangles that are weighed at once, in parallel. The sums keep their order, and so their rounding.
    const BATCH: usize = 1 << 15;
    const LEAST_FOR_A_THREAD: usize = 1 << 11;
    let weigh = |triangle: &[u32; 3]| weighted_normals(triangle.map(|vertex| position(vertex as usize)));

    let class_count = classes.iter().max().map_or(0, |&last| last as usize + 1);
    let mut sums = vec![DVec3::ZERO; class_count];
    let mut weighted = Vec::new();
    for batch in triangles.chunks(BATCH) {
        batch.par_iter().with_min_len(LEAST_FOR_A_THREAD).map(weigh).collect_into_vec(&mut weighted);
        for (&vertex, &normal) in batch.as_flattened().iter().zip(weighted.as_flattened()) {
            sums[classes[vertex as usize] as usize] += normal;
        }
    }
    sums.iter().map(|sum| sum.normalize_or(DVec3::Y).as_vec3()).collect()
}

/// A triangle's normal, times its area and the angle at each corner.
fn weighted_normals(corners: [Vec3; 3]) -> [DVec3; 3] {
    let normal = area_normal(corners);
    let twice_area = normal.length();

    let [a, b, c] = corners.map(|corner| corner.as_dvec3());
    let angle_at_a = twice_area.atan2((b - a).dot(c - a));
    let angle_at_b = twice_area.atan2((a - b).dot(c - b));
    let angle_at_c = std::f64::consts::PI - angle_at_a - angle_at_b;
    [normal * angle_at_a, normal * angle_at_b, normal * angle_at_c]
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
        let nut = prism(6, 1.0).with_smooth_normals(DEFAULT_CREASE_ANGLE);
        let flat = prism(6, 1.0).with_flat_normals();
        for (&smooth_vertex, &flat_vertex) in nut.indices.iter().zip(&flat.indices) {
            assert!(nut.normals[smooth_vertex as usize].distance(flat.normals[flat_vertex as usize]) < 1e-6);
        }
        assert!(flat.normals[0].distance(Vec3::new(0.5, 0.0, 0.75_f32.sqrt())) < 1e-6);
    }

    #[test]
    fn morph_targets_turn_the_generated_normals() {
        let turn =
            MorphTarget { positions: vec![Vec3::ZERO, Vec3::ZERO, -Vec3::Y - Vec3::Z], ..MorphTarget::default() };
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
