//! Turning the faces that are wound the wrong way.

use glam::Vec3;

use crate::geometry::mesh::Primitive;
use crate::geometry::normals::area_normal;
use crate::geometry::weld::Fans;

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
    // In the file's order and not by flooding, which would miss the cache at every step.
    let mut links: Vec<Link> = (0..triangles.len() as u32).map(|to| Link { to, is_opposed: false }).collect();
    let mut is_open = vec![false; triangles.len()];
    for (index, triangle) in triangles.iter().enumerate() {
        let Some([a, b, c]) = fans.points(triangle) else { continue };
        for (from, to) in [(a, b), (b, c), (c, a)] {
            match only_neighbour(fans, index as u32, from, to) {
                None => is_open[index] = true,
                Some(other) if other < index => {
                    let runs_alike = |[a, b, c]: [u32; 3]| [(a, b), (b, c), (c, a)].contains(&(from, to));
                    join(&mut links, index, other, fans.points(&triangles[other]).is_some_and(runs_alike));
                }
                Some(_) => {}
            }
        }
    }
    // Each link leads to an earlier triangle, so one pass can point it at its shell instead.
    let mut shells: Vec<Shell> = Vec::new();
    for (index, triangle) in triangles.iter().enumerate() {
        let (link, corners) = (links[index], triangle.map(|vertex| positions[vertex as usize]));
        links[index] = if link.to as usize == index {
            shells.push(Shell { origin: corners[0], ..Shell::default() });
            Link { to: shells.len() as u32 - 1, is_opposed: false }
        } else {
            link.then(links[link.to as usize])
        };
        shells[links[index].to as usize].add(corners, links[index].is_opposed, is_open[index]);
    }
    for (triangle, link) in triangles.iter_mut().zip(links) {
        if link.is_opposed != shells[link.to as usize].is_inside_out() {
            triangle.swap(1, 2);
        }
    }
}

/// A step towards the first triangle of a shell, which links to itself.
#[derive(Clone, Copy)]
struct Link {
    to: u32,
    /// Whether the two are wound against each other.
    is_opposed: bool,
}

impl Link {
    fn then(self, next: Self) -> Self {
        Self { to: next.to, is_opposed: self.is_opposed != next.is_opposed }
    }
}

fn join(links: &mut [Link], one: usize, other: usize, is_opposed: bool) {
    let [one, other] = [one, other].map(|triangle| {
        let mut whole = Link { to: triangle as u32, is_opposed: false };
        while links[whole.to as usize].to != whole.to {
            let step = links[whole.to as usize];
            let shortcut = step.then(links[step.to as usize]);
            links[whole.to as usize] = shortcut;
            whole = whole.then(shortcut);
        }
        whole
    });
    if one.to != other.to {
        let is_opposed = is_opposed ^ one.is_opposed ^ other.is_opposed;
        links[one.to.max(other.to) as usize] = Link { to: one.to.min(other.to), is_opposed };
    }
}

/// Sums over connected triangles, as if all were wound like the first.
#[derive(Default)]
struct Shell {
    origin: Vec3,
    is_open: bool,
    volume: f64,
    /// Of the triangles wound like the first, less that of the others.
    agreeing_area: f64,
}

impl Shell {
    fn add(&mut self, corners: [Vec3; 3], is_opposed: bool, is_open: bool) {
        let (area, sign) = (area_normal(corners), if is_opposed { -1.0 } else { 1.0 });
        self.volume += sign * area.dot((corners[0] - self.origin).as_dvec3());
        self.agreeing_area += sign * area.length();
        self.is_open |= is_open;
    }

    fn is_inside_out(&self) -> bool {
        if self.is_open { self.agreeing_area < 0.0 } else { self.volume < 0.0 }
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
