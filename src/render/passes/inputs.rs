//! What the passes that draw the camera's view share.

use crate::gpu::{Binding, Shader};
use crate::render::culling::CulledList;
use crate::render::job::Job;
use crate::render::sample_grid;
use crate::render::unit_space::UnitShot;
use crate::shaders;

pub(in crate::render) struct PassInputs<'a> {
    pub job: &'a Job<'a>,
    pub unit: &'a UnitShot,
    pub visible: &'a CulledList<'a>,
    pub globals: Binding,
    /// The same, as the pass that draws the surfaces needs them.
    pub surface_globals: Binding,
    /// Fills a texture binding that a pipeline leaves unread.
    pub blank: Binding,
    /// The surfaces' samples lie side by side in a larger target.
    pub has_sample_grid: bool,
}

impl PassInputs<'_> {
    /// The variant of a shader that can read this frame's colour and depth targets.
    pub fn reading_targets(&self, shader: Shader) -> Shader {
        if self.target_samples() > 1 { shaders::multisampled(shader) } else { shader }
    }

    /// The features that such a shader needs.
    pub fn target_features(&self) -> u32 {
        shaders::when(self.has_sample_grid, shaders::HAS_SAMPLE_GRID)
    }

    /// The size of the colour and depth targets.
    pub fn target_size(&self) -> [u32; 2] {
        let side = if self.has_sample_grid { sample_grid::SIDE } else { 1 };
        self.job.shot.target_size().map(|pixels| pixels * side)
    }

    pub fn target_samples(&self) -> u32 {
        if self.has_sample_grid { 1 } else { self.job.style.settings.samples }
    }
}
