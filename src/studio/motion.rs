//! What moves, and the instants at which it is drawn.

use crate::export::Playback;
use crate::{Error, Result};

/// What changes from frame to frame. The default is a still.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Motion {
    /// Plays the scene's clip, or its first if none is chosen. During a turn it plays a whole number of times.
    pub play: bool,
    /// Turns the model once about the vertical through its centre, in four seconds.
    pub turntable: bool,
    /// Carries the key light once round the model, in four seconds.
    pub orbit_light: bool,
    /// How many frames there are in all. Given alone, it leaves the speed as it is; with `fps`, the two set the length.
    pub frames: Option<u32>,
    /// Frames a second; 25 by default.
    pub fps: Option<f64>,
    /// Ends on the last pose and stops there. Otherwise the frames loop, and the last comes just before the first.
    pub once: bool,
    /// Takes away the clip's travel over the ground.
    pub in_place: bool,
}

const DEFAULT_FPS: f64 = 25.0;
const TURN_SECONDS: f64 = 4.0;
const FPS_RANGE: (f64, f64) = (0.01, 1000.0);
const MOST_FRAMES: u32 = 1_000_000;

impl Motion {
    pub(crate) fn moves(&self) -> bool {
        self.play || self.turns()
    }

    fn turns(&self) -> bool {
        self.turntable || self.orbit_light
    }

    pub(super) fn check(&self) -> Result<()> {
        if !self.moves() && (self.frames.is_some() || self.fps.is_some() || self.once) {
            return Err(Error::usage("a still has no frames to count or time; play an animation, or add a turntable"));
        }
        self.pace().check()
    }

    fn pace(&self) -> Pace {
        Pace { frames: self.frames, fps: self.fps, default_fps: DEFAULT_FPS }
    }

    /// The frames, and how many times a clip of this length plays during them.
    pub(super) fn playback(&self, clip_seconds: f64) -> Result<(Playback, u32)> {
        if !self.turns() {
            return Ok((self.pace().over(clip_seconds, !self.once)?, 1));
        }
        let turn = self.frames.zip(self.fps).map_or(TURN_SECONDS, |(frames, fps)| f64::from(frames) / fps);
        let repeats = if self.once || clip_seconds <= 0.0 { 1 } else { ((turn / clip_seconds).round() as u32).max(1) };
        let seconds = if clip_seconds > 0.0 { clip_seconds * f64::from(repeats) } else { turn };
        Ok((self.pace().over(seconds, !self.once)?, repeats))
    }
}

/// How finely the user wants time divided.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    pub frames: Option<u32>,
    pub fps: Option<f64>,
    pub default_fps: f64,
}

impl Pace {
    pub fn check(self) -> Result<()> {
        let (least, most) = FPS_RANGE;
        if let Some(frames) = self.frames.filter(|frames| !(1..=MOST_FRAMES).contains(frames)) {
            return Err(Error::usage(format!("the number of frames must be from 1 to {MOST_FRAMES}, not {frames}")));
        }
        match self.fps.filter(|fps| !(least..=most).contains(fps)) {
            Some(fps) => Err(Error::usage(format!("the frames a second must be from {least} to {most}, not {fps}"))),
            None => Ok(()),
        }
    }

    /// Frames are spread evenly over the whole time, even where the rate does not divide it, so that a loop closes.
    pub fn over(self, seconds: f64, loops: bool) -> Result<Playback> {
        let fps = self.fps.unwrap_or(self.default_fps);
        if seconds <= 0.0 {
            return Ok(Playback { frames: 1, fps, loops });
        }
        let last_pose = u32::from(!loops);
        let frames = self.frames.unwrap_or(((seconds * fps).round() as u32).max(1).saturating_add(last_pose));
        if frames > MOST_FRAMES {
            return Err(Error::usage(format!(
                "{seconds} seconds at {fps} a second are more than {MOST_FRAMES} frames; ask for fewer"
            )));
        }
        let true_speed = self.frames.map(|frames| f64::from((frames - last_pose).max(1)) / seconds);
        Ok(Playback { frames, fps: self.fps.or(true_speed).unwrap_or(fps).clamp(FPS_RANGE.0, FPS_RANGE.1), loops })
    }
}

/// How far a frame is, from 0 to 1, through a cycle that happens `repeats` times. A loop never reaches 1.
pub(super) fn phase(playback: Playback, frame: u32, repeats: u32) -> f64 {
    if playback.loops {
        (u64::from(frame) * u64::from(repeats) % u64::from(playback.frames)) as f64 / f64::from(playback.frames)
    } else {
        f64::from(frame) / f64::from((playback.frames - 1).max(1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plan(motion: Motion, clip_seconds: f64) -> (f64, Vec<f64>) {
        let (playback, repeats) = motion.playback(clip_seconds).unwrap();
        (playback.fps, (0..playback.frames).map(|frame| phase(playback, frame, repeats)).collect())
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
