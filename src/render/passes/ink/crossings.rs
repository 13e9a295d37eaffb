//! Which objects pass through which. What was found is kept for as long as they hold their places to each other.

use std::collections::HashMap;
use std::hash::Hash;
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use glam::{Affine3A, DMat4, Mat4};

use crate::geometry::bvh::{Aabb, Bvh, Tree, each_pair};
use crate::geometry::intersections::{Crossing, PosedSurface, Surface};
use crate::identity::Identity;
use crate::lines::Pen;
use crate::render::culling::CulledBatch;
use crate::render::draw_list::DrawBatch;
use crate::render::materials::Opacity;
use crate::render::passes::inputs::PassInputs;
use crate::render::resident::mesh::GpuMesh;
use crate::scene::instance::Visibility;

/// The most pairs of objects that are tried. A heap of them, all through each other, would take quadratic time.
const MOST_PAIRS: usize = 200_000;

/// Where two batches' objects cross, or one batch's cross themselves.
pub(super) struct Intersection<'a> {
    pub batches: [&'a DrawBatch<'a>; 2],
    pub surfaces: [Arc<Surface>; 2],
    pub crossings: Arc<[Crossing]>,
    /// The first batch's objects in whose space the crossings lie, among the view's placements.
    pub placements: Range<u32>,
}

#[derive(Default)]
pub(in crate::render) struct CrossingCache {
    surfaces: HashMap<Identity<GpuMesh>, Arc<Surface>>,
    /// Posed surfaces, keyed by the mesh and the bytes of its deformation.
    poses: Recent<(Identity<GpuMesh>, Vec<u8>), Arc<PosedSurface>>,
    own: Recent<Identity<PosedSurface>, Arc<[Crossing]>>,
    between: Recent<PairKey, Arc<[Crossing]>>,
}

#[derive(PartialEq, Eq, Hash)]
struct PairKey {
    surfaces: [Identity<PosedSurface>; 2],
    /// The bits of the matrix.
    second_to_first: [u32; 12],
}

struct Object<'a> {
    batch: &'a DrawBatch<'a>,
    surface: Arc<PosedSurface>,
    placement: u32,
    vertex_to_unit: DMat4,
    bounds: Aabb,
}

/// Whether a primitive's material asks for intersections. One that can be seen through would get lines in mid-air.
pub(super) fn wants_crossings(inputs: &PassInputs, batch: &DrawBatch, primitive: usize) -> bool {
    let material = &inputs.visible.list.materials[batch.materials[primitive]];
    let ink = &material.settings.ink;
    let is_opaque = material.opacity(&batch.mesh.prepared.primitives[primitive]) == Opacity::Opaque;
    ink.intersections && ink.inner_width > 0.0 && material.is_inked() && is_opaque
}

impl CrossingCache {
    pub(super) fn find<'a>(&mut self, inputs: &PassInputs<'a>) -> Vec<Intersection<'a>> {
        self.surfaces.retain(|mesh, _| mesh.is_alive());
        self.poses.begin_frame();
        self.own.begin_frame();
        self.between.begin_frame();

        let mut intersections = Vec::new();
        let mut objects = Vec::new();
        for culled in affordable_batches(inputs) {
            let batch = culled.batch;
            let surface = self.posed(batch);
            intersections.push(Intersection {
                batches: [batch; 2],
                surfaces: [surface.surface.clone(), surface.surface.clone()],
                crossings: self.own.get(Identity::of(&surface), || surface.own_crossings().into()),
                placements: culled.first_placement..culled.first_placement + culled.objects.len() as u32,
            });

            let origin = if batch.deformation.is_some() { glam::Vec3::ZERO } else { batch.mesh.prepared.origin };
            let vertex_to_object = DMat4::from_translation(origin.as_dvec3());
            for (&object, placement) in culled.objects.iter().zip(culled.first_placement..) {
                let vertex_to_unit =
                    inputs.unit.world_to_unit * batch.objects[object as usize].object_to_world * vertex_to_object;
                let bounds = surface.bounds().transformed(&Affine3A::from_mat4(vertex_to_unit.as_mat4()));
                objects.push(Object { batch, surface: surface.clone(), placement, vertex_to_unit, bounds });
            }
        }

        for [first, second] in overlapping_pairs(&objects) {
            intersections.extend(self.intersection(&objects[first], &objects[second]));
        }
        intersections.retain(|intersection| !intersection.crossings.is_empty());
        intersections
    }

    fn posed(&mut self, batch: &DrawBatch) -> Arc<PosedSurface> {
        let prepared = &batch.mesh.prepared;
        let deformation = batch.deformation.map(|each| (&each.morph_weights[..], &each.joints[..]));
        let bytes =
            deformation.map(|(weights, joints)| [bytemuck::cast_slice(weights), bytemuck::cast_slice(joints)].concat());
        self.poses.get((Identity::of(&batch.mesh), bytes.unwrap_or_default()), || {
            let surface = self.surfaces.entry(Identity::of(&batch.mesh));
            let surface = surface.or_insert_with(|| Arc::new(Surface::new(batch.source, prepared)));
            Arc::new(PosedSurface::new(surface.clone(), batch.source, prepared, deformation))
        })
    }

    fn intersection<'a>(&mut self, first: &Object<'a>, second: &Object<'a>) -> Option<Intersection<'a>> {
        let size = f64::from(first.surface.bounds().diagonal_squared()).sqrt();
        let second_to_first = rounded(first.vertex_to_unit.inverse() * second.vertex_to_unit, size);
        if !second_to_first.is_finite() {
            return None;
        }

        let key = PairKey {
            surfaces: [Identity::of(&first.surface), Identity::of(&second.surface)],
            second_to_first: second_to_first.to_cols_array().map(f32::to_bits),
        };
        Some(Intersection {
            batches: [first.batch, second.batch],
            surfaces: [first.surface.surface.clone(), second.surface.surface.clone()],
            crossings: self.between.get(key, || first.surface.crossings_with(&second.surface, &second_to_first).into()),
            placements: first.placement..first.placement + 1,
        })
    }
}

/// Those in view that ask for intersections, of the smallest that together come within `ink.intersection_limit`.
fn affordable_batches<'a>(inputs: &PassInputs<'a>) -> Vec<&'a CulledBatch<'a>> {
    /// A smaller picture has little room for them, and would spend a good part of its time on the search.
    const LEAST_DETAIL: f32 = 0.5;
    let settings = &inputs.job.style.settings;
    if Pen::new(settings, inputs.job.shot.size, 0.0).detail < LEAST_DETAIL {
        return Vec::new();
    }
    let is_wanted = |batch: &DrawBatch| {
        let is_asked = (0..batch.materials.len()).any(|primitive| wants_crossings(inputs, batch, primitive));
        is_asked && batch.visibility == Visibility::Shown && batch.source.triangle_count() > 0
    };
    let triangles = |batch: &DrawBatch| batch.source.triangle_count() * batch.placements.len();

    // Those out of view count too, so that the choice holds as the camera moves.
    let mut sizes: Vec<usize> =
        inputs.visible.list.batches.iter().filter(|batch| is_wanted(batch)).map(triangles).collect();
    sizes.sort_unstable();
    let mut total = 0;
    let too_large = sizes.into_iter().find(|size| {
        total += size;
        total > settings.ink.intersection_limit as usize
    });
    let is_affordable = |batch: &DrawBatch| too_large.is_none_or(|size| triangles(batch) < size);
    inputs.visible.batches.iter().filter(|culled| is_wanted(culled.batch) && is_affordable(culled.batch)).collect()
}

/// Each pair has its earlier object first. There are none if there are too many.
fn overlapping_pairs(objects: &[Object]) -> Vec<[usize; 2]> {
    let bounds = |object: u32| objects[object as usize].bounds;
    let tree = Tree::new(objects.iter().map(|object| object.bounds.min + object.bounds.max));
    let mut pairs = Vec::new();
    let outcome = Bvh { tree: &tree, boxes: &tree.fit(bounds) }.visit_own_pairs(|first, second| {
        each_pair(first, second, |a, b| {
            if bounds(a).overlaps(&bounds(b)) {
                pairs.push([a.min(b) as usize, a.max(b) as usize]);
            }
        });
        if pairs.len() > MOST_PAIRS { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    if outcome.is_break() { Vec::new() } else { pairs }
}

/// Takes out the rounding errors of a turn that two objects share, so that the matrix can be a key. Crossings are
/// found from the rounded matrix, and so do not depend on which frame found them. `size` is the first object's.
fn rounded(matrix: DMat4, size: f64) -> Affine3A {
    const STEPS: f64 = (1 << 22) as f64;
    let scales = [matrix.x_axis.length(), matrix.y_axis.length(), matrix.z_axis.length(), size];
    let mut columns = matrix.to_cols_array_2d();
    for (column, scale) in columns.iter_mut().zip(scales) {
        let step = scale.max(f64::from(f32::MIN_POSITIVE)).log2().round().exp2() / STEPS;
        for value in &mut column[..3] {
            // Adding zero makes -0 into 0.
            *value = (*value / step).round() * step + 0.0;
        }
    }
    Affine3A::from_mat4(Mat4::from_cols_array_2d(&columns.map(|column| column.map(|value| value as f32))))
}

/// Holds what this frame and the last have used.
struct Recent<K, V> {
    this_frame: HashMap<K, V>,
    last_frame: HashMap<K, V>,
}

impl<K, V> Default for Recent<K, V> {
    fn default() -> Self {
        Self { this_frame: HashMap::new(), last_frame: HashMap::new() }
    }
}

impl<K: Eq + Hash, V: Clone> Recent<K, V> {
    fn begin_frame(&mut self) {
        self.last_frame = std::mem::take(&mut self.this_frame);
    }

    fn get(&mut self, key: K, make: impl FnOnce() -> V) -> V {
        self.this_frame.entry(key).or_insert_with_key(|key| self.last_frame.remove(key).unwrap_or_else(make)).clone()
    }
}
