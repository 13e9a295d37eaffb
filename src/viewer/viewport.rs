//! The picture on show, and keeping it up to date.

use std::collections::VecDeque;
use std::sync::Arc;

use super::picture::{DrawnPicture, PictureRequest};
use super::waker::Waker;
use super::worker::RenderThread;
use crate::gpu::Gpu;
use crate::request::CameraRequest;
use crate::{ErrorKind, Image, Result, Scene, Timings};

const TIMINGS_KEPT: usize = 120;
/// While the user drags, a picture that would take longer than this is drawn coarser.
const DRAGGED_PICTURE_MS: f64 = 50.0;
const MOST_COARSENESS: u32 = 4;

pub(super) struct Viewport {
    pub gpu: Arc<Gpu>,
    /// The last that could be drawn.
    pub picture: Option<DrawnPicture>,
    /// The timings of the last pictures, oldest first.
    pub timings: VecDeque<Timings>,
    last_request: Option<PictureRequest>,
    /// What drawing the last picture that had all its pixels took the device.
    pub full_picture_ms: f64,
    worker: RenderThread,
    /// Under `--validate`, an error of the device ends the window.
    validates: bool,
}

impl Viewport {
    pub fn new(gpu: &Arc<Gpu>, validates: bool, waker: &Waker) -> Self {
        Self {
            gpu: gpu.clone(),
            picture: None,
            timings: VecDeque::new(),
            last_request: None,
            full_picture_ms: 0.0,
            worker: RenderThread::start(gpu, waker),
            validates,
        }
    }

    pub fn is_busy(&self) -> bool {
        self.worker.is_busy()
    }

    /// Has a picture drawn unless it was the last one. Returns false once it has been asked for with all its pixels.
    pub fn request(&mut self, mut request: PictureRequest, is_dragging: bool) -> bool {
        if let Some(last) = &self.last_request
            && *last == request
        {
            if last.coarseness == 1 || is_dragging {
                return last.coarseness > 1;
            }
        } else if is_dragging {
            // The time follows the number of pixels.
            let wanted = (self.full_picture_ms / DRAGGED_PICTURE_MS).sqrt().ceil() as u32;
            request.coarseness = wanted.clamp(1, MOST_COARSENESS);
        }
        self.worker.send(request.clone());
        self.last_request = Some(request);
        true
    }

    /// Takes in a finished picture, if there is one, and says how drawing it went. The outer error ends the window.
    pub fn receive(&mut self) -> Result<Option<Result<()>>> {
        match self.worker.take_finished()? {
            None => Ok(None),
            Some(Err(error)) if self.validates && error.kind() == ErrorKind::Device => Err(error),
            Some(drawn) => Ok(Some(drawn.map(|picture| self.show(picture)))),
        }
    }

    fn show(&mut self, picture: DrawnPicture) {
        if picture.request.coarseness == 1 {
            let passes = picture.timings.passes.iter().filter(|pass| pass.name != "upload");
            self.full_picture_ms = passes.map(|pass| pass.gpu_ms).sum::<f64>() * picture.textures.len() as f64;
        }
        if self.timings.len() == TIMINGS_KEPT {
            self.timings.pop_front();
        }
        self.timings.push_back(picture.timings.clone());
        self.picture = Some(picture);
    }

    /// Whether the picture on show is of some other loading of a scene.
    pub fn lags_behind(&self, scene: &Arc<Scene>) -> bool {
        self.picture.as_ref().is_some_and(|picture| !Arc::ptr_eq(&picture.request.scene.origin, &scene.origin))
    }

    /// The picture on show, if the last one asked for had this scene and camera.
    pub fn picture_with(&self, scene: &Arc<Scene>, camera: &CameraRequest) -> Option<&DrawnPicture> {
        let last = self.last_request.as_ref()?;
        if !Arc::ptr_eq(&last.scene, scene) || last.camera.camera() != camera.camera() {
            return None;
        }
        self.picture.as_ref()
    }

    /// The pixels of a picture's first style.
    pub fn read(&self, picture: &DrawnPicture) -> Result<Image> {
        self.worker.read(&picture.textures[0])
    }
}
