//! The depth of the nearest glass, behind which lines are fainter.

use std::sync::Arc;

use glam::Vec4;

use crate::Result;
use crate::gpu::{Attachment, Frame, Texture, TextureDesc, shader_bindings, shader_constants};
use crate::render::mesh_draws::{Shaders, visible_primitives};
use crate::render::passes::inputs::PassInputs;
use crate::render::targets::Targets;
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
pub(super) fn depth(frame: &mut Frame, targets: &mut Targets, inputs: &PassInputs) -> Result<Option<Arc<Texture>>> {
    let mut panes = visible_primitives(inputs.visible);
    panes.retain(|each| each.is_triangles() && each.material.program.is_glass);
    if panes.is_empty() || inputs.job.style.settings.glass.dim_lines == 0.0 {
        return Ok(None);
    }

    frame.pass("glass", |frame| {
        let frame_set = frame.bind(GlassBindings { globals: inputs.globals.clone() })?;
        let mut draws = Vec::new();
        for pane in &panes {
            draws.extend(pane.draws(&Shaders::new(
                PLAIN_VERT,
                None,
                0,
                vec![frame_set.clone(), pane.material.set.clone()],
            )));
        }
        let depth = targets
            .get(frame, TextureDesc::target("glass", inputs.job.shot.target_size(), frame.gpu.depth_format(), 1))?;
        frame.draw(None, Some(Attachment::cleared(&depth, Vec4::ZERO)), &draws)?;
        Ok(Some(depth))
    })
}
