//! Faces that lie back to back, which is how a sheet gets two different sides.
//!
//! Drawn double-sided they would fight for the same depth, so each is made to show only from its front.

use std::collections::BTreeMap;

use glam::{DMat4, Vec3};

use super::placement::first_placements;
use super::primitives::{PrimitiveId, change_materials, split_off};
use super::soup::{Soup, barycentric, can_faces_differ};
use crate::asset::Asset;
use crate::geometry::weld::Fans;

/// Back-to-back faces have a cosine below this. It is loose, as a bent quad's two sides may be cut along other diagonals.
const OPPOSED_COSINE: f32 = -0.9;
/// How far outside a triangle a point still counts as on it, in barycentric coordinates.
const EDGE_TOLERANCE: f32 = 1e-3;
/// At most this many triangles at one point are compared, as a pile of copies would take quadratic time.
const MOST_COMPARED: usize = 64;

pub(super) fn separate(asset: &mut Asset) {
    if !can_faces_differ(asset) || !asset.materials.iter().any(|material| material.double_sided) {
        return;
    }

    // A mesh that stands in several places is compared only with itself.
    let mut groups = vec![Vec::new()];
    for (mesh, placement) in first_placements(asset).into_iter().enumerate() {
        match placement {
            Some(placement) if placement.is_only_one => groups[0].push((mesh, placement.mesh_to_world)),
            _ => groups.push(vec![(mesh, DMat4::IDENTITY)]),
        }
    }
    let mut fighting = BTreeMap::new();
    for meshes in groups {
        fighting.append(&mut fighting_triangles(asset, &Soup::of(asset, &meshes)));
    }

    let mut one_sided = Vec::new();
    for (id, triangles) in fighting {
        one_sided.push(split_off(asset, id, &triangles));
    }
    change_materials(asset, &one_sided, |material| material.double_sided = false);
}

/// By primitive, its double-sided triangles that have a different-looking one on their back.
fn fighting_triangles(asset: &Asset, soup: &Soup) -> BTreeMap<PrimitiveId, Vec<usize>> {
    let fans = Fans::of(&soup.positions, &soup.triangles);
    let normals: Vec<Vec3> = (0..soup.triangles.len()).map(|triangle| soup.normal(triangle)).collect();

    let mut fighting: BTreeMap<PrimitiveId, Vec<usize>> = BTreeMap::new();
    for source in &soup.sources {
        if !asset.materials[source.primitive.material].double_sided {
            continue;
        }
        for index in 0..source.primitive.triangles().len() {
            if fights(source.first_triangle + index, asset, soup, &fans, &normals) {
                fighting.entry(source.id).or_default().push(index);
            }
        }
    }
    fighting
}

fn fights(triangle: usize, asset: &Asset, soup: &Soup, fans: &Fans, normals: &[Vec3]) -> bool {
    let Some(points) = fans.points(&soup.triangles[triangle]) else { return false };
    let opposed_at = |point: u32| {
        let around = fans.around(point).iter().take(MOST_COMPARED).map(|&other| other as usize);
        around.filter(|&other| normals[other].dot(normals[triangle]) < OPPOSED_COSINE)
    };
    if !points.iter().all(|&point| opposed_at(point).next().is_some()) {
        return false;
    }

    // A neighbour that is merely wound the wrong way is opposed too, but lies beside it.
    let centre = soup.corners(triangle).iter().sum::<Vec3>() / 3.0;
    let front = soup.appearance(triangle, Vec3::splat(1.0 / 3.0));
    for other in points.into_iter().flat_map(opposed_at) {
        let weights = barycentric(centre, soup.corners(other));
        if weights.min_element() >= -EDGE_TOLERANCE {
            let back = soup.appearance(other, weights);
            if front.material != back.material || front.differs_in_attributes(&back, asset) {
                return true;
            }
        }
    }
    false
}
