//! The thread that draws the scene. It draws through the `Renderer`, so that the pictures are `acetate render`'s.

use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

use super::framing::Framer;
use super::picture::{Picture, PictureRequest};
use super::waker::Waker;
use crate::gpu::{Gpu, Texture};
use crate::render::{Job, Shot};
use crate::{Error, Image, Renderer, Result, Timings};

pub(super) struct Worker {
    /// The thread holds the lock while it draws.
    renderer: Arc<Mutex<Renderer>>,
    /// Dropping it ends the thread.
    requests: Option<Sender<PictureRequest>>,
    pictures: Receiver<Result<Picture>>,
    thread: Option<JoinHandle<()>>,
    is_busy: bool,
}

impl Worker {
    pub fn start(gpu: &Arc<Gpu>, waker: &Waker) -> Result<Self> {
        let renderer = Arc::new(Mutex::new(Renderer::on(gpu)));
        let (request_sender, request_receiver) = mpsc::channel();
        let (picture_sender, picture_receiver) = mpsc::channel();

        let mut state = ThreadState { renderer: renderer.clone(), framer: Framer::default() };
        let waker = waker.clone();
        let thread = std::thread::spawn(move || {
            for request in request_receiver {
                // Nobody listens once the window is closing.
                let _ = picture_sender.send(state.draw(request));
                waker.wake();
            }
        });

        Ok(Self {
            renderer,
            requests: Some(request_sender),
            pictures: picture_receiver,
            thread: Some(thread),
            is_busy: false,
        })
    }

    pub fn is_busy(&self) -> bool {
        self.is_busy
    }

    pub fn send(&mut self, request: PictureRequest) {
        if let Some(requests) = &self.requests {
            self.is_busy = requests.send(request).is_ok();
        }
    }

    /// The picture, or why it could not be drawn, once it is finished. The outer error ends the window.
    pub fn take_finished(&mut self) -> Result<Option<Result<Picture>>> {
        match self.pictures.try_recv() {
            Ok(drawn) => {
                self.is_busy = false;
                Ok(Some(drawn))
            }
            Err(TryRecvError::Empty) => Ok(None),
            Err(TryRecvError::Disconnected) => Err(Error::crashed()),
        }
    }

    /// The pixels of a picture's texture. It waits for any picture that is being drawn.
    pub fn read(&self, texture: &Arc<Texture>) -> Result<Image> {
        self.renderer.lock().map_err(|_| Error::crashed())?.read_texture(texture)
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.requests = None;
        if let Some(thread) = self.thread.take() {
            // A panic has printed its own message.
            let _ = thread.join();
        }
    }
}

struct ThreadState {
    renderer: Arc<Mutex<Renderer>>,
    framer: Framer,
}

impl ThreadState {
    fn draw(&mut self, mut request: PictureRequest) -> Result<Picture> {
        let shot = self.framer.shot(&mut request)?;
        let mut renderer = self.renderer.lock().map_err(|_| Error::crashed())?;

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
        Ok(Picture { request, shot, textures, timings })
    }
}
