//! The pose of each frame, as a scene's clips play.

use crate::Scene;
use crate::export::Playback;

pub(super) struct Timeline {
    pub scene: Scene,
    pub playback: Playback,
    /// The length of the longest clip. With 0, the scene holds its pose.
    pub clip_seconds: f64,
    /// How many times that clip plays.
    pub repeats: u32,
}

impl Timeline {
    pub fn pose(&self, frame: u32) -> Scene {
        let mut scene = self.scene.clone();
        if self.clip_seconds > 0.0 {
            scene.time = self.clip_seconds * self.playback.phase(frame, self.repeats);
        }
        scene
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
