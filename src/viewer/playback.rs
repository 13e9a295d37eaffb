//! Which clip poses the scene, and when.

use crate::request::PoseRequest;
use crate::{Result, Scene, names};

/// A playing time is rounded to these, so that a copied command is both short and exact.
const TICKS_A_SECOND: f64 = 10_000.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum ClipChoice {
    /// Each model plays the clip that its scene file gave it, or rests.
    #[default]
    AsLoaded,
    /// An index into the scene's animations.
    Listed(usize),
    /// `all` or `MODEL/NAME`, as `--animation` gave it. The scene has it.
    Named(String),
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Playhead {
    pub clip: ClipChoice,
    pub time: f64,
    pub is_playing: bool,
    /// Once the user plays or scrubs, the automatic framing takes in the whole clip, so that it holds still.
    pub frames_whole_clip: bool,
}

impl Playhead {
    pub fn from_request(request: &PoseRequest, scene: &Scene) -> Result<Self> {
        let mut posed = scene.clone();
        request.apply(&mut posed)?;

        let clip = match (posed.clip(), &request.animation) {
            (Some(index), _) => ClipChoice::Listed(index),
            (None, Some(name)) => ClipChoice::Named(name.clone()),
            (None, None) => ClipChoice::AsLoaded,
        };
        Ok(Self { clip, time: posed.time, ..Self::default() })
    }

    /// What gives `render` the same pose.
    pub fn to_request(&self, scene: &Scene) -> PoseRequest {
        let animation = match &self.clip {
            ClipChoice::AsLoaded => None,
            ClipChoice::Listed(index) => Some(name_or_index(scene, *index)),
            ClipChoice::Named(name) => Some(name.clone()),
        };
        let time = if self.time == self.start(scene) { None } else { Some(self.time) };
        PoseRequest { animation, time }
    }

    /// The scene with the chosen clip, at any time.
    pub fn pose_at(&self, scene: &Scene, time: f64) -> Scene {
        let mut posed = match &self.clip {
            ClipChoice::AsLoaded => scene.clone(),
            ClipChoice::Listed(index) => scene.with_clip(Some(*index)),
            ClipChoice::Named(name) => with_animation(scene, name).unwrap_or_else(|| scene.clone()),
        };
        posed.time = time;
        posed
    }

    pub fn duration(&self, scene: &Scene) -> f64 {
        self.pose_at(scene, 0.0).clip_seconds()
    }

    /// The time at which the clip has passed its lead-in.
    pub fn start(&self, scene: &Scene) -> f64 {
        self.pose_at(scene, 0.0).clip_start()
    }

    fn has_clip(&self, scene: &Scene) -> bool {
        self.clip != ClipChoice::AsLoaded || scene.is_animated()
    }

    pub fn choose(&mut self, clip: ClipChoice, scene: &Scene) {
        self.clip = clip;
        self.time = self.start(scene);
        self.frames_whole_clip = self.has_clip(scene);
        if !self.has_clip(scene) {
            self.is_playing = false;
        }
    }

    /// The next clip, and after the last the scene as it was loaded.
    pub fn choose_next(&mut self, scene: &Scene) {
        let next = match self.clip {
            ClipChoice::Listed(index) => index + 1,
            _ => 0,
        };
        let exists = next < scene.animations().count();
        self.choose(if exists { ClipChoice::Listed(next) } else { ClipChoice::AsLoaded }, scene);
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

    pub fn scrub(&mut self, time: f64) {
        self.time = time;
        self.is_playing = false;
        self.frames_whole_clip = true;
    }

    pub fn advance(&mut self, seconds: f64, scene: &Scene) {
        if !self.is_playing {
            return;
        }
        let start = self.start(scene);
        let length = self.duration(scene) - start;
        if length > 0.0 {
            let time = start + ((self.time - start).max(0.0) + seconds).rem_euclid(length);
            self.time = (time * TICKS_A_SECOND).round() / TICKS_A_SECOND;
        }
    }

    /// Finds its clip again in a scene that was saved anew.
    pub fn carry_over(&mut self, old: &Scene, new: &Scene) {
        let had_clip = self.has_clip(old);
        self.clip = match std::mem::take(&mut self.clip) {
            ClipChoice::Listed(index) => find_again(index, old, new).map_or(ClipChoice::AsLoaded, ClipChoice::Listed),
            ClipChoice::Named(name) if with_animation(new, &name).is_some() => ClipChoice::Named(name),
            _ => ClipChoice::AsLoaded,
        };

        // With no clip chosen, `render` would take a time to be in the first.
        let is_at_rest = !self.has_clip(new);
        if is_at_rest && (had_clip || new.animations().next().is_some()) {
            *self = Self::default();
        }
    }
}

fn with_animation(scene: &Scene, name: &str) -> Option<Scene> {
    let mut posed = scene.clone();
    posed.set_animation(name).ok()?;
    Some(posed)
}

fn find_again(index: usize, old: &Scene, new: &Scene) -> Option<usize> {
    let name = clip_names(old)[index];
    let names = clip_names(new);

    // Several clips may share a name, so its old place comes first.
    if names.get(index) == Some(&name) {
        return Some(index);
    }
    names.iter().position(|other| *other == name)
}

pub(super) fn clip_names(scene: &Scene) -> Vec<&str> {
    scene.animations().map(|(name, _)| name).collect()
}

/// The clip's name, if that can be typed and finds this clip, and otherwise its index.
fn name_or_index(scene: &Scene, clip: usize) -> String {
    let names = clip_names(scene);
    let name = names[clip];

    let can_be_typed = !name.is_empty() && names::printable(name) == name;
    let finds_it = names::find("animation", name, names.iter().copied()).ok() == Some(clip);
    if can_be_typed && finds_it { name.to_owned() } else { clip.to_string() }
}
