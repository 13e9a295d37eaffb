//! One frame, from first pass to last.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::{Arc, Weak};

use glam::Vec4;

use super::geometry::{GpuMesh, Needs};
use super::globals::{Globals, UnitShot};
use super::pose::PosedVertices;
use super::styles::strip::Coordinates;
use super::surface::{self, Look, Looks};
use super::textures::{ModelTextures, StyleTextures, Textures};
use super::{Shot, finish, ink, pose, shadow};
use crate::asset::Asset;
use crate::geometry::mesh::Topology;
use crate::gpu::{Attachment, Binding, Format, Frame, Gpu, Texture, TextureDesc};
use crate::scene::pose::Pose;
use crate::{Error, Result, Scene, Style};

/// Display values: shaders encode, so that the classic styles' arithmetic is the byte in the file.
const COLOR_FORMAT: Format = Format::R8G8B8A8_UNORM;

/// Everything that decides one picture.
pub(crate) struct Job<'a> {
    pub scene: Scene,
    pub style: &'a Style,
    pub shot: Shot,
}

/// Records frames, and keeps on the device what the next may need again.
pub(crate) struct Painter {
    pub gpu: Arc<Gpu>,
    /// Works out strip coordinates as the original technique did, for benchmarks to compare with.
    pub strips_on_cpu: bool,
    pub(super) resident: Resident,
    style_textures: StyleTextures,
    targets: Targets,
    strokes: ink::Strokes,
}

/// What is on the device of one model.
#[derive(Default)]
pub(super) struct Resident {
    model: Weak<Asset>,
    meshes: HashMap<usize, GpuMesh>,
    textures: ModelTextures,
    posed: PosedVertices,
    pub strips: Coordinates,
}

/// Images that are drawn to, by name and sample count.
#[derive(Default)]
struct Targets {
    kept: HashMap<(&'static str, u32), Arc<Texture>>,
    is_last_frame: bool,
}

impl Targets {
    fn get(&mut self, gpu: &Arc<Gpu>, desc: TextureDesc) -> Result<Arc<Texture>> {
        let key = (desc.name, desc.samples);
        let kept = self.kept.remove(&key).filter(|texture| texture.desc == desc);
        let texture = kept.map_or_else(|| Texture::new(gpu, desc), Ok)?;
        self.kept.insert(key, texture.clone());
        Ok(texture)
    }

    /// If no frame follows, frees whatever this one has finished with.
    fn release(&mut self, frame: &mut Frame) -> Result<()> {
        if !self.is_last_frame {
            return Ok(());
        }
        self.kept.clear();
        frame.catch_up()
    }
}

impl Painter {
    pub fn new(gpu: &Arc<Gpu>) -> Self {
        let (resident, style_textures, targets, strokes) = Default::default();
        Self { gpu: gpu.clone(), strips_on_cpu: false, resident, style_textures, targets, strokes }
    }

    /// Says that only one picture will be drawn. Memory is then freed between passes, instead of kept for the next.
    pub fn expect_one_picture(&mut self) {
        self.targets.is_last_frame = true;
    }

    /// An image for `paint` to fill: RGBA display values with straight alpha. The same name gives the same image.
    pub fn output(&mut self, name: &'static str, size: [u32; 2]) -> Result<Arc<Texture>> {
        let (adapter, [width, height]) = (&self.gpu.adapter, size);
        if width.max(height) > adapter.largest_picture() {
            let most = adapter.largest_picture();
            return Err(Error::device(format!(
                "the size {width}x{height} is past the limit of {}, which is {most}x{most}",
                adapter.name
            )));
        }
        self.targets.get(&self.gpu, TextureDesc::target(name, size, COLOR_FORMAT, 1))
    }

    /// Records the passes that draw `job` into `output`, and returns the number of triangles.
    pub fn paint(&mut self, frame: &mut Frame, job: &Job, output: &Arc<Texture>) -> Result<u64> {
        check_samples(&self.gpu, job)?;
        let (pose, unit, settings) = (job.scene.pose(), UnitShot::of(job), &job.style.settings);
        let (looks, blank) =
            frame.pass("upload", |frame| Ok((self.upload(frame, job, &pose)?, self.style_textures.blank(frame)?)))?;
        let Self { resident, targets, strokes, style_textures, strips_on_cpu, .. } = self;
        targets.release(frame)?;

        let posed = frame.pass("pose", |frame| {
            pose::record(frame, &mut resident.posed, &pose, &resident.meshes, unit.world_to_unit)
        })?;
        let pieces = surface::pieces(&posed, &looks, &unit);
        frame.pass("strip-compute", |frame| resident.strips.record(frame, job, &unit, &pieces, *strips_on_cpu))?;

        let (mut globals, mut shadow_map) = (Globals::new(job, &unit), blank.clone());
        if shadow::is_wanted(settings, &looks) {
            let desc;
            (desc, globals) = shadow::plan(&frame.gpu, job, &unit, globals);
            let map = targets.get(&frame.gpu, desc)?;
            frame.pass("shadow", |frame| shadow::record(frame, &globals, &pieces, &map))?;
            shadow_map = Binding::texels(&map);
        }
        let globals = frame.uniform(&globals)?;

        let draws =
            surface::draws(&frame.bind(vec![globals.clone(), shadow_map])?, job, &unit, &pieces, &resident.strips);
        let is_inked = looks.values().any(ink::is_wanted);
        let needs_finish = is_inked || finish::is_needed(settings, &draws);
        let sampled = |name, format| TextureDesc::target(name, job.shot.size, format, settings.samples);
        let depth = targets.get(&frame.gpu, sampled("depth", frame.gpu.depth_format()))?;
        let color =
            if needs_finish { targets.get(&frame.gpu, sampled("colour", COLOR_FORMAT))? } else { output.clone() };
        frame.pass(settings.shading.name(), |frame| {
            let depth = Attachment { keep: is_inked, ..Attachment::cleared(&depth, Vec4::ZERO) };
            frame.draw(Some(Attachment::cleared(&color, settings.background.premultiplied())), Some(depth), &draws)
        })?;
        drop(draws);
        targets.release(frame)?;

        let layer = TextureDesc::target("ink", job.shot.size, COLOR_FORMAT, 1);
        let layer = is_inked.then(|| targets.get(&frame.gpu, layer)).transpose()?;
        if let Some(layer) = &layer {
            let inputs = ink::Inputs { job, pieces: &pieces, globals: &globals, color: &color, depth: &depth };
            ink::record(frame, strokes, &inputs, layer)?;
        }
        drop(depth);
        targets.release(frame)?;

        if needs_finish {
            let palette = finish::palette(frame, style_textures, settings)?;
            let inputs = finish::Inputs { globals, scene: &color, ink: layer.as_ref(), palette, blank };
            frame.pass("finish", |frame| finish::record(frame, inputs, output))?;
        }
        drop((color, layer));
        targets.release(frame)?;
        Ok(pose.triangle_count())
    }

    /// Puts on the device whatever this frame needs that is not there yet, and works out each material's look.
    fn upload<'a>(&mut self, frame: &mut Frame, job: &Job<'a>, pose: &'a Pose) -> Result<Looks<'a>> {
        let model = job.scene.asset();
        if !std::ptr::eq(self.resident.model.as_ptr(), Arc::as_ptr(model)) {
            self.resident = Resident { model: Arc::downgrade(model), ..Resident::default() };
        }
        self.style_textures.prune();
        let Resident { meshes, textures, .. } = &mut self.resident;
        let mut textures = Textures { model, of_model: textures, of_style: &mut self.style_textures };
        let mut looks = Looks::new();
        for object in &pose.objects {
            let mesh = &model.meshes[object.mesh];
            let (mut needs, mut has_strokes) =
                (meshes.get(&object.mesh).map_or(Needs::default(), |mesh| mesh.has), false);
            for primitive in &mesh.primitives {
                let look = match looks.entry(primitive.material) {
                    Entry::Occupied(look) => look.into_mut(),
                    Entry::Vacant(place) => place.insert(Look::new(
                        frame,
                        &mut textures,
                        job,
                        &pose.instances[0].materials[primitive.material],
                    )?),
                };
                if primitive.topology != Topology::Triangles {
                    look.prepare_for_lines(frame, !primitive.colors.is_empty())?;
                }
                needs = needs.and(look.needs());
                has_strokes |= ink::wants_strokes(look);
            }
            let uploaded = meshes.remove(&object.mesh).filter(|uploaded| uploaded.has == needs);
            let mut uploaded = uploaded.map_or_else(|| GpuMesh::upload(frame, mesh, &model.materials, needs), Ok)?;
            if has_strokes && uploaded.edges.is_none() {
                uploaded.edges = Some(ink::MeshEdges::upload(frame, model, mesh, &uploaded)?);
            }
            meshes.insert(object.mesh, uploaded);
        }
        Ok(looks)
    }
}

fn check_samples(gpu: &Gpu, job: &Job) -> Result<()> {
    let (samples, offered) = (job.style.settings.samples, gpu.adapter.sample_counts());
    if offered.contains(&samples) {
        return Ok(());
    }
    let offered = offered.iter().map(u32::to_string).collect::<Vec<_>>().join(" or ");
    Err(Error::device(format!("{} cannot take {samples} samples a pixel; use --samples {offered}", gpu.adapter.name)))
}
