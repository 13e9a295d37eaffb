//! What the user has opened and chosen. Each part has its own file; this one holds what spans several.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::DVec2;

use super::camera::CameraControl;
use super::command;
use super::document::{Document, LoadReason};
use super::export::{Export, Exports, stem, unused_path};
use super::exporter::Exporter;
use super::history::{UndoHistory, UndoStep};
use super::job::ExportJob;
use super::light::{LightControl, ORBIT_DEGREES_A_SECOND};
use super::messages::{Messages, Topic};
use super::options::WindowOptions;
use super::picture::PictureRequest;
use super::source::SceneSource;
use super::styles::StyleList;
use super::viewport::Viewport;
use super::waker::Waker;
use crate::gpu::Gpu;
use crate::request::likely_mistakes;
use crate::scene::{is_scene_file, is_toml};
use crate::style::value::Value;
use crate::{Error, Result, Scene, terminal};

/// In less time than this, a clip or the light may not move by a step of its rounding.
const SHORTEST_STEP: Duration = Duration::from_millis(1);

pub(super) struct Session {
    pub document: Document,
    pub styles: StyleList,
    pub camera: CameraControl,
    pub light: LightControl,
    pub viewport: Viewport,
    pub exports: Exports,
    pub exporter: Exporter,
    pub history: UndoHistory,
    pub messages: Messages,
    /// A button of the mouse is down. Pictures may then be coarse, and all that changes is one step to undo.
    pub is_dragging: bool,
    /// Whether the panel shows the job's preview.
    pub wants_preview: bool,
    /// When the clip or the light last moved by itself; `None` while neither does.
    last_step: Option<Instant>,
    pub waker: Waker,
}

impl Session {
    /// `source` and `styles` come ready, as neither waits for the device.
    pub fn new(options: &WindowOptions, source: SceneSource, styles: StyleList, gpu: &Arc<Gpu>, waker: &Waker) -> Self {
        Self {
            document: Document::new(source, options.pose.clone()),
            styles,
            camera: CameraControl::new(options.camera.clone()),
            light: LightControl::new(options.light),
            viewport: Viewport::new(gpu, options.device.validate, waker),
            exports: Exports::default(),
            exporter: Exporter::start(gpu, waker),
            history: UndoHistory::default(),
            messages: Messages::default(),
            is_dragging: false,
            wants_preview: false,
            last_step: None,
            waker: waker.clone(),
        }
    }

    /// Opens a model, a scene file or a style file.
    pub fn open(&mut self, path: PathBuf) {
        if is_toml(&path) && !is_scene_file(&path) {
            self.messages.report(Topic::Style, self.styles.open(&path));
        } else {
            self.document.open(path);
        }
    }

    pub fn reload(&mut self) {
        self.document.source.reload();
        self.messages.report(Topic::Style, self.styles.current_mut().reload());
    }

    /// Reloads whatever was saved, and says whether anything was.
    pub fn reload_saved(&mut self) -> bool {
        let mut was_saved = self.document.reload_if_saved();
        if let Some(outcome) = self.styles.reload_saved() {
            self.messages.report(Topic::Style, outcome);
            was_saved = true;
        }
        was_saved
    }

    /// The file that is being read, or drawn for the first time.
    pub fn loading(&self) -> Option<&Path> {
        if let Some(path) = self.document.loading() {
            return Some(path);
        }
        let scene = self.document.scene.as_ref()?;
        let is_awaited = self.viewport.lags_behind(scene) && !self.messages.errors.contains_key(&Topic::Picture);
        is_awaited.then_some(&self.document.source.path)
    }

    /// Takes in what the other threads have finished. Before the first picture, any error is the end.
    pub fn receive(&mut self) -> Result<()> {
        while let Some(loaded) = self.document.receive() {
            let outcome = loaded.map(|arrival| self.scene_arrived(arrival));
            if self.document.scene.is_none() {
                return outcome;
            }
            self.messages.report(Topic::Scene, outcome);
        }

        if let Some(outcome) = self.exporter.receive() {
            self.report_action(outcome);
        }
        if let Some(outcome) = self.viewport.receive()? {
            if self.viewport.picture.is_none() {
                return outcome;
            }
            self.messages.report(Topic::Picture, outcome);
        }
        Ok(())
    }

    fn scene_arrived(&mut self, arrival: LoadReason) {
        let Some(scene) = &self.document.scene else { return };
        match arrival {
            LoadReason::First => {
                for mistake in likely_mistakes(&self.styles.current().style, scene) {
                    terminal::say("warning", mistake);
                }
            }
            LoadReason::Reloaded => self.messages.notice = format!("Reloaded {}", scene.name()),
            LoadReason::ClipsAdded => self.messages.notice = format!("Added clips to {}", scene.name()),
            LoadReason::Opened => {
                self.camera.reset_for_another_scene();
                self.light.reset_for_another_scene();
                self.messages.notice.clear();
            }
        }
    }

    /// Asks for a picture of `size` if the last is out of date, and otherwise delivers the exports that waited for it.
    pub fn refresh(&mut self, size: [u32; 2]) {
        let Some(scene) = self.document.scene.clone() else { return };
        if !self.is_dragging && !self.light.is_orbiting {
            self.record_step();
        }
        if self.viewport.is_busy() {
            return;
        }

        self.animate(&scene);
        self.camera.apply_moves(self.viewport.picture_with(&scene, &self.camera.request));

        let request = PictureRequest {
            scene,
            playback: self.document.playback.clone(),
            styles: self.styles.shown().map(|edited| edited.style.clone()).collect(),
            size,
            camera: self.camera.request.clone(),
            light: self.light.light,
            coarseness: 1,
        };
        let is_out_of_date = self.viewport.request(request, self.is_dragging);
        if !is_out_of_date {
            self.deliver_exports();
        }
        if self.wants_preview && !is_out_of_date && !self.is_dragging {
            self.exporter.preview(self.job());
        }
    }

    fn record_step(&mut self) {
        let Some(scene) = self.document.scene.clone() else { return };
        let request = self.document.source.request.clone();
        self.history.record(UndoStep { edits: self.styles.edits(), chosen: self.styles.chosen, scene, request });
    }

    /// Undoes or redoes one step, as `step` says.
    pub fn go_back(&mut self, step: fn(&mut UndoHistory) -> Option<UndoStep>) {
        self.light.is_orbiting = false;
        self.record_step();
        let Some(state) = step(&mut self.history) else { return };

        if state.edits != self.styles.edits() {
            self.styles.chosen = state.chosen;
        }
        self.messages.report(Topic::Action, self.styles.restore(state.edits));
        self.document.scene = Some(state.scene);
        self.document.source.request = state.request;
    }

    /// What the panel's options make of the picture on show.
    fn job(&self) -> Result<ExportJob> {
        let picture = self.viewport.picture.as_ref().ok_or_else(|| Error::usage("there is no picture yet"))?;
        let mut request = picture.request.clone();
        // A camera that the user has not moved frames the job's own shape and motion.
        request.camera = self.camera.request.clone();
        ExportJob::new(&self.exports.job_options, request)
    }

    pub fn start_job(&mut self, chosen: &Path) {
        let outcome = self.send_job(chosen);
        self.messages.report(Topic::Action, outcome);
    }

    fn send_job(&mut self, chosen: &Path) -> Result<()> {
        let mut job = self.job()?;
        // The files of the styles that are open but not drawn must be spared too.
        job.picture.styles[0].sources = self.styles.sources();
        let output = job.output(chosen);
        self.exporter.export(job, output)
    }

    /// The file's first line is the command for the job, which holds all that a scene file cannot.
    pub fn save_scene(&mut self, path: &Path) {
        let source = &self.document.source;
        let output = unused_path(&stem(path), self.exports.job_options.extension);
        let line =
            self.job().map(|job| command::line(path, &source.request.for_another_model(), &job, &job.output(&output)));
        let outcome =
            self.styles.sources().check_output(path).and_then(|()| self.document.save(path, &line.unwrap_or_default()));
        self.report_action(outcome.map(|()| format!("Saved {}", path.display())));
    }

    /// The name of the material at a place, which is from the picture's centre, right and up, in halves of its height.
    pub fn material_at(&self, place: DVec2) -> Option<String> {
        let picture = self.viewport.picture.as_ref()?;
        let scene = picture.request.posed_scene();
        let pose = scene.pose_seen_from(&picture.shot.viewpoint);
        Some(pose.material_at(&picture.shot.viewpoint, place)?.name.clone())
    }

    /// Moves the clip and the light on by the time since the last picture was asked for.
    fn animate(&mut self, scene: &Scene) {
        if !self.document.playback.is_playing && !self.light.is_orbiting {
            self.last_step = None;
            return;
        }

        let now = Instant::now();
        let elapsed = now - self.last_step.unwrap_or(now);
        self.last_step = Some(now);
        if elapsed < SHORTEST_STEP {
            // No new picture may come to wake the window.
            self.waker.wake();
        }

        let seconds = elapsed.as_secs_f64();
        self.document.playback.advance(seconds, scene);
        if self.light.is_orbiting {
            self.turn_light(DVec2::X * ORBIT_DEGREES_A_SECOND * seconds);
        }
    }

    /// Turns the light by degrees of azimuth and elevation.
    pub fn turn_light(&mut self, degrees: DVec2) {
        let Some(picture) = &self.viewport.picture else { return };
        let outcome = self.light.turn(degrees, picture.shot.stage.centre(), &mut self.styles);
        self.messages.report(Topic::Action, outcome);
    }

    /// Goes on to the next number of samples that the device offers.
    pub fn cycle_samples(&mut self) {
        let current = self.styles.current().style.settings.samples;
        let offered = self.viewport.gpu.adapter.sample_counts();
        let next = offered.into_iter().find(|&count| count > current).unwrap_or(1);

        let outcome = "samples".parse().and_then(|key| self.styles.set_in_all(&key, &Value::Integer(next)));
        self.messages.report(Topic::Action, outcome);
    }

    /// Stops whatever moves, so that what is exported is what stays on the screen.
    pub fn hold_still(&mut self) {
        self.document.playback.is_playing = false;
        self.light.is_orbiting = false;
    }

    pub fn export(&mut self, export: Export) {
        self.hold_still();
        self.exports.waiting.push(export);
    }

    fn deliver_exports(&mut self) {
        for export in std::mem::take(&mut self.exports.waiting) {
            let job = self.job();
            let outcome = self.exports.deliver(export, &self.document.source, &self.viewport, job);
            self.report_action(outcome);
            self.waker.wake();
        }
    }

    /// Writes the style, and goes on with that file.
    pub fn save_style(&mut self, path: &Path) {
        let outcome = self.check_style_path(path).and_then(|()| self.styles.save_current(path));
        self.report_action(outcome.map(|()| format!("Saved {}", path.display())));
    }

    /// A style may be saved over a style file, but over no other file that is open.
    fn check_style_path(&self, path: &Path) -> Result<()> {
        if is_scene_file(path) {
            return Err(Error::usage("this is a scene file; choose another name for the style").about(path.display()));
        }
        let mut sources = self.styles.sources();
        sources.0.retain(|source| !self.styles.all.iter().any(|style| style.is_from(source)));
        if let Some(scene) = &self.document.scene {
            sources.0.extend(scene.sources());
        }
        sources.check_output(path)
    }

    fn report_action(&mut self, outcome: Result<String>) {
        let outcome = outcome.map(|notice| self.messages.notice = notice);
        self.messages.report(Topic::Action, outcome);
    }
}
