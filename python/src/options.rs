//! The package's options, read into the library's. What is `None` keeps the library's default.

use std::path::PathBuf;

use acetate::{Framing, Light, Result};
use pyo3::prelude::*;

#[derive(FromPyObject)]
pub struct LoadOptions {
    up: Option<String>,
    asset_root: Option<PathBuf>,
    strict: bool,
    smooth_normals: bool,
    crease_angle: Option<f32>,
    scene: Option<String>,
    texture_dirs: Vec<PathBuf>,
    variant: Option<String>,
}

impl LoadOptions {
    pub fn read(self) -> Result<acetate::LoadOptions> {
        let mut options = acetate::LoadOptions::default();
        options.up = self.up.map(|axis| axis.parse()).transpose()?;
        options.asset_root = self.asset_root;
        options.strict = self.strict;
        options.smooth_normals = self.smooth_normals;
        options.crease_angle = self.crease_angle;
        options.scene = self.scene;
        options.texture_dirs = self.texture_dirs;
        options.variant = self.variant;
        Ok(options)
    }
}

/// A position, a rotation and a scale.
#[derive(FromPyObject)]
pub struct Placement([f64; 3], [f64; 3], [f64; 3]);

impl Placement {
    pub fn read(self) -> acetate::Placement {
        let mut placement = acetate::Placement::at(self.0);
        placement.rotation = self.1;
        placement.scale = self.2;
        placement
    }
}

#[derive(FromPyObject)]
struct Camera {
    azimuth: Option<f64>,
    elevation: Option<f64>,
    zoom: f64,
    fov: Option<f64>,
    orthographic: bool,
    position: Option<[f64; 3]>,
    target: Option<[f64; 3]>,
    from_file: Option<String>,
    framing: String,
}

impl Camera {
    fn read(self) -> Result<acetate::Camera> {
        let mut camera = match self.framing.parse()? {
            Framing::Portrait => acetate::Camera::portrait(),
            _ => acetate::Camera::default(),
        };
        camera.azimuth = self.azimuth.unwrap_or(camera.azimuth);
        camera.elevation = self.elevation.unwrap_or(camera.elevation);
        camera.zoom = self.zoom;
        camera.fov = self.fov.unwrap_or(camera.fov);
        camera.orthographic = self.orthographic;
        camera.position = self.position;
        camera.target = self.target;
        camera.from_file = self.from_file;
        Ok(camera)
    }
}

#[derive(FromPyObject)]
struct KeyLight {
    direction: Option<[f64; 3]>,
    position: Option<[f64; 3]>,
}

impl KeyLight {
    fn read(self) -> Light {
        match (self.position, self.direction) {
            (Some(position), _) => Light::Position(position),
            (None, Some(direction)) => Light::Direction(direction),
            (None, None) => Light::Key,
        }
    }
}

#[derive(FromPyObject)]
pub struct View {
    size: [u32; 2],
    camera: Camera,
    light: KeyLight,
}

impl View {
    pub fn read(self) -> Result<acetate::View> {
        let mut view = acetate::View::new(self.size[0], self.size[1]);
        view.camera = self.camera.read()?;
        view.light = self.light.read();
        Ok(view)
    }
}

#[derive(FromPyObject)]
pub struct Motion {
    play: bool,
    turntable: bool,
    orbit_light: bool,
    frames: Option<u32>,
    fps: Option<f64>,
    once: bool,
    in_place: bool,
}

impl Motion {
    pub fn read(self) -> acetate::Motion {
        let mut motion = acetate::Motion::default();
        motion.play = self.play;
        motion.turntable = self.turntable;
        motion.orbit_light = self.orbit_light;
        motion.frames = self.frames;
        motion.fps = self.fps;
        motion.once = self.once;
        motion.in_place = self.in_place;
        motion
    }
}

#[derive(FromPyObject)]
pub struct SpriteOptions {
    size: Option<[u32; 2]>,
    pixels_per_unit: Option<f64>,
    pivot: Option<[u32; 2]>,
    directions: u32,
    view: String,
    azimuth: Option<f64>,
    elevation: Option<f64>,
    light: KeyLight,
    background: String,
    animations: Vec<String>,
    once: Vec<String>,
    time: Option<f64>,
    frames: Option<u32>,
    fps: Option<f64>,
    in_place: bool,
    trim: bool,
    padding: Option<u32>,
    max_size: [u32; 2],
    normals: bool,
    depth: bool,
    godot: bool,
    /// Each as `NAME=PATTERN,...`.
    layers: Vec<String>,
    shadow_layer: bool,
    bones: Vec<String>,
}

impl SpriteOptions {
    pub fn read(self) -> Result<acetate::SpriteOptions> {
        let mut options = acetate::SpriteOptions::default();
        options.size = self.size;
        options.pixels_per_unit = self.pixels_per_unit;
        options.pivot = self.pivot;
        options.directions = self.directions;
        options.view = self.view.parse()?;
        options.azimuth = self.azimuth;
        options.elevation = self.elevation;
        options.light = self.light.read();
        options.background = self.background.parse()?;

        options.animations = self.animations;
        options.once = self.once;
        options.time = self.time;
        options.frames = self.frames;
        options.fps = self.fps;
        options.in_place = self.in_place;

        options.trim = self.trim;
        options.padding = self.padding;
        options.max_size = self.max_size;
        options.normals = self.normals;
        options.depth = self.depth;
        options.godot = self.godot;
        options.layers = self.layers.iter().map(|layer| layer.parse()).collect::<Result<_>>()?;
        options.shadow_layer = self.shadow_layer;
        options.bones = self.bones;
        Ok(options)
    }
}
