//! What a sprite sheet shows, and how it is laid out.

use std::str::FromStr;

use crate::studio::motion::Pace;
use crate::{Color, Error, Light, Result, names};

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
    /// Clips by name, index or pattern (with `*` and `?`), or `all`. With none, the sheet shows the scene's pose.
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
        }
    }
}

/// The usual cameras of 2D games. All are orthographic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SpriteView {
    /// From 30 degrees above; the model first faces the viewer.
    #[default]
    ThreeQuarter,
    /// Level; the model first faces right.
    Side,
    /// From straight above; the model first faces down the picture.
    TopDown,
    /// All three axes at one scale; the model first faces down and left.
    Isometric,
    /// Pixel art's isometric, in which a square tile is twice as wide as high; the model first faces down and left.
    TwoToOne,
}

impl FromStr for SpriteView {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let known = [
            ("three-quarter", Self::ThreeQuarter),
            ("side", Self::Side),
            ("top-down", Self::TopDown),
            ("isometric", Self::Isometric),
            ("2:1", Self::TwoToOne),
        ];
        let found = known.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
        found.map(|found| found.1).ok_or_else(|| names::unknown("view", text, known.map(|view| view.0)))
    }
}

impl SpriteOptions {
    /// The azimuth and the elevation.
    pub(super) fn angles(&self) -> (f64, f64) {
        let (azimuth, elevation) = match self.view {
            SpriteView::ThreeQuarter => (0.0, 30.0),
            SpriteView::Side => (-90.0, 0.0),
            SpriteView::TopDown => (0.0, 90.0),
            SpriteView::Isometric => (45.0, 0.5_f64.sqrt().atan().to_degrees()),
            SpriteView::TwoToOne => (45.0, 30.0),
        };
        (self.azimuth.unwrap_or(azimuth), self.elevation.unwrap_or(elevation))
    }

    /// How far the model has turned in each direction, clockwise seen from above, in degrees.
    pub(super) fn turns(&self) -> impl Iterator<Item = f64> + Clone {
        (0..self.directions).map(|direction| 360.0 * f64::from(direction) / f64::from(self.directions))
    }

    pub(super) fn pace(&self) -> Pace {
        Pace { frames: self.frames, fps: self.fps, default_fps: 12.0 }
    }

    pub(crate) fn check(&self) -> Result<()> {
        self.pace().check()?;
        let [width, height] = self.size.unwrap_or([1; 2]);
        let mut view = crate::View { light: self.light, ..crate::View::new(width, height) };
        (view.camera.azimuth, view.camera.elevation) = self.angles();
        view.check()?;
        let is_timed = self.frames.is_some() || self.fps.is_some() || !self.once.is_empty();
        let cause = if !(1..=360).contains(&self.directions) {
            &format!("the number of directions must be from 1 to 360, not {}", self.directions)
        } else if self.pixels_per_unit.is_some_and(|scale| !(scale > 0.0 && scale.is_finite())) {
            "the pixels per unit must be a number above 0"
        } else if self.animations.is_empty() && (is_timed || self.in_place || self.time.is_some()) {
            "frames, timing and keeping in place belong to a clip; choose an animation, or all"
        } else if self.time.is_some() && is_timed {
            "one instant has no frames to count or time; leave out the time to play the clips"
        } else if self.trim && self.background.alpha() > 0.0 {
            "trimming needs a transparent background"
        } else if self.padding.is_some_and(|padding| padding > 1024) {
            "the padding must be from 0 to 1024 pixels"
        } else if self.max_size.iter().any(|side| !(1..=65536).contains(side)) {
            "a page's greatest size must be from 1 to 65536 pixels"
        } else {
            return Ok(());
        };
        Err(Error::usage(cause))
    }
}
