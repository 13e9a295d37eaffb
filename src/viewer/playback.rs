//! Which clip poses the model, and when.

use crate::Scene;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Playback {
    pub clip: Option<usize>,
    pub time: f64,
    pub is_playing: bool,
    /// Once the user plays or scrubs, the automatic framing takes in the whole clip, so that it holds still.
    pub frames_whole_clip: bool,
}

impl Playback {
    pub fn of(scene: &Scene) -> Self {
        Self { clip: scene.clip(), time: scene.time, ..Self::default() }
    }

    pub fn duration(&self, scene: &Scene) -> f64 {
        self.clip.map_or(0.0, |clip| scene.asset().clips[clip].duration)
    }

    pub fn choose(&mut self, clip: Option<usize>) {
        let is_playing = self.is_playing && clip.is_some();
        *self = Self { clip, time: 0.0, is_playing, frames_whole_clip: clip.is_some() };
    }

    /// The next clip, and after the last the rest pose.
    pub fn choose_next(&mut self, scene: &Scene) {
        self.choose(Some(self.clip.map_or(0, |clip| clip + 1)).filter(|&clip| clip < scene.asset().clips.len()));
    }

    pub fn toggle(&mut self, scene: &Scene) {
        if self.clip.is_none() {
            self.choose_next(scene);
        }
        self.is_playing = !self.is_playing && self.clip.is_some();
        self.frames_whole_clip |= self.is_playing;
    }

    pub fn scrub(&mut self, time: f64) {
        *self = Self { time, is_playing: false, frames_whole_clip: true, ..*self };
    }

    pub fn advance(&mut self, seconds: f64, scene: &Scene) {
        let duration = self.duration(scene);
        if self.is_playing && duration > 0.0 {
            self.time = ((self.time + seconds).rem_euclid(duration) * 1e4).round() / 1e4;
        }
    }

    /// Finds its clip again in a model that was saved anew.
    pub fn carry_over(&mut self, old: &Scene, new: &Scene) {
        let Some(clip) = self.clip else { return };
        let is_same =
            |&index: &usize| new.asset().clips.get(index).is_some_and(|c| c.name == old.asset().clips[clip].name);
        match [clip].into_iter().chain(0..new.asset().clips.len()).find(is_same) {
            None => self.choose(None),
            found => self.clip = found,
        }
    }
}
