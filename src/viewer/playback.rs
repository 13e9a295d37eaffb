//! Which clip poses the scene, and when.

use crate::request::PoseRequest;
use crate::{Result, Scene, names};

/// A playing time is rounded to these, so that a copied command is both short and exact.
const TICKS_A_SECOND: f64 = 10_000.0;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Playback {
    /// An index into the scene's animations. With `None`, each model has the clip that its scene file gave it, if any.
    pub clip: Option<usize>,
    pub time: f64,
    pub is_playing: bool,
    /// Once the user plays or scrubs, the automatic framing takes in the whole clip, so that it holds still.
    pub frames_whole_clip: bool,
}

/// Whether a scene file gave its models clips.
pub(super) fn has_own_clips(scene: &Scene) -> bool {
    scene.clip_seconds() > 0.0
}

impl Playback {
    pub fn from_request(request: &PoseRequest, scene: &Scene) -> Result<Self> {
        let mut posed = scene.clone();
        request.apply(&mut posed)?;

        let keeps_own_clips = request.animation.is_none() && has_own_clips(scene);
        let clip = if keeps_own_clips { None } else { posed.clip() };
        Ok(Self { clip, time: posed.time, ..Self::default() })
    }

    /// What gives `render` the same pose.
    pub fn to_request(self, scene: &Scene) -> PoseRequest {
        let animation = self.clip.map(|clip| name_or_index(scene, clip));
        let time = if self.time == 0.0 { None } else { Some(self.time) };
        PoseRequest { animation, time }
    }

    /// The scene with the chosen clip, at any time.
    pub fn pose_at(&self, scene: &Scene, time: f64) -> Scene {
        let mut posed = match self.clip {
            Some(clip) => scene.with_clip(Some(clip)),
            None => scene.clone(),
        };
        posed.time = time;
        posed
    }

    pub fn duration(&self, scene: &Scene) -> f64 {
        self.pose_at(scene, 0.0).clip_seconds()
    }

    pub fn choose(&mut self, clip: Option<usize>, scene: &Scene) {
        let moves = clip.is_some() || has_own_clips(scene);
        *self = Self { clip, time: 0.0, is_playing: self.is_playing && moves, frames_whole_clip: moves };
    }

    /// The next clip, and after the last the scene as it was loaded.
    pub fn choose_next(&mut self, scene: &Scene) {
        let next = self.clip.map_or(0, |clip| clip + 1);
        let exists = next < scene.animations().count();
        self.choose(exists.then_some(next), scene);
    }

    /// With nothing chosen to play, it plays the first clip.
    pub fn toggle(&mut self, scene: &Scene) {
        if self.is_playing {
            self.is_playing = false;
            return;
        }

        if !self.has_clip(scene) {
            self.choose_next(scene);
        }
        if self.has_clip(scene) {
            self.is_playing = true;
            self.frames_whole_clip = true;
        }
    }

    fn has_clip(&self, scene: &Scene) -> bool {
        self.clip.is_some() || has_own_clips(scene)
    }

    pub fn scrub(&mut self, time: f64) {
        self.time = time;
        self.is_playing = false;
        self.frames_whole_clip = true;
    }

    pub fn advance(&mut self, seconds: f64, scene: &Scene) {
        if !self.is_playing {
            return;
        }
        let duration = self.duration(scene);
        if duration > 0.0 {
            let time = (self.time + seconds).rem_euclid(duration);
            self.time = (time * TICKS_A_SECOND).round() / TICKS_A_SECOND;
        }
    }

    /// Finds its clip again in a scene that was saved anew.
    pub fn carry_over(&mut self, old: &Scene, new: &Scene) {
        let had_clip = self.has_clip(old);
        if let Some(clip) = self.clip {
            let name = clip_names(old)[clip];
            let names = clip_names(new);
            // Several clips may share a name, so its old place comes first.
            if names.get(clip) != Some(&name) {
                self.clip = names.iter().position(|other| *other == name);
            }
        }

        if had_clip && !self.has_clip(new) {
            *self = Self::default();
        }
    }
}

pub(super) fn clip_names(scene: &Scene) -> Vec<&str> {
    scene.animations().map(|(name, _)| name).collect()
}

/// Its name, if that can be typed and finds this clip.
fn name_or_index(scene: &Scene, clip: usize) -> String {
    let names = clip_names(scene);
    let name = names[clip];

    let can_be_typed = !name.is_empty() && names::printable(name) == name;
    let finds_it = names::find("animation", name, names.iter().copied()).ok() == Some(clip);
    if can_be_typed && finds_it { name.to_owned() } else { clip.to_string() }
}
