//! What the user has opened and chosen, and the picture of it.

use std::collections::{BTreeMap, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use glam::{DVec2, DVec3};

use super::camera::{self, Move, Orbit};
use super::looks::Looks;
use super::model::ModelFile;
use super::playback::Playback;
use super::worker::{self, Picture, Request, Worker};
use super::{Options, Waker, command};
use crate::cli::options::{self, CameraOptions, LightOptions, ModelOptions, PoseOptions};
use crate::cli::terminal;
use crate::gpu::Gpu;
use crate::scene::viewpoint::direction;
use crate::{Error, Result, Scene, Timings, export, names};

const TIMINGS_KEPT: usize = 120;
const LIGHT_DEGREES_A_SECOND: f64 = 45.0;

/// What an error is about. It shows until the same thing next succeeds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Topic {
    Asset,
    Style,
    Picture,
    Action,
}

/// What waits until the picture is up to date.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Export {
    Screenshot,
    Command,
}

pub(super) struct Session {
    pub gpu: Arc<Gpu>,
    pub file: ModelFile,
    /// It takes the place of `file` once it has loaded.
    opening: Option<ModelFile>,
    pub scene: Option<Scene>,
    pub playback: Playback,
    pub looks: Looks,
    pub light_orbits: bool,
    pub picture: Option<Picture>,
    pub timings: VecDeque<Timings>,
    pub errors: BTreeMap<Topic, Error>,
    pub notice: String,
    /// For the clipboard.
    pub copied: Option<String>,
    pub camera: CameraOptions,
    home: CameraOptions,
    by_hand: Option<Orbit>,
    /// These wait for the picture whose camera they start from.
    moves: Vec<Move>,
    light: LightOptions,
    first_pose: PoseOptions,
    exports: Vec<Export>,
    /// When the last request was made, if something was moving by itself.
    clock: Option<Instant>,
    requested: Option<Request>,
    worker: Worker,
    wake: Waker,
}

impl Session {
    pub fn new(options: &Options, file: ModelFile, looks: Looks, gpu: &Arc<Gpu>, wake: &Waker) -> Result<Self> {
        Ok(Self {
            gpu: gpu.clone(),
            file,
            opening: None,
            scene: None,
            playback: Playback::default(),
            looks,
            light_orbits: false,
            picture: None,
            timings: VecDeque::new(),
            errors: BTreeMap::new(),
            notice: String::new(),
            copied: None,
            camera: options.camera.clone(),
            home: options.camera.clone(),
            by_hand: None,
            moves: Vec::new(),
            light: options.light.clone(),
            first_pose: options.pose.clone(),
            exports: Vec::new(),
            clock: None,
            requested: None,
            worker: Worker::start(gpu, wake)?,
            wake: wake.clone(),
        })
    }

    /// Shows an error, or takes away the last one of its topic.
    pub fn report(&mut self, topic: Topic, outcome: Result<()>) {
        let earlier = self.errors.remove(&topic).map(|error| error.to_string());
        if let Err(error) = outcome {
            if earlier != Some(error.to_string()) {
                terminal::say("error", &error);
            }
            self.errors.insert(topic, error);
        }
    }

    /// The model that is being read, or drawn for the first time.
    pub fn loading(&self) -> Option<&Path> {
        let is_new = |(scene, picture): (&Scene, &Picture)| !Arc::ptr_eq(scene.asset(), picture.request.scene.asset());
        let is_awaited = self.scene.as_ref().zip(self.picture.as_ref()).is_some_and(is_new)
            && !self.errors.contains_key(&Topic::Picture);
        let file = self.opening.iter().chain([&self.file]).find(|file| file.is_loading());
        file.or(is_awaited.then_some(&self.file)).map(|file| file.path.as_path())
    }

    /// Opens a model or a style file.
    pub fn open(&mut self, path: PathBuf) {
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) {
            let opened = self.looks.open(&path.to_string_lossy());
            return self.report(Topic::Style, opened);
        }
        // The other options name parts of the first model.
        let ModelOptions { smooth_normals, crease_angle, asset_root, strict, .. } = self.file.options.clone();
        let options = ModelOptions { smooth_normals, crease_angle, asset_root, strict, ..ModelOptions::default() };
        self.opening = Some(ModelFile::open(path, options, &self.wake));
    }

    pub fn reload(&mut self) {
        self.file.reload();
        let reloaded = self.looks.current_mut().reload();
        self.report(Topic::Style, reloaded);
    }

    /// Reloads whatever was saved, and says whether anything was.
    pub fn check_files(&mut self) -> bool {
        let files = self.opening.iter_mut().chain([&mut self.file]);
        let any_model = files.fold(false, |any, file| file.reload_if_saved() | any);
        let reloads = self.looks.all.iter_mut().filter_map(|look| look.was_saved().then(|| look.reload()));
        let Some(outcome) = reloads.reduce(Result::and) else { return any_model };
        self.report(Topic::Style, outcome);
        true
    }

    /// Takes in what the other threads have finished. Before the first picture, any error is the end.
    pub fn receive(&mut self) -> Result<()> {
        if let Some(loaded) = self.file.take_loaded() {
            let outcome = loaded.and_then(|scene| self.show_reloaded(scene));
            self.scene.as_ref().map_or(outcome.clone(), |_| Ok(()))?;
            self.report(Topic::Asset, outcome);
        }
        if let Some(loaded) = self.opening.as_mut().and_then(ModelFile::take_loaded) {
            let outcome = loaded.map(|scene| self.show_opened(scene));
            self.report(Topic::Asset, outcome);
        }
        if let Some(drawn) = self.worker.take_finished()? {
            let outcome = drawn.map(|picture| {
                self.timings.push_back(picture.timings.clone());
                self.timings.drain(..self.timings.len().saturating_sub(TIMINGS_KEPT));
                self.picture = Some(picture);
            });
            self.picture.as_ref().map_or(outcome.clone(), |_| Ok(()))?;
            self.report(Topic::Picture, outcome);
        }
        Ok(())
    }

    fn show_reloaded(&mut self, mut scene: Scene) -> Result<()> {
        if let Some(old) = &self.scene {
            self.playback.carry_over(old, &scene);
            self.notice = format!("Reloaded {}", scene.asset().name);
        } else {
            self.first_pose.apply(&mut scene)?;
            self.playback = Playback::of(&scene);
            let _ = options::check_names(&self.looks.current().style, &scene, false);
        }
        self.scene = Some(scene);
        Ok(())
    }

    fn show_opened(&mut self, scene: Scene) {
        if let Some(file) = self.opening.take() {
            self.file = file;
        }
        // Places in the old model's world mean nothing in this one's.
        self.home = CameraOptions { camera_position: None, camera_target: None, camera: None, ..self.home.clone() };
        self.light.light_position = None;
        self.reset_camera();
        (self.playback, self.scene, self.notice) = (Playback::default(), Some(scene), String::new());
    }

    /// Asks for a picture of `size` if the last is out of date, and does what waited for one that is not.
    pub fn refresh(&mut self, size: [u32; 2]) {
        let Some(scene) = self.scene.clone().filter(|_| !self.worker.is_busy) else { return };
        let now = Instant::now();
        let seconds = self.clock.map_or(0.0, |clock| (now - clock).as_secs_f64());
        self.clock = (self.playback.is_playing || self.light_orbits).then_some(now);
        if self.clock.is_some() && seconds < 0.001 {
            // Too soon for anything to have moved, so no picture will come to wake the window.
            (self.wake)();
        }
        self.playback.advance(seconds, &scene);
        if self.light_orbits {
            self.move_light(DVec2::X * LIGHT_DEGREES_A_SECOND * seconds);
        }
        self.apply_moves(&scene);
        let styles = self.looks.shown().map(|look| look.style.clone()).collect();
        let (playback, camera, light) = (self.playback, self.camera.clone(), self.light.clone());
        let request = Request { scene, playback, styles, size, camera, light };
        if self.requested.as_ref() != Some(&request) {
            self.worker.send(request.clone());
            self.requested = Some(request);
            return;
        }
        for export in std::mem::take(&mut self.exports) {
            let outcome = self.deliver(export);
            self.report(Topic::Action, outcome);
            (self.wake)();
        }
    }

    pub fn move_camera(&mut self, movement: Move) {
        let is_automatic = self.camera.camera_position.is_none() && self.camera.camera.is_none();
        match movement {
            Move::ToggleProjection if is_automatic && self.moves.is_empty() => self.camera.orthographic ^= true,
            _ => self.moves.push(movement),
        }
    }

    fn apply_moves(&mut self, scene: &Scene) {
        let is_current = |request: &Request| {
            request.camera.camera() == self.camera.camera() && Arc::ptr_eq(request.scene.asset(), scene.asset())
        };
        if self.by_hand.is_none() && !self.moves.is_empty() && self.requested.as_ref().is_some_and(is_current) {
            self.by_hand = self.picture.as_ref().map(|picture| Orbit::of(&picture.shot, &picture.request.camera));
        }
        if let Some(orbit) = &mut self.by_hand {
            self.moves.drain(..).for_each(|movement| orbit.apply(movement));
            self.camera = orbit.options();
        }
    }

    pub fn reset_camera(&mut self) {
        (self.camera, self.by_hand, self.moves) = (self.home.clone(), None, Vec::new());
    }

    /// Frames the model from this side.
    pub fn look_from(&mut self, azimuth: f64, elevation: f64) {
        let CameraOptions { orthographic, fov, .. } = self.camera;
        self.reset_camera();
        let (azimuth, elevation, framing) = (Some(azimuth), Some(elevation), self.home.framing);
        self.camera = CameraOptions { azimuth, elevation, orthographic, fov, framing, ..CameraOptions::default() };
    }

    /// Turns the light about the model. The key light is part of a style, and so moves in them all.
    pub fn move_light(&mut self, degrees: DVec2) {
        let turned = |point: [f64; 3], centre: DVec3| {
            let offset = DVec3::from_array(point) - centre;
            let (angles, length) = (camera::turned(camera::angles_of(offset), degrees), offset.length());
            (centre + direction(angles.x, angles.y) * length).to_array().map(|number| camera::tidy(number, length))
        };
        if let Some(position) = &mut self.light.light_position {
            *position =
                self.picture.as_ref().map_or(*position, |picture| turned(*position, picture.shot.stage.centre()));
        } else if let Some(towards) = &mut self.light.light_direction {
            *towards = turned(*towards, DVec3::ZERO);
        } else {
            let key = &self.looks.current().style.settings.light;
            let angles = camera::turned(DVec2::new(key.azimuth.into(), key.elevation.into()), degrees);
            let mut set = |key, degrees: f64| self.looks.set_in_all(key, &format!("{degrees:.2}"));
            let outcome = set("light.azimuth", angles.x).and(set("light.elevation", angles.y));
            self.report(Topic::Action, outcome);
        }
    }

    /// Stops whatever moves, so that what is exported is what stays on the screen.
    pub fn export(&mut self, export: Export) {
        (self.playback.is_playing, self.light_orbits) = (false, false);
        self.exports.push(export);
    }

    fn deliver(&mut self, export: Export) -> Result<()> {
        let Some(picture) = &self.picture else { return Ok(()) };
        match export {
            Export::Screenshot => {
                let path = command::unused_path(&command::stem(&self.file.path), "png");
                worker::read_back(&self.gpu, &picture.textures[0])?.save(&path)?;
                self.notice = format!("Saved {}", std::path::absolute(&path).unwrap_or(path).display());
                terminal::say("note", &self.notice);
                Ok(())
            }
            Export::Command => {
                let line = self.copied.insert(command::render_line(&self.file, &picture.request));
                self.notice = "Copied the render command".to_owned();
                terminal::print(names::printable(line) + "\n")
            }
        }
    }

    /// Writes the style, and goes on with that file.
    pub fn save_style(&mut self, path: &Path) {
        let text = self.looks.current().style.to_toml(path.parent().unwrap_or(Path::new("")));
        let outcome = export::write_file(path, text.as_bytes()).and_then(|()| self.looks.open(&path.to_string_lossy()));
        if outcome.is_ok() {
            self.notice = format!("Saved {}", path.display());
        }
        self.report(Topic::Action, outcome);
    }
}
