//! The thread that draws the scene. It draws through the `Renderer`, so that the pictures are `acetate render`'s.

use std::sync::{Arc, Mutex};

use super::framing::Framer;
use super::picture::{DrawnPicture, PictureRequest};
use super::task_thread::TaskThread;
use super::waker::Waker;
use crate::gpu::{Gpu, Texture};
use crate::render::{Job, Shot};
use crate::{Error, Image, Renderer, Result, Timings};

pub(super) struct RenderThread {
    /// The thread holds the lock while it draws.
    renderer: Arc<Mutex<Renderer>>,
    thread: TaskThread<PictureRequest, Result<DrawnPicture>>,
    is_busy: bool,
}

impl RenderThread {
    pub fn start(gpu: &Arc<Gpu>, waker: &Waker) -> Self {
        let renderer = Arc::new(Mutex::new(Renderer::on(gpu)));
        let shared_renderer = renderer.clone();
        let mut framer = Framer::default();
        let thread =
            TaskThread::start(waker, move |request, reply| reply(draw(request, &mut framer, &shared_renderer)));
        Self { renderer, thread, is_busy: false }
    }

    pub fn is_busy(&self) -> bool {
        self.is_busy
    }

    pub fn send(&mut self, request: PictureRequest) {
        self.is_busy = true;
        self.thread.send(request);
    }

    /// The picture, or why it could not be drawn, once it is finished. The outer error ends the window.
    pub fn take_finished(&mut self) -> Result<Option<Result<DrawnPicture>>> {
        let drawn = self.thread.receive()?;
        if drawn.is_some() {
            self.is_busy = false;
        }
        Ok(drawn)
    }

    /// The pixels of a picture's texture. It waits for any picture that is being drawn.
    pub fn read(&self, texture: &Arc<Texture>) -> Result<Image> {
        self.renderer.lock().map_err(|_| Error::crashed())?.read_texture(texture)
    }
}

fn draw(mut request: PictureRequest, framer: &mut Framer, renderer: &Mutex<Renderer>) -> Result<DrawnPicture> {
    let shot = framer.shot(&mut request)?;
    let mut renderer = renderer.lock().map_err(|_| Error::crashed())?;

    let size = shot.size.map(|side| side.div_ceil(request.coarseness));
    let mut textures = Vec::new();
    let mut timings = Timings::default();
    for style in &request.styles {
        // Each style has a key light of its own.
        let light = Shot::light(request.light, style, shot.viewpoint.view_to_world);
        let coarse = (request.coarseness > 1).then(|| style.scaled(shot.size, 1.0 / request.coarseness as f32));
        let style = coarse.as_ref().unwrap_or(style);
        let job = Job::new(request.posed_scene(), style, Shot { light, size, ..shot });

        textures.push(renderer.render_on_device(job)?);
        if textures.len() == 1 {
            timings.clone_from(renderer.timings());
        }
    }
    Ok(DrawnPicture { request, shot, textures, timings })
}
