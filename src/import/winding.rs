//! Turning the faces that are wound the wrong way.
//!
//! Two neighbours are wound alike if they run along their shared edge in opposite directions. A union-find forest joins
//! connected triangles, and each of its links also says whether its two triangles disagree. Following the links tells
//! every triangle whether it agrees with the first of its component, and the component as a whole decides which is right.

use glam::Vec3;
use rayon::prelude::*;

use crate::geometry::mesh::{Primitive, sides};
use crate::geometry::normals::area_normal;
use crate::geometry::weld::Fans;

/// The neighbours of this many triangles are found at once, in parallel.
const BATCH: usize = 1 << 16;

/// Winds each triangle so that it faces the way its vertices' normals point.
pub(super) fn follow_normals(primitive: &mut Primitive) {
    for triangle in primitive.indices.as_chunks_mut::<3>().0 {
        let face_normal = area_normal(triangle.map(|vertex| primitive.positions[vertex as usize]));
        let points_behind = |&vertex: &u32| primitive.normals[vertex as usize].as_dvec3().dot(face_normal) < 0.0;
        // All three must agree, as smooth normals lean far over at a thin edge.
        if triangle.iter().all(points_behind) {
            triangle.swap(1, 2);
        }
    }
}

/// Winds neighbours alike. A closed component then faces outwards, and an open one faces as most of its area did.
pub(super) fn make_consistent(primitive: &mut Primitive, fans: &Fans) {
    let triangles = primitive.indices.as_chunks_mut::<3>().0;
    let (mut links, is_at_border) = link_neighbours(triangles, fans);

    // A link always leads to an earlier triangle, which this loop has already visited. So one pass can rewrite every link
    // to hold the index of the triangle's component, and whether it disagrees with that component's first triangle.
    let mut components: Vec<WoundComponent> = Vec::new();
    for (index, triangle) in triangles.iter().enumerate() {
        let corners = triangle.map(|vertex| primitive.positions[vertex as usize]);
        let mut link = links[index];
        if link.to as usize == index {
            link.to = components.len() as u32;
            components.push(WoundComponent { origin: corners[0], ..WoundComponent::default() });
        } else {
            link = link.then(links[link.to as usize]);
        }
        links[index] = link;
        components[link.to as usize].add(corners, link.is_opposed, is_at_border[index]);
    }

    for (triangle, link) in triangles.iter_mut().zip(links) {
        if link.is_opposed != components[link.to as usize].is_inside_out() {
            triangle.swap(1, 2);
        }
    }
}

/// A union-find forest of the connected triangles, and whether each has an edge without a neighbour.
///
/// The triangles are visited in the file's order, because a flood fill would miss the cache at every step.
fn link_neighbours(triangles: &[[u32; 3]], fans: &Fans) -> (Vec<ParentLink>, Vec<bool>) {
    let mut links: Vec<ParentLink> =
        (0..triangles.len() as u32).map(|to| ParentLink { to, is_opposed: false }).collect();
    let mut is_at_border = vec![false; triangles.len()];
    let mut found = Vec::new();
    for first in (0..triangles.len()).step_by(BATCH) {
        let batch = first..triangles.len().min(first + BATCH);
        batch.clone().into_par_iter().map(|index| Neighbours::of(triangles, fans, index)).collect_into_vec(&mut found);
        for (index, neighbours) in batch.zip(&found) {
            is_at_border[index] = neighbours.is_at_border;
            for earlier in neighbours.earlier.iter().flatten() {
                join(&mut links, index, earlier.to as usize, earlier.is_opposed);
            }
        }
    }
    (links, is_at_border)
}

#[derive(Default)]
struct Neighbours {
    /// For each edge, the triangle across it, if that comes earlier in the file.
    earlier: [Option<ParentLink>; 3],
    is_at_border: bool,
}

impl Neighbours {
    fn of(triangles: &[[u32; 3]], fans: &Fans, index: usize) -> Self {
        let mut neighbours = Self::default();
        let Some(points) = fans.points(&triangles[index]) else { return neighbours };
        for (side, edge) in sides(points).into_iter().enumerate() {
            let Some(other) = only_neighbour(fans, index as u32, edge) else {
                neighbours.is_at_border = true;
                continue;
            };
            if other < index {
                // Neighbours that are wound alike run along their edge in opposite directions.
                let is_opposed = fans.points(&triangles[other]).is_some_and(|points| sides(points).contains(&edge));
                neighbours.earlier[side] = Some(ParentLink { to: other as u32, is_opposed });
            }
        }
        neighbours
    }
}

/// A triangle's parent in the forest. The first triangle of a component is its root, and links to itself.
#[derive(Clone, Copy)]
struct ParentLink {
    to: u32,
    /// Whether the triangle and its parent are wound against each other.
    is_opposed: bool,
}

impl ParentLink {
    /// The link that following this one and then `next` amounts to.
    fn then(self, next: Self) -> Self {
        Self { to: next.to, is_opposed: self.is_opposed != next.is_opposed }
    }
}

/// Returns a link straight from a triangle to its root. The path is halved on the way, which keeps the trees flat.
fn find_root(links: &mut [ParentLink], triangle: usize) -> ParentLink {
    let mut whole = ParentLink { to: triangle as u32, is_opposed: false };
    while links[whole.to as usize].to != whole.to {
        let step = links[whole.to as usize];
        let shortcut = step.then(links[step.to as usize]);
        links[whole.to as usize] = shortcut;
        whole = whole.then(shortcut);
    }
    whole
}

fn join(links: &mut [ParentLink], one: usize, other: usize, is_opposed: bool) {
    let one = find_root(links, one);
    let other = find_root(links, other);
    if one.to != other.to {
        let is_opposed = is_opposed ^ one.is_opposed ^ other.is_opposed;
        links[one.to.max(other.to) as usize] = ParentLink { to: one.to.min(other.to), is_opposed };
    }
}

/// The volume and area of some connected triangles, measured as if all were wound like the first.
#[derive(Default)]
struct WoundComponent {
    origin: Vec3,
    is_open: bool,
    volume: f64,
    area: f64,
    /// The area of the triangles that are wound like the first, less the area of the others.
    agreeing_area: f64,
}

impl WoundComponent {
    fn add(&mut self, corners: [Vec3; 3], is_opposed: bool, is_at_border: bool) {
        let normal = area_normal(corners);
        let area = normal.length();
        let sign = if is_opposed { -1.0 } else { 1.0 };
        self.volume += sign * normal.dot((corners[0] - self.origin).as_dvec3());
        self.area += area;
        self.agreeing_area += sign * area;
        self.is_open |= is_at_border;
    }

    fn is_inside_out(&self) -> bool {
        /// Two faces back to back form a closed surface, whose volume is only rounding error. This tells them from a solid.
        const FLAT: f64 = 1e-5;
        let has_inside = !self.is_open && self.volume.abs() > FLAT * self.area * self.area.sqrt();
        if has_inside { self.volume < 0.0 } else { self.agreeing_area < 0.0 }
    }
}

/// The other triangle at an edge, if there is exactly one.
fn only_neighbour(fans: &Fans, triangle: u32, [from, to]: [u32; 2]) -> Option<usize> {
    /// An edge with more triangles than this at both ends is in a pile of copies, which would take quadratic time.
    const BUSIEST: usize = 256;

    let mut fewer = fans.around(from);
    let mut more = fans.around(to);
    if fewer.len() > more.len() {
        std::mem::swap(&mut fewer, &mut more);
    }
    if fewer.len() > BUSIEST {
        return None;
    }

    // Both lists are sorted, so one walk along the two finds what they share.
    let mut neighbour = None;
    for &other in fewer {
        more = skip_below(more, other);
        if other != triangle && more.first() == Some(&other) {
            if neighbour.is_some() {
                return None;
            }
            neighbour = Some(other as usize);
        }
    }
    neighbour
}

/// What is left of a sorted list from `least` on.
fn skip_below(mut sorted: &[u32], least: u32) -> &[u32] {
    /// Up to this many, a scan beats a binary search.
    const SHORT: usize = 16;
    if sorted.len() > SHORT {
        return &sorted[sorted.partition_point(|&value| value < least)..];
    }
    while let [first, rest @ ..] = sorted
        && *first < least
    {
        sorted = rest;
    }
    sorted
}
