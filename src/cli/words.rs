//! Options written back as the words that would give them.

use std::fmt::Display;

use super::options::{CameraOptions, LightOptions, ModelOptions, PoseOptions, SettingOptions};

/// A command line's arguments.
#[derive(Default)]
pub(crate) struct Words(pub Vec<String>);

impl Words {
    /// `--name VALUE` for each value.
    pub fn option(&mut self, name: &str, values: impl IntoIterator<Item = impl Display>) -> &mut Self {
        for value in values.into_iter().map(|value| value.to_string()) {
            // A name that starts with a dash would be taken for an option.
            if value.starts_with('-') && !value[1..].starts_with(|letter: char| letter.is_ascii_digit()) {
                self.0.push(format!("--{name}={value}"));
            } else {
                self.0.extend([format!("--{name}"), value]);
            }
        }
        self
    }

    fn switch(&mut self, name: &str, is_on: bool) -> &mut Self {
        self.0.extend(is_on.then(|| format!("--{name}")));
        self
    }

    fn vector(&mut self, name: &str, vector: Option<[f64; 3]>) -> &mut Self {
        self.option(name, vector.map(|[x, y, z]| format!("{x},{y},{z}")))
    }

    fn pairs(&mut self, name: &str, pairs: &[(String, impl Display)]) -> &mut Self {
        self.option(name, pairs.iter().map(|(key, value)| format!("{key}={value}")))
    }

    pub fn settings(&mut self, SettingOptions { set, background }: &SettingOptions) -> &mut Self {
        self.pairs("set", set).option("background", background)
    }

    pub fn camera(&mut self, camera: &CameraOptions) -> &mut Self {
        self.option("azimuth", camera.azimuth)
            .option("elevation", camera.elevation)
            .option("zoom", camera.zoom)
            .option("framing", camera.framing.map(|framing| format!("{framing:?}").to_lowercase()))
            .vector("camera-position", camera.camera_position)
            .vector("camera-target", camera.camera_target)
            .option("fov", camera.fov)
            .switch("orthographic", camera.orthographic)
            .option("camera", &camera.camera)
    }

    pub fn light(&mut self, light: &LightOptions) -> &mut Self {
        self.vector("light-position", light.light_position).vector("light-direction", light.light_direction)
    }

    pub fn pose(&mut self, pose: &PoseOptions) -> &mut Self {
        self.option("animation", &pose.animation).option("time", pose.time)
    }

    pub fn model(&mut self, model: &ModelOptions) -> &mut Self {
        self.option("up", model.up)
            .option("hide", &model.hide)
            .option("only", &model.only)
            .pairs("morph", &model.morph)
            .pairs("expression", &model.expression)
            .switch("relaxed", model.relaxed)
            .option("scene", &model.scene)
            .switch("smooth-normals", model.smooth_normals)
            .option("crease-angle", model.crease_angle)
            .option("asset-root", model.asset_root.as_ref().map(|folder| folder.display()))
    }
}
