//! Pixel art's outline, found in the depth buffer.

use super::ink_style::InkStyle;
use crate::Result;
use crate::gpu::{Binding, Count, Draw, Frame, Pipeline, PushConstants, shader_bindings};
use crate::render::passes::inputs::PassInputs;
use crate::render::passes::surfaces::SurfaceTargets;
use crate::shaders::{INK_PIXELS_FRAG, SCREEN_VERT};

shader_bindings! {
    struct PixelInkBindings { globals, depth, surfaces, }
}

pub(super) fn draw(frame: &mut Frame, inputs: &PassInputs, surfaces: &SurfaceTargets) -> Result<Draw> {
    let pipeline = Pipeline::new(SCREEN_VERT, inputs.reading_targets(INK_PIXELS_FRAG));
    let set = frame.bind(PixelInkBindings {
        globals: inputs.globals.clone(),
        depth: Binding::texels(&surfaces.depth),
        surfaces: Binding::texels(&surfaces.color),
    })?;
    let ink = InkStyle::new(&inputs.job.style.settings.ink, inputs.job.shot.size);
    Ok(Draw { push: PushConstants::of(&ink), ..Draw::new(pipeline, vec![set], Count::Vertices(3)) })
}
