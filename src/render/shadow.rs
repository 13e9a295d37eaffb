//! The shadow pass: the casters' depth as the key light sees it.

use std::sync::Arc;

use glam::{DVec3, Vec4};

use super::Job;
use super::globals::{Globals, Projection, UnitShot};
use super::surface::{Looks, Piece};
use crate::Result;
use crate::gpu::{Attachment, Cull, Draw, Format, Frame, Gpu, Texture, TextureDesc};
use crate::scene::extent::Bounds;
use crate::scene::material::Alpha;
use crate::scene::mesh::Topology;
use crate::scene::model::Lens;
use crate::scene::viewpoint::{Viewpoint, facing_from};
use crate::shaders::{HAS_SHADOW, PLAIN_VERT, SHADOW_FRAG};
use crate::style::Settings;

pub(super) fn is_wanted(settings: &Settings, looks: &Looks) -> bool {
    settings.shadow.ground || looks.values().any(|look| look.shade.features & HAS_SHADOW != 0)
}

/// The map that suits a job, and the `Globals` that can read it.
pub(super) fn plan(gpu: &Gpu, job: &Job, unit: &UnitShot, globals: Globals) -> (TextureDesc, Globals) {
    let settings = &job.style.settings.shadow;
    let automatic = (job.shot.size[0].max(job.shot.size[1]) * 7 / 4).clamp(256, 4096);
    let side = if settings.size == 0 { automatic } else { settings.size.min(gpu.adapter.largest_picture()) };
    // The ground's shadow can come from parts that are out of view.
    let receivers = if settings.ground { unit.stage.corners() } else { visible_part(unit) };
    let projection = Projection::new(&light_viewpoint(unit, receivers), 1.0, unit.stage);
    // Perspective crowds its depths together, and 16 bits are not enough for that.
    let format = if unit.light.w == 0.0 { Format::D16_UNORM } else { gpu.depth_format() };
    let globals = Globals {
        world_to_shadow: projection.unit_to_clip.as_mat4(),
        shadow_depth_step: (projection.depth_step / f64::from(side)).as_vec2(),
        shadow_size: side as f32,
        shadow_texel: (projection.height / f64::from(side)) as f32,
        ..globals
    };
    (TextureDesc::target("shadow map", [side; 2], format, 1), globals)
}

/// The corners of a box around as much of the stage as the camera can see, so that a close-up gets all the texels.
fn visible_part(unit: &UnitShot) -> [DVec3; 8] {
    let seen = unit.viewpoint.sees(unit.stage);
    let half_height = match unit.viewpoint.lens {
        Lens::Perspective { tan_half_fov } => tan_half_fov * -seen.min.z,
        Lens::Orthographic { half_height } => half_height,
    };
    let reach = DVec3::new(half_height * unit.aspect, half_height, f64::INFINITY);
    let visible = Bounds { min: seen.min.max(-reach), max: seen.max.min(reach) };
    visible.corners().map(|corner| unit.viewpoint.eye + unit.viewpoint.view_to_world * corner)
}

fn light_viewpoint(unit: &UnitShot, receivers: [DVec3; 8]) -> Viewpoint {
    let towards_light = unit.light.truncate();
    let view_to_world = facing_from(towards_light.normalize_or(DVec3::Y));
    let radius = unit.stage.radius();
    if unit.light.w != 0.0 {
        // A light within the stage cannot see it all; this much is 150 degrees.
        const WIDEST: f64 = 3.7;
        let tan_half_fov = (radius / (towards_light.length_squared() - radius * radius).max(1e-9).sqrt()).min(WIDEST);
        return Viewpoint { eye: towards_light, view_to_world, lens: Lens::Perspective { tan_half_fov } };
    }
    let across_light = |corners: [DVec3; 8]| Bounds::of(corners.map(|corner| view_to_world.transpose() * corner));
    let (stage, receivers) = (across_light(unit.stage.corners()), across_light(receivers));
    let sphere = DVec3::splat(radius);
    let covered =
        Bounds { min: stage.min.max(receivers.min).max(-sphere), max: stage.max.min(receivers.max).min(sphere) };
    let half_height = ((covered.max - covered.min).truncate().max_element() / 2.0).max(1e-6);
    Viewpoint {
        eye: view_to_world * covered.centre().with_z(2.0 * radius),
        view_to_world,
        lens: Lens::Orthographic { half_height },
    }
}

pub(super) fn record(frame: &mut Frame, globals: &Globals, pieces: &[Piece], map: &Arc<Texture>) -> Result<()> {
    let from_light = frame.uniform(&Globals { world_to_clip: globals.world_to_shadow, ..*globals })?;
    let from_light = frame.bind(vec![from_light])?;
    let mut draws = Vec::new();
    for piece in
        pieces.iter().filter(|piece| piece.part.topology == Topology::Triangles && piece.look.settings.shadow.cast)
    {
        let Piece { part, look, .. } = piece;
        let (fragment, features) = match look.alpha(part) {
            Alpha::Opaque => (None, 0),
            _ => (Some(SHADOW_FRAG), look.color_features(part)),
        };
        let viewer = look.material.double_sided.then_some(globals.light);
        let piece = Piece { is_outside: globals.light.w == 0.0, viewer, ..*piece };
        // Both sides of a sheet cast, or a roof seen from above would let the light through from below.
        let cull = |draw: &Draw| if look.material.double_sided { draw.cull } else { Cull::Nothing };
        draws.extend(
            piece
                .draws((PLAIN_VERT, fragment), features, [&from_light, &look.set])
                .map(|draw| Draw { cull: cull(&draw), ..draw }),
        );
    }
    frame.draw(None, Some(Attachment::cleared(map, Vec4::ZERO)), &draws)
}
