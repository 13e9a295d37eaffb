//! What the renderer is asked for.

use super::shot::Shot;
use crate::{Scene, Style};

/// Everything that decides one picture.
pub(crate) struct Job<'a> {
    pub scene: Scene,
    pub style: &'a Style,
    pub shot: Shot,
}

impl Job<'_> {
    /// The time that boiling ink follows.
    pub(super) fn seconds(&self) -> f64 {
        self.scene.film_time.unwrap_or(self.scene.time)
    }

    pub(super) fn has_point_light(&self) -> bool {
        self.shot.light.w != 0.0
    }
}
