//! What lies at the middle of each pixel: which object, which material, and how far away. Nothing is blended.

use std::collections::HashMap;
use std::sync::Arc;

use glam::Vec4;

use super::inputs::{COLOR_FORMAT, PassInputs};
use crate::Scene;
use crate::gpu::{
    Attachment, Attachments, Binding, BindingSet, Format, PushConstants, Recording, Texture, shader_bindings,
    shader_struct,
};
use crate::identity::Identity;
use crate::render::images::ImageName;
use crate::render::materials::Opacity;
use crate::render::mesh_draws::{Shaders, VisiblePrimitive, visible_primitives};
use crate::scene::instance::Visibility;
use crate::shaders::{IDS_FRAG, IDS_VERT};

/// The images that this pass makes, in the order of the shader's outputs.
pub(in crate::render) const IMAGES: [ImageName; 3] = [ImageName::Object, ImageName::Material, ImageName::Distance];

shader_struct! {
    pub(in crate::render) struct IdParameters {
        material_color: u32,
        least_alpha: f32,
        eye_nearness: f32,
        is_holdout: u32,
    }
}

shader_bindings! {
    struct IdBindings { globals, object_colors, }
}

pub(in crate::render) fn record(recording: &mut Recording, inputs: &PassInputs) -> Vec<(ImageName, Arc<Texture>)> {
    let scene = &inputs.job.scene;
    let object_colors = Binding::Read(recording.transient(&object_colors(inputs)));
    let frame_set = BindingSet::new(IdBindings { globals: inputs.globals.clone(), object_colors });
    let first_materials = first_material_numbers(scene);
    let viewpoint = &inputs.unit.viewpoint;

    let mut draws = Vec::new();
    for visible in visible_primitives(inputs.visible) {
        let batch = visible.batch;
        let material = first_materials[batch.objects[0].instance] + batch.source.primitives[visible.index].material;
        let parameters = IdParameters {
            material_color: color_of(material),
            least_alpha: least_alpha(&visible),
            eye_nearness: viewpoint.eye.dot(viewpoint.view_to_world.z_axis) as f32,
            is_holdout: (batch.visibility == Visibility::Holdout).into(),
        };
        let sets = vec![frame_set.clone(), visible.material.set.clone()];
        let features =
            if parameters.least_alpha > 0.0 { visible.material.color_features(visible.primitive) } else { 0 };
        for mut draw in visible.draws(&Shaders::new(IDS_VERT, Some(IDS_FRAG), features, sets)) {
            draw.push = PushConstants::of(&parameters);
            draws.push(draw);
        }
    }

    // The distance is held as its bits, since a device need not keep an infinite float. A clear value is passed as bits too.
    let target = |name, format| Texture::target(name, inputs.layout.size, format, 1);
    let colors = vec![
        Attachment::cleared(&target("IDs", COLOR_FORMAT), Vec4::ZERO),
        Attachment::cleared(&target("IDs", COLOR_FORMAT), Vec4::ZERO),
        Attachment::cleared(&target("distance", Format::R32_UINT), Vec4::INFINITY),
    ];
    let depth =
        Attachment { keep: false, ..Attachment::cleared(&target("ID depth", inputs.tuning.depth_format), Vec4::ZERO) };
    let images = IMAGES.into_iter().zip(colors.iter().map(|color| color.texture.clone())).collect();
    recording.draw(Attachments { colors, depth: Some(depth) }, draws);
    images
}

/// A pane of glass counts as a surface, and the clear part of a decal does not.
fn least_alpha(visible: &VisiblePrimitive) -> f32 {
    match visible.opacity() {
        Opacity::Opaque => 0.0,
        Opacity::Masked => visible.material.alpha_cutoff,
        Opacity::Blended | Opacity::BlendedWithDepth => (visible.material.alpha / 2.0).max(f32::MIN_POSITIVE),
    }
}

/// For each object in view. Nodes are numbered through the whole scene, so a colour holds in every frame and tile.
fn object_colors(inputs: &PassInputs) -> Vec<u32> {
    let mut first_nodes = Vec::new();
    let mut node_count = 0;
    for instance in &inputs.job.scene.instances {
        first_nodes.push(node_count);
        node_count += instance.asset.nodes.len();
    }

    let mut colors = Vec::new();
    for culled in &inputs.visible.batches {
        for &index in &culled.objects {
            let object = culled.batch.objects[index as usize];
            colors.push(color_of(first_nodes[object.instance] + object.node));
        }
    }
    colors
}

/// For each instance. Those that share their materials share their numbers.
fn first_material_numbers(scene: &Scene) -> Vec<usize> {
    let mut known = HashMap::new();
    let mut material_count = 0;
    let mut numbers = Vec::new();
    for instance in &scene.instances {
        let first = *known.entry(Identity::of(&instance.materials)).or_insert(material_count);
        material_count = material_count.max(first + instance.materials.len());
        numbers.push(first);
    }
    numbers
}

/// Four bytes, of an opaque colour that no other number has and that is far from its neighbours'.
fn color_of(number: usize) -> u32 {
    /// Multiplying by an odd number permutes the colours. This one moves each channel by about its golden section.
    const STEP: u32 = 0x62_3d_9f;
    const OPAQUE: u32 = 0xff << 24;
    (number as u32 + 1).wrapping_mul(STEP) | OPAQUE
}
