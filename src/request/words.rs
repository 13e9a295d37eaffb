//! Requests written back as the command-line arguments that would give them.

use std::fmt::Display;
use std::path::PathBuf;

use super::{CameraRequest, ModelRequest, PoseRequest, StyleRequest};
use crate::scene::instance::LookAt;
use crate::{Framing, Light, Motion, SpriteOptions};

/// A command line's arguments.
#[derive(Default)]
pub(crate) struct Words(pub Vec<String>);

impl Words {
    /// `--name VALUE` for each value.
    pub fn option(&mut self, name: &str, values: impl IntoIterator<Item = impl Display>) -> &mut Self {
        for value in values {
            let value = value.to_string();
            if looks_like_a_flag(&value) {
                self.0.push(format!("--{name}={value}"));
            } else {
                self.0.push(format!("--{name}"));
                self.0.push(value);
            }
        }
        self
    }

    pub fn switch(&mut self, name: &str, is_on: bool) -> &mut Self {
        if is_on {
            self.0.push(format!("--{name}"));
        }
        self
    }

    fn vector(&mut self, name: &str, vector: Option<[f64; 3]>) -> &mut Self {
        self.option(name, vector.map(|[x, y, z]| format!("{x},{y},{z}")))
    }

    fn pairs(&mut self, name: &str, pairs: &[(String, impl Display)]) -> &mut Self {
        self.option(name, pairs.iter().map(|(key, value)| format!("{key}={value}")))
    }

    fn files(&mut self, name: &str, files: &[(String, PathBuf)]) -> &mut Self {
        self.option(name, files.iter().map(|(key, path)| format!("{key}={}", path.display())))
    }

    /// The changes to a style, without its name and its samples.
    pub fn settings(&mut self, style: &StyleRequest) -> &mut Self {
        self.pairs("set", &style.settings).option("background", style.background)
    }

    pub fn camera(&mut self, camera: &CameraRequest) -> &mut Self {
        let framing = camera.framing.map(|framing| match framing {
            Framing::Whole => "whole",
            Framing::Portrait => "portrait",
        });
        self.option("azimuth", camera.azimuth)
            .option("elevation", camera.elevation)
            .option("zoom", camera.zoom)
            .option("framing", framing)
            .vector("camera-position", camera.position)
            .vector("camera-target", camera.target)
            .option("fov", camera.fov)
            .switch("orthographic", camera.orthographic)
            .option("camera", &camera.from_file)
    }

    pub fn light(&mut self, light: Light) -> &mut Self {
        match light {
            Light::Key => self,
            Light::Position(position) => self.vector("light-position", Some(position)),
            Light::Direction(direction) => self.vector("light-direction", Some(direction)),
        }
    }

    pub fn pose(&mut self, pose: &PoseRequest) -> &mut Self {
        self.option("animation", &pose.animation).option("time", pose.time)
    }

    /// A clip plays by being named.
    pub fn motion(&mut self, motion: &Motion) -> &mut Self {
        self.switch("turntable", motion.turntable)
            .switch("orbit-light", motion.orbit_light)
            .option("fps", motion.fps)
            .option("frames", motion.frames)
            .switch("once", motion.once)
            .switch("in-place", motion.in_place)
    }

    /// Those options of a sheet that the window offers, without its size.
    pub fn sprites(&mut self, options: &SpriteOptions) -> &mut Self {
        self.option("animation", &options.animations)
            .option("fps", options.fps)
            .switch("in-place", options.in_place)
            .option("directions", [options.directions])
            .option("view", [options.view.name()])
            .switch("trim", options.trim)
            .switch("normals", options.normals)
            .switch("godot", options.godot)
            .light(options.light)
    }

    pub fn model(&mut self, model: &ModelRequest) -> &mut Self {
        let loading = &model.loading;
        let look_at = model.look_at.map(|target| match target {
            LookAt::Camera => "camera".to_owned(),
            LookAt::Point(point) => format!("{},{},{}", point.x, point.y, point.z),
        });
        self.option("up", loading.up)
            .files("attach", &model.attachments)
            .files("texture", &model.textures)
            .option("clips", model.clips.iter().map(|path| path.display()))
            .option("hide", &model.hide)
            .option("only", &model.only)
            .option("show", &model.show)
            .pairs("morph", &model.morphs)
            .pairs("expression", &model.expressions)
            .switch("relaxed", model.relaxed)
            .switch("no-springs", model.no_springs)
            .option("look-at", look_at)
            .option("scene", &loading.scene)
            .option("variant", &loading.variant)
            .option("texture-dir", loading.texture_dirs.iter().map(|folder| folder.display()))
            .switch("smooth-normals", loading.smooth_normals)
            .option("crease-angle", loading.crease_angle)
            .option("asset-root", loading.asset_root.as_ref().map(|folder| folder.display()))
    }
}

/// It starts with a dash, and is not a negative number.
fn looks_like_a_flag(value: &str) -> bool {
    value.strip_prefix('-').is_some_and(|rest| !rest.starts_with(|letter: char| letter.is_ascii_digit()))
}
