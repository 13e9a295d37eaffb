//! Telling a shell from other surfaces that face inwards.
//!
//! A shell has the surface that it wraps just in front of it, and nothing behind it. A room's walls face empty space,
//! and a coat's lining has the coat behind it.

use std::collections::BTreeMap;

use glam::DVec3;

use super::patch::{MaterialPatch, Measures};
use crate::geometry::Bounds;
use crate::geometry::mesh::sides;
use crate::geometry::normals::area_normal;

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

/// Which of `patches` are outline shells.
pub(super) fn shells_among(patches: &[MaterialPatch], measures: Vec<Measures>) -> Vec<usize> {
    let mut others = Vec::new();
    let mut inward_by_material: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (index, patch) in patches.iter().enumerate() {
        if measures[index].faces_inwards() {
            inward_by_material.entry(patch.material).or_default().push(index);
        } else if measures[index].area > 0.0 {
            others.push(index);
        }
    }
    if others.is_empty() {
        return Vec::new();
    }

    let model = ShellSearch { patches, measures, others };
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

struct ShellSearch<'a> {
    patches: &'a [MaterialPatch<'a>],
    measures: Vec<Measures>,
    /// The patches that do not face inwards.
    others: Vec<usize>,
}

impl ShellSearch<'_> {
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

    /// The rays are spread evenly over the patches' area.
    fn rays_from(&self, patches: &[usize]) -> Vec<ProbeRay> {
        let spacing = self.area(patches) / RAYS as f64;
        let mut until_next = spacing / 2.0;
        let mut rays = Vec::new();
        for corners in patches.iter().flat_map(|&patch| self.patches[patch].world_triangles()) {
            let normal = area_normal(corners);
            until_next -= normal.length();
            while until_next < 0.0 && rays.len() < RAYS {
                let origin = corners.iter().sum::<DVec3>() / 3.0;
                rays.push(ProbeRay {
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

/// A ray along a candidate's normal. It looks for nearby surfaces that face against it.
struct ProbeRay {
    origin: DVec3,
    direction: DVec3,
    /// Such a surface lies just in front of the origin.
    faces_a_surface: bool,
    /// Such a surface lies just behind the origin, or at it.
    is_covered: bool,
}

impl ProbeRay {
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
        let is_inside = sides(corners).iter().all(|&[from, to]| area_normal([from, to, hit]).dot(normal) >= 0.0);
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
