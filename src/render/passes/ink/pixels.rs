//! Pixel art's outline, found in the depth buffer.

use super::ink_style::InkStyle;
use crate::gpu::{Binding, BindingSet, Count, Draw, Pipeline, PushConstants, shader_bindings};
use crate::render::passes::inputs::PassInputs;
use crate::render::passes::surfaces::SurfaceTargets;
use crate::shaders::{INK_PIXELS_FRAG, SCREEN_VERT};

shader_bindings! {
    struct PixelInkBindings { globals, depth, surfaces, }
}

pub(super) fn draw(inputs: &PassInputs, surfaces: &SurfaceTargets) -> Draw {
    let pipeline = Pipeline::new(SCREEN_VERT, inputs.layout.reader(INK_PIXELS_FRAG));
    let set = BindingSet::new(PixelInkBindings {
        globals: inputs.globals.clone(),
        depth: Binding::texels(&surfaces.depth),
        surfaces: Binding::texels(&surfaces.color),
    });
    let ink = InkStyle::new(&inputs.job.style.settings.ink, inputs.job.shot.size);
    Draw { push: PushConstants::of(&ink), ..Draw::new(pipeline, vec![set], Count::Vertices(3)) }
}
