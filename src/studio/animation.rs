//! One scene in motion before one camera: what each of its frames shows.

use std::sync::Arc;

use glam::{DMat3, DVec3, DVec4};

use super::motion::Motion;
use super::progress::Progress;
use super::timeline::Timeline;
use crate::export::Playback;
use crate::geometry::Bounds;
use crate::raster::depth::DepthRange;
use crate::raster::pixel_art::PixelArt;
use crate::render::{ImageName, Job, NamedImages, Shot};
use crate::scene::ground::{HugeGround, visit_subject};
use crate::{Error, Renderer, Result, Scene, Style, View};

/// What all frames share, such as a palette, is worked out from this many, whichever are to be drawn.
const SAMPLE_FRAMES: u32 = 24;

/// Any frame can be drawn without those before it, which is what lets shards and resumed runs agree.
pub(super) struct Animation<'a> {
    timeline: Timeline,
    turntable: Option<Turntable>,
    pub motion: &'a Motion,
    style: &'a Style,
    view: &'a View,
    shot: Shot,
}

#[derive(Clone, Copy)]
struct Turntable {
    /// A point on the vertical axis that the scene turns about.
    centre: DVec3,
}

impl<'a> Animation<'a> {
    pub fn new(scene: Scene, style: &'a Style, view: &'a View, motion: &'a Motion) -> Result<Self> {
        motion.check()?;
        let timeline = timeline(scene, motion)?;
        let framed = if motion.play || motion.turntable { frames_to_fit(&timeline) } else { vec![0] };

        let mut turntable = None;
        if motion.turntable {
            let posed = if motion.play { &framed[..] } else { &[0] };
            turntable = Some(Turntable::under(&timeline, posed));
        }

        let scenes = framed.iter().map(|&frame| scene_at(&timeline, turntable, frame));
        let shot = Shot::of(scenes, style, view)?;
        Ok(Self { timeline, turntable, motion, style, view, shot })
    }

    pub fn playback(&self) -> Playback {
        self.timeline.playback
    }

    pub fn all_frames(&self) -> Vec<u32> {
        (0..self.playback().frames).collect()
    }

    /// `None` unless the style makes pixel art.
    pub fn pixel_art(&self, renderer: &mut Renderer) -> Result<Option<Arc<PixelArt>>> {
        let samples = self.timeline.sample_frames(SAMPLE_FRAMES).into_iter().map(|frame| self.job(frame));
        renderer.fit_pixel_art(self.style, samples)
    }

    /// A range that holds the surfaces in view in any frame or band, found from small pictures of some frames.
    pub fn depth_range(&self, renderer: &mut Renderer) -> Result<DepthRange> {
        const LONGEST_SIDE: u32 = 1024;
        /// For what those pictures miss.
        const MARGIN: f32 = 0.02;
        let [width, height] = self.shot.size;
        let reduction = width.max(height).div_ceil(LONGEST_SIDE);
        let size = self.shot.size.map(|side| side.div_ceil(reduction));

        let frames = self.timeline.sample_frames(SAMPLE_FRAMES);
        let jobs = frames.iter().map(|&frame| {
            let job = self.job(frame)?;
            Ok(Job { images: vec![ImageName::Distance], shot: Shot { size, ..job.shot }, ..job })
        });
        let mut range = DepthRange::EMPTY;
        renderer.render_each(jobs, frames.len(), |images| {
            range = range.including(images.get(ImageName::Distance));
            Ok(())
        })?;
        Ok(range.widened(MARGIN))
    }

    /// The scene in some of its frames, the first among them.
    pub fn sample_poses(&self) -> Vec<Scene> {
        self.timeline.sample_frames(SAMPLE_FRAMES).into_iter().map(|frame| self.timeline.pose(frame)).collect()
    }

    /// Hands the `images` of each of `frames` to `receive`, with its number.
    pub fn render(
        &self,
        renderer: &mut Renderer,
        frames: &[u32],
        images: &[ImageName],
        pixel_art: Option<&Arc<PixelArt>>,
        mut receive: impl FnMut(u32, NamedImages, Progress) -> Result<()>,
    ) -> Result<()> {
        let job = |&frame| Ok(Job { images: images.to_vec(), pixel_art: pixel_art.cloned(), ..self.job(frame)? });
        let mut done = 0;
        renderer.render_each(frames.iter().map(job), frames.len(), |images| {
            let frame = frames[done];
            done += 1;
            receive(frame, images, Progress::after(done, frames.len()))
        })
    }

    pub fn job(&self, frame: u32) -> Result<Job<'a>> {
        let mut shot = self.shot;
        let camera = &self.view.camera;
        if camera.from_file.is_some() && self.motion.play {
            // The clip may move the file's camera.
            if let Some(viewpoint) = camera.placed(&self.timeline.pose(frame).pose(), shot.stage)? {
                shot.viewpoint = viewpoint;
            }
            shot.light = Shot::light(self.view.light, self.style, shot.viewpoint.view_to_world);
        }
        if self.motion.orbit_light {
            shot.light = orbited(shot.light, shot.stage.centre(), turn_degrees(&self.timeline, frame));
        }
        Ok(Job::new(scene_at(&self.timeline, self.turntable, frame), self.style, shot))
    }
}

impl Turntable {
    fn under(timeline: &Timeline, frames: &[u32]) -> Self {
        let ground = HugeGround::find(&timeline.pose(0).pose());
        let mut bounds = Bounds::EMPTY;
        for &frame in frames {
            visit_subject(&timeline.pose(frame).pose(), ground.as_ref(), |point| bounds.include(point));
        }
        Self { centre: bounds.or_unit().centre() }
    }
}

fn timeline(mut scene: Scene, motion: &Motion) -> Result<Timeline> {
    if motion.play && !scene.is_animated() {
        if scene.animations().next().is_none() {
            return Err(Error::usage("it has no animation to play; a turntable would move it"));
        }
        scene = scene.with_clip(scene.first_clip());
    } else if motion.in_place && !scene.is_animated() {
        return Err(Error::usage("there is no travel to keep in place without an animation; choose one"));
    }
    scene.in_place = motion.in_place;

    let clip_seconds = if motion.play { scene.playing_seconds() } else { 0.0 };
    let (playback, repeats) = motion.playback(clip_seconds)?;
    Ok(Timeline { scene, playback, clip_seconds, repeats })
}

/// The frames that the framing looks at: all, unless that would take long. The first is among them.
fn frames_to_fit(timeline: &Timeline) -> Vec<u32> {
    const MOST_POINTS: usize = 20_000_000;
    const FEWEST_FRAMES: usize = 64;
    const MOST_FRAMES: usize = 512;

    let mut points_per_frame = 1;
    if timeline.playback.frames > 1 {
        timeline.scene.pose().visit_outline(|_| points_per_frame += 1);
    }
    let affordable = (MOST_POINTS / points_per_frame).clamp(FEWEST_FRAMES, MOST_FRAMES);
    timeline.sample_frames(affordable as u32)
}

fn scene_at(timeline: &Timeline, turntable: Option<Turntable>, frame: u32) -> Scene {
    let scene = timeline.pose(frame);
    match turntable {
        Some(Turntable { centre }) => scene.turned(centre, turn_degrees(timeline, frame)),
        None => scene,
    }
}

fn turn_degrees(timeline: &Timeline, frame: u32) -> f64 {
    360.0 * timeline.playback.phase(frame, 1)
}

/// A light carried round the vertical through `centre`.
fn orbited(light: DVec4, centre: DVec3, degrees: f64) -> DVec4 {
    // A direction has w = 0, and so turns about the origin.
    let axis = centre * light.w;
    let turn = DMat3::from_rotation_y(degrees.to_radians());
    (axis + turn * (light.truncate() - axis)).extend(light.w)
}
