//! The depth of the nearest glass, behind which lines are fainter.

use std::sync::Arc;

use glam::Vec4;

use crate::gpu::{Attachment, Attachments, BindingSet, Recording, Texture, shader_bindings, shader_constants};
use crate::render::mesh_draws::{Shaders, visible_primitives};
use crate::render::passes::inputs::PassInputs;
use crate::shaders::PLAIN_VERT;

shader_bindings! {
    struct GlassBindings { globals, }
}

shader_constants! {
    pub(super) struct GlassConstants {
        has_glass: bool,
    }
}

/// `None` where no glass dims anything.
pub(super) fn depth(recording: &mut Recording, inputs: &PassInputs) -> Option<Arc<Texture>> {
    let mut panes = visible_primitives(inputs.visible);
    panes.retain(|each| each.is_triangles() && each.material.program.is_glass);
    if panes.is_empty() || inputs.job.style.settings.glass.dim_lines == 0.0 {
        return None;
    }

    let frame_set = BindingSet::new(GlassBindings { globals: inputs.globals.clone() });
    let mut draws = Vec::new();
    for pane in &panes {
        let sets = vec![frame_set.clone(), pane.material.set.clone()];
        draws.extend(pane.draws(&Shaders::new(PLAIN_VERT, None, 0, sets)));
    }
    let depth = Texture::target("glass", inputs.layout.size, inputs.tuning.depth_format, 1);
    recording.draw(Attachments::depth(Attachment::cleared(&depth, Vec4::ZERO)), draws);
    Some(depth)
}
