//! The part of a draw list that lies in one view.

use glam::{DVec2, Vec3, Vec4};

use super::draw_list::{DrawBatch, DrawList};
use super::job::Job;
use super::unit_space::{Projection, UnitShot};
use crate::Result;
use crate::gpu::{BufferSlice, Frame};
use crate::scene::instance::Visibility;

/// In unit space; it covers single precision's rounding.
const ROUNDING_MARGIN: f64 = 1e-5;

pub(super) struct CulledList<'a> {
    pub list: &'a DrawList<'a>,
    pub batches: Vec<CulledBatch<'a>>,
    /// Those of every object in view, batch after batch.
    pub placements: BufferSlice,
    /// The eye or the light, homogeneous, in unit space.
    pub viewer: Vec4,
    /// The viewer is outside the stage, and so inside no solid.
    pub is_outside: bool,
}

/// A batch with at least one object in view.
pub(super) struct CulledBatch<'a> {
    pub batch: &'a DrawBatch<'a>,
    /// Indices into the batch's objects.
    pub objects: Vec<u32>,
    pub first_placement: u32,
}

struct Frustum {
    /// Each is positive within.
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
    pub fn for_camera(frame: &mut Frame, list: &'a DrawList<'a>, job: &Job, unit: &UnitShot) -> Result<Self> {
        // The outline of an object just out of view may reach into it.
        let mut pixels: f64 = 0.0;
        let mut world_units: f64 = 0.0;
        for material in &list.materials {
            let overhang = material.overhang(job.shot.size);
            pixels = pixels.max(overhang.pixels.into());
            world_units = world_units.max(overhang.world_units.into());
        }
        let reach = 1.0 + 2.0 * pixels / DVec2::from_array(job.shot.target_size().map(f64::from));
        let frustum = Frustum::new(&unit.tile_projection, reach, world_units * unit.world_to_unit_scale());

        let drawn = list.batches.iter().filter(|batch| batch.visibility != Visibility::ShadowOnly);
        let (batches, placements) = cull(frame, drawn, &frustum)?;
        Ok(Self { list, batches, placements, viewer: unit.eye().as_vec4(), is_outside: unit.is_seen_from_outside() })
    }

    pub fn for_light(
        frame: &mut Frame,
        list: &'a DrawList<'a>,
        unit: &UnitShot,
        projection: &Projection,
    ) -> Result<Self> {
        let (batches, placements) = cull(frame, list.batches.iter(), &Frustum::new(projection, DVec2::ONE, 0.0))?;
        Ok(Self { list, batches, placements, viewer: unit.light.as_vec4(), is_outside: unit.light.w == 0.0 })
    }
}

/// The batches that are in a frustum, and their placements.
fn cull<'a>(
    frame: &mut Frame,
    batches: impl Iterator<Item = &'a DrawBatch<'a>>,
    frustum: &Frustum,
) -> Result<(Vec<CulledBatch<'a>>, BufferSlice)> {
    let mut culled = Vec::new();
    let mut placements = Vec::new();
    for batch in batches {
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
            culled.push(CulledBatch { batch, objects, first_placement });
        }
    }
    Ok((culled, frame.transient(&placements)?))
}
