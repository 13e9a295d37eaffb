//! How the frames of an animation are timed.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Playback {
    pub frames: u32,
    pub fps: f64,
    pub loops: bool,
}

impl Playback {
    /// How long a frame lasts on a clock with `per_second` ticks. The rounding does not add up over the frames.
    pub fn ticks(&self, frame: u32, per_second: f64) -> u64 {
        let start = |frame: u32| (f64::from(frame) * per_second / self.fps).round() as u64;
        start(frame + 1) - start(frame)
    }

    /// How far a frame is, from 0 to 1, through a cycle that happens `repeats` times. A loop never reaches 1.
    pub fn phase(&self, frame: u32, repeats: u32) -> f64 {
        if !self.loops {
            let last_frame = (self.frames - 1).max(1);
            return f64::from(frame) / f64::from(last_frame);
        }
        let step = u64::from(frame) * u64::from(repeats) % u64::from(self.frames);
        step as f64 / f64::from(self.frames)
    }
}
