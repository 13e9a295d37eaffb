//! One instant of one clip.

use std::path::Path;

use crate::options::options;
use crate::{Error, Result, Scene, import, names};

options! {
    #[derive(Clone, Debug, PartialEq)]
    pub(crate) struct PoseRequest {
        /// The clip that poses the model, a file of clips, or all of its clips at once. By default the rest pose, or
        /// the first clip if there is a time.
        pub animation: Option<String> => option.heading("Pose").placeholder("NAME|INDEX|FILE|all");
        /// The time in the clip, on its file's clock.
        pub time: Option<f64> => option.placeholder("SECONDS");
    }
}

impl PoseRequest {
    /// A time alone is a time in the clips that a scene file chose, or else in the first clip. Without a time, the
    /// pose is the first after the lead-in.
    pub fn apply(&self, scene: &mut Scene) -> Result<()> {
        if let Some(name) = &self.animation {
            scene.set_animation(name).map_err(|error| unknown_clip(name, error).about(scene.name()))?;
        } else if self.time.is_some() && !scene.is_animated() && scene.animations().next().is_some() {
            *scene = scene.with_clip(scene.first_clip());
        }
        scene.set_time(self.time.unwrap_or(scene.clip_start()))
    }
}

/// A name that looks like a file's was most likely meant as one.
fn unknown_clip(name: &str, error: Error) -> Error {
    if import::is_clip_path(Path::new(name)) && !import::is_clip_file(Path::new(name)) {
        return Error::usage(format!("it has no clip `{}`, and there is no such file", names::printable(name)));
    }
    error
}
