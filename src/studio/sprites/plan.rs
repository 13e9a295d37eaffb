//! A sheet from its options to its packed cells.

use super::camera::SheetCamera;
use super::cell::{CellBuilder, CellPictures};
use super::clips::{self, SheetClip};
use super::options::SpriteOptions;
use super::subset::Subset;
use crate::export::SpriteSheet;
use crate::export::sheet::{Cell, Packing, Tag};
use crate::raster::pixel_art::PixelArt;
use crate::render::Job;
use crate::scene::instance::Parent;
use crate::sources::Sources;
use crate::studio::node_layers::NodeLayers;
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
    subsets: Vec<(Subset, Style)>,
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

        let mut subsets = Vec::new();
        let mut images_a_cell = 0;
        for subset in Subset::all(options) {
            subsets.push((subset, subset.style(&style, options)));
            images_a_cell += subset.images(options).len();
        }
        let [width, height] = camera.shot.size.map(u64::from);
        let bytes = (4 * width * height).saturating_mul((cell_count * images_a_cell) as u64);
        memory::ensure_room(bytes).map_err(|error| error.about("the sheet"))?;

        let is_pixel_art = style.settings.pixel_art_options().is_some();
        let outline_reach = camera.outline_pixels.ceil() as u32 + 1;
        let builder = CellBuilder { options, outline_reach, is_pixel_art };
        let sources = style.sources_with(scene);
        Ok(Self { options, clips, cell_count, camera, node_layers, bones, subsets, builder, sources })
    }

    pub fn render(&self, renderer: &mut Renderer, progress: &mut dyn FnMut(Progress)) -> Result<SpriteSheet> {
        let mut cells = Vec::new();
        let mut pictures = CellPictures::default();
        let job_count = self.cell_count * self.subsets.len();
        let mut drawn = 0;
        let on_drawn = || {
            drawn += 1;
            progress(Progress::after(drawn, job_count));
        };
        let jobs = self.scenes().flat_map(|scene| self.jobs(&scene));
        let pixel_art = renderer.render_with_one_palette(jobs, job_count, on_drawn, |images| {
            let (subset, _) = self.subsets[pictures.0.len()];
            pictures.0.push((subset, images));
            if pictures.0.len() == self.subsets.len() {
                cells.push(self.builder.build(&std::mem::take(&mut pictures)));
            }
        })?;

        if !self.bones.is_empty() {
            for (cell, scene) in cells.iter_mut().zip(self.scenes()) {
                cell.bone_positions = self.bone_positions(&scene);
            }
        }
        Ok(self.pack(cells, pixel_art.as_ref()))
    }

    /// What each cell shows: by clip, then frame, then direction, so that one posing serves all the directions.
    fn scenes(&self) -> impl Iterator<Item = Scene> {
        let poses = self.clips.iter().flat_map(|clip| clip.timeline.poses());
        poses.flat_map(move |pose| self.options.turns().map(move |turn| pose.turned(self.camera.ground, -turn)))
    }

    fn jobs(&self, scene: &Scene) -> Vec<Job<'_>> {
        let mut jobs = Vec::new();
        for (subset, style) in &self.subsets {
            let mut scene = scene.clone();
            self.node_layers.apply(&mut scene, |layer| subset.visibility(layer));
            jobs.push(Job { images: subset.images(self.options), ..Job::new(scene, style, self.camera.shot) });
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
