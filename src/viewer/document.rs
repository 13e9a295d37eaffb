//! The scene that is open, and its pose.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::playback::Playback;
use super::source::Source;
use crate::request::PoseRequest;
use crate::{Result, Scene};

/// Why there is a new scene.
#[derive(Clone, Copy)]
pub(super) enum Arrival {
    /// The one that the window started with has loaded.
    First,
    Reloaded,
    /// The user opened another file.
    Opened,
}

pub(super) struct Document {
    pub source: Source,
    /// `None` until the first load ends. Any change makes a new `Arc`, by which pictures know that they are stale.
    pub scene: Option<Arc<Scene>>,
    pub playback: Playback,
    /// It takes the place of `source` once it has loaded.
    opening: Option<Source>,
    first_pose: PoseRequest,
}

impl Document {
    pub fn new(source: Source, first_pose: PoseRequest) -> Self {
        Self { source, scene: None, playback: Playback::default(), opening: None, first_pose }
    }

    pub fn open(&mut self, path: PathBuf) {
        self.opening = Some(self.source.open_another(path));
    }

    /// The file that is being read.
    pub fn loading(&self) -> Option<&Path> {
        let source = self.opening.iter().chain([&self.source]).find(|source| source.is_loading())?;
        Some(&source.path)
    }

    /// True if a load began. A file that failed to open is tried again too.
    pub fn reload_if_saved(&mut self) -> bool {
        let reloads_current = self.source.reload_if_saved();
        let reloads_opening = self.opening.as_mut().is_some_and(Source::reload_if_saved);
        reloads_current || reloads_opening
    }

    /// Takes in a load that has ended, if one has. After an error the scene stays as it was.
    pub fn receive(&mut self) -> Option<Result<Arrival>> {
        if let Some(loaded) = self.source.take_loaded() {
            return Some(loaded.and_then(|scene| self.accept_current(scene)));
        }
        let loaded = self.opening.as_mut()?.take_loaded()?;
        Some(loaded.map(|scene| self.accept_opened(scene)))
    }

    fn accept_current(&mut self, scene: Scene) -> Result<Arrival> {
        let arrival = match &self.scene {
            Some(old) => {
                self.playback.carry_over(old, &scene);
                Arrival::Reloaded
            }
            None => {
                self.playback = Playback::from_request(&self.first_pose, &scene)?;
                Arrival::First
            }
        };
        self.scene = Some(Arc::new(scene));
        Ok(arrival)
    }

    fn accept_opened(&mut self, scene: Scene) -> Arrival {
        if let Some(source) = self.opening.take() {
            self.source = source;
        }
        self.playback = Playback::default();
        self.scene = Some(Arc::new(scene));
        Arrival::Opened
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

    /// Those of every model, each name once.
    pub fn material_names(&self) -> Vec<&str> {
        let Some(scene) = &self.scene else { return Vec::new() };
        let mut seen = HashSet::new();
        let names = scene.materials().map(|material| material.name.as_str());
        names.filter(|name| !name.is_empty() && seen.insert(*name)).collect()
    }
}
