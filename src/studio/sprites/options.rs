//! What a sprite sheet shows, and how it is laid out.

use std::path::{Path, PathBuf};

use super::view::SpriteView;
use crate::export::sheet::{FileNames, Layer, Map, Plane, check_layer_names};
use crate::options::options;
use crate::studio::frame_rate::FrameRate;
use crate::studio::node_layers::SpriteLayer;
use crate::{Color, Error, Light, Result, View};

const DEFAULT_FPS: f64 = 12.0;
const MOST_DIRECTIONS: u32 = 360;
const MOST_PADDING: u32 = 1024;
const LONGEST_PAGE_SIDE: u32 = 65536;

options! {
    /// How [`Renderer::render_sprites`](crate::Renderer::render_sprites) makes a sheet.
    #[derive(Clone, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct SpriteOptions {
        /// Clips by name, index, pattern (with * and ?) or file, or all. With none, the sheet plays the clips that a
        /// scene file gives its models, or else shows the scene's pose.
        pub animations: Vec<String> => option.heading("Clips").flag("animation").placeholder("NAME|PATTERN|FILE|all");
        /// Frames a second; 12 by default.
        pub fps: Option<f64> => option.placeholder("RATE");
        /// The number of frames in each clip. Alone it keeps each clip's speed.
        pub frames: Option<u32> => option;
        /// Clips that end on their last pose and stop, instead of looping.
        pub once: Vec<String> => option.placeholder("NAME|PATTERN|all");
        /// Show only this instant of each clip, in seconds.
        pub time: Option<f64> => option.placeholder("SECONDS");
        /// Take away each clip's travel over the ground.
        pub in_place: bool => option;

        /// One cell's width and height in pixels. By default 128x128, or at a fixed scale, what the model needs.
        pub size: Option<[u32; 2]> => option.heading("Cell");
        /// How many ways the model faces, evenly spaced and clockwise seen from above; 8 by default.
        pub directions: u32 = 8 => option;
        /// The camera's height, and the first direction; three-quarter by default.
        pub view: SpriteView => option.placeholder("VIEW");
        /// Where the first direction is seen from, in place of the view's: 0 is from +Z, and 90 from +X.
        pub azimuth: Option<f64> => option.placeholder("DEGREES");
        /// The camera's height, in place of the view's: 0 is level, and 90 looks straight down.
        pub elevation: Option<f64> => option.placeholder("DEGREES");
        /// A fixed scale, to match other models. By default, the largest at which every frame fits its cell.
        pub pixels_per_unit: Option<f64> => option.placeholder("PIXELS");
        /// Where the model stands, in pixels from a cell's top left corner. By default, wherever lets it be largest.
        pub pivot: Option<[u32; 2]> => option.placeholder("X,Y");

        /// Cut the transparent edges off each frame, and pack the frames closely.
        pub trim: bool => option.heading("Sheet");
        /// Pixels between frames. By default 0, or 1 between trimmed ones.
        pub padding: Option<u32> => option.placeholder("PIXELS");
        /// A page's greatest size; 4096x4096 by default. What does not fit goes on SHEET-2.png and so on.
        pub max_size: [u32; 2] = [4096; 2] => option;
        /// Add SHEET_normal.png, of camera-space normals for lighting in 2D.
        pub normals: bool => option;
        /// Add SHEET_depth.png.
        pub depth: bool => option;
        /// Add SHEET.tres, a Godot 4 SpriteFrames resource.
        pub godot: bool => option;

        /// Move the nodes that match to SHEET_NAME.png, which is laid over the main sheet.
        pub layers: Vec<SpriteLayer> => option.heading("Layers").flag("layer");
        /// Put the shadow on the ground on SHEET_shadow.png, which is laid under the main sheet.
        pub shadow_layer: bool => option;
        /// Nodes, by name or humanoid name, whose pixel position in each frame the JSON gives.
        pub bones: Vec<String> => option.flag("bone");

        /// The light, which stays fixed to the camera as the model turns.
        pub light: Light => plain;
        /// The background, in place of the style's; transparent by default.
        pub background: Color = Color::TRANSPARENT => plain;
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

    /// The maps that each layer gets, starting with its colours.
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

    /// Which layer and map each of a cell's images holds.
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
