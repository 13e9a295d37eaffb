//! Records a frame's passes, up to the search for its lines. It submits nothing and waits for nothing.

use std::sync::Arc;

use super::culling::CulledList;
use super::draw_list::DrawList;
use super::globals::Globals;
use super::job::Job;
use super::last_passes::{LastPasses, Shaded};
use super::materials::BoundMaterial;
use super::passes::finish::Finish;
use super::passes::ink::{CrossingCache, InkPass, LineSearch};
use super::passes::pose::PosedVertices;
use super::passes::strip::StripCoordinates;
use super::passes::{PassInputs, SampleLayout, ids, shadow, surfaces};
use super::posed_list::PosedList;
use super::resident::Resident;
use super::sample_grid;
use super::shadow_fit::MapFit;
use super::unit_space::UnitShot;
use crate::analysis::Analyses;
use crate::gpu::{Filter, Gpu, Recording, Texture, Tuning};
use crate::raster::mips::Encoding;
use crate::style::settings::InkMethod;
use crate::{Error, Result};

/// It keeps what the next frame may need again, and so counts on each of its recordings being executed.
#[derive(Default)]
pub(super) struct Recorder {
    resident: Resident,
    analyses: Analyses,
    posed: PosedVertices,
    pub strips: StripCoordinates,
    crossings: CrossingCache,
    /// The most pieces of line that a frame has needed room for.
    pub line_room: u64,
}

pub(super) struct RecordedFrame {
    pub triangles: u64,
    /// The search for the frame's lines, whose first round has been recorded.
    pub search: Option<LineSearch>,
    pub last_passes: LastPasses,
}

impl Recorder {
    pub fn record(
        &mut self,
        recording: &mut Recording,
        gpu: &Gpu,
        job: &Job,
        finds_lines: bool,
    ) -> Result<RecordedFrame> {
        let tuning = &gpu.tuning;
        let pose = job.scene.pose_seen_from(&job.shot.viewpoint);
        let unit = UnitShot::of(&job.shot);
        self.resident.make_room_for(gpu.allocated_bytes(), &pose);
        self.analyses.prune();

        let list = recording.pass("upload", |recording| {
            DrawList::new(recording, tuning, &mut self.resident, &mut self.analyses, job, &pose, &unit)
        })?;
        let palette = &job.style.settings.palette;
        let palette = (!palette.texels.is_empty()).then(|| {
            recording.pass("upload", |recording| {
                self.resident.textures.ramp(recording, tuning, palette, Encoding::Data, Filter::NEAREST)
            })
        });
        let meshes = recording.pass("pose", |recording| self.posed.record(recording, &list));
        let strip_coordinates =
            recording.pass("strip-compute", |recording| self.strips.record(recording, job, &unit, &list, &meshes))?;
        let posed = PosedList { list, meshes, strip_coordinates };

        let mut shaded_names = job.images.clone();
        shaded_names.retain(|name| !name.is_point_sampled());
        let shadow_fit = if shaded_names.is_empty() { None } else { shadow_fit(tuning, job, &unit, &posed.list) };
        let is_grid = sample_grid::suits(tuning, job, &posed.list);
        let globals = Globals::new(job, &unit, shadow_fit.as_ref(), is_grid);
        let shadow_map = shadow_fit.map(|fit| {
            recording.pass("shadow", |recording| shadow::record(recording, tuning, &unit, &posed, &fit, globals))
        });

        let visible = CulledList::for_camera(recording, &posed, job, &unit);
        let inputs = PassInputs {
            tuning,
            job,
            unit: &unit,
            visible: &visible,
            globals: recording.uniform(&globals),
            surface_globals: recording.uniform(&if is_grid { Globals { samples: 1.0, ..globals } } else { globals }),
            blank: posed.list.blank.clone(),
            layout: SampleLayout { size: job.shot.target_size(), samples: job.style.settings.samples, is_grid },
        };
        let mut frame =
            RecordedFrame { triangles: posed.list.triangle_count(), search: None, last_passes: LastPasses::default() };

        if shaded_names.len() < job.images.len() {
            frame.last_passes.finished = recording.pass("ids", |recording| ids::record(recording, &inputs));
            frame.last_passes.finished.retain(|(name, _)| job.images.contains(name));
        }
        if shaded_names.is_empty() {
            return Ok(frame);
        }

        let is_inked = posed.list.materials.iter().any(BoundMaterial::is_inked);
        let draws_ink = is_inked && shaded_names.iter().any(|name| name.needs_ink());
        let surfaces = recording.pass(job.style.settings.shading.name(), |recording| {
            surfaces::record(recording, &inputs, shadow_map, draws_ink)
        });
        if surfaces.others.len() >= tuning.most_color_targets as usize {
            return Err(too_few_targets(gpu, surfaces.others.len() + 1));
        }

        let ink = draws_ink.then(|| InkPass::new(recording, &inputs, &surfaces));
        if draws_ink && finds_lines && job.style.settings.ink.method == InkMethod::Strokes {
            frame.search = self.find_lines(recording, &inputs, &surfaces.depth);
        }
        let finish = Finish::new(&inputs, &surfaces.color, palette);
        let has_hull_lines = surfaces::has_hull_lines(&inputs);
        frame.last_passes.shaded = Some(Shaded { names: shaded_names, surfaces, has_hull_lines, ink, finish });
        Ok(frame)
    }

    fn find_lines(
        &mut self,
        recording: &mut Recording,
        inputs: &PassInputs,
        depth: &Arc<Texture>,
    ) -> Option<LineSearch> {
        let mut search = LineSearch::new(recording, inputs, &mut self.crossings, depth, self.line_room)?;
        search.record_round(recording);
        Some(search)
    }

    /// Forgets all that it believes to be on the device, after a recording that was not wholly executed.
    pub fn forget(&mut self) {
        let on_cpu = self.strips.on_cpu;
        *self = Self::default();
        self.strips.on_cpu = on_cpu;
    }
}

/// `None` where nothing receives a shadow.
fn shadow_fit(tuning: &Tuning, job: &Job, unit: &UnitShot, list: &DrawList) -> Option<MapFit> {
    let has_receivers = list.materials.iter().any(BoundMaterial::receives_shadow);
    let is_needed = has_receivers || job.style.settings.shadow.ground;
    is_needed.then(|| MapFit::of(job, unit, has_receivers, tuning.largest_picture))
}

fn too_few_targets(gpu: &Gpu, needed: usize) -> Error {
    Error::device(format!(
        "layers take {needed} images in one pass, and {} can draw to {}; choose another device",
        gpu.adapter.name, gpu.tuning.most_color_targets
    ))
}
