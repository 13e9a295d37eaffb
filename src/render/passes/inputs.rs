//! What the passes that draw the camera's view share.

use crate::gpu::{Binding, Shader};
use crate::render::culling::CulledList;
use crate::render::job::Job;
use crate::render::unit_space::UnitShot;
use crate::shaders;

pub(in crate::render) struct PassInputs<'a> {
    pub job: &'a Job<'a>,
    pub unit: &'a UnitShot,
    pub visible: &'a CulledList<'a>,
    pub globals: Binding,
    /// Fills a texture binding that a pipeline leaves unread.
    pub blank: Binding,
}

impl PassInputs<'_> {
    /// The variant of a shader that can read this frame's colour and depth targets.
    pub fn reading_targets(&self, shader: Shader) -> Shader {
        if self.job.style.settings.samples > 1 { shaders::multisampled(shader) } else { shader }
    }
}
