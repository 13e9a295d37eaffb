//! The clips that a model can play: its own, and those of other files.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::binding::ClipBinding;
use super::clip_file::{is_pose, short_name};
use super::rig::Rig;
use super::root_motion::RootMotion;
use super::springs::SpringTrack;
use super::track::ClipTrack;
use crate::asset::Asset;

/// The name that stands for all of a model's clips, unless one of them has it.
pub(crate) const ALL_CLIPS: &str = "all";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ClipId {
    /// This is an index into the model's clips.
    Listed(usize),
    /// All of the model's clips play at once.
    All,
}

#[derive(Clone)]
pub(crate) struct PlayableClip {
    pub name: String,
    /// Where its motion starts and where it ends, in seconds on its file's clock.
    pub start: f64,
    pub end: f64,
    /// A listed clip has one. All the clips at once have one for each file, and the earlier wins.
    pub(super) tracks: Arc<[ClipTrack]>,
    pub(super) cache: Arc<ClipCache>,
}

/// What is worked out from a whole clip when it is first played.
#[derive(Default)]
pub(super) struct ClipCache {
    pub root_motion: OnceLock<Option<RootMotion>>,
    /// The first index says whether the arms are relaxed, and the second whether the clip plays once.
    pub springs: [[OnceLock<SpringTrack>; 2]; 2],
}

impl PlayableClip {
    fn new(name: String, asset: &Asset, tracks: Vec<ClipTrack>) -> Self {
        let start = tracks.iter().map(|track| track.start).reduce(f64::min).unwrap_or(0.0);
        let end = tracks.iter().map(|track| track.keys(asset).duration).fold(0.0, f64::max);
        Self { name, start, end, tracks: tracks.into(), cache: Arc::default() }
    }

    /// How long it takes to play, without its lead-in.
    pub fn seconds(&self) -> f64 {
        self.end - self.start
    }

    /// Only a listed clip has a single binding. It is `None` for one of the model's own.
    fn binding(&self) -> Option<&Arc<ClipBinding>> {
        self.tracks[0].binding.as_ref()
    }

    fn comes_from(&self, path: &Path) -> bool {
        self.binding().is_some_and(|binding| binding.file.is_at(path))
    }
}

#[derive(Clone)]
pub(crate) struct Playlist {
    pub clips: Vec<PlayableClip>,
    /// These are in the order in which their files were added.
    pub(super) bindings: Vec<Arc<ClipBinding>>,
    all_at_once: OnceLock<PlayableClip>,
}

impl Playlist {
    pub(super) fn new(asset: &Asset, rig: &Rig) -> Self {
        let mut clips = Vec::new();
        for (index, clip) in asset.clips.iter().enumerate() {
            clips.push(PlayableClip::new(
                clip.name.clone(),
                asset,
                vec![ClipTrack::new(asset, rig, None, vec![index])],
            ));
        }
        Self { clips, bindings: Vec::new(), all_at_once: OnceLock::new() }
    }

    pub(super) fn get(&self, asset: &Asset, rig: &Rig, clip: ClipId) -> &PlayableClip {
        match clip {
            ClipId::Listed(index) => &self.clips[index],
            ClipId::All => self.all_at_once.get_or_init(|| self.merge_all(asset, rig)),
        }
    }

    /// Returns the indices of the file's clips. Each takes the place of the model's own of its name, or of itself as
    /// the file had it before. If another file's has the name, it gets its file's name too, so that neither is lost.
    pub(super) fn add(&mut self, asset: &Asset, rig: &Rig, binding: Arc<ClipBinding>) -> Vec<usize> {
        let file = &binding.file;
        let file_name = file.path.file_name().unwrap_or_default().to_string_lossy();
        let mut added: Vec<usize> = Vec::new();
        for (index, mut name) in file.named_clips() {
            let place = loop {
                let Some(place) = self.clips.iter().position(|clip| clip.name == name) else { break self.clips.len() };
                let yields = self.clips[place].binding().is_none_or(|other| other.file.is_at(&file.path));
                if yields && !added.contains(&place) {
                    break place;
                }
                name = format!("{file_name}|{name}");
            };
            let clip =
                PlayableClip::new(name, asset, vec![ClipTrack::new(asset, rig, Some(binding.clone()), vec![index])]);
            match self.clips.get_mut(place) {
                Some(replaced) => *replaced = clip,
                None => self.clips.push(clip),
            }
            added.push(place);
        }
        self.bindings.push(binding);
        self.all_at_once = OnceLock::new();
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
            let name = &clip.tracks[0].keys(asset).name;
            clip.comes_from(Path::new(alias))
                || name.eq_ignore_ascii_case(alias)
                || short_name(name).eq_ignore_ascii_case(alias)
        };
        self.clips.iter().position(answers).into_iter().collect()
    }

    /// Lists what `all` stands for. Packs of clips come with T-poses and other single frames, which are left out.
    pub fn all(&self, asset: &Asset) -> Vec<usize> {
        let every = 0..self.clips.len();
        if self.bindings.is_empty() {
            return every.collect();
        }
        let moves = |&clip: &usize| !is_pose(self.clips[clip].tracks[0].keys(asset));
        let moving: Vec<usize> = every.clone().filter(moves).collect();
        if moving.is_empty() { every.collect() } else { moving }
    }

    /// The clip to play when none is named: the first that was added, or else the model's first.
    pub fn first(&self, asset: &Asset) -> Option<usize> {
        let all = self.all(asset);
        all.iter().find(|&&clip| self.clips[clip].binding().is_some()).or(all.first()).copied()
    }

    /// Added clips come before the model's own, and so win over them.
    fn merge_all(&self, asset: &Asset, rig: &Rig) -> PlayableClip {
        let all = self.all(asset);
        let mut tracks = Vec::new();
        for binding in self.bindings.iter().map(Some).chain([None]) {
            let mut of_file = Vec::new();
            for clip in all.iter().map(|&clip| &self.clips[clip]) {
                if clip.binding().map(Arc::as_ptr) == binding.map(Arc::as_ptr) {
                    of_file.extend(&clip.tracks[0].clips);
                }
            }
            if !of_file.is_empty() {
                tracks.push(ClipTrack::new(asset, rig, binding.cloned(), of_file));
            }
        }
        PlayableClip::new(ALL_CLIPS.to_owned(), asset, tracks)
    }
}
