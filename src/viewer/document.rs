//! The scene that is open, and its pose.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::playback::{ClipChoice, Playhead};
use super::source::SceneSource;
use crate::request::PoseRequest;
use crate::request::scene_file::SavedScene;
use crate::scene::model_request::NamedWeight;
use crate::scene::{NodeTree, is_scene_file};
use crate::{Error, Result, Scene, export, import, names};

/// Why there is a new scene.
#[derive(Clone, Copy)]
pub(super) enum LoadReason {
    /// The one that the window started with has loaded.
    First,
    Reloaded,
    /// The user opened another file.
    Opened,
    /// The user added clips to the scene that is open.
    ClipsAdded,
}

pub(super) struct Document {
    pub source: SceneSource,
    /// There is none until the first load ends. Any change makes a new `Arc`, by which a picture knows that it is
    /// stale.
    pub scene: Option<Arc<Scene>>,
    pub playback: Playhead,
    /// Another file that is being opened. It takes the place of `source` once it has loaded.
    opening: Option<SceneSource>,
    /// What `opening` adds to the scene that is open, if it is that scene again.
    added_clips: Option<PathBuf>,
    /// Files that may hold clips, and were dropped while another was being read.
    waiting: VecDeque<PathBuf>,
    first_pose: PoseRequest,
}

impl Document {
    pub fn new(source: SceneSource, first_pose: PoseRequest) -> Self {
        Self {
            source,
            scene: None,
            playback: Playhead::default(),
            opening: None,
            added_clips: None,
            waiting: VecDeque::new(),
            first_pose,
        }
    }

    /// A folder, or a file that turns out to hold only clips, adds its clips to the scene that is open.
    pub fn open(&mut self, path: PathBuf) {
        if self.opening.as_ref().is_some_and(SceneSource::is_loading) && import::is_clip_path(&path) {
            self.waiting.push_back(path);
        } else if path.is_dir() {
            self.add_clips(path);
        } else {
            self.added_clips = None;
            self.opening = Some(self.source.open_another(path));
        }
    }

    pub fn add_clips(&mut self, path: PathBuf) {
        self.opening = Some(self.source.with_clips(path.clone()));
        self.added_clips = Some(path);
    }

    /// The file that is being read.
    pub fn loading(&self) -> Option<&Path> {
        if let Some(opening) = &self.opening
            && opening.is_loading()
        {
            return Some(&opening.path);
        }
        if self.source.is_loading() { Some(&self.source.path) } else { None }
    }

    /// True if a load began. A file that failed to open is tried again too.
    pub fn reload_if_saved(&mut self) -> bool {
        let reloads_current = self.source.reload_if_saved();
        let reloads_opening = self.opening.as_mut().is_some_and(SceneSource::reload_if_saved);
        reloads_current || reloads_opening
    }

    /// Takes in a load that has ended, if one has. After an error the scene stays as it was.
    pub fn receive(&mut self) -> Option<Result<LoadReason>> {
        if let Some(loaded) = self.source.take_loaded() {
            return Some(loaded.and_then(|scene| self.accept_current(scene)));
        }
        let opening = self.opening.as_mut()?;
        let loaded = opening.take_loaded()?;
        let is_only_clips = loaded.as_ref().is_ok_and(|scene| scene.assets().all(|asset| asset.is_only_animation()));
        if is_only_clips && self.added_clips.is_none() {
            let path = opening.path.clone();
            self.add_clips(path);
            return None;
        }

        let arrival = loaded.map(|scene| self.accept_opened(scene));
        if let Some(next) = self.waiting.pop_front() {
            self.open(next);
        }
        Some(arrival)
    }

    fn accept_current(&mut self, scene: Scene) -> Result<LoadReason> {
        let arrival = match &self.scene {
            Some(old) => {
                self.playback.carry_over(old, &scene);
                LoadReason::Reloaded
            }
            None => {
                self.playback = Playhead::from_request(&self.first_pose, &scene)?;
                LoadReason::First
            }
        };
        self.scene = Some(Arc::new(scene));
        Ok(arrival)
    }

    fn accept_opened(&mut self, scene: Scene) -> LoadReason {
        if let Some(source) = self.opening.take() {
            self.source = source;
        }
        self.playback = Playhead { time: scene.clip_start(), ..Playhead::default() };
        let mut arrival = LoadReason::Opened;
        if let Some(path) = self.added_clips.take() {
            let of_file = scene.clips_known_as(&path.to_string_lossy()).first().copied();
            if let Some(clip) = of_file.or(scene.first_clip()) {
                self.playback.choose(ClipChoice::Listed(clip), &scene);
                self.playback.is_playing = true;
            }
            arrival = LoadReason::ClipsAdded;
        }
        self.scene = Some(Arc::new(scene));
        arrival
    }

    /// Shows or hides a row of the scene's tree, and asks the same of every later load.
    pub fn set_shown(&mut self, tree: &NodeTree, row: usize, is_shown: bool) {
        let Some(scene) = &mut self.scene else { return };
        let scene = Arc::make_mut(scene);
        tree.set_shown(scene, row, is_shown);

        let request = &mut self.source.request;
        request.only.clear();
        [request.show, request.hide] = tree.patterns(scene);
    }

    pub fn set_morph(&mut self, name: &str, weight: f32) -> Result<()> {
        let Some(scene) = &mut self.scene else { return Ok(()) };
        Arc::make_mut(scene).set_morph(name, weight)?;
        set_weight(&mut self.source.request.morphs, name, weight);
        Ok(())
    }

    pub fn set_expression(&mut self, name: &str, weight: f32) -> Result<()> {
        let Some(scene) = &mut self.scene else { return Ok(()) };
        Arc::make_mut(scene).set_expression(name, weight)?;
        set_weight(&mut self.source.request.expressions, name, weight);
        Ok(())
    }

    /// Writes a scene file, and goes on with that. `command` goes on its first line.
    pub fn save(&mut self, path: &Path, command: &str) -> Result<()> {
        let Some(scene) = &self.scene else { return Ok(()) };
        if path.exists() && !is_scene_file(path) {
            return Err(Error::usage("this is no scene file; choose another name").about(path.display()));
        }
        let SceneSource { path: model, request, .. } = &self.source;
        let animation = self.playback.to_request(scene).animation;
        let text = SavedScene { model, request, scene, animation: animation.as_deref(), command }.to_toml(path)?;
        export::write_file(path, text.as_bytes())?;
        self.source = self.source.open_another(path.to_owned());
        Ok(())
    }

    pub fn has_clips(&self) -> bool {
        self.scene.as_ref().is_some_and(|scene| scene.animations().next().is_some())
    }

    pub fn toggle_playing(&mut self) {
        if let Some(scene) = &self.scene {
            self.playback.toggle(scene);
        }
    }

    pub fn choose_next_clip(&mut self) {
        if let Some(scene) = &self.scene {
            self.playback.choose_next(scene);
        }
    }

    /// The names of every model's materials, each once.
    pub fn material_names(&self) -> Vec<&str> {
        let Some(scene) = &self.scene else { return Vec::new() };
        let all = scene.materials().map(|material| material.name.as_str());
        names::distinct(all.filter(|name| !name.is_empty()))
    }
}

fn set_weight(weights: &mut Vec<NamedWeight>, name: &str, weight: f32) {
    weights.retain(|known| known.name != name);
    weights.push(NamedWeight { name: name.to_owned(), weight });
}
