//! The shadow pass: the casters' depth as the key light sees it.

use std::sync::Arc;

use glam::Vec4;

use crate::gpu::{Attachment, Attachments, BindingSet, Cull, Format, Recording, Texture, Tuning, shader_bindings};
use crate::render::culling::CulledList;
use crate::render::globals::Globals;
use crate::render::materials::Opacity;
use crate::render::mesh_draws::{Shaders, visible_primitives};
use crate::render::posed_list::PosedList;
use crate::render::shadow_fit::MapFit;
use crate::render::unit_space::UnitShot;
use crate::shaders::{FACE_SHADOW_VERT, PLAIN_VERT, SHADOW_FRAG};
use crate::style::settings::Mode;

shader_bindings! {
    struct ShadowBindings { globals, }
}

/// Returns the shadow map.
pub(in crate::render) fn record(
    recording: &mut Recording,
    tuning: &Tuning,
    unit: &UnitShot,
    posed: &PosedList,
    fit: &MapFit,
    globals: Globals,
) -> Arc<Texture> {
    let from_light = recording.uniform(&Globals { unit_to_clip: globals.unit_to_shadow, ..globals });
    let frame_set = BindingSet::new(ShadowBindings { globals: from_light });
    let casters = CulledList::for_light(recording, posed, unit, &fit.projection);
    let mut draws = Vec::new();
    for caster in visible_primitives(&casters) {
        let material = caster.material;
        if !caster.is_triangles() || !material.casts_shadow() {
            continue;
        }
        let sets = vec![frame_set.clone(), material.set.clone()];
        let mut shaders = match caster.opacity() {
            Opacity::Opaque => Shaders::new(PLAIN_VERT, None, 0, sets),
            _ => Shaders::new(PLAIN_VERT, Some(SHADOW_FRAG), material.color_features(caster.primitive), sets),
        };
        if material.program.shading.face != Mode::Off {
            shaders.vertex = FACE_SHADOW_VERT;
            shaders.reads_mesh_shading = true;
        }
        if material.is_double_sided() {
            draws.extend(caster.draws(&shaders));
        } else {
            // Both sides of a sheet cast, or a roof seen from above would let the light through from below.
            draws.extend(caster.draws_culling(&shaders, Cull::Nothing));
        }
    }

    // Perspective crowds its depths together, and 16 bits are not enough for that.
    let format = if unit.light.w == 0.0 { Format::D16_UNORM } else { tuning.depth_format };
    let map = Texture::target("shadow map", fit.size, format, 1);
    recording.draw(Attachments::depth(Attachment::cleared(&map, Vec4::ZERO)), draws);
    map
}
