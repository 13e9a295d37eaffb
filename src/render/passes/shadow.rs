//! The shadow pass: the casters' depth as the key light sees it.

use std::sync::Arc;

use glam::{UVec2, Vec4};

use super::shadow_fit::MapFit;
use crate::Result;
use crate::gpu::{Attachment, Cull, Format, Frame, Gpu, Texture, TextureDesc, shader_bindings};
use crate::render::culling::CulledList;
use crate::render::draw_list::DrawList;
use crate::render::globals::Globals;
use crate::render::job::Job;
use crate::render::materials::{BoundMaterial, Opacity};
use crate::render::mesh_draws::{Shaders, visible_primitives};
use crate::render::targets::Targets;
use crate::render::unit_space::UnitShot;
use crate::shaders::{FACE_SHADOW_VERT, PLAIN_VERT, SHADOW_FRAG};
use crate::style::settings::Mode;

shader_bindings! {
    struct ShadowBindings { globals, }
}

pub(in crate::render) struct ShadowMap {
    pub texture: Arc<Texture>,
    /// The camera's, with all that reading the map takes.
    pub globals: Globals,
}

/// `None` where nothing receives a shadow.
pub(in crate::render) fn record(
    frame: &mut Frame,
    targets: &mut Targets,
    job: &Job,
    unit: &UnitShot,
    list: &DrawList,
    globals: Globals,
) -> Result<Option<ShadowMap>> {
    let has_ground = job.style.settings.shadow.ground;
    let has_receivers = list.materials.iter().any(BoundMaterial::receives_shadow);
    if !has_ground && !has_receivers {
        return Ok(None);
    }
    let MapFit { projection, size } = MapFit::of(job, unit, has_receivers, frame.gpu.adapter.largest_picture());
    let texture = targets.get(frame, map_desc(&frame.gpu, unit, size))?;
    let height = f64::from(size[1]);
    let globals = Globals {
        unit_to_shadow: projection.unit_to_clip.as_mat4(),
        shadow_depth_step: (projection.depth_step / height).as_vec2(),
        shadow_texel_width: (projection.height / height) as f32,
        shadow_size: UVec2::from_array(size).as_vec2(),
        ..globals
    };

    let from_light = frame.uniform(&Globals { unit_to_clip: globals.unit_to_shadow, ..globals })?;
    let frame_set = frame.bind(ShadowBindings { globals: from_light })?;
    let casters = CulledList::for_light(frame, list, unit, &projection)?;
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
    frame.draw(None, Some(Attachment::cleared(&texture, Vec4::ZERO)), &draws)?;
    Ok(Some(ShadowMap { texture, globals }))
}

fn map_desc(gpu: &Gpu, unit: &UnitShot, size: [u32; 2]) -> TextureDesc {
    // Perspective crowds its depths together, and 16 bits are not enough for that.
    let format = if unit.light.w == 0.0 { Format::D16_UNORM } else { gpu.depth_format() };
    TextureDesc::target("shadow map", size, format, 1)
}
