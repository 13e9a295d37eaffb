//! Faces that lie in the plane of a larger one, as SketchUp writes a window on a wall.
//!
//! They would fight for the same depth and show as stripes, so the smaller is lifted off the larger by a hair.

mod faces;
mod lift;
mod overlaps;

use std::collections::BTreeMap;

use glam::{DMat4, Vec3};

use super::placement::shown_meshes;
use super::soup::can_faces_differ;
use crate::asset::Asset;
use crate::geometry::Bounds;
use faces::{FlatFace, MeshFaces};
use lift::{Edit, Lift};
use overlaps::{Overlap, PlacedPrimitive, WorldTriangle};

/// A face is lifted by this share of the model's radius. That outweighs a rasteriser's rounding even in a sprite.
const LIFT: f32 = 2.5e-4;
/// It is lifted by at most this share of its own width, which suits a small thing in a vast scene.
const MOST_LIFT: f32 = 0.005;
/// Of two faces that are more alike in size than this, neither is the one on top.
const LARGEST_SIZE_RATIO: f32 = 0.99;
/// Further copies of a mesh are looked at until they have this many triangles.
const MOST_COPIED_TRIANGLES: usize = 200_000;

/// A place where a mesh shows, and a face of that mesh.
type FaceId = (usize, usize);

/// A face in one place that overlaps another.
#[derive(Default)]
struct PlacedFace {
    /// Twice its area in the world.
    size: f32,
    /// The larger faces that it lies on, and whether each faces the same way as it does.
    grounds: BTreeMap<FaceId, bool>,
    is_double_sided: bool,
    /// How far from its ground it may lie already.
    tolerance: f32,
    /// How far it is lifted, in the world and along its own normal.
    height: f32,
    /// The faces that it lies on can be seen from behind, so it must show there too.
    shows_behind: bool,
}

pub(super) fn separate(asset: &mut Asset) {
    if !can_faces_differ(asset) {
        return;
    }
    for (mesh, primitive, edit) in edits(asset) {
        let mesh = &mut asset.meshes[mesh];
        mesh.primitives[primitive] = edit.apply(&mesh.primitives[primitive]);
    }
}

fn edits(asset: &Asset) -> Vec<(usize, usize, Edit)> {
    let places = places(asset);
    let mut parts = Vec::new();
    for (place, &(mesh, to_world)) in places.iter().enumerate() {
        for (index, primitive) in asset.meshes[mesh].primitives.iter().enumerate() {
            if !asset.materials[primitive.material].is_outline_shell {
                parts.push(PlacedPrimitive { place, index, primitive, to_world });
            }
        }
    }
    let overlaps = overlaps::find(asset, &parts);
    if overlaps.is_empty() {
        return Vec::new();
    }

    let mut layout =
        FaceLayers { asset, places: &places, parts: &parts, meshes: BTreeMap::new(), faces: BTreeMap::new() };
    for overlap in &overlaps {
        layout.add(overlap);
    }
    layout.choose_heights();

    let mut edits = Vec::new();
    for (mesh, lifts) in layout.lifts() {
        edits.extend(lift::plan(&layout.meshes[&mesh], &lifts).into_iter().map(|(index, edit)| (mesh, index, edit)));
    }
    edits
}

/// Each mesh with a matrix. The world is moved to the first, so that a scene far from the origin keeps its precision.
fn places(asset: &Asset) -> Vec<(usize, DMat4)> {
    let triangle_counts: Vec<usize> = asset.meshes.iter().map(|mesh| mesh.triangle_count()).collect();
    let mut is_placed = vec![false; asset.meshes.len()];
    let mut copied_triangles = 0;
    let mut places = shown_meshes(asset);
    places.retain(|&(mesh, _)| {
        if !std::mem::replace(&mut is_placed[mesh], true) {
            return true;
        }
        copied_triangles += triangle_counts[mesh].max(asset.meshes[mesh].primitives.len());
        copied_triangles <= MOST_COPIED_TRIANGLES
    });

    let origin = places.first().map(|(_, to_world)| to_world.w_axis.with_w(0.0)).unwrap_or_default();
    for (_, to_world) in &mut places {
        to_world.w_axis -= origin;
    }
    places
}

/// Which faces lie on which.
struct FaceLayers<'a> {
    asset: &'a Asset,
    places: &'a [(usize, DMat4)],
    parts: &'a [PlacedPrimitive<'a>],
    meshes: BTreeMap<usize, MeshFaces<'a>>,
    faces: BTreeMap<FaceId, PlacedFace>,
}

impl FaceLayers<'_> {
    fn add(&mut self, overlap: &Overlap) {
        let [one, other] = overlap.triangles;
        let is_mirrored = |triangle: WorldTriangle| self.parts[triangle.part].to_world.determinant() < 0.0;
        let is_wound_alike = one.area_normal.dot(other.area_normal) > 0.0;
        let faces_alike = is_wound_alike == (is_mirrored(one) == is_mirrored(other));

        let mut pair = [self.face_of(one), self.face_of(other)];
        pair.sort_by(|one, other| self.faces[one].size.total_cmp(&self.faces[other].size));
        let [top, ground] = pair;
        if self.faces[&top].size > LARGEST_SIZE_RATIO * self.faces[&ground].size {
            return;
        }
        // The foot of a box on a floor is hidden by the box, and two one-sided faces never show together.
        let can_both_show = self.faces[&top].is_double_sided || self.faces[&ground].is_double_sided;
        if !faces_alike && (self.face(top).is_attached || !can_both_show) {
            return;
        }

        // A character's props that overlap are alternatives, such as its shields, and only one is meant to show.
        if !self.asset.skins.is_empty() && top.0 != ground.0 && self.face(top).is_attached {
            return;
        }

        let top = self.faces.entry(top).or_default();
        top.grounds.insert(ground, faces_alike);
        top.tolerance = top.tolerance.max(overlap.tolerance);
    }

    fn face_of(&mut self, triangle: WorldTriangle) -> FaceId {
        let part = &self.parts[triangle.part];
        let mesh = self.places[part.place].0;
        let mesh = self.meshes.entry(mesh).or_insert_with(|| MeshFaces::new(self.asset, mesh));
        let in_soup = mesh.triangle(part.index, triangle.index);
        let face = mesh.face_of(in_soup);

        let placed = self.faces.entry((part.place, face)).or_insert_with(|| {
            let size = mesh.faces[face].size * triangle.size() / mesh.size_of(in_soup);
            PlacedFace { size, ..PlacedFace::default() }
        });
        placed.is_double_sided |= self.asset.materials[part.primitive.material].double_sided;
        (part.place, face)
    }

    fn face(&self, (place, face): FaceId) -> &FlatFace {
        &self.meshes[&self.places[place].0].faces[face]
    }

    /// From the largest face down, so that letters clear the sign that they are on, and that its wall.
    fn choose_heights(&mut self) {
        let radius = self.model_radius();
        let mut largest_first: Vec<FaceId> = self.faces.keys().copied().collect();
        largest_first.sort_by(|one, other| self.faces[other].size.total_cmp(&self.faces[one].size));

        for id in largest_first {
            let face = &self.faces[&id];
            let mut highest: f32 = 0.0;
            // The ground that decides the side is one that faces the same way if any does, and then the highest.
            let mut deciding: Option<(bool, f32)> = None;
            for (ground, &faces_alike) in &face.grounds {
                let height = self.faces[ground].height;
                highest = highest.max(height.abs());
                if deciding.is_none_or(|(alike, other)| (faces_alike, height.abs()) >= (alike, other.abs())) {
                    deciding = Some((faces_alike, height));
                }
            }
            let Some((faces_alike, ground_height)) = deciding else { continue };

            // A face that shows from both sides may be wound either way, so it goes to the side that its ground does.
            let goes_forwards = !face.is_double_sided || faces_alike == (ground_height >= 0.0);
            let step = (LIFT * radius).min(MOST_LIFT * face.size.sqrt()).max(2.0 * face.tolerance);
            let height = highest + step;
            let is_loose = face.is_double_sided && !self.face(id).is_attached;
            let shows_behind = is_loose && face.grounds.keys().any(|&ground| self.has_visible_back(ground));

            let face = self.faces.entry(id).or_default();
            face.height = if goes_forwards { height } else { -height };
            face.shows_behind = shows_behind;
        }
    }

    fn has_visible_back(&self, id: FaceId) -> bool {
        let face = &self.faces[&id];
        if face.grounds.is_empty() { face.is_double_sided && self.face(id).is_open } else { face.shows_behind }
    }

    fn model_radius(&self) -> f32 {
        let mut bounds = Bounds::EMPTY;
        for PlacedPrimitive { primitive, to_world, .. } in self.parts {
            let own = Bounds::of_positions(&primitive.positions);
            for corner in own.corners() {
                bounds.include(to_world.transform_point3(corner));
            }
        }
        bounds.radius() as f32
    }

    /// The lifts of each mesh. A face that shows in several places moves as far as any of them needs.
    fn lifts(&self) -> BTreeMap<usize, Vec<Lift<'_>>> {
        let mut by_face: BTreeMap<(usize, usize), Lift> = BTreeMap::new();
        for (&id, placed) in self.faces.iter().filter(|(_, placed)| !placed.grounds.is_empty()) {
            let (mesh, to_world) = self.places[id.0];
            let face = self.face(id);
            // A step along the mesh's normal moves the face's plane this far in the world.
            let stretch = to_world.determinant().abs() as f32 * face.size / placed.size;
            let offset = face.normal * placed.height / stretch;
            if !offset.is_finite() {
                continue;
            }

            let empty = Lift { face, offset: Vec3::ZERO, grounds: Vec::new(), shows_behind: false };
            let lift = by_face.entry((mesh, id.1)).or_insert(empty);
            if offset.length() > lift.offset.length() {
                lift.offset = offset;
            }
            lift.shows_behind |= placed.shows_behind;
            for &ground in placed.grounds.keys() {
                if self.places[ground.0].0 == mesh {
                    lift.grounds.push(self.face(ground));
                }
            }
        }

        let mut by_mesh: BTreeMap<usize, Vec<Lift>> = BTreeMap::new();
        for ((mesh, _), lift) in by_face {
            by_mesh.entry(mesh).or_default().push(lift);
        }
        by_mesh
    }
}
