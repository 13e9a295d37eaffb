//! One model in motion before one camera: what each of its frames shows.

use glam::{DMat3, DVec3};

use super::Progress;
use super::motion::{Motion, phase};
use crate::export::Playback;
use crate::geometry::Bounds;
use crate::render::{Job, Shot};
use crate::{Error, Image, Renderer, Result, Scene, Style, View};

/// Any frame can be drawn without those before it, which is what lets shards and resumed runs agree.
pub(super) struct Take<'a> {
    action: Action<'a>,
    style: &'a Style,
    view: &'a View,
    shot: Shot,
}

struct Action<'a> {
    scene: Scene,
    motion: &'a Motion,
    playback: Playback,
    clip_seconds: f64,
    repeats: u32,
    /// A point on the turntable's axis.
    centre: DVec3,
}

impl Action<'_> {
    fn posed(&self, frame: u32) -> Scene {
        let played = self.clip_seconds * phase(self.playback, frame, self.repeats);
        Scene { time: if self.motion.play { played } else { self.scene.time }, ..self.scene.clone() }
    }

    fn degrees(&self, frame: u32) -> f64 {
        360.0 * phase(self.playback, frame, 1)
    }

    fn turned(&self, frame: u32) -> Scene {
        let posed = self.posed(frame);
        if self.motion.turntable { posed.turned(self.centre, self.degrees(frame)) } else { posed }
    }

    /// The frames that the framing looks at: all, unless that would take long. The first is among them.
    fn surveyed(&self) -> Vec<u32> {
        const MOST_POINTS: usize = 20_000_000;
        const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
        let frames = self.playback.frames;
        let mut points = 1;
        if frames > 1 {
            self.scene.pose().visit_outline(|_| points += 1);
        }
        let affordable = (MOST_POINTS / points).clamp(64, 512) as u32;
        if frames <= affordable {
            return (0..frames).collect();
        }
        // Even steps could fall in time with a repeating clip, and see only one of its poses.
        let scattered =
            (0..affordable).map(|step| ((f64::from(step) * GOLDEN_RATIO).fract() * f64::from(frames)) as u32);
        scattered.chain([frames - 1]).collect()
    }
}

impl<'a> Take<'a> {
    pub fn new(mut scene: Scene, style: &'a Style, view: &'a View, motion: &'a Motion) -> Result<Self> {
        motion.check()?;
        if motion.play && scene.asset().clips.is_empty() {
            return Err(Error::usage("it has no animation to play; a turntable would move it"));
        }
        scene = scene.with_clip(scene.clip().or(motion.play.then_some(0)));
        if motion.in_place && scene.clip().is_none() {
            return Err(Error::usage("there is no travel to keep in place without an animation; choose one"));
        }
        scene.in_place = motion.in_place;
        let clip_seconds = if motion.play { scene.clip_seconds() } else { 0.0 };
        let (playback, repeats) = motion.playback(clip_seconds)?;
        let mut action = Action { scene, motion, playback, clip_seconds, repeats, centre: DVec3::ZERO };
        let surveyed = action.surveyed();
        if motion.turntable {
            let mut bounds = Bounds::EMPTY;
            for &frame in if motion.play { &surveyed[..] } else { &[0] } {
                action.posed(frame).pose().visit_outline(|point| bounds.include(point));
            }
            action.centre = bounds.or_unit().centre();
        }
        let shown = if motion.play || motion.turntable { &surveyed[..] } else { &[0] };
        let shot = Shot::of(shown.iter().map(|&frame| action.turned(frame)), style, view)?;
        Ok(Self { action, style, view, shot })
    }

    pub fn playback(&self) -> Playback {
        self.action.playback
    }

    pub fn job(&self, frame: u32) -> Result<Job<'a>> {
        let (action, camera, mut shot) = (&self.action, &self.view.camera, self.shot);
        if camera.from_file.is_some() && action.motion.play {
            // The clip may move the file's camera.
            shot.viewpoint = camera.placed(&action.posed(frame).pose(), shot.stage)?.unwrap_or(shot.viewpoint);
            shot.light = Shot::light(self.view.light, self.style, shot.viewpoint.view_to_world);
        }
        if action.motion.orbit_light {
            // A direction has w = 0, and so turns about the origin.
            let axis = shot.stage.centre() * shot.light.w;
            let turn = DMat3::from_rotation_y(action.degrees(frame).to_radians());
            shot.light = (axis + turn * (shot.light.truncate() - axis)).extend(shot.light.w);
        }
        Ok(Job { scene: action.turned(frame), style: self.style, shot })
    }
}

impl Renderer {
    /// Draws every frame of a motion under one framing, and hands them to `receive` in order.
    ///
    /// The device draws the next frame while `receive` runs. An error from `receive` stops the work.
    pub fn render_frames(
        &mut self,
        scene: &Scene,
        style: &Style,
        view: &View,
        motion: &Motion,
        mut receive: impl FnMut(Image, Progress) -> Result<()>,
    ) -> Result<()> {
        let take = Take::new(scene.clone(), style, view, motion)?;
        let (frames, mut done) = (take.playback().frames, 0);
        self.render_each((0..frames).map(|frame| take.job(frame)), |image, _| {
            done += 1;
            receive(image, Progress::after(done, frames as usize))
        })
    }
}
