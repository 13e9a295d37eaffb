//! What the passes that draw the camera's view share.

use crate::gpu::{Binding, Format, Shader, Tuning};
use crate::render::culling::CulledList;
use crate::render::job::{Job, SAMPLE_GRID_SIDE};
use crate::render::unit_space::UnitShot;
use crate::shaders;

/// Targets hold display values: shaders encode, so that the classic styles' arithmetic is the byte in the file.
pub(super) const COLOR_FORMAT: Format = Format::R8G8B8A8_UNORM;

pub(in crate::render) struct PassInputs<'a> {
    pub tuning: &'a Tuning,
    pub job: &'a Job<'a>,
    pub unit: &'a UnitShot,
    pub visible: &'a CulledList<'a>,
    pub globals: Binding,
    /// The globals for the surfaces' pass, which on a sample grid has one sample.
    pub surface_globals: Binding,
    /// Fills a texture binding that a pipeline leaves unread.
    pub blank: Binding,
    pub layout: SampleLayout,
}

/// How the targets that the surfaces are drawn to hold their samples.
#[derive(Clone, Copy)]
pub(in crate::render) struct SampleLayout {
    /// The picture's size in pixels.
    pub size: [u32; 2],
    /// The number of samples in each pixel.
    pub samples: u32,
    /// The samples lie side by side in a larger target.
    pub is_grid: bool,
}

impl SampleLayout {
    /// The variant of a shader that can read such targets.
    pub fn reader(self, shader: Shader) -> Shader {
        if self.target_samples() > 1 { shaders::multisampled(shader) } else { shader }
    }

    /// The features that such a shader needs.
    pub fn features(self) -> u32 {
        shaders::when(self.is_grid, shaders::HAS_SAMPLE_GRID)
    }

    pub fn target_size(self) -> [u32; 2] {
        let side = if self.is_grid { SAMPLE_GRID_SIDE } else { 1 };
        self.size.map(|pixels| pixels * side)
    }

    pub fn target_samples(self) -> u32 {
        if self.is_grid { 1 } else { self.samples }
    }
}
