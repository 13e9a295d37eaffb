//! The camera and light as users ask for them.

use std::str::FromStr;

use super::check;
use super::viewpoint::Viewpoint;
use crate::geometry::Bounds;
use crate::options::{OptionValue, choices};
use crate::{Error, Result};

/// The picture's size, and where it is seen and lit from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct View {
    /// The width in pixels, which is 1024 by default.
    pub width: u32,
    /// The height in pixels, which is 1024 by default.
    pub height: u32,
    /// Where the picture is seen from.
    pub camera: Camera,
    /// The key light.
    pub light: Light,
}

impl View {
    /// A view of this size, with the automatic camera and light.
    pub fn new(width: u32, height: u32) -> Self {
        Self { width, height, camera: Camera::default(), light: Light::default() }
    }
}

impl Default for View {
    fn default() -> Self {
        Self::new(1024, 1024)
    }
}

/// By default it frames the model tightly, from a little to the right and above. Angles are in degrees, and +Y is up.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// 0 looks from +Z, and 90 from +X.
    pub azimuth: f64,
    /// 90 looks straight down.
    pub elevation: f64,
    /// Magnifies the picture about its centre.
    pub zoom: f64,
    /// The vertical field of view.
    pub fov: f64,
    /// Parallel projection. With an exact position it shows what `fov` would at the target's distance.
    pub orthographic: bool,
    /// An exact position in world units, in place of the azimuth, the elevation and the framing.
    pub position: Option<[f64; 3]>,
    /// The point at the picture's centre.
    pub target: Option<[f64; 3]>,
    /// A camera in a model's file, by name or index, in place of all the above but the zoom.
    pub from_file: Option<String>,
    /// What the automatic framing takes in.
    pub framing: Framing,
    pub(crate) kept: Option<KeptFraming>,
}

/// What [`View::keep_framing`] found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct KeptFraming {
    /// This is the viewpoint at a zoom of 1.
    pub viewpoint: Viewpoint,
    pub stage: Bounds,
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            azimuth: 30.0,
            elevation: 18.0,
            zoom: 1.0,
            fov: 30.0,
            orthographic: false,
            position: None,
            target: None,
            from_file: None,
            framing: Framing::Whole,
            kept: None,
        }
    }
}

impl Camera {
    /// Head and shoulders, from eye level and nearly in front.
    pub fn portrait() -> Self {
        Self { azimuth: 16.0, elevation: 4.0, framing: Framing::Portrait, ..Self::default() }
    }
}

/// What the automatic framing takes in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Framing {
    /// All that is visible.
    #[default]
    Whole,
    /// Head and shoulders, by the head bone where there is one.
    Portrait,
}

choices!(Framing, "framing", { "whole" => Whole, "portrait" => Portrait });

impl FromStr for Framing {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}

/// Where the key light is. Its colour and the other lights belong to the style.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Light {
    /// A distant light that follows the camera, at the style's `light.azimuth` and `light.elevation`.
    #[default]
    Key,
    /// A distant light in this world direction from the model.
    Direction([f64; 3]),
    /// A point light, in world units.
    Position([f64; 3]),
}

/// Single precision still places a line to a fiftieth of a pixel in a picture this wide.
const LONGEST_SIDE: u32 = 200_000;

impl View {
    pub(crate) fn check(&self) -> Result<()> {
        let Self { width, height, .. } = *self;
        if width == 0 || height == 0 {
            return Err(Error::usage(format!("the size must be at least 1x1, not {width}x{height}")));
        }
        if width.max(height) > LONGEST_SIDE {
            return Err(Error::usage(format!(
                "the size {width}x{height} is past the limit of {LONGEST_SIDE} pixels a side"
            )));
        }
        self.camera.check()?;
        self.light.check()
    }
}

impl Camera {
    fn check(&self) -> Result<()> {
        check::finite("the azimuth", self.azimuth)?;
        check::within("the elevation", self.elevation, -90.0..=90.0)?;
        check::within("the zoom", self.zoom, 0.001..=10_000.0)?;
        check::within("the field of view", self.fov, 0.1..=175.0)?;
        if let Some(position) = self.position {
            check::point("the camera's position", position)?;
        }
        if let Some(target) = self.target {
            check::point("the camera's target", target)?;
        }
        Ok(())
    }
}

impl Light {
    fn check(self) -> Result<()> {
        match self {
            Self::Key => Ok(()),
            Self::Direction([0.0, 0.0, 0.0]) => Err(Error::usage("the light's direction must not be 0,0,0")),
            Self::Direction(direction) => check::point("the light's direction", direction),
            Self::Position(position) => check::point("the light's position", position),
        }
    }
}
