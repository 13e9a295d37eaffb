//! What the window asks of the worker, and what it gets back.

use std::sync::Arc;

use super::playback::Playhead;
use crate::gpu::Texture;
use crate::render::Shot;
use crate::request::CameraRequest;
use crate::{Light, Scene, Style, Timings, View};

/// Everything that decides what the window shows of the scene.
#[derive(Clone)]
pub(super) struct PictureRequest {
    pub scene: Arc<Scene>,
    pub playback: Playhead,
    /// There is one style, or two for a split view.
    pub styles: Vec<Style>,
    pub size: [u32; 2],
    pub camera: CameraRequest,
    pub light: Light,
    /// The picture is drawn with one pixel for this many, across and down. Requests that differ only in this are equal.
    pub coarseness: u32,
}

impl PartialEq for PictureRequest {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.scene, &other.scene)
            && self.playback == other.playback
            && self.styles == other.styles
            && self.view() == other.view()
    }
}

impl PictureRequest {
    pub fn view(&self) -> View {
        let [width, height] = self.size;
        View { camera: self.camera.camera(), light: self.light, ..View::new(width, height) }
    }

    pub fn posed_scene(&self) -> Scene {
        self.playback.pose_at(&self.scene, self.playback.time)
    }
}

pub(super) struct DrawnPicture {
    /// What was asked for. If a whole clip was framed, it holds the exact camera that was found.
    pub request: PictureRequest,
    pub shot: Shot,
    /// There is a texture for each style.
    pub textures: Vec<Arc<Texture>>,
    /// What drawing the first style cost.
    pub timings: Timings,
}

/// Whether the camera is fitted to the scene, instead of placed by the user or the file.
pub(super) fn is_automatic(camera: &CameraRequest) -> bool {
    camera.position.is_none() && camera.from_file.is_none()
}
