//! The options that commands share.

use std::path::{Path, PathBuf};

use clap::Args;

use super::terminal;
use crate::{
    Axis, Camera, Color, Error, Framing, Light, LoadOptions, Renderer, RendererOptions, Result, Scene, Style, names,
};

/// `WxH`, or one number for a square.
pub(crate) fn size(text: &str) -> Result<[u32; 2]> {
    let (width, height) = text.split_once(['x', 'X', '×', ',']).unwrap_or((text, text));
    match [width, height].map(|side| side.trim().parse().ok().filter(|&side| side > 0)) {
        [Some(width), Some(height)] => Ok([width, height]),
        _ => Err(Error::usage("write the size in pixels as WxH, such as 1920x1080")),
    }
}

fn vector(text: &str) -> Result<[f64; 3]> {
    let numbers: Option<Vec<f64>> = text.split(',').map(|part| part.trim().parse().ok()).collect();
    numbers.and_then(|numbers| numbers.try_into().ok()).ok_or_else(|| Error::usage("write three numbers as X,Y,Z"))
}

fn assignment(text: &str) -> Result<(String, String)> {
    let (key, value) = text.split_once('=').ok_or_else(|| Error::usage("write KEY=VALUE, as in cel.shades=3"))?;
    let value = value.trim();
    let unquoted = ['"', '\''].into_iter().find_map(|quote| value.strip_prefix(quote)?.strip_suffix(quote));
    Ok((key.trim().to_owned(), unquoted.unwrap_or(value).to_owned()))
}

fn weighted(text: &str) -> Result<(String, f32)> {
    let (name, weight) = text.rsplit_once('=').unwrap_or((text, "1"));
    Ok((name.to_owned(), weight.trim().parse().map_err(|_| Error::usage("write NAME=WEIGHT, as in smile=0.5"))?))
}

/// How a model is read, and what of it shows.
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Model")]
pub(crate) struct ModelOptions {
    /// The model's axis that becomes +Y [default: the format's own; +Z for STL]
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true)]
    pub up: Option<Axis>,
    /// Hide the nodes whose names match, with * and ?; repeatable
    #[arg(long, value_name = "PATTERN")]
    pub hide: Vec<String>,
    /// Show only the nodes whose names match; repeatable
    #[arg(long, value_name = "PATTERN")]
    pub only: Vec<String>,
    /// Set a morph target; repeatable
    #[arg(long, value_name = "NAME=WEIGHT", value_parser = weighted)]
    pub morph: Vec<(String, f32)>,
    /// Set a VRM expression, such as happy or blink=0.5; repeatable
    #[arg(long, value_name = "NAME[=WEIGHT]", value_parser = weighted)]
    pub expression: Vec<(String, f32)>,
    /// Lower a VRM avatar's arms from the T-pose
    #[arg(long)]
    pub relaxed: bool,
    /// The glTF scene to show [default: the file's own]
    #[arg(long, value_name = "NAME|INDEX")]
    pub scene: Option<String>,
    /// Smooth a glTF mesh that has no normals, as other formats' are
    #[arg(long)]
    pub smooth_normals: bool,
    /// Where normals must be made, keep edges sharper than this hard [default: 40]
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true)]
    pub crease_angle: Option<f32>,
    /// Read no file outside this folder
    #[arg(long, value_name = "DIR")]
    pub asset_root: Option<PathBuf>,
    /// Make warnings, such as a missing texture, fail
    #[arg(long)]
    pub strict: bool,
}

impl ModelOptions {
    /// Loads without a word; the warnings are in the scene.
    pub fn load_quietly(&self, path: &Path) -> Result<Scene> {
        let Self { up, strict, smooth_normals, crease_angle, .. } = *self;
        let options = LoadOptions {
            up,
            strict,
            smooth_normals,
            crease_angle,
            asset_root: self.asset_root.clone(),
            scene: self.scene.clone(),
            ..LoadOptions::default()
        };
        let mut scene = Scene::load_with(path, &options)?;
        self.arrange(&mut scene).map_err(|error| error.about(path.display()))?;
        Ok(scene)
    }

    pub fn load(&self, path: &Path) -> Result<Scene> {
        let scene = self.load_quietly(path)?;
        print_warnings(path, &scene);
        Ok(scene)
    }

    fn arrange(&self, scene: &mut Scene) -> Result<()> {
        if !self.only.is_empty() {
            scene.show_only(&self.only.iter().map(String::as_str).collect::<Vec<_>>())?;
        }
        self.hide.iter().try_for_each(|pattern| scene.hide(pattern))?;
        self.morph.iter().try_for_each(|(name, weight)| scene.set_morph(name, *weight))?;
        self.expression.iter().try_for_each(|(name, weight)| scene.set_expression(name, *weight))?;
        if self.relaxed { scene.relax() } else { Ok(()) }
    }
}

pub(crate) fn print_warnings(path: &Path, scene: &Scene) {
    scene.warnings().iter().for_each(|warning| terminal::say("warning", format!("{}: {warning}", path.display())));
}

/// One instant of one clip.
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Pose")]
pub(crate) struct PoseOptions {
    /// The clip that poses the model [default: the rest pose, or the first clip with --time]
    #[arg(long, value_name = "NAME|INDEX")]
    pub animation: Option<String>,
    /// The time in the clip
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    pub time: Option<f64>,
}

impl PoseOptions {
    pub fn apply(&self, scene: &mut Scene) -> Result<()> {
        match &self.animation {
            Some(name) => scene.set_animation(name).map_err(|error| error.about(&scene.asset().name))?,
            None if self.time.is_some() && !scene.asset().clips.is_empty() => *scene = scene.with_clip(Some(0)),
            None => {}
        }
        scene.set_time(self.time.unwrap_or(0.0))
    }
}

/// What changes a style once it is chosen.
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Look")]
pub(crate) struct SettingOptions {
    /// Change a setting, as in cel.shades=3; repeatable. `acetate styles` lists them
    #[arg(long, value_name = "KEY=VALUE", value_parser = assignment)]
    pub set: Vec<(String, String)>,
    /// #rrggbb, a CSS name, r,g,b in 0..1, or transparent [default: the style's]
    #[arg(long, value_name = "COLOUR")]
    pub background: Option<Color>,
}

impl SettingOptions {
    /// The style with this name or in this file, or the default one, with these options applied.
    pub fn style(&self, choice: Option<&str>, samples: Option<u32>) -> Result<Style> {
        let mut style = match choice {
            None => Style::default(),
            Some(path) if is_style_file(path) => Style::load(path)?,
            Some(name) => Style::named(name)?,
        };
        self.set.iter().try_for_each(|(key, value)| style.set(key, value))?;
        samples.map_or(Ok(()), |samples| style.set("samples", &samples.to_string()))?;
        style.settings.background = self.background.unwrap_or(style.settings.background);
        Ok(style)
    }
}

/// No built-in style has a dot or a slash in its name.
pub(crate) fn is_style_file(choice: &str) -> bool {
    choice.contains(['.', '/', '\\']) || (Style::named(choice).is_err() && Path::new(choice).is_file())
}

/// One style.
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Look")]
pub(crate) struct StyleOptions {
    /// A style or preset that `acetate styles` lists, or a style file [default: toon; mtoon where a material declares it]
    #[arg(long, value_name = "NAME|FILE.toml")]
    pub style: Option<String>,
    /// Samples for each pixel; with 1 there is no anti-aliasing [default: 4]
    #[arg(long, value_name = "N")]
    pub samples: Option<u32>,
    #[command(flatten)]
    pub settings: SettingOptions,
}

impl StyleOptions {
    pub fn style(&self) -> Result<Style> {
        self.settings.style(self.style.as_deref(), self.samples)
    }
}

/// Points out options that are most often a slip in a name: an override that matches nothing, or hiding everything.
/// If `strict`, the first is an error.
pub(crate) fn check_names(style: &Style, scene: &Scene, strict: bool) -> Result<()> {
    let materials = || scene.asset().materials.iter().map(|material| material.name.as_str());
    let unused = style.material_patterns().filter(|pattern| !materials().any(|name| names::matches(pattern, name)));
    let is_all_hidden = !scene.asset().meshes.is_empty() && scene.pose().objects.is_empty();
    let hidden = is_all_hidden.then(|| Error::usage("nothing is left to draw, as every mesh is hidden"));
    for slip in unused.map(|pattern| names::unknown("material", pattern, materials())).chain(hidden) {
        let slip = slip.about(&scene.asset().name);
        if strict {
            return Err(slip);
        }
        terminal::say("warning", slip);
    }
    Ok(())
}

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Camera")]
pub(crate) struct CameraOptions {
    /// Orbit the automatic framing: 0 looks from +Z, 90 from +X [default: 30; 16 for a portrait]
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true, conflicts_with_all = ["camera_position", "camera"])]
    pub azimuth: Option<f64>,
    /// 90 looks straight down [default: 18; 4 for a portrait]
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true, conflicts_with_all = ["camera_position", "camera"])]
    pub elevation: Option<f64>,
    /// Magnify the picture [default: 1]
    #[arg(long, value_name = "FACTOR", allow_negative_numbers = true)]
    pub zoom: Option<f64>,
    /// What the automatic framing takes in: whole, or portrait for head and shoulders [default: whole]
    #[arg(long, value_name = "whole|portrait")]
    pub framing: Option<Framing>,
    /// An exact camera, in world units with +Y up
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true)]
    pub camera_position: Option<[f64; 3]>,
    /// The point at the picture's centre
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true)]
    pub camera_target: Option<[f64; 3]>,
    /// The vertical field of view [default: 30]
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true)]
    pub fov: Option<f64>,
    /// Use parallel projection
    #[arg(long)]
    pub orthographic: bool,
    /// Use a camera in the model's file
    #[arg(long, value_name = "NAME|INDEX", conflicts_with_all = ["camera_position", "camera_target", "fov", "orthographic"])]
    pub camera: Option<String>,
}

impl CameraOptions {
    pub fn camera(&self) -> Camera {
        let usual = if self.framing == Some(Framing::Portrait) { Camera::portrait() } else { Camera::default() };
        Camera {
            azimuth: self.azimuth.unwrap_or(usual.azimuth),
            elevation: self.elevation.unwrap_or(usual.elevation),
            zoom: self.zoom.unwrap_or(usual.zoom),
            fov: self.fov.unwrap_or(usual.fov),
            orthographic: self.orthographic,
            position: self.camera_position,
            target: self.camera_target,
            from_file: self.camera.clone(),
            framing: usual.framing,
        }
    }
}

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Light")]
pub(crate) struct LightOptions {
    /// A point light, in world units [default: a key light that follows the camera]
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true, conflicts_with = "light_direction")]
    pub light_position: Option<[f64; 3]>,
    /// A distant light; the direction is towards it
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true)]
    pub light_direction: Option<[f64; 3]>,
}

impl LightOptions {
    pub fn light(&self) -> Light {
        self.light_position.map(Light::Position).or(self.light_direction.map(Light::Direction)).unwrap_or_default()
    }
}

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Device")]
pub(crate) struct DeviceOptions {
    /// One that `acetate devices` lists [default: discrete, then integrated, then software]
    #[arg(long, value_name = "INDEX|NAME")]
    pub device: Option<String>,
    /// Run under the Vulkan validation layer, and fail on any message or leak
    #[arg(long)]
    pub validate: bool,
}

impl DeviceOptions {
    pub fn open(&self) -> Result<Renderer> {
        Renderer::with_options(&RendererOptions { device: self.device.clone(), validate: self.validate })
    }
}
