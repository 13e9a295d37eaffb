//! The keys that one file gives to a clip, and how they move a model.

use std::sync::{Arc, OnceLock};

use super::binding::ClipBinding;
use super::keys;
use super::lead_in;
use super::look_at::Gaze;
use super::retarget::{Figure, Floor};
use super::rig::Rig;
use super::sample::LocalPose;
use crate::asset::Asset;
use crate::asset::clip::Clip;

/// Every method takes the asset and the rig of the model that plays the keys.
#[derive(Default)]
pub(super) struct ClipTrack {
    /// This is `None` for keys of the model's own file.
    pub binding: Option<Arc<ClipBinding>>,
    /// These are indices into that file's clips. If there are several, they play at once.
    pub clips: Vec<usize>,
    /// Where the motion starts, in seconds on the file's clock.
    pub start: f64,
    merged: OnceLock<Clip>,
    floor: OnceLock<Floor>,
    translated: OnceLock<Clip>,
}

impl ClipTrack {
    pub fn new(asset: &Asset, rig: &Rig, binding: Option<Arc<ClipBinding>>, clips: Vec<usize>) -> Self {
        let mut track = Self { binding, clips, ..Self::default() };
        track.start = match &track.binding {
            Some(binding) => lead_in::start_of(&binding.file.asset, track.keys(asset), || &binding.file.skeleton),
            None => lead_in::start_of(asset, track.keys(asset), || rig.skeleton(asset)),
        };
        track
    }

    /// The keys as they move the nodes of their own file.
    pub fn keys<'a>(&'a self, asset: &'a Asset) -> &'a Clip {
        let owner = self.binding.as_ref().map_or(asset, |binding| &binding.file.asset);
        if let [only] = self.clips[..] {
            return &owner.clips[only];
        }
        self.merged.get_or_init(|| keys::merge(&self.clips.iter().map(|&clip| &owner.clips[clip]).collect::<Vec<_>>()))
    }

    /// A clip of the model itself that holds the material and visibility keys.
    pub fn appearance_keys<'a>(&'a self, asset: &'a Asset) -> &'a Clip {
        match &self.binding {
            Some(binding) => self.translated.get_or_init(|| binding.appearance.translate(self.keys(asset))),
            None => self.keys(asset),
        }
    }

    /// The model at `time`, and its gaze. This also sets `expressions`.
    pub fn pose(&self, asset: &Asset, rig: &Rig, time: f64, expressions: &mut [f32]) -> (LocalPose, Option<Gaze>) {
        let keys = self.keys(asset);
        let Some(binding) = &self.binding else { return (LocalPose::sample(asset, keys, time), None) };

        let source = &binding.file.asset;
        let floor = |figure: &Figure| self.floor.get_or_init(|| figure.floor_of(source, keys, self.start));
        binding.pose(asset, rig, &LocalPose::sample(source, keys, time), floor, expressions)
    }
}
