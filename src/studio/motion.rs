//! What moves, and the instants at which it is drawn.

use super::frame_rate::FrameRate;
use crate::export::Playback;
use crate::options::options;
use crate::{Error, Result};

options! {
    /// What changes from frame to frame. The default is a still.
    #[derive(Clone, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct Motion {
        /// Plays each model's chosen clip, or the scene's first if none is chosen. The longest sets the length. The
        /// others loop a whole number of times within it, as it does within a turn.
        pub play: bool => plain;
        /// Turn the model once about the vertical through its centre, in four seconds.
        pub turntable: bool => option.heading("Motion (--animation plays if the output can move and there is no --time)");
        /// Carry the key light once round the model, in four seconds.
        pub orbit_light: bool => option;
        /// Frames a second; 25 by default.
        pub fps: Option<f64> => option.placeholder("RATE");
        /// The number of frames in all. Alone it keeps the speed; with a frame rate, the two set the length.
        pub frames: Option<u32> => option;
        /// End on the last pose and stop. Otherwise the frames loop, and the last comes just before the first.
        pub once: bool => option;
        /// Take away the clip's travel over the ground.
        pub in_place: bool => option;
    }
}

const DEFAULT_FPS: f64 = 25.0;
const TURN_SECONDS: f64 = 4.0;

impl Motion {
    pub(crate) fn moves(&self) -> bool {
        self.play || self.turns()
    }

    /// Whether anything is said of the frames' number or timing.
    pub(crate) fn is_timed(&self) -> bool {
        self.frames.is_some() || self.fps.is_some() || self.once
    }

    pub(crate) fn turns(&self) -> bool {
        self.turntable || self.orbit_light
    }

    pub(super) fn check(&self) -> Result<()> {
        if self.is_timed() && !self.moves() {
            return Err(Error::usage("a still has no frames to count or time; play an animation, or add a turntable"));
        }
        self.frame_rate().check()
    }

    fn frame_rate(&self) -> FrameRate {
        FrameRate { frames: self.frames, fps: self.fps, default_fps: DEFAULT_FPS }
    }

    /// The frames, and how many times a clip of this length plays during them.
    pub(super) fn playback(&self, clip_seconds: f64) -> Result<(Playback, u32)> {
        let mut seconds = clip_seconds;
        let mut repeats = 1;
        if self.turns() && clip_seconds <= 0.0 {
            seconds = self.turn_seconds();
        } else if self.turns() && !self.once {
            repeats = ((self.turn_seconds() / clip_seconds).round() as u32).max(1);
            seconds = clip_seconds * f64::from(repeats);
        }
        Ok((self.frame_rate().playback(seconds, !self.once)?, repeats))
    }

    fn turn_seconds(&self) -> f64 {
        match (self.frames, self.fps) {
            (Some(frames), Some(fps)) => f64::from(frames) / fps,
            _ => TURN_SECONDS,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plan(motion: Motion, clip_seconds: f64) -> (f64, Vec<f64>) {
        let (playback, repeats) = motion.playback(clip_seconds).unwrap();
        (playback.fps, (0..playback.frames).map(|frame| playback.phase(frame, repeats)).collect())
    }

    #[test]
    fn a_loop_stops_short_of_its_first_frame_and_a_single_play_reaches_its_end() {
        let play = Motion { play: true, ..Motion::default() };
        assert_eq!(plan(Motion { fps: Some(2.0), ..play }, 2.1), (2.0, vec![0.0, 0.25, 0.5, 0.75]));
        assert_eq!(plan(Motion { frames: Some(2), ..play }, 0.5), (4.0, vec![0.0, 0.5]));
        assert_eq!(plan(Motion { fps: Some(2.0), once: true, ..play }, 1.0), (2.0, vec![0.0, 0.5, 1.0]));
        assert_eq!(plan(Motion { frames: Some(9), ..play }, 0.0).1, [0.0]);
        assert!(play.playback(1e30).is_err());
    }

    #[test]
    fn a_clip_plays_a_whole_number_of_times_in_a_turn() {
        let both = Motion { play: true, turntable: true, frames: Some(4), ..Motion::default() };
        assert_eq!(plan(both, 2.0), (1.0, vec![0.0, 0.5, 0.0, 0.5]));
        assert_eq!(plan(Motion { turntable: true, ..Motion::default() }, 0.0).1.len(), 100);
    }
}
