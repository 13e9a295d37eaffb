//! Turning the faces that are wound the wrong way.

use glam::{DVec3, Vec3};

use crate::scene::mesh::Primitive;
use crate::scene::normals::area_normal;
use crate::scene::weld::Fans;

/// Winds each triangle so that it faces the way its vertices' normals point.
pub(super) fn follow_normals(primitive: &mut Primitive) {
    for triangle in primitive.indices.as_chunks_mut::<3>().0 {
        let facing = area_normal(triangle.map(|vertex| primitive.positions[vertex as usize]));
        // All three must agree, as smooth normals lean far over at a thin edge.
        if triangle.iter().all(|&vertex| primitive.normals[vertex as usize].as_dvec3().dot(facing) < 0.0) {
            triangle.swap(1, 2);
        }
    }
}

/// Winds neighbours alike. A closed shell ends facing out; an open one, the way most of its area did.
pub(super) fn make_consistent(primitive: &mut Primitive, fans: &Fans) {
    let (triangles, positions) = (primitive.indices.as_chunks_mut::<3>().0, &primitive.positions);
    let mut is_reached = vec![false; triangles.len()];
    let mut shell: Vec<u32> = Vec::new();
    for seed in 0..triangles.len() {
        if std::mem::replace(&mut is_reached[seed], true) {
            continue;
        }
        shell.clear();
        shell.push(seed as u32);
        let origin = positions[triangles[seed][0] as usize];
        let mut tally = Tally::default();
        tally.add(&triangles[seed], positions, origin, false);
        let mut next = 0;
        while let Some(&triangle) = shell.get(next) {
            next += 1;
            let Some([a, b, c]) = fans.points(&triangles[triangle as usize]) else { continue };
            for (from, to) in [(a, b), (b, c), (c, a)] {
                let Some(other) = only_neighbour(fans, triangle, from, to) else {
                    tally.is_open = true;
                    continue;
                };
                if std::mem::replace(&mut is_reached[other], true) {
                    continue;
                }
                let runs_alike = |[a, b, c]: [u32; 3]| [(a, b), (b, c), (c, a)].contains(&(from, to));
                let is_turned = fans.points(&triangles[other]).is_some_and(runs_alike);
                if is_turned {
                    triangles[other].swap(1, 2);
                }
                tally.add(&triangles[other], positions, origin, is_turned);
                shell.push(other as u32);
            }
        }
        if tally.is_inside_out() {
            shell.iter().for_each(|&triangle| triangles[triangle as usize].swap(1, 2));
        }
    }
}

#[derive(Default)]
struct Tally {
    is_open: bool,
    volume: f64,
    /// Of the triangles left as they were, less that of those turned.
    kept_area: f64,
}

impl Tally {
    fn add(&mut self, triangle: &[u32; 3], positions: &[Vec3], origin: Vec3, is_turned: bool) {
        let corners = triangle.map(|vertex| positions[vertex as usize]);
        let area: DVec3 = area_normal(corners);
        self.volume += area.dot((corners[0] - origin).as_dvec3());
        self.kept_area += if is_turned { -area.length() } else { area.length() };
    }

    fn is_inside_out(&self) -> bool {
        if self.is_open { self.kept_area < 0.0 } else { self.volume < 0.0 }
    }
}

/// The other triangle at an edge, if there is exactly one.
fn only_neighbour(fans: &Fans, triangle: u32, from: u32, to: u32) -> Option<usize> {
    /// Two ends this busy are a pile of copies, which would take quadratic time.
    const BUSIEST: usize = 256;
    let (mut fewer, mut more) = (fans.around(from), fans.around(to));
    if fewer.len() > more.len() {
        (fewer, more) = (more, fewer);
    }
    if fewer.len() > BUSIEST {
        return None;
    }
    let has = |other: &u32| if more.len() <= 16 { more.contains(other) } else { more.binary_search(other).is_ok() };
    let mut shared = fewer.iter().filter(|&other| *other != triangle && has(other));
    shared.next().filter(|_| shared.next().is_none()).map(|&other| other as usize)
}
