//! The files of a scene, read on another thread whenever one is saved.

use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};

use super::waker::Waker;
use super::watch::Watch;
use crate::request::ModelRequest;
use crate::{Error, Result, Scene, sources, terminal};

pub(super) struct SceneSource {
    /// A model or a scene file.
    pub path: PathBuf,
    pub request: ModelRequest,
    watch: Watch,
    loading: Option<Receiver<Result<Scene>>>,
    waker: Waker,
}

impl SceneSource {
    /// Begins to load.
    pub fn open(path: PathBuf, request: ModelRequest, waker: &Waker) -> Self {
        let mut watch = Watch::default();
        watch.set([sources::absolute(&path)]);

        let mut source = Self { path, request, watch, loading: None, waker: waker.clone() };
        source.reload();
        source
    }

    /// Begins to load another file, with those options that do not name parts of this one.
    pub fn open_another(&self, path: PathBuf) -> Self {
        Self::open(path, self.request.for_another_model(), &self.waker)
    }

    /// Begins to load the same files again, with the clips of one more.
    pub fn with_clips(&self, clips: PathBuf) -> Self {
        let mut request = self.request.clone();
        if !request.clips.contains(&clips) {
            request.clips.push(clips);
        }
        Self::open(self.path.clone(), request, &self.waker)
    }

    pub fn reload(&mut self) {
        let (sender, receiver) = mpsc::channel();
        self.loading = Some(receiver);

        let path = self.path.clone();
        let request = self.request.clone();
        let waker = self.waker.clone();
        std::thread::spawn(move || {
            // Nobody listens if a later load has taken this one's place.
            let _ = sender.send(load(&path, &request));
            waker.wake();
        });
    }

    pub fn is_loading(&self) -> bool {
        self.loading.is_some()
    }

    /// True if it began to load. A save during one load waits for its end, so that loads never pile up.
    pub fn reload_if_saved(&mut self) -> bool {
        let was_saved = !self.is_loading() && self.watch.was_saved();
        if was_saved {
            self.reload();
        }
        was_saved
    }

    /// Takes the outcome of a load that has ended.
    pub fn take_loaded(&mut self) -> Option<Result<Scene>> {
        let loaded = self.loading.as_ref()?.try_recv().ok()?;
        self.loading = None;

        if let Ok(scene) = &loaded {
            let mut files = scene.sources();
            files.push(sources::absolute(&self.path));
            self.watch.set(files);
        }
        Some(loaded)
    }
}

/// A crash in an importer must not take the user's unsaved settings with it.
fn load(path: &Path, request: &ModelRequest) -> Result<Scene> {
    let Ok(loaded) = panic::catch_unwind(AssertUnwindSafe(|| request.load(path))) else {
        return Err(Error::input("reading it crashed, which is a bug in Acetate").in_file(path));
    };

    let scene = loaded?;
    terminal::say_warnings(path, &scene);
    Ok(scene)
}
