//! One frame, from first pass to last.

use std::sync::Arc;

use super::culling::CulledList;
use super::draw_list::DrawList;
use super::globals::Globals;
use super::job::Job;
use super::passes::ink::{Ink, finder};
use super::passes::pose::PosedVertices;
use super::passes::strip::StripCoordinates;
use super::passes::{PassInputs, finish, shadow, surfaces};
use super::resident::Resident;
use super::sample_grid;
use super::targets::Targets;
use super::unit_space::UnitShot;
use crate::Result;
use crate::gpu::{Frame, Texture};
use crate::style::settings::InkMethod;

/// Records frames, and keeps on the device what the next may need again.
#[derive(Default)]
pub(super) struct Recorder {
    pub resident: Resident,
    pub targets: Targets,
    posed: PosedVertices,
    pub strips: StripCoordinates,
    pub ink: Ink,
}

impl Recorder {
    /// Records the passes that draw `job` into `output`, and returns the number of triangles.
    pub fn record(&mut self, frame: &mut Frame, job: &Job, output: &Arc<Texture>) -> Result<u64> {
        let ink = &job.style.settings.ink;
        let has_strokes = ink.method == InkMethod::Strokes && ink.width.pixels(job.shot.size) > 0.0;
        rayon::in_place_scope(|scope| {
            // A lone picture leaves a core idle while it uploads.
            if frame.saves_memory && has_strokes {
                let gpu = frame.gpu.clone();
                scope.spawn(move |_| finder::build_pipeline_ahead(&gpu));
            }
            self.record_passes(frame, job, output)
        })
    }

    fn record_passes(&mut self, frame: &mut Frame, job: &Job, output: &Arc<Texture>) -> Result<u64> {
        let settings = &job.style.settings;
        let pose = job.scene.pose_seen_from(&job.shot.viewpoint);
        let unit = UnitShot::of(&job.shot);

        let mut list = frame.pass("upload", |frame| DrawList::new(frame, &mut self.resident, job, &pose, &unit))?;
        frame.pass("pose", |frame| self.posed.record(frame, &mut list))?;
        frame.pass("strip-compute", |frame| self.strips.record(frame, job, &unit, &mut list))?;

        let globals = Globals::new(job, &unit);
        let shadow_map =
            frame.pass("shadow", |frame| shadow::record(frame, &mut self.targets, job, &unit, &list, globals))?;
        let globals = shadow_map.as_ref().map_or(globals, |map| map.globals);
        let has_sample_grid = sample_grid::suits(&frame.gpu, job, &list.materials, list.has_only_triangles());
        let globals = if has_sample_grid { globals.with_sample_grid() } else { globals };
        let surface_globals = if has_sample_grid { Globals { samples: 1.0, ..globals } } else { globals };

        let visible = CulledList::for_camera(frame, &list, job, &unit)?;
        let inputs = PassInputs {
            job,
            unit: &unit,
            visible: &visible,
            globals: frame.uniform(&globals)?,
            surface_globals: frame.uniform(&surface_globals)?,
            blank: list.blank.clone(),
            has_sample_grid,
        };
        let is_inked = list.materials.iter().any(|material| material.is_inked());
        let needs_finish = is_inked || finish::is_needed(settings, &visible);
        let direct_output = if needs_finish { None } else { Some(output) };
        let surfaces = frame.pass(settings.shading.name(), |frame| {
            surfaces::record(frame, &mut self.targets, &inputs, shadow_map, direct_output, is_inked)
        })?;

        if needs_finish {
            let color = surfaces.color.clone();
            let ink = if is_inked { Some(self.ink.record(frame, &mut self.targets, &inputs, surfaces)?) } else { None };
            frame.pass("finish", |frame| {
                finish::record(frame, &mut self.resident.textures, &inputs, color, ink, output)
            })?;
        }
        Ok(list.triangle_count())
    }
}
