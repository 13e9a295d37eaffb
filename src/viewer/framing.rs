//! Finding each picture's shot. That visits the scene's vertices, so the last shots are kept.

use std::sync::Arc;

use super::orbit::Orbit;
use super::picture::{PictureRequest, is_automatic};
use crate::Result;
use crate::render::Shot;

/// A clip's reach is measured at the ends of this many equal steps.
const CLIP_STEPS: u32 = 32;

#[derive(Default)]
pub(super) struct Framer {
    whole_clip: ShotCache,
    one_pose: ShotCache,
}

impl Framer {
    /// Where it frames a whole clip, it puts the exact camera in `request`, since `render` would frame one pose.
    pub fn shot(&mut self, request: &mut PictureRequest) -> Result<Shot> {
        let playback = request.playback.clone();
        let is_automatic = is_automatic(&request.camera);

        if playback.is_playing || (playback.frames_whole_clip && is_automatic) {
            let step = playback.duration(&request.scene) / f64::from(CLIP_STEPS);
            let times = (0..=CLIP_STEPS).map(|index| f64::from(index) * step).collect();
            let shot = self.whole_clip.shot(times, request)?;

            if is_automatic {
                request.camera = Orbit::of(&shot, &request.camera).to_request();
            }
            if playback.is_playing {
                return aimed(shot, request);
            }
        }

        // A paused picture has the stage of its own pose, as `render` gives it.
        self.one_pose.shot(vec![playback.time], request)
    }
}

#[derive(Default)]
struct ShotCache(Option<CachedShot>);

struct CachedShot {
    request: PictureRequest,
    times: Vec<f64>,
    shot: Shot,
}

impl ShotCache {
    /// The shot that suits the scene at all these times.
    fn shot(&mut self, times: Vec<f64>, request: &PictureRequest) -> Result<Shot> {
        if let Some(cached) = &self.0
            && cached.serves(&times, request)
        {
            return aimed(cached.shot, request);
        }

        let poses = times.iter().map(|&time| request.playback.pose_at(&request.scene, time));
        let shot = Shot::of(poses, &request.styles[0], &request.view())?;
        self.0 = Some(CachedShot { request: request.clone(), times, shot });
        Ok(shot)
    }
}

impl CachedShot {
    fn serves(&self, times: &[f64], request: &PictureRequest) -> bool {
        let old = &self.request;
        let has_same_poses = Arc::ptr_eq(&old.scene, &request.scene)
            && old.playback.clip == request.playback.clip
            && self.times == times;
        let has_same_fit = old.styles[0] == request.styles[0] && old.view() == request.view();

        // A placed camera needs only the stage.
        has_same_poses && (has_same_fit || !is_automatic(&request.camera))
    }
}

/// The same stage, from the request's own camera if it places one.
fn aimed(shot: Shot, request: &PictureRequest) -> Result<Shot> {
    let scene = request.posed_scene();
    let placed = request.camera.camera().placed(&scene.pose(), shot.stage)?;
    Ok(Shot { size: request.size, viewpoint: placed.unwrap_or(shot.viewpoint), ..shot })
}
