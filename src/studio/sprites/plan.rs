//! A sheet from its options to its packed cells.

use super::camera::SheetCamera;
use super::clips::{self, SheetClip};
use super::maps;
use super::options::SpriteOptions;
use crate::export::sheet::{Cell, Layer, Map, Packing, Plane, Tag};
use crate::export::{Region, SpriteSheet};
use crate::render::Job;
use crate::studio::progress::Progress;
use crate::{Color, Error, Image, Renderer, Result, Scene, Style, memory};

const MOST_CELLS: usize = 1_000_000;

/// Everything about a sheet that is known before the device draws it.
pub(crate) struct SpritePlan<'a> {
    options: &'a SpriteOptions,
    clips: Vec<SheetClip>,
    camera: SheetCamera,
    /// The colours first.
    planes: Vec<(Plane, Style)>,
    cell_count: usize,
}

impl<'a> SpritePlan<'a> {
    pub fn new(scene: &Scene, style: &Style, options: &'a SpriteOptions) -> Result<Self> {
        options.check()?;
        let clips = clips::choose(scene, options)?;
        let pose_count: usize = clips.iter().map(|clip| clip.timeline.playback.frames as usize).sum();
        let cell_count = pose_count * options.directions as usize;
        if cell_count > MOST_CELLS {
            return Err(Error::usage(format!(
                "{cell_count} frames are more than a sheet's {MOST_CELLS}; ask for fewer"
            )));
        }

        let poses: Vec<Scene> = clips.iter().flat_map(|clip| clip.timeline.poses()).collect();
        let camera = SheetCamera::fit(scene, &poses, style, options)?;

        let mut color_style = style.clone();
        color_style.settings.background = options.background;
        let mut planes = vec![(Layer::Main.plane(Map::Color), color_style)];
        if options.normals {
            planes.push((Layer::Main.plane(Map::Normal), map_style("normals", style)?));
        }
        if options.depth {
            planes.push((Layer::Main.plane(Map::Depth), map_style("depth", style)?));
        }

        let [width, height] = camera.shot.size.map(u64::from);
        let bytes = 4 * width * height * (cell_count * planes.len()) as u64;
        memory::ensure_room(bytes).map_err(|error| error.about("the sheet"))?;
        Ok(Self { options, clips, camera, planes, cell_count })
    }

    pub fn render(&self, renderer: &mut Renderer, progress: &mut dyn FnMut(Progress)) -> Result<SpriteSheet> {
        let mut cells = Vec::new();
        let mut pictures = Vec::new();
        let mut done = 0;
        let jobs = self.scenes().flat_map(|scene| self.jobs(scene));
        renderer.render_each(jobs.map(Ok), |picture, _| {
            pictures.push(picture);
            if pictures.len() == self.planes.len() {
                cells.push(self.cell(std::mem::take(&mut pictures)));
            }
            done += 1;
            progress(Progress::after(done, self.cell_count * self.planes.len()));
            Ok(())
        })?;
        Ok(self.pack(cells))
    }

    /// What each cell shows: by clip, then direction, then frame.
    fn scenes(&self) -> impl Iterator<Item = Scene> {
        let rows = self.clips.iter().flat_map(|clip| self.options.turns().map(move |turn| (clip, turn)));
        rows.flat_map(move |(clip, turn)| clip.timeline.poses().map(move |pose| pose.turned(self.camera.ground, -turn)))
    }

    fn jobs(&self, scene: Scene) -> impl Iterator<Item = Job<'_>> {
        self.planes.iter().map(move |(_, style)| Job { scene: scene.clone(), style, shot: self.camera.shot })
    }

    /// Takes one picture for each plane.
    fn cell(&self, mut pictures: Vec<Image>) -> Cell {
        let color = pictures.remove(0);
        let kept =
            if self.options.trim { Region::visible(std::slice::from_ref(&color)) } else { Region::whole(&color) };
        let reach = self.camera.outline_pixels.ceil() as u32 + 1;

        let mut images = vec![kept.crop(&color)];
        for (map, (plane, _)) in pictures.into_iter().zip(&self.planes[1..]) {
            images.push(kept.crop(&maps::match_alpha(map, &color, reach, plane.map.blank())));
        }
        Cell { kept, images, layer_order: Vec::new(), bone_positions: Vec::new() }
    }

    fn pack(&self, cells: Vec<Cell>) -> SpriteSheet {
        let Self { options, camera, .. } = self;
        let mut cells = cells.into_iter();
        let mut tags = Vec::new();
        for clip in &self.clips {
            let playback = clip.timeline.playback;
            for direction in clips::direction_names(options) {
                let name = format!("{}_{direction}", clip.name);
                tags.push(Tag { name, playback, cells: cells.by_ref().take(playback.frames as usize).collect() });
            }
        }

        let default_padding = if options.trim { 1 } else { 0 };
        let padding = options.padding.unwrap_or(default_padding);
        SpriteSheet {
            pages: Packing { max_size: options.max_size, padding, tight: options.trim }.pages(&tags),
            tags,
            planes: self.planes.iter().map(|(plane, _)| *plane).collect(),
            layer_names: Vec::new(),
            bone_names: Vec::new(),
            cell_size: camera.shot.size,
            pivot: camera.pivot,
            pixels_per_unit: camera.pixels_per_unit,
            depth_range: camera.depth_range(),
            godot: options.godot,
        }
    }
}

fn map_style(name: &str, color_style: &Style) -> Result<Style> {
    let mut style = Style::named(name)?;
    style.settings.background = Color::TRANSPARENT;
    style.settings.samples = color_style.settings.samples;
    Ok(style)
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
