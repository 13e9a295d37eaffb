//! The thread that draws the model. It works as `acetate render` does, so that the pictures are the same.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::thread::JoinHandle;

use super::Waker;
use super::camera::Orbit;
use super::playback::Playback;
use crate::cli::options::{CameraOptions, LightOptions};
use crate::gpu::{Buffer, Frame, Gpu, Texture};
use crate::render::{Job, Shot};
use crate::{Error, Image, Renderer, Result, Scene, Style, Timings, View};

/// The instants at which a clip's reach is measured.
const CLIP_SAMPLES: u32 = 32;

/// Everything that decides what the window shows of the model.
#[derive(Clone)]
pub(super) struct Request {
    pub scene: Scene,
    pub playback: Playback,
    /// One, or two for a split view.
    pub styles: Vec<Style>,
    pub size: [u32; 2],
    pub camera: CameraOptions,
    pub light: LightOptions,
}

impl PartialEq for Request {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(self.scene.asset(), other.scene.asset())
            && (self.playback, &self.styles, self.view()) == (other.playback, &other.styles, other.view())
    }
}

impl Request {
    fn view(&self) -> View {
        View { width: self.size[0], height: self.size[1], camera: self.camera.camera(), light: self.light.light() }
    }

    fn posed_at(&self, time: f64) -> Scene {
        Scene { time, ..self.scene.with_clip(self.playback.clip) }
    }
}

pub(super) struct Picture {
    /// With the exact camera, if the framing was of a whole clip.
    pub request: Request,
    pub shot: Shot,
    /// One for each style.
    pub textures: Vec<Arc<Texture>>,
    /// Of the first style.
    pub timings: Timings,
}

/// The inner error is the request's fault, and the outer one ends the window.
type Outcome = Result<Result<Picture>>;

pub(super) struct Worker {
    requests: Option<Sender<Request>>,
    outcomes: Receiver<Outcome>,
    thread: Option<JoinHandle<()>>,
    pub is_busy: bool,
}

impl Worker {
    pub fn start(gpu: &Arc<Gpu>, wake: &Waker) -> Result<Self> {
        let ((requests, inbox), (outbox, outcomes)) = (mpsc::channel(), mpsc::channel());
        let wake = wake.clone();
        let mut studio = Studio { renderer: Renderer::on(gpu)?, of_clip: None, of_pose: None };
        let thread = std::thread::spawn(move || {
            for request in inbox {
                let _ = outbox.send(studio.draw(request));
                wake();
            }
        });
        Ok(Self { requests: Some(requests), outcomes, thread: Some(thread), is_busy: false })
    }

    pub fn send(&mut self, request: Request) {
        self.is_busy = self.requests.as_ref().is_some_and(|requests| requests.send(request).is_ok());
    }

    pub fn take_finished(&mut self) -> Result<Option<Result<Picture>>> {
        match self.outcomes.try_recv() {
            Ok(outcome) => {
                self.is_busy = false;
                outcome.map(Some)
            }
            Err(TryRecvError::Empty) => Ok(None),
            Err(TryRecvError::Disconnected) => Err(Error::device("drawing crashed, which is a bug in Acetate")),
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.requests = None;
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

struct Studio {
    renderer: Renderer,
    /// Finding a stage visits the model's vertices, so the last shots are kept, each with the request it answers.
    of_clip: Option<(Request, Shot)>,
    of_pose: Option<(Request, Shot)>,
}

impl Studio {
    fn draw(&mut self, mut request: Request) -> Outcome {
        let shot = match self.shot(&mut request) {
            Ok(shot) => shot,
            Err(error) => return Ok(Err(error)),
        };
        let (mut textures, mut first_timings) = (Vec::new(), None);
        for style in &request.styles {
            let light = Shot::light(request.light.light(), style, shot.viewpoint.view_to_world);
            let job = Job { scene: request.posed_at(request.playback.time), style, shot: Shot { light, ..shot } };
            // Into a new image, since the window is still showing the last.
            let painted = self.renderer.new_target(shot.size).and_then(|texture| {
                let timings = self.renderer.draw_into(&job, &texture)?.clone();
                Ok((texture, timings))
            });
            match painted {
                Ok((texture, timings)) => {
                    textures.push(texture);
                    first_timings.get_or_insert(timings);
                }
                Err(error) => return Ok(Err(error)),
            }
        }
        Ok(Ok(Picture { request, shot, textures, timings: first_timings.unwrap_or_default() }))
    }

    fn shot(&mut self, request: &mut Request) -> Result<Shot> {
        let playback = request.playback;
        let is_automatic = request.camera.camera_position.is_none() && request.camera.camera.is_none();
        if playback.is_playing || (playback.frames_whole_clip && is_automatic) {
            let step = playback.duration(&request.scene) / f64::from(CLIP_SAMPLES);
            let times: Vec<f64> = (0..=CLIP_SAMPLES).map(|sample| f64::from(sample) * step).collect();
            let whole = shot_over(&times, request, &mut self.of_clip)?;
            if is_automatic {
                request.camera = Orbit::of(&whole, &request.camera).options();
            }
            if playback.is_playing {
                return aimed(whole, request);
            }
        }
        shot_over(&[playback.time], request, &mut self.of_pose)
    }
}

/// The shot that suits the model at all these times, from `kept` where that can serve.
fn shot_over(times: &[f64], request: &Request, kept: &mut Option<(Request, Shot)>) -> Result<Shot> {
    let mut key = Request { playback: Playback { time: times[0], ..request.playback }, ..request.clone() };
    (key.playback.is_playing, key.playback.frames_whole_clip) = (false, false);
    let is_placed = request.camera.camera_position.is_some() || request.camera.camera.is_some();
    match kept {
        Some((old, shot)) if *old == key => aimed(*shot, request),
        Some((old, shot))
            if is_placed && old.playback == key.playback && Arc::ptr_eq(old.scene.asset(), key.scene.asset()) =>
        {
            aimed(*shot, request)
        }
        _ => {
            let shot = Shot::of(times.iter().map(|&time| request.posed_at(time)), &request.styles[0], &request.view())?;
            *kept = Some((key, shot));
            Ok(shot)
        }
    }
}

/// The same stage, from the request's own camera if it places one.
fn aimed(shot: Shot, request: &Request) -> Result<Shot> {
    let placed = request.camera.camera().placed(&request.posed_at(request.playback.time).pose(), shot.stage)?;
    Ok(Shot { size: request.size, viewpoint: placed.unwrap_or(shot.viewpoint), ..shot })
}

pub(super) fn read_back(gpu: &Arc<Gpu>, texture: &Arc<Texture>) -> Result<Image> {
    let [width, height] = texture.desc.size;
    let buffer = Buffer::for_readback(gpu, 4 * u64::from(width) * u64::from(height))?;
    let mut frame = Frame::new(gpu, "screenshot")?;
    frame.submit(|frame| {
        frame.read_texture(texture, &buffer);
        Ok(())
    })?;
    frame.wait()?;
    Ok(Image { width, height, pixels: buffer.with_bytes(|bytes| bytes.as_chunks().0.to_vec())? })
}
