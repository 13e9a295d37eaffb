//! The pass that shades every surface, and the order in which it draws them.

use std::sync::Arc;

use glam::Vec4;

use super::ground;
use super::inputs::PassInputs;
use super::shadow::ShadowMap;
use crate::Result;
use crate::asset::material::RenderQueue;
use crate::gpu::{Attachment, Binding, BindingSet, Blend, Cull, Draw, Frame, Texture, TextureDesc, shader_bindings};
use crate::render::materials::Opacity;
use crate::render::mesh_draws::{Shaders, VisiblePrimitive, visible_primitives};
use crate::render::targets::{COLOR_FORMAT, Targets};
use crate::scene::instance::Visibility;
use crate::shaders::{IS_ANTIALIASED, IS_BLENDED, IS_DOUBLE_SIDED, PLAIN_VERT, UNLIT_FRAG, cut_out, when};
use crate::style::settings::Shading;

shader_bindings! {
    struct FrameBindings { globals, shadow_map, }
}

/// Premultiplied display values and their depth, with all their samples.
pub(in crate::render) struct SurfaceTargets {
    pub color: Arc<Texture>,
    pub depth: Arc<Texture>,
}

/// Draws into `direct_output` if there is one. The depth is left undefined unless `keeps_depth`.
pub(in crate::render) fn record(
    frame: &mut Frame,
    targets: &mut Targets,
    inputs: &PassInputs,
    shadow_map: Option<ShadowMap>,
    direct_output: Option<&Arc<Texture>>,
    keeps_depth: bool,
) -> Result<SurfaceTargets> {
    let settings = &inputs.job.style.settings;
    let size = inputs.target_size();
    let samples = inputs.target_samples();
    let depth = targets.get(frame, TextureDesc::target("depth", size, frame.gpu.depth_format(), samples))?;
    let color = match direct_output {
        Some(output) => output.clone(),
        None => targets.get(frame, TextureDesc::target("colour", size, COLOR_FORMAT, samples))?,
    };

    let shadow_map = shadow_map.map_or(inputs.blank.clone(), |map| Binding::texels(&map.texture));
    let frame_set = frame.bind(FrameBindings { globals: inputs.surface_globals.clone(), shadow_map })?;
    let has_depth_prepass = wants_depth_prepass(inputs);
    let mut queues = Queues::default();
    for visible in visible_primitives(inputs.visible) {
        let shaders = shaders(frame, inputs, &visible, &frame_set)?;
        queues.add(inputs, &visible, &shaders);
        if has_depth_prepass && visible.opacity() == Opacity::Opaque {
            let plain = Shaders::new(PLAIN_VERT, None, 0, vec![frame_set.clone(), visible.material.set.clone()]);
            queues.depth_prepass.extend(depth_only(visible.draws(&plain)));
        }
    }
    let mut draws = queues.in_order(ground::draw(inputs, &frame_set));
    if settings.ink.only {
        draws = depth_only(draws);
    }

    let color_attachment = Attachment::cleared(&color, settings.background.premultiplied());
    let depth_attachment = Attachment { keep: keeps_depth, ..Attachment::cleared(&depth, Vec4::ZERO) };
    frame.draw(Some(color_attachment), Some(depth_attachment), &draws)?;
    Ok(SurfaceTargets { color, depth })
}

/// With the depth known beforehand, each sample is shaded once. On a sample grid that saves more than drawing the
/// triangles twice costs.
fn wants_depth_prepass(inputs: &PassInputs) -> bool {
    let settings = &inputs.job.style.settings;
    inputs.has_sample_grid && settings.shading == Shading::Toon && !settings.ink.only
}

/// The style's own for triangles. Lines and points are unlit.
fn shaders(
    frame: &mut Frame,
    inputs: &PassInputs,
    visible: &VisiblePrimitive,
    frame_set: &BindingSet,
) -> Result<Shaders> {
    let material = visible.material;
    let program = &material.program;
    let mut sets = vec![frame_set.clone(), material.set.clone()];
    if visible.is_triangles() {
        sets.extend(program.set.clone());
        if program.reads_mesh_shading {
            sets.extend(visible.batch.contact_set.clone());
        }
        return Ok(Shaders {
            constants: program.constants,
            reads_object_stream: program.reads_strip_coordinates,
            reads_mesh_shading: program.reads_mesh_shading,
            ..Shaders::new(program.vertex, Some(program.fragment), material.features(visible.primitive), sets)
        });
    }
    if let Some(ink_colored) = material.ink_colored_set(frame, visible.primitive, &inputs.blank)? {
        return Ok(Shaders::new(PLAIN_VERT, Some(UNLIT_FRAG), 0, vec![frame_set.clone(), ink_colored]));
    }
    let features = material.color_features(visible.primitive) | when(material.settings.samples > 1, IS_ANTIALIASED);
    Ok(Shaders::new(PLAIN_VERT, Some(UNLIT_FRAG), features, sets))
}

#[derive(Default)]
struct Queues {
    depth_prepass: Vec<Draw>,
    holdouts: Vec<Draw>,
    opaque: Vec<Draw>,
    masked: Vec<Draw>,
    blended: Vec<BlendedObject>,
}

struct BlendedObject {
    queue: RenderQueue,
    /// Along the view, towards the eye.
    nearness: f64,
    draws: Vec<Draw>,
}

impl Queues {
    fn add(&mut self, inputs: &PassInputs, visible: &VisiblePrimitive, shaders: &Shaders) {
        let opacity = visible.opacity();
        let masking = Shaders { fragment: shaders.fragment.map(cut_out), ..shaders.clone() };
        if visible.batch.visibility == Visibility::Holdout {
            match opacity {
                Opacity::Opaque => self.holdouts.extend(depth_only(with_hull(visible, shaders))),
                Opacity::Masked | Opacity::BlendedWithDepth => {
                    self.holdouts.extend(depth_only(with_hull(visible, &masking)))
                }
                Opacity::Blended => {}
            }
            return;
        }
        match opacity {
            Opacity::Opaque => self.opaque.extend(with_hull(visible, shaders)),
            Opacity::Masked => self.masked.extend(with_hull(visible, &masking)),
            Opacity::BlendedWithDepth => self.masked.extend(depth_only(with_hull(visible, &masking))),
            Opacity::Blended => {}
        }
        if opacity.is_blended() {
            let blending = Shaders { features: shaders.features | IS_BLENDED, ..shaders.clone() };
            self.blended.extend(visible.each_object().map(|object| blended_object(inputs, &object, &blending)));
        }
    }

    /// Blended objects come last, by their queues and then from far to near.
    fn in_order(mut self, ground: Option<Draw>) -> Vec<Draw> {
        let rank = |object: &BlendedObject| (!object.queue.writes_depth, object.queue.offset);
        self.blended.sort_by(|a, b| rank(a).cmp(&rank(b)).then(a.nearness.total_cmp(&b.nearness)));

        let mut draws = self.depth_prepass;
        draws.extend(self.holdouts);
        draws.extend(ground);
        draws.extend(self.opaque);
        draws.extend(self.masked);
        draws.extend(self.blended.into_iter().flat_map(|object| object.draws));
        draws
    }
}

fn with_hull(visible: &VisiblePrimitive, shaders: &Shaders) -> Vec<Draw> {
    let mut draws = visible.draws(shaders);
    if let Some(hull) = visible.material.program.hull
        && visible.is_triangles()
    {
        let hull =
            Shaders { constants: hull.constants, features: shaders.features & !IS_DOUBLE_SIDED, ..shaders.clone() };
        draws.extend(visible.draws_culling(&hull, Cull::Front));
    }
    draws
}

fn depth_only(mut draws: Vec<Draw>) -> Vec<Draw> {
    for draw in &mut draws {
        draw.pipeline.blend = Blend::Keep;
    }
    draws
}

fn blended_object(inputs: &PassInputs, object: &VisiblePrimitive, shaders: &Shaders) -> BlendedObject {
    let queue = object.material.program.queue;
    let mut draws = Vec::new();
    for mut draw in with_hull(object, shaders) {
        draw.pipeline.blend = Blend::Over;
        draw.writes_depth = queue.writes_depth;
        // The far wall of a double-sided shell must come before its near wall.
        if draw.cull == Cull::Nothing && object.is_triangles() {
            draws.push(Draw { cull: Cull::Front, ..draw.clone() });
            draw.cull = Cull::Back;
        }
        draws.push(draw);
    }

    let centre = object.batch.roughly_deformed(object.primitive.centre);
    let centre = object.batch.objects_to_world[object.first_object()].transform_point3(centre);
    BlendedObject { queue, nearness: centre.dot(inputs.unit.viewpoint.view_to_world.z_axis), draws }
}
