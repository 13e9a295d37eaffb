//! What a sprite sheet shows, and how it is laid out.

use std::path::{Path, PathBuf};

use super::layer::SpriteLayer;
use super::view::SpriteView;
use crate::export::sheet::{FileNames, Layer, Map, Plane, check_layer_names};
use crate::studio::frame_rate::FrameRate;
use crate::{Color, Error, Light, Result, View};

const DEFAULT_FPS: f64 = 12.0;
const MOST_DIRECTIONS: u32 = 360;
const MOST_PADDING: u32 = 1024;
const LONGEST_PAGE_SIDE: u32 = 65536;

/// How [`Renderer::render_sprites`](crate::Renderer::render_sprites) makes a sheet.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SpriteOptions {
    /// A cell's width and height in pixels. By default 128x128, or with `pixels_per_unit`, what the model needs.
    pub size: Option<[u32; 2]>,
    /// The scale. By default, the largest at which every frame fits its cell.
    pub pixels_per_unit: Option<f64>,
    /// Where the model stands, in pixels from a cell's top left corner. By default, wherever lets it be largest.
    pub pivot: Option<[u32; 2]>,
    /// How many ways the model faces, evenly spaced and clockwise seen from above; 8 by default.
    pub directions: u32,
    /// The camera's height, and the first direction.
    pub view: SpriteView,
    /// In place of the view's: where the first direction is seen from. 0 is from +Z, and 90 from +X.
    pub azimuth: Option<f64>,
    /// In place of the view's: 0 is level, and 90 looks straight down.
    pub elevation: Option<f64>,
    /// It stays fixed to the camera as the model turns.
    pub light: Light,
    /// In place of the style's; transparent by default.
    pub background: Color,
    /// Clips by name, index or pattern (with `*` and `?`), or `all`. With none, the sheet plays the clips
    /// that a scene of several models gives them, or else shows the scene's pose.
    pub animations: Vec<String>,
    /// Which of those clips end on their last pose and stop. The others loop.
    pub once: Vec<String>,
    /// Shows only this instant of each clip, in seconds.
    pub time: Option<f64>,
    /// How many frames each clip gets. Given alone, it leaves each clip's speed as it is.
    pub frames: Option<u32>,
    /// Frames a second; 12 by default.
    pub fps: Option<f64>,
    /// Takes away each clip's travel over the ground.
    pub in_place: bool,
    /// Cuts the transparent edges off each frame, and packs the frames closely.
    pub trim: bool,
    /// Pixels between frames. By default 0, or 1 with `trim`.
    pub padding: Option<u32>,
    /// A page's greatest width and height; 4096x4096 by default. What does not fit goes on further pages.
    pub max_size: [u32; 2],
    /// Adds a matching sheet of camera-space normals.
    pub normals: bool,
    /// Adds a matching sheet of depth.
    pub depth: bool,
    /// Adds a Godot 4 `SpriteFrames` resource.
    pub godot: bool,
    /// Nodes to take off the main sheet and put on sheets of their own, which are laid over it.
    pub layers: Vec<SpriteLayer>,
    /// Adds a sheet of the shadow on the ground, which is laid under the main sheet.
    pub shadow_layer: bool,
    /// Nodes, by name or humanoid name, whose place in each frame the JSON gives.
    pub bones: Vec<String>,
}

impl Default for SpriteOptions {
    fn default() -> Self {
        Self {
            size: None,
            pixels_per_unit: None,
            pivot: None,
            directions: 8,
            view: SpriteView::default(),
            azimuth: None,
            elevation: None,
            light: Light::Key,
            background: Color::TRANSPARENT,
            animations: Vec::new(),
            once: Vec::new(),
            time: None,
            frames: None,
            fps: None,
            in_place: false,
            trim: false,
            padding: None,
            max_size: [4096; 2],
            normals: false,
            depth: false,
            godot: false,
            layers: Vec::new(),
            shadow_layer: false,
            bones: Vec::new(),
        }
    }
}

impl SpriteOptions {
    pub(super) fn azimuth(&self) -> f64 {
        self.azimuth.unwrap_or(self.view.azimuth())
    }

    pub(super) fn elevation(&self) -> f64 {
        self.elevation.unwrap_or(self.view.elevation())
    }

    /// How far the model has turned in each direction, clockwise seen from above, in degrees.
    pub(super) fn turns(&self) -> impl Iterator<Item = f64> + Clone {
        (0..self.directions).map(|direction| 360.0 * f64::from(direction) / f64::from(self.directions))
    }

    /// The colours first.
    pub(super) fn maps(&self) -> Vec<Map> {
        let mut maps = vec![Map::Color];
        if self.normals {
            maps.push(Map::Normal);
        }
        if self.depth {
            maps.push(Map::Depth);
        }
        maps
    }

    /// The main layer, the named ones and the shadow.
    pub(super) fn all_layers(&self) -> Vec<Layer> {
        let mut layers = vec![Layer::Main];
        layers.extend((0..self.layers.len()).map(Layer::Named));
        if self.shadow_layer {
            layers.push(Layer::GroundShadow);
        }
        layers
    }

    pub(super) fn maps_of(&self, layer: Layer) -> Vec<Map> {
        if layer == Layer::GroundShadow { vec![Map::Color] } else { self.maps() }
    }

    /// In the order of a cell's images.
    pub(super) fn planes(&self) -> Vec<Plane> {
        let mut planes = Vec::new();
        for layer in self.all_layers() {
            planes.extend(self.maps_of(layer).into_iter().map(|map| layer.plane(map)));
        }
        planes
    }

    pub(super) fn layer_names(&self) -> Vec<String> {
        self.layers.iter().map(|layer| layer.name.clone()).collect()
    }

    /// The files of a sheet that has this many pages.
    pub(super) fn paths(&self, first_page: &Path, page_count: usize) -> Vec<PathBuf> {
        let names = FileNames { first_page, layer_names: &self.layer_names() };
        let files = names.files(page_count, &self.planes(), self.godot);
        files.into_iter().map(|(path, _)| path).collect()
    }

    pub(super) fn frame_rate(&self) -> FrameRate {
        FrameRate { frames: self.frames, fps: self.fps, default_fps: DEFAULT_FPS }
    }

    pub(super) fn is_timed(&self) -> bool {
        self.frames.is_some() || self.fps.is_some() || !self.once.is_empty()
    }

    pub(super) fn check(&self) -> Result<()> {
        self.frame_rate().check()?;
        if self.time.is_some() && self.is_timed() {
            return Err(Error::usage(
                "one instant has no frames to count or time; leave out the time to play the clips",
            ));
        }
        self.check_camera()?;
        check_layer_names(self.layers.iter().map(|layer| layer.name.as_str()))?;
        self.check_layout()
    }

    fn check_camera(&self) -> Result<()> {
        let [width, height] = self.size.unwrap_or([1; 2]);
        let mut view = View::new(width, height);
        view.light = self.light;
        view.camera.azimuth = self.azimuth();
        view.camera.elevation = self.elevation();
        view.check()?;

        if !(1..=MOST_DIRECTIONS).contains(&self.directions) {
            return Err(Error::usage(format!(
                "the number of directions must be from 1 to {MOST_DIRECTIONS}, not {}",
                self.directions
            )));
        }
        if self.pixels_per_unit.is_some_and(|scale| scale <= 0.0 || !scale.is_finite()) {
            return Err(Error::usage("the pixels per unit must be a number above 0"));
        }
        Ok(())
    }

    fn check_layout(&self) -> Result<()> {
        if self.trim && self.background.alpha() > 0.0 {
            return Err(Error::usage("trimming needs a transparent background"));
        }
        if self.shadow_layer && self.background.alpha() > 0.0 {
            return Err(Error::usage("the shadow lies under the main sheet, which needs a transparent background"));
        }
        if self.padding.is_some_and(|padding| padding > MOST_PADDING) {
            return Err(Error::usage(format!("the padding must be from 0 to {MOST_PADDING} pixels")));
        }
        if self.max_size.iter().any(|side| !(1..=LONGEST_PAGE_SIDE).contains(side)) {
            return Err(Error::usage(format!("a page's greatest size must be from 1 to {LONGEST_PAGE_SIDE} pixels")));
        }
        Ok(())
    }
}
