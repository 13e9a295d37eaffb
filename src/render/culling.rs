//! The part of a draw list that lies in one view.

use glam::{DVec2, Vec3, Vec4};

use super::draw_list::{DrawBatch, DrawList};
use super::job::Job;
use super::posed_list::{PosedList, PosedMesh};
use super::unit_space::{Projection, UnitShot};
use crate::gpu::{BufferSlice, Recording};
use crate::scene::instance::Visibility;

/// This margin, in unit space, covers single precision's rounding.
const ROUNDING_MARGIN: f64 = 1e-5;

pub(super) struct CulledList<'a> {
    pub list: &'a DrawList<'a>,
    pub batches: Vec<CulledBatch<'a>>,
    /// The matrices of every object in view, batch after batch.
    pub placements: BufferSlice,
    /// The eye or the light, homogeneous, in unit space.
    pub viewer: Vec4,
    /// The viewer is outside the stage, and so inside no solid.
    pub is_outside: bool,
}

/// A batch with at least one object in view.
pub(super) struct CulledBatch<'a> {
    pub batch: &'a DrawBatch<'a>,
    pub mesh: &'a PosedMesh,
    pub strip_coordinates: &'a [BufferSlice],
    /// Indices into the batch's objects.
    pub objects: Vec<u32>,
    pub first_placement: u32,
}

struct Frustum {
    /// Each plane's equation is positive inside the frustum.
    planes: [Vec4; 4],
    /// How far what is drawn may stand out from a mesh's bounds, in unit space.
    margin: f32,
}

impl Frustum {
    fn new(projection: &Projection, reach: DVec2, margin: f64) -> Self {
        Self {
            planes: projection.side_planes(reach).map(|plane| plane.as_vec4()),
            margin: (margin + ROUNDING_MARGIN) as f32,
        }
    }

    fn touches_box(&self, centre: Vec3, half_extents: Vec3) -> bool {
        let centre = centre.extend(1.0);
        let half_extents = (half_extents + self.margin).extend(0.0);
        !self.planes.iter().any(|plane| plane.dot(centre) + plane.abs().dot(half_extents) < 0.0)
    }
}

impl<'a> CulledList<'a> {
    pub fn for_camera(recording: &mut Recording, posed: &'a PosedList<'a>, job: &Job, unit: &UnitShot) -> Self {
        // The outline of an object just out of view may reach into it.
        let mut pixels: f64 = 0.0;
        let mut world_units: f64 = 0.0;
        for material in &posed.list.materials {
            let overhang = material.overhang(job.shot.size);
            pixels = pixels.max(overhang.pixels.into());
            world_units = world_units.max(overhang.world_units.into());
        }
        let reach = 1.0 + 2.0 * pixels / DVec2::from_array(job.shot.target_size().map(f64::from));
        let frustum = Frustum::new(&unit.tile_projection, reach, world_units * unit.world_to_unit_scale());

        let (batches, placements) =
            cull(recording, posed, &frustum, |batch| batch.visibility != Visibility::ShadowOnly);
        let list = &posed.list;
        Self { list, batches, placements, viewer: unit.eye().as_vec4(), is_outside: unit.is_seen_from_outside() }
    }

    pub fn for_light(
        recording: &mut Recording,
        posed: &'a PosedList<'a>,
        unit: &UnitShot,
        projection: &Projection,
    ) -> Self {
        let (batches, placements) = cull(recording, posed, &Frustum::new(projection, DVec2::ONE, 0.0), |_| true);
        let list = &posed.list;
        Self { list, batches, placements, viewer: unit.light.as_vec4(), is_outside: unit.light.w == 0.0 }
    }
}

/// The batches that are in a frustum, and their placements.
fn cull<'a>(
    recording: &mut Recording,
    posed: &'a PosedList<'a>,
    frustum: &Frustum,
    is_drawn: impl Fn(&DrawBatch) -> bool,
) -> (Vec<CulledBatch<'a>>, BufferSlice) {
    let mut culled = Vec::new();
    let mut placements = Vec::new();
    for (index, batch) in posed.list.batches.iter().enumerate() {
        if !is_drawn(batch) {
            continue;
        }
        let centre = batch.bounds.centre().as_vec3();
        let half_extents = ((batch.bounds.max - batch.bounds.min) / 2.0).as_vec3();
        let first_placement = placements.len() as u32;
        let mut objects = Vec::with_capacity(batch.placements.len());
        placements.reserve(batch.placements.len());
        for (placement, object) in batch.placements.iter().zip(0..) {
            if frustum.touches_box(placement.place_point(centre), placement.place_extents(half_extents)) {
                objects.push(object);
                placements.push(*placement);
            }
        }
        if !objects.is_empty() {
            let mesh = &posed.meshes[index];
            let strip_coordinates = &posed.strip_coordinates[index];
            culled.push(CulledBatch { batch, mesh, strip_coordinates, objects, first_placement });
        }
    }
    (culled, recording.transient(&placements))
}
