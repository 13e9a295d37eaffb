//! The shadow pass: the casters' depth as the key light sees it.

use std::sync::Arc;

use glam::Vec4;

use super::shadow_fit;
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
use crate::shaders::{PLAIN_VERT, SHADOW_FRAG};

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
    if !has_ground && !list.materials.iter().any(BoundMaterial::receives_shadow) {
        return Ok(None);
    }
    let desc = map_desc(&frame.gpu, job, unit);
    let texture = targets.get(frame, desc)?;
    let projection = shadow_fit::light_projection(unit, has_ground);
    let side = f64::from(desc.size[0]);
    let globals = Globals {
        unit_to_shadow: projection.unit_to_clip.as_mat4(),
        shadow_depth_step: (projection.depth_step / side).as_vec2(),
        shadow_texel_width: (projection.height / side) as f32,
        shadow_size: side as f32,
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
        let shaders = match caster.opacity() {
            Opacity::Opaque => Shaders::new(PLAIN_VERT, None, 0, sets),
            _ => Shaders::new(PLAIN_VERT, Some(SHADOW_FRAG), material.color_features(caster.primitive), sets),
        };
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

fn map_desc(gpu: &Gpu, job: &Job, unit: &UnitShot) -> TextureDesc {
    /// Texels for each pixel along the picture's longer side. A point light's grow with distance, so it needs more.
    const DISTANT_LIGHT_TEXELS: f64 = 1.75;
    const POINT_LIGHT_TEXELS: f64 = 4.0;
    const AUTOMATIC_SIDES: (u32, u32) = (256, 4096);

    let is_distant = unit.light.w == 0.0;
    let side = match job.style.settings.shadow.size {
        0 => {
            let texels = if is_distant { DISTANT_LIGHT_TEXELS } else { POINT_LIGHT_TEXELS };
            let pixels = job.shot.size[0].max(job.shot.size[1]);
            ((f64::from(pixels) * texels) as u32).clamp(AUTOMATIC_SIDES.0, AUTOMATIC_SIDES.1)
        }
        chosen => chosen.min(gpu.adapter.largest_picture()),
    };
    // Perspective crowds its depths together, and 16 bits are not enough for that.
    let format = if is_distant { Format::D16_UNORM } else { gpu.depth_format() };
    TextureDesc::target("shadow map", [side; 2], format, 1)
}
