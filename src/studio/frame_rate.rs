//! Dividing a length of time into frames.

use crate::export::Playback;
use crate::{Error, Result};

const LOWEST_FPS: f64 = 0.01;
const HIGHEST_FPS: f64 = 1000.0;
const MOST_FRAMES: u32 = 1_000_000;

/// How finely the user wants time divided.
#[derive(Clone, Copy)]
pub(super) struct FrameRate {
    pub frames: Option<u32>,
    pub fps: Option<f64>,
    pub default_fps: f64,
}

impl FrameRate {
    pub fn check(self) -> Result<()> {
        if let Some(frames) = self.frames
            && !(1..=MOST_FRAMES).contains(&frames)
        {
            return Err(Error::usage(format!("the number of frames must be from 1 to {MOST_FRAMES}, not {frames}")));
        }
        if let Some(fps) = self.fps
            && !(LOWEST_FPS..=HIGHEST_FPS).contains(&fps)
        {
            return Err(Error::usage(format!(
                "the frames a second must be from {LOWEST_FPS} to {HIGHEST_FPS}, not {fps}"
            )));
        }
        Ok(())
    }

    /// Frames are spread evenly over the whole time, even where the rate does not divide it, so that a loop closes.
    pub fn playback(self, seconds: f64, loops: bool) -> Result<Playback> {
        let fps = self.fps.unwrap_or(self.default_fps);
        if seconds <= 0.0 {
            return Ok(Playback { frames: 1, fps, loops });
        }

        // What plays once has a frame for its end as well.
        let closing_frames = u32::from(!loops);
        let Some(frames) = self.frames else {
            let steps = ((seconds * fps).round() as u32).max(1);
            let frames = steps.saturating_add(closing_frames);
            if frames > MOST_FRAMES {
                return Err(Error::usage(format!(
                    "{seconds} seconds at {fps} a second are more than {MOST_FRAMES} frames; ask for fewer"
                )));
            }
            return Ok(Playback { frames, fps, loops });
        };

        let steps = (frames - closing_frames).max(1);
        let true_speed = (f64::from(steps) / seconds).clamp(LOWEST_FPS, HIGHEST_FPS);
        Ok(Playback { frames, fps: self.fps.unwrap_or(true_speed), loops })
    }
}
