//! A sheet from its options to its packed cells.

use super::camera::SheetCamera;
use super::cell::{CellBuilder, CellPictures};
use super::clips::{self, SheetClip};
use super::layer::NodeLayers;
use super::options::SpriteOptions;
use super::passes::Pass;
use crate::export::SpriteSheet;
use crate::export::sheet::{Cell, Packing, Tag};
use crate::raster::pixel_art::{Histogram, PixelArt, PixelArtOptions};
use crate::render::Job;
use crate::scene::instance::Parent;
use crate::sources::Sources;
use crate::studio::progress::Progress;
use crate::{Error, Renderer, Result, Scene, Style, memory};

const MOST_CELLS: usize = 1_000_000;

/// Everything about a sheet that is known before the device draws it.
pub(super) struct SpritePlan<'a> {
    options: &'a SpriteOptions,
    clips: Vec<SheetClip>,
    cell_count: usize,
    camera: SheetCamera,
    node_layers: NodeLayers,
    bones: Vec<Parent>,
    passes: Vec<(Pass, Style)>,
    pixel_art: Option<PixelArtOptions>,
    builder: CellBuilder<'a>,
    pub sources: Sources,
}

impl<'a> SpritePlan<'a> {
    pub fn new(scene: &Scene, style: &Style, options: &'a SpriteOptions) -> Result<Self> {
        options.check()?;
        let mut style = style.clone();
        style.settings.background = options.background;
        style.settings.shadow.ground |= options.shadow_layer;
        // A shaped line thins where gear meets it, which no layer laid over it could do.
        style.even_the_pen();

        let clips = clips::choose(scene, options)?;
        let cell_count = count_cells(&clips, options)?;
        let poses: Vec<Scene> = clips.iter().flat_map(|clip| clip.timeline.poses()).collect();
        let node_layers = NodeLayers::assign(scene, &poses, &options.layers)?;
        let bones = options.bones.iter().map(|name| scene.find_node(name)).collect::<Result<_>>()?;
        let camera = SheetCamera::fit(scene, &poses, &style, options)?;

        let mut passes = Vec::new();
        for pass in Pass::all(options) {
            passes.push((pass, pass.style(&style, options)?));
        }
        let [width, height] = camera.shot.size.map(u64::from);
        let bytes = (4 * width * height).saturating_mul((cell_count * passes.len()) as u64);
        memory::ensure_room(bytes).map_err(|error| error.about("the sheet"))?;

        let pixel_art = style.settings.pixel_art_options();
        let outline_reach = camera.outline_pixels.ceil() as u32 + 1;
        let builder = CellBuilder { options, outline_reach, is_pixel_art: pixel_art.is_some() };
        let sources = style.sources_with(scene);
        Ok(Self { options, clips, cell_count, camera, node_layers, bones, passes, pixel_art, builder, sources })
    }

    pub fn render(&self, renderer: &mut Renderer, progress: &mut dyn FnMut(Progress)) -> Result<SpriteSheet> {
        let mut cells = Vec::new();
        let mut pixel_art = None;
        if let Some(options) = &self.pixel_art {
            // The palette needs every cell, so none can be finished until all are drawn.
            let mut drawn = Vec::new();
            self.draw_cells(renderer, progress, |pictures| drawn.push(pictures))?;
            pixel_art = Some(make_pixel_art(&mut drawn, options));
            cells.extend(drawn.into_iter().map(|pictures| self.builder.build(&pictures)));
        } else {
            self.draw_cells(renderer, progress, |pictures| cells.push(self.builder.build(&pictures)))?;
        }

        if !self.bones.is_empty() {
            for (cell, scene) in cells.iter_mut().zip(self.scenes()) {
                cell.bone_positions = self.bone_positions(&scene);
            }
        }
        Ok(self.pack(cells, pixel_art.as_ref()))
    }

    fn draw_cells(
        &self,
        renderer: &mut Renderer,
        progress: &mut dyn FnMut(Progress),
        mut receive: impl FnMut(CellPictures),
    ) -> Result<()> {
        let jobs = self.scenes().flat_map(|scene| self.jobs(&scene));
        let mut pictures = CellPictures::default();
        let mut done = 0;
        let job_count = self.cell_count * self.passes.len();
        renderer.render_each(jobs.map(Ok), job_count, |picture| {
            let (pass, _) = self.passes[pictures.0.len()];
            pictures.0.push((pass, picture));
            if pictures.0.len() == self.passes.len() {
                receive(std::mem::take(&mut pictures));
            }
            done += 1;
            progress(Progress::after(done, job_count));
            Ok(())
        })
    }

    /// What each cell shows: by clip, then frame, then direction, so that one posing serves all the directions.
    fn scenes(&self) -> impl Iterator<Item = Scene> {
        let poses = self.clips.iter().flat_map(|clip| clip.timeline.poses());
        poses.flat_map(move |pose| self.options.turns().map(move |turn| pose.turned(self.camera.ground, -turn)))
    }

    fn jobs(&self, scene: &Scene) -> Vec<Job<'_>> {
        let mut jobs = Vec::new();
        for (pass, style) in &self.passes {
            let mut scene = scene.clone();
            self.node_layers.apply(&mut scene, |layer| pass.visibility(layer));
            jobs.push(Job { scene, style, shot: self.camera.shot });
        }
        jobs
    }

    fn bone_positions(&self, scene: &Scene) -> Vec<[f64; 2]> {
        let pose = scene.pose();
        let mut positions = Vec::new();
        for bone in &self.bones {
            let origin = pose.instances[bone.instance].node_to_world[bone.node].w_axis.truncate();
            positions.push(self.camera.project(origin));
        }
        positions
    }

    fn pack(&self, cells: Vec<Cell>, pixel_art: Option<&PixelArt>) -> SpriteSheet {
        let Self { options, camera, .. } = self;
        let mut cells = cells.into_iter();
        let mut tags = Vec::new();
        for clip in &self.clips {
            let playback = clip.timeline.playback;
            let mut own_tags = Vec::new();
            for direction in clips::direction_names(options) {
                own_tags.push(Tag { name: format!("{}_{direction}", clip.name), playback, cells: Vec::new() });
            }
            for _ in 0..playback.frames {
                for (tag, cell) in own_tags.iter_mut().zip(&mut cells) {
                    tag.cells.push(cell);
                }
            }
            tags.append(&mut own_tags);
        }

        let default_padding = if options.trim { 1 } else { 0 };
        let padding = options.padding.unwrap_or(default_padding);
        SpriteSheet {
            pages: Packing { max_size: options.max_size, padding, tight: options.trim }.pages(&tags),
            tags,
            planes: options.planes(),
            layer_names: options.layer_names(),
            bone_names: options.bones.clone(),
            cell_size: camera.shot.size,
            pivot: camera.pivot,
            pixels_per_unit: camera.pixels_per_unit,
            depth_range: camera.depth_range(),
            palette: pixel_art.and_then(PixelArt::palette),
            godot: options.godot,
            sources: self.sources.clone(),
        }
    }
}

fn count_cells(clips: &[SheetClip], options: &SpriteOptions) -> Result<usize> {
    let poses: usize = clips.iter().map(|clip| clip.timeline.playback.frames as usize).sum();
    let cells = poses * options.directions as usize;
    if cells > MOST_CELLS {
        return Err(Error::usage(format!("{cells} frames are more than a sheet's {MOST_CELLS}; ask for fewer")));
    }
    Ok(cells)
}

/// Finishes the colours of all the cells and layers with one palette.
fn make_pixel_art(cells: &mut [CellPictures], options: &PixelArtOptions) -> PixelArt {
    let mut pictures = Vec::new();
    let mut histogram = Histogram::default();
    for (pass, picture) in cells.iter_mut().flat_map(|cell| &mut cell.0) {
        if pass.gives_colors() {
            histogram.add(picture);
            pictures.push(picture);
        }
    }

    let pixel_art = PixelArt::new(options.clone(), &histogram);
    for picture in pictures {
        pixel_art.apply(picture);
    }
    pixel_art
}

impl Renderer {
    /// Draws a model's clips from several directions, at one scale and about one pivot on the ground.
    ///
    /// ```
    /// use acetate::{Renderer, Scene, SpriteOptions, Style};
    ///
    /// # let folder = tempfile::tempdir().unwrap();
    /// # std::env::set_current_dir(&folder).unwrap();
    /// let (scene, style) = (Scene::load("builtin:teapot")?, Style::named("pixel")?);
    /// let mut options = SpriteOptions::default();
    /// options.size = Some([48, 48]);
    /// let sheet = Renderer::new()?.render_sprites(&scene, &style, &options, |_progress| {})?;
    /// sheet.save("teapot.png")?;
    /// # acetate::Result::Ok(())
    /// ```
    pub fn render_sprites(
        &mut self,
        scene: &Scene,
        style: &Style,
        options: &SpriteOptions,
        mut progress: impl FnMut(Progress),
    ) -> Result<SpriteSheet> {
        SpritePlan::new(scene, style, options)?.render(self, &mut progress)
    }
}
