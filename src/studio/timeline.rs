//! The pose of each frame, as a scene's clips play.

use crate::Scene;
use crate::export::Playback;

pub(super) struct Timeline {
    pub scene: Scene,
    pub playback: Playback,
    /// The length of the longest clip, without its lead-in. With 0, the scene holds its pose.
    pub clip_seconds: f64,
    /// How many times that clip plays.
    pub repeats: u32,
}

impl Timeline {
    pub fn pose(&self, frame: u32) -> Scene {
        let mut scene = self.scene.clone();
        if self.playback.frames > 1 {
            scene.film_time = Some(f64::from(frame) / self.playback.fps);
        }
        if self.clip_seconds <= 0.0 {
            return scene;
        }

        scene.plays_once = !self.playback.loops;
        scene.time = self.clip_seconds * self.playback.phase(frame, self.repeats);
        for instance in &mut scene.instances {
            let time = instance.chosen_clip().map(|clip| clip.start + self.elapsed_in(clip.seconds(), frame));
            instance.own_time = time;
        }
        scene
    }

    /// How far into a clip of this length a frame is.
    fn elapsed_in(&self, seconds: f64, frame: u32) -> f64 {
        let elapsed = self.clip_seconds * self.playback.phase(frame, self.repeats);
        if seconds <= 0.0 || seconds >= self.clip_seconds {
            return elapsed;
        }
        if !self.playback.loops {
            return elapsed % seconds;
        }

        // So that the loop closes, a shorter clip is stretched to play a whole number of times.
        let whole_length = self.clip_seconds * f64::from(self.repeats);
        let repeats = (whole_length / seconds).round() as u32;
        seconds * self.playback.phase(frame, repeats)
    }

    pub fn poses(&self) -> impl Iterator<Item = Scene> {
        (0..self.playback.frames).map(|frame| self.pose(frame))
    }

    /// All the frames if there are at most `count`; else that many spread over them, from the first, and the last.
    pub fn sample_frames(&self, count: u32) -> Vec<u32> {
        const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
        let frames = self.playback.frames;
        if frames <= count {
            return (0..frames).collect();
        }

        // Even steps could fall in time with a repeating clip, and see only one of its poses.
        let mut samples = Vec::new();
        for step in 0..count {
            let share = (f64::from(step) * GOLDEN_RATIO).fract();
            samples.push((share * f64::from(frames)) as u32);
        }
        samples.push(frames - 1);
        samples
    }
}
