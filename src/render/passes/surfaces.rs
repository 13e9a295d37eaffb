//! The pass that shades every surface, and the order in which it draws them.

use std::sync::Arc;

use glam::Vec4;

use super::ground;
use super::inputs::{COLOR_FORMAT, PassInputs};
use crate::asset::material::RenderQueue;
use crate::gpu::{
    Attachment, Attachments, Binding, BindingSet, Blend, Cull, Draw, Recording, Shader, Texture, shader_bindings,
};
use crate::render::images::ImageName;
use crate::render::materials::Opacity;
use crate::render::mesh_draws::{Shaders, VisiblePrimitive, visible_primitives};
use crate::scene::instance::Visibility;
use crate::shaders::{
    self, HAS_MESH_NORMALS, IS_ANTIALIASED, IS_BLENDED, IS_DOUBLE_SIDED, PLAIN_VERT, UNLIT_FRAG, cut_out, when,
};

shader_bindings! {
    struct FrameBindings { globals, shadow_map, }
}

/// A variant of the fragment shaders, and the images that it writes after those of the earlier variants.
type Outputs = (fn(Shader) -> Shader, &'static [ImageName]);

const LAYERS: [ImageName; 4] = [ImageName::Flats, ImageName::Shade, ImageName::Shadow, ImageName::Light];

/// Premultiplied display values and their depth, with all their samples.
pub(in crate::render) struct SurfaceTargets {
    pub color: Arc<Texture>,
    pub depth: Arc<Texture>,
    /// What else was asked for. Inverted hulls are drawn into the tone.
    pub others: Vec<(ImageName, Arc<Texture>)>,
}

/// The depth is left undefined unless `keeps_depth`.
pub(in crate::render) fn record(
    recording: &mut Recording,
    inputs: &PassInputs,
    shadow_map: Option<Arc<Texture>>,
    keeps_depth: bool,
) -> SurfaceTargets {
    let settings = &inputs.job.style.settings;
    let layout = inputs.layout;
    let target = |name, format| Texture::target(name, layout.target_size(), format, layout.target_samples());
    let color = target("colour", COLOR_FORMAT);
    let depth = target("depth", inputs.tuning.depth_format);

    let mut draws = all_draws(recording, inputs, shadow_map);
    let mut others = Vec::new();
    for (variant, names) in other_outputs(inputs) {
        others.extend(names.iter().map(|&name| (name, target("surface image", COLOR_FORMAT))));
        for draw in &mut draws {
            draw.pipeline.fragment = draw.pipeline.fragment.map(variant);
        }
    }

    let mut colors = vec![Attachment::cleared(&color, settings.background.premultiplied())];
    if settings.ink.only && inputs.job.wants_normals() {
        // The normals must be drawn and the colour must not, so that goes to a target which nothing reads.
        recording.draw(Attachments { colors, depth: None }, Vec::new());
        colors = vec![Attachment::cleared(&target("surface image", COLOR_FORMAT), Vec4::ZERO)];
    } else if settings.ink.only {
        draws = depth_only(draws);
    }
    colors.extend(others.iter().map(|(_, texture)| Attachment::cleared(texture, Vec4::ZERO)));
    let depth_attachment = Attachment { keep: keeps_depth, ..Attachment::cleared(&depth, Vec4::ZERO) };
    recording.draw(Attachments { colors, depth: Some(depth_attachment) }, draws);
    SurfaceTargets { color, depth, others }
}

/// Whether the lines that inverted hulls draw can be told from the tone, with which they share a target.
pub(in crate::render) fn has_hull_lines(inputs: &PassInputs) -> bool {
    let materials = &inputs.visible.list.materials;
    let has_hull = materials.iter().any(|material| material.program.hull.is_some());
    has_hull && !materials.iter().any(|material| material.program.has_tone)
}

/// What the job needs beside the colour, in the order of `outputs.glsl`.
fn other_outputs(inputs: &PassInputs) -> Vec<Outputs> {
    let images = &inputs.job.images;
    let mut outputs: Vec<Outputs> = Vec::new();
    if inputs.job.wants_normals() {
        outputs.push((shaders::normals, &[ImageName::Normal]));
    }
    if images.contains(&ImageName::Nearness) {
        outputs.push((shaders::nearness, &[ImageName::Nearness]));
    }
    if inputs.job.style.settings.ink.only {
        return outputs;
    }

    let has_tone = inputs.visible.list.materials.iter().any(|material| material.program.has_tone);
    let wants_tone = has_tone && images.contains(&ImageName::Tone);
    let wants_hulls = has_hull_lines(inputs) && images.iter().any(|name| name.holds_outlines());
    if wants_tone || wants_hulls || images.iter().any(|name| LAYERS.contains(name)) {
        outputs.push((shaders::layers, &LAYERS));
    }
    if wants_tone || wants_hulls {
        outputs.push((shaders::tone, &[ImageName::Tone]));
    }
    outputs
}

fn all_draws(recording: &mut Recording, inputs: &PassInputs, shadow_map: Option<Arc<Texture>>) -> Vec<Draw> {
    let shadow_map = shadow_map.as_ref().map_or(inputs.blank.clone(), Binding::texels);
    let frame_set = BindingSet::new(FrameBindings { globals: inputs.surface_globals.clone(), shadow_map });
    let has_depth_prepass = wants_depth_prepass(inputs);

    let mut queues = Queues::default();
    for visible in visible_primitives(inputs.visible) {
        let shaders = shaders(recording, inputs, &visible, &frame_set);
        queues.add(inputs, &visible, &shaders);
        if has_depth_prepass && visible.opacity() == Opacity::Opaque {
            let plain = Shaders::new(PLAIN_VERT, None, 0, vec![frame_set.clone(), visible.material.set.clone()]);
            queues.depth_prepass.extend(depth_only(visible.draws(&plain)));
        }
    }
    queues.in_order(ground::draw(inputs, &frame_set))
}

/// With the depth known beforehand, each sample is shaded once. On a sample grid that saves more than drawing the
/// triangles twice costs.
fn wants_depth_prepass(inputs: &PassInputs) -> bool {
    let is_costly = inputs.visible.list.materials.iter().any(|material| material.program.is_costly);
    inputs.layout.is_grid && is_costly && !inputs.job.style.settings.ink.only
}

/// The style's own for triangles. Lines and points are unlit.
fn shaders(
    recording: &mut Recording,
    inputs: &PassInputs,
    visible: &VisiblePrimitive,
    frame_set: &BindingSet,
) -> Shaders {
    let material = visible.material;
    let program = &material.program;
    let mut sets = vec![frame_set.clone(), material.set.clone()];
    if visible.is_triangles() {
        sets.extend(program.set.clone());
        if program.reads_mesh_shading {
            sets.extend(visible.batch.contact_set.clone());
        }
        return Shaders {
            constants: program.constants,
            reads_strip_coordinates: program.reads_strip_coordinates,
            reads_mesh_shading: program.reads_mesh_shading,
            ..Shaders::new(program.vertex, Some(program.fragment), material.features(visible.primitive), sets)
        };
    }

    let normals = program.features & HAS_MESH_NORMALS;
    if let Some(ink_colored) = material.ink_colored_set(recording, visible.primitive, &inputs.blank) {
        return Shaders::new(PLAIN_VERT, Some(UNLIT_FRAG), normals, vec![frame_set.clone(), ink_colored]);
    }
    let features = material.color_features(visible.primitive) | when(material.settings.samples > 1, IS_ANTIALIASED);
    Shaders::new(PLAIN_VERT, Some(UNLIT_FRAG), features | normals, sets)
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
    /// How far its centre lies along the view, towards the eye.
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

    let centre = object.batch.approximately_deformed(object.primitive.centre);
    let centre = object.batch.objects[object.first_object()].object_to_world.transform_point3(centre);
    BlendedObject { queue, nearness: centre.dot(inputs.unit.viewpoint.view_to_world.z_axis), draws }
}
