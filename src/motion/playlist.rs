//! The clips that a model can play: its own, and those of other files.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::binding::Binding;
use super::clip_file::{is_pose, short_name};
use super::root_motion::RootMotion;
use super::springs::SpringTrack;
use crate::asset::Asset;
use crate::asset::clip::Clip;

#[derive(Clone)]
pub(crate) struct PlayableClip {
    pub name: String,
    /// In seconds.
    pub duration: f64,
    /// Among the clips of its own file.
    pub(super) index: usize,
    /// `None` for one of the model's own.
    pub(super) binding: Option<Arc<Binding>>,
    pub(super) cache: Arc<ClipCache>,
}

/// What is worked out from a whole clip when it is first played.
#[derive(Default)]
pub(super) struct ClipCache {
    pub root_motion: OnceLock<Option<RootMotion>>,
    /// By whether the arms are relaxed, and then by whether it plays once.
    pub springs: [[OnceLock<SpringTrack>; 2]; 2],
}

impl PlayableClip {
    fn comes_from(&self, path: &Path) -> bool {
        self.binding.as_ref().is_some_and(|binding| binding.file.is_at(path))
    }

    /// Its keys, which move the nodes of its own file.
    fn keys<'a>(&'a self, asset: &'a Asset) -> &'a Clip {
        let owner = self.binding.as_ref().map_or(asset, |binding| &binding.file.asset);
        &owner.clips[self.index]
    }
}

#[derive(Clone)]
pub(super) struct Playlist {
    pub clips: Vec<PlayableClip>,
    /// In the order in which they were added.
    pub bindings: Vec<Arc<Binding>>,
}

impl Playlist {
    pub fn new(asset: &Asset) -> Self {
        let own = |(index, clip): (usize, &Clip)| PlayableClip {
            name: clip.name.clone(),
            duration: clip.duration,
            index,
            binding: None,
            cache: Arc::default(),
        };
        Self { clips: asset.clips.iter().enumerate().map(own).collect(), bindings: Vec::new() }
    }

    /// Returns the indices of the file's clips. Each takes the place of the model's own of its name, or of itself as
    /// the file had it before. If another file's has the name, it gets its file's name too, so that neither is lost.
    pub fn add(&mut self, binding: Arc<Binding>) -> Vec<usize> {
        let file = &binding.file;
        let file_name = file.path.file_name().unwrap_or_default().to_string_lossy();
        let mut added: Vec<usize> = Vec::new();
        for (index, mut name) in file.offered() {
            let place = loop {
                let Some(place) = self.clips.iter().position(|clip| clip.name == name) else { break self.clips.len() };
                let yields = self.clips[place].binding.as_ref().is_none_or(|other| other.file.is_at(&file.path));
                if yields && !added.contains(&place) {
                    break place;
                }
                name = format!("{file_name}|{name}");
            };
            let duration = file.asset.clips[index].duration;
            let clip = PlayableClip { name, duration, index, binding: Some(binding.clone()), cache: Arc::default() };
            match self.clips.get_mut(place) {
                Some(replaced) => *replaced = clip,
                None => self.clips.push(clip),
            }
            added.push(place);
        }
        self.bindings.push(binding);
        added
    }

    /// The clips of the file at that path; else the first that its file called so, with or without the armature's name.
    pub fn known_as(&self, asset: &Asset, alias: &str) -> Vec<usize> {
        let mut of_file = self.all(asset);
        of_file.retain(|&clip| self.clips[clip].comes_from(Path::new(alias)));
        if !of_file.is_empty() {
            return of_file;
        }
        let answers = |clip: &PlayableClip| {
            let name = &clip.keys(asset).name;
            clip.comes_from(Path::new(alias))
                || name.eq_ignore_ascii_case(alias)
                || short_name(name).eq_ignore_ascii_case(alias)
        };
        self.clips.iter().position(answers).into_iter().collect()
    }

    /// What `all` stands for. Packs of clips come with T-poses and other single frames, which nobody wants played.
    pub fn all(&self, asset: &Asset) -> Vec<usize> {
        let every = 0..self.clips.len();
        if self.bindings.is_empty() {
            return every.collect();
        }
        let moving: Vec<usize> = every.clone().filter(|&clip| !is_pose(self.clips[clip].keys(asset))).collect();
        if moving.is_empty() { every.collect() } else { moving }
    }

    /// The one to play when none is named: the first that was added, or else the model's first.
    pub fn first(&self, asset: &Asset) -> Option<usize> {
        let all = self.all(asset);
        all.iter().find(|&&clip| self.clips[clip].binding.is_some()).or(all.first()).copied()
    }
}
