//! Drawing the cells of a sprite sheet. `export::sheet` packs and writes them.

mod clips;
mod framing;
mod maps;
mod options;

pub use options::{SpriteOptions, SpriteView};

use super::Progress;
use crate::export::sheet::{Cell, Layer, Packing, Tag};
use crate::export::{Region, SpriteSheet};
use crate::render::Job;
use crate::{Color, Error, Image, Renderer, Result, Scene, Style, memory};
use clips::Action;
use framing::Framing;

const MOST_CELLS: usize = 1_000_000;

/// Everything about a sheet that is known before the device draws it.
pub(crate) struct SpritePlan<'a> {
    options: &'a SpriteOptions,
    actions: Vec<Action>,
    framing: Framing,
    /// The colours first.
    layers: Vec<(Layer, Style)>,
    cells: usize,
}

impl<'a> SpritePlan<'a> {
    pub fn new(scene: &Scene, style: &Style, options: &'a SpriteOptions) -> Result<Self> {
        options.check()?;
        let actions = clips::actions(scene, options)?;
        let cells = actions.iter().map(|action| action.playback.frames as usize * options.directions as usize).sum();
        if cells > MOST_CELLS {
            return Err(Error::usage(format!("{cells} frames are more than a sheet's {MOST_CELLS}; ask for fewer")));
        }
        let poses: Vec<Scene> = actions.iter().flat_map(Action::poses).collect();
        let framing = Framing::of(scene, &poses, style, options)?;

        let mut layers = vec![(Layer::Color, style.clone())];
        layers[0].1.settings.background = options.background;
        for (layer, name, wanted) in
            [(Layer::Normal, "normals", options.normals), (Layer::Depth, "depth", options.depth)]
        {
            if wanted {
                let mut data = Style::named(name)?;
                (data.settings.background, data.settings.samples) = (Color::TRANSPARENT, style.settings.samples);
                layers.push((layer, data));
            }
        }
        let [width, height] = framing.shot.size.map(u64::from);
        memory::ensure_room(4 * width * height * (cells * layers.len()) as u64)
            .map_err(|error| error.about("the sheet"))?;
        Ok(Self { options, actions, framing, layers, cells })
    }

    pub fn render(&self, renderer: &mut Renderer, progress: &mut dyn FnMut(Progress)) -> Result<SpriteSheet> {
        let Self { options, framing, .. } = self;
        let (mut cells, mut pictures, mut done) = (Vec::new(), Vec::new(), 0);
        renderer.render_each(self.jobs().map(Ok), |picture, _| {
            pictures.push(picture);
            if pictures.len() == self.layers.len() {
                cells.push(self.cell(std::mem::take(&mut pictures)));
            }
            done += 1;
            progress(Progress::after(done, self.cells * self.layers.len()));
            Ok(())
        })?;

        let (mut cells, mut tags) = (cells.into_iter(), Vec::new());
        for Action { name, playback, .. } in &self.actions {
            for direction in clips::direction_names(options) {
                let cells = cells.by_ref().take(playback.frames as usize).collect();
                tags.push(Tag { name: format!("{name}_{direction}"), playback: *playback, cells });
            }
        }
        let padding = options.padding.unwrap_or(options.trim.into());
        Ok(SpriteSheet {
            pages: Packing { max_size: options.max_size, padding, tight: options.trim }.pages(&tags),
            tags,
            layers: self.layers.iter().map(|layer| layer.0).collect(),
            cell_size: framing.shot.size,
            pivot: framing.pivot,
            pixels_per_unit: framing.pixels_per_unit,
            depth_range: framing.depth_range(),
            godot: options.godot,
        })
    }

    /// By action, then direction, then frame, then layer.
    fn jobs(&self) -> impl Iterator<Item = Job<'_>> {
        let Framing { shot, ground, .. } = self.framing;
        let strips = self.actions.iter().flat_map(|action| self.options.turns().map(move |turn| (action, turn)));
        let scenes = strips.flat_map(move |(action, turn)| action.poses().map(move |pose| pose.turned(ground, -turn)));
        scenes
            .flat_map(move |scene| self.layers.iter().map(move |(_, style)| Job { scene: scene.clone(), style, shot }))
    }

    /// Takes one picture for each layer.
    fn cell(&self, mut pictures: Vec<Image>) -> Cell {
        let color = pictures.remove(0);
        let kept = if self.options.trim { Region::visible(&color) } else { Region::whole(&color) };
        let reach = self.framing.overhang.ceil() as u32 + 1;
        let cover =
            |(map, (layer, _)): (Image, &(Layer, Style))| kept.of(&maps::cover(map, &color, reach, layer.flat()));
        let maps = pictures.into_iter().zip(&self.layers[1..]).map(cover);
        Cell { kept, layers: [kept.of(&color)].into_iter().chain(maps).collect() }
    }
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
