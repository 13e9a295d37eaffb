//! Finding the outlines that artists model themselves: a slightly larger copy of a surface, turned inside out.
//!
//! Such an inverted hull faces inwards, has the surface that it wraps just in front of it, and has nothing behind it.
//! That tells it from a room, whose walls face empty space, and from a coat's lining, which has the coat behind it.

use std::collections::BTreeMap;

use glam::{DMat4, DVec3, Vec3};

use super::placement::first_placements;
use super::restyle::{change_materials, primitives};
use crate::asset::Asset;
use crate::geometry::Bounds;

/// A patch faces inwards if its flux is below this. It is 1 for a convex solid and -1 for one inside out.
const INWARD_FLUX: f64 = -0.05;
/// How thick an outline may be, as a share of the shell's radius.
const THICKEST: f64 = 0.2;
/// Surfaces nearer than this share of the shell's radius coincide.
const THINNEST: f64 = 1e-5;
/// How far a wrapped surface may stick out of the shell's bounds, as a share of its radius.
const OVERHANG: f64 = 0.1;
/// The least cosine between the wrapped surface's normal and the way to the shell.
const LEAST_FACING: f64 = 0.5;
const RAYS: usize = 32;
/// Of the materials that face inwards, only those of most area are tested, as each takes a pass over the model.
const MOST_TESTED: usize = 16;

/// Triangles of one material.
pub(super) struct Patch<'a> {
    pub positions: &'a [Vec3],
    pub triangles: &'a [[u32; 3]],
    pub to_world: DMat4,
    pub material: usize,
    /// The name of its material or mesh says that it is an outline.
    pub is_named_outline: bool,
}

/// Gives an asset's outline shells materials that are flagged as such, and whose back faces are culled.
pub(super) fn mark(asset: &mut Asset) {
    let placements = first_placements(asset);
    let mut ids = Vec::new();
    let mut patches = Vec::new();
    for (id, primitive) in primitives(asset) {
        let Some(placement) = placements[id.mesh] else { continue };
        let names = [&asset.materials[primitive.material].name, &asset.meshes[id.mesh].name];
        ids.push(id);
        patches.push(Patch {
            positions: &primitive.positions,
            triangles: primitive.triangles(),
            to_world: placement.mesh_to_world,
            material: primitive.material,
            is_named_outline: names.iter().any(|name| name.to_lowercase().contains("outline")),
        });
    }

    let shells: Vec<_> = find(&patches).into_iter().map(|patch| ids[patch]).collect();
    change_materials(asset, &shells, |material| {
        material.is_outline_shell = true;
        material.double_sided = false;
    });
}

/// Which of `patches` are outline shells.
pub(super) fn find(patches: &[Patch]) -> Vec<usize> {
    if patches.len() < 2 {
        return Vec::new();
    }
    let measures: Vec<Measures> = patches.iter().map(Patch::measure).collect();
    let mut others = Vec::new();
    let mut inward_by_material: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (index, patch) in patches.iter().enumerate() {
        if measures[index].flux < INWARD_FLUX {
            inward_by_material.entry(patch.material).or_default().push(index);
        } else if measures[index].area > 0.0 {
            others.push(index);
        }
    }
    if others.is_empty() {
        return Vec::new();
    }

    let model = Model { patches, measures, others };
    let mut candidates: Vec<Vec<usize>> = inward_by_material.into_values().collect();
    candidates.sort_by(|one, other| model.area(other).total_cmp(&model.area(one)));

    let mut shells = Vec::new();
    for (rank, mut candidate) in candidates.into_iter().enumerate() {
        if rank >= MOST_TESTED || !model.is_wrapped_by(&candidate) {
            candidate.retain(|&patch| patches[patch].is_named_outline);
        }
        shells.extend(candidate);
    }
    shells
}

struct Measures {
    bounds: Bounds,
    area: f64,
    /// How far the triangles face away from their centre, from -1 to 1.
    flux: f64,
}

impl Patch<'_> {
    /// In the world, and anticlockwise from the front even where the matrix mirrors.
    fn world_triangles(&self) -> impl Iterator<Item = [DVec3; 3]> {
        let is_mirrored = self.to_world.determinant() < 0.0;
        self.triangles.iter().map(move |triangle| {
            let [a, b, c] =
                triangle.map(|vertex| self.to_world.transform_point3(self.positions[vertex as usize].as_dvec3()));
            if is_mirrored { [a, c, b] } else { [a, b, c] }
        })
    }

    fn measure(&self) -> Measures {
        let bounds = Bounds::of(self.world_triangles().flatten()).or_unit();
        let mut area = 0.0;
        let mut outward = 0.0;
        let mut total = 0.0;
        for corners in self.world_triangles() {
            let normal = area_normal(corners);
            let volume = normal.dot(corners[0] - bounds.centre());
            area += normal.length();
            outward += volume;
            total += volume.abs();
        }
        // What a flat patch seems to enclose is rounding.
        let is_flat = total <= THINNEST * area * bounds.radius();
        Measures { bounds, area, flux: if is_flat { 0.0 } else { outward / total } }
    }
}

fn area_normal([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a)
}

struct Model<'a> {
    patches: &'a [Patch<'a>],
    measures: Vec<Measures>,
    /// The patches that do not face inwards.
    others: Vec<usize>,
}

impl Model<'_> {
    fn area(&self, patches: &[usize]) -> f64 {
        patches.iter().map(|&patch| self.measures[patch].area).sum()
    }

    fn is_wrapped_by(&self, candidate: &[usize]) -> bool {
        let bounds = Bounds::of(candidate.iter().flat_map(|&patch| self.measures[patch].bounds.corners()));
        let overhang = OVERHANG * bounds.radius();
        let is_inside = |&patch: &usize| {
            let other = self.measures[patch].bounds;
            other.min.cmpge(bounds.min - overhang).all() && other.max.cmple(bounds.max + overhang).all()
        };
        if !self.others.iter().any(is_inside) {
            return false;
        }

        let mut rays = self.rays_from(candidate);
        for &patch in &self.others {
            for corners in self.patches[patch].world_triangles() {
                for ray in &mut rays {
                    ray.test(corners, bounds.radius());
                }
            }
        }
        let wrapping = rays.iter().filter(|ray| ray.faces_a_surface && !ray.is_covered).count();
        wrapping * 2 >= RAYS
    }

    /// Spread evenly over the patches' area.
    fn rays_from(&self, patches: &[usize]) -> Vec<Ray> {
        let spacing = self.area(patches) / RAYS as f64;
        let mut until_next = spacing / 2.0;
        let mut rays = Vec::new();
        for corners in patches.iter().flat_map(|&patch| self.patches[patch].world_triangles()) {
            let normal = area_normal(corners);
            until_next -= normal.length();
            while until_next < 0.0 && rays.len() < RAYS {
                let origin = corners.iter().sum::<DVec3>() / 3.0;
                rays.push(Ray {
                    origin,
                    direction: normal.normalize_or_zero(),
                    faces_a_surface: false,
                    is_covered: false,
                });
                until_next += spacing;
            }
        }
        rays
    }
}

/// Along a candidate's normal, with what it has met nearby of the surfaces that face against it.
struct Ray {
    origin: DVec3,
    direction: DVec3,
    /// One lies in front.
    faces_a_surface: bool,
    /// One lies behind, or in the same place.
    is_covered: bool,
}

impl Ray {
    fn test(&mut self, corners: [DVec3; 3], shell_radius: f64) {
        let normal = area_normal(corners);
        let approach = -normal.dot(self.direction);
        if approach <= 0.0 {
            return;
        }
        let distance = normal.dot(self.origin - corners[0]) / approach;
        if distance.abs() > THICKEST * shell_radius || approach < LEAST_FACING * normal.length() {
            return;
        }

        let hit = self.origin + self.direction * distance;
        let [a, b, c] = corners;
        let is_inside =
            [[a, b], [b, c], [c, a]].iter().all(|&[from, to]| area_normal([from, to, hit]).dot(normal) >= 0.0);
        if !is_inside {
            return;
        }
        if distance > THINNEST * shell_radius {
            self.faces_a_surface = true;
        } else {
            self.is_covered = true;
        }
    }
}
