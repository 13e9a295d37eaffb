//! Lines along the contours of alpha cut-outs, which no edge of the mesh follows.

use std::sync::Arc;

use glam::Vec3;

use super::glass::GlassConstants;
use super::ink_style::InkStyle;
use crate::gpu::{Binding, BindingSet, Blend, Draw, PushConstants, Texture, shader_bindings, shader_struct};
use crate::render::materials::Opacity;
use crate::render::mesh_draws::{Shaders, inked_primitives};
use crate::render::passes::inputs::PassInputs;
use crate::shaders::{INK_CUTOUT_FRAG, PLAIN_VERT};

shader_struct! {
    pub(in crate::render) struct CutOutInk {
        ink: InkStyle,
        padding: Vec3,
        dim_lines: f32,
    }
}

shader_bindings! {
    struct CutOutBindings { globals, depth, glass_depth, }
}

pub(super) fn draws(inputs: &PassInputs, depth: &Arc<Texture>, glass_depth: Option<&Arc<Texture>>) -> Vec<Draw> {
    let frame_set = BindingSet::new(CutOutBindings {
        globals: inputs.globals.clone(),
        depth: Binding::texels(depth),
        glass_depth: glass_depth.map_or(inputs.blank.clone(), Binding::texels),
    });
    let fragment = inputs.layout.reader(INK_CUTOUT_FRAG);
    let mut draws = Vec::new();
    for visible in inked_primitives(inputs.visible) {
        let material = visible.material;
        let has_contour = visible.opacity() == Opacity::Masked && material.source.base_texture.is_some();
        if !has_contour || !material.settings.ink.borders {
            continue;
        }
        let sets = vec![frame_set.clone(), material.set.clone()];
        let features = material.color_features(visible.primitive) | inputs.layout.features();
        let shaders = Shaders::new(PLAIN_VERT, Some(fragment), features, sets);
        let ink = CutOutInk {
            ink: InkStyle::new(&material.settings.ink, inputs.job.shot.size),
            padding: Vec3::ZERO,
            dim_lines: material.settings.glass.dim_lines,
        };
        for mut draw in visible.draws(&shaders) {
            draw.pipeline.blend = Blend::Max;
            draw.pipeline.constants = GlassConstants { has_glass: glass_depth.is_some() }.into();
            draw.push = PushConstants::of(&ink);
            draw.writes_depth = false;
            draws.push(draw);
        }
    }
    draws
}
