//! One frame, from first pass to last.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use glam::Vec4;

use super::geometry::{GpuMesh, Needs};
use super::globals::{Globals, UnitShot};
use super::pose::PosedVertices;
use super::styles::strip::Coordinates;
use super::surface::{self, Look, Looks};
use super::textures::{ModelTextures, StyleTextures, Textures};
use super::{Shot, finish, ground, ink, pose, shadow};
use crate::gpu::{Attachment, Binding, Blend, Filter, Format, Frame, Gpu, Texture, TextureDesc};
use crate::raster::mips::Encoding;
use crate::scene::model::Model;
use crate::scene::pose::Pose;
use crate::shaders::HAS_SHADOW;
use crate::style::settings::Shading;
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
    model: Weak<Model>,
    meshes: HashMap<usize, GpuMesh>,
    textures: ModelTextures,
    posed: PosedVertices,
    pub strips: Coordinates,
}

/// Images that are drawn to, by name and sample count.
#[derive(Default)]
struct Targets(HashMap<(&'static str, u32), Arc<Texture>>);

impl Targets {
    fn get(&mut self, gpu: &Arc<Gpu>, desc: TextureDesc) -> Result<Arc<Texture>> {
        let key = (desc.name, desc.samples);
        let texture =
            self.0.remove(&key).filter(|texture| texture.desc == desc).map_or_else(|| Texture::new(gpu, desc), Ok)?;
        self.0.insert(key, texture.clone());
        Ok(texture)
    }
}

impl Painter {
    pub fn new(gpu: &Arc<Gpu>) -> Self {
        let (resident, style_textures, targets, strokes) = Default::default();
        Self { gpu: gpu.clone(), strips_on_cpu: false, resident, style_textures, targets, strokes }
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
        let (gpu, settings) = (self.gpu.clone(), &job.style.settings);
        check_samples(&gpu, job)?;
        let (pose, unit) = (job.scene.pose(), UnitShot::of(job));
        let (looks, blank, palette) = frame.pass("upload", |frame| {
            let looks = self.upload(frame, job, &pose)?;
            let palette = self.style_textures.ramp(frame, &settings.palette, Encoding::Data, Filter::NEAREST)?;
            Ok((
                looks,
                self.style_textures.blank(frame)?,
                Some(palette).filter(|_| !settings.palette.texels.is_empty()),
            ))
        })?;
        let Self { resident, targets, strokes, strips_on_cpu, .. } = self;
        let mut target =
            |name, format, samples| targets.get(&gpu, TextureDesc::target(name, job.shot.size, format, samples));
        let is_inked = looks.values().any(ink::is_wanted);
        let depth = target("depth", gpu.depth_format(), settings.samples)?;
        let ink_layer = is_inked.then(|| target("ink", COLOR_FORMAT, 1)).transpose()?;

        let posed = frame.pass("pose", |frame| {
            pose::record(frame, &mut resident.posed, &pose, &resident.meshes, unit.world_to_unit)
        })?;
        let pieces = surface::pieces(&posed, &looks, &unit);

        let is_strip = |posed: &&pose::Posed| {
            posed.mesh.parts.iter().any(|part| looks[&part.material].settings.shading == Shading::Strip)
        };
        frame.pass("strip-compute", |frame| {
            resident.strips.record(frame, job, &unit, posed.iter().filter(is_strip), *strips_on_cpu)
        })?;

        let (mut globals, mut shadow_map) = (Globals::new(job, &unit), blank.clone());
        if settings.shadow.ground || looks.values().any(|look| look.shade.features & HAS_SHADOW != 0) {
            let desc;
            (desc, globals) = shadow::plan(&gpu, job, &unit, globals);
            let map = targets.get(&gpu, desc)?;
            frame.pass("shadow", |frame| shadow::record(frame, &globals, &pieces, &map))?;
            shadow_map = Binding::texels(&map);
        }
        let globals = frame.uniform(&globals)?;
        let lit = frame.bind(vec![globals.clone(), shadow_map])?;

        let ground = settings.shadow.ground.then(|| ground::draw(&unit, settings.shadow.ground_color, &lit)).flatten();
        let towards_eye = job.shot.viewpoint.view_to_world.z_axis;
        let draws: Vec<_> =
            ground.into_iter().chain(surface::draws(&pieces, &lit, &resident.strips, towards_eye)).collect();
        let background = settings.background.alpha();
        let has_partial_alpha =
            background < 1.0 && (background > 0.0 || draws.iter().any(|draw| draw.pipeline.blend == Blend::Over));
        let needs_finish = settings.samples > 1 || is_inked || palette.is_some() || has_partial_alpha;
        let color = match needs_finish {
            true => targets.get(&gpu, TextureDesc::target("colour", job.shot.size, COLOR_FORMAT, settings.samples))?,
            false => output.clone(),
        };
        frame.pass(settings.shading.name(), |frame| {
            let depth = Attachment { keep: is_inked, ..Attachment::cleared(&depth, Vec4::ZERO) };
            frame.draw(Some(Attachment::cleared(&color, settings.background.premultiplied())), Some(depth), &draws)
        })?;

        if let Some(layer) = &ink_layer {
            ink::record(
                frame,
                strokes,
                &ink::Inputs { job, pieces: &pieces, globals: &globals, lit: &lit, color: &color, depth: &depth },
                layer,
            )?;
        }
        if needs_finish {
            let inputs = finish::Inputs { globals, scene: &color, ink: ink_layer.as_ref(), palette, blank };
            frame.pass("finish", |frame| finish::record(frame, inputs, output))?;
        }
        Ok(pose
            .objects
            .iter()
            .map(|object| (pose.model.meshes[object.mesh].triangle_count() * object.placements.len()) as u64)
            .sum())
    }

    /// Puts on the device whatever this frame needs that is not there yet, and works out each material's look.
    fn upload<'a>(&mut self, frame: &mut Frame, job: &Job<'a>, pose: &'a Pose) -> Result<Looks<'a>> {
        let model = &job.scene.model;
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
            for material in mesh.primitives.iter().map(|primitive| primitive.material) {
                if !looks.contains_key(&material) {
                    looks.insert(material, Look::new(frame, &mut textures, job, &pose.materials[material])?);
                }
                needs = needs.and(looks[&material].needs());
                has_strokes |= ink::wants_strokes(&looks[&material]);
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
