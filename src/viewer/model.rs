//! A model's file, read on another thread whenever it is saved.

use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};

use super::Waker;
use super::watch::Watch;
use crate::cli::options::ModelOptions;
use crate::{Error, Result, Scene};

pub(super) struct ModelFile {
    pub path: PathBuf,
    pub options: ModelOptions,
    watch: Watch,
    loading: Option<Receiver<Result<Scene>>>,
    wake: Waker,
}

impl ModelFile {
    pub fn open(path: PathBuf, options: ModelOptions, wake: &Waker) -> Self {
        let mut file = Self { path, options, watch: Watch::default(), loading: None, wake: wake.clone() };
        file.watch.set([file.path.clone()]);
        file.reload();
        file
    }

    pub fn reload(&mut self) {
        let (sender, receiver) = mpsc::channel();
        let (path, options, wake) = (self.path.clone(), self.options.clone(), self.wake.clone());
        std::thread::spawn(move || {
            let load = std::panic::AssertUnwindSafe(|| options.load(&path));
            let crashed = |_| Err(Error::input("reading it crashed, which is a bug in Acetate").in_file(&path));
            let _ = sender.send(std::panic::catch_unwind(load).unwrap_or_else(crashed));
            wake();
        });
        self.loading = Some(receiver);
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

    /// The outcome of a load, once.
    pub fn take_loaded(&mut self) -> Option<Result<Scene>> {
        let loaded = self.loading.as_ref()?.try_recv().ok()?;
        self.loading = None;
        if let Ok(scene) = &loaded {
            self.watch.set(scene.asset().sources.iter().chain([&self.path]).cloned());
        }
        Some(loaded)
    }
}
