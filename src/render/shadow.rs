//! The shadow pass: the casters' depth as the key light sees it.

use std::sync::Arc;

use glam::{DMat4, DVec3, DVec4, Vec4};

use super::Job;
use super::globals::{Globals, Projection, UnitShot};
use super::surface::{Looks, Piece};
use crate::Result;
use crate::asset::Lens;
use crate::asset::material::Alpha;
use crate::geometry::Bounds;
use crate::geometry::mesh::Topology;
use crate::gpu::{Attachment, Cull, Draw, Format, Frame, Gpu, Texture, TextureDesc};
use crate::scene::viewpoint::{Viewpoint, facing_from};
use crate::shaders::{HAS_SHADOW, PLAIN_VERT, SHADOW_FRAG};
use crate::style::Settings;

pub(super) fn is_wanted(settings: &Settings, looks: &Looks) -> bool {
    settings.shadow.ground || looks.values().any(|look| look.shade.features & HAS_SHADOW != 0)
}

/// The map that suits a job, and the `Globals` that can read it.
pub(super) fn plan(gpu: &Gpu, job: &Job, unit: &UnitShot, globals: Globals) -> (TextureDesc, Globals) {
    let settings = &job.style.settings.shadow;
    // A point light's texels grow with distance, so it needs more of them.
    let quarters = if unit.light.w == 0.0 { 7 } else { 16 };
    let automatic = (job.shot.size[0].max(job.shot.size[1]) * quarters / 4).clamp(256, 4096);
    let side = if settings.size == 0 { automatic } else { settings.size.min(gpu.adapter.largest_picture()) };
    // The ground's shadow can come from parts that are out of view.
    let receivers = if settings.ground {
        unit.stage.corners().into()
    } else {
        visible_part(unit, globals.world_to_clip.as_dmat4())
    };
    let projection = Projection::new(&light_viewpoint(unit, &receivers), 1.0, unit.stage);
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

/// Points around the part of the stage that the camera sees, so that a close-up gets all the texels.
fn visible_part(unit: &UnitShot, unit_to_clip: DMat4) -> Vec<DVec3> {
    let corners = unit.stage.corners();
    let faces = [[0, 1, 3, 2], [4, 5, 7, 6], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5]];
    let sides = [(0, 1.0), (0, -1.0), (1, 1.0), (1, -1.0)]
        .map(|(axis, sign)| unit_to_clip.row(3) + unit_to_clip.row(axis) * sign);
    let visible = |face: [usize; 4]| sides.into_iter().fold(face.map(|corner| corners[corner]).into(), clipped);
    let eye = unit.viewpoint.eye;
    let eye_on_stage = (eye.clamp(unit.stage.min, unit.stage.max) == eye).then_some(eye);
    faces.into_iter().flat_map(visible).chain(eye_on_stage).collect()
}

/// The part of a polygon on a plane's positive side.
fn clipped(polygon: Vec<DVec3>, plane: DVec4) -> Vec<DVec3> {
    let side = |(&from, &to): (&DVec3, &DVec3)| {
        let [start, end] = [from, to].map(|point| plane.dot(point.extend(1.0)));
        let crossing = ((start < 0.0) != (end < 0.0)).then(|| from.lerp(to, start / (start - end)));
        (start >= 0.0).then_some(from).into_iter().chain(crossing)
    };
    polygon.iter().zip(polygon.iter().cycle().skip(1)).flat_map(side).collect()
}

/// The narrowest view that takes in the receivers. A light among them cannot see them all, and looks at the centre.
fn point_light_viewpoint(eye: DVec3, receivers: &[DVec3]) -> Viewpoint {
    /// 150 degrees.
    const WIDEST: f64 = 3.7;
    let fitted = |back: DVec3| {
        let view_to_world = facing_from(back.normalize_or(DVec3::Y));
        let seen = receivers.iter().map(|&point| view_to_world.transpose() * (point - eye));
        (
            seen.map(|point| point.truncate().abs().max_element() / (-point.z).max(1e-9))
                .fold(1e-6, f64::max)
                .min(WIDEST),
            view_to_world,
        )
    };
    let middle = Bounds::of(receivers.iter().copied()).or_unit().centre();
    let aims = [eye - middle].into_iter().chain(DVec3::AXES).chain(DVec3::AXES.map(|axis| -axis));
    let (tan_half_fov, view_to_world) =
        aims.map(fitted).fold(fitted(eye), |best, other| if other.0 < best.0 { other } else { best });
    Viewpoint { eye, view_to_world, lens: Lens::Perspective { tan_half_fov } }
}

fn light_viewpoint(unit: &UnitShot, receivers: &[DVec3]) -> Viewpoint {
    let towards_light = unit.light.truncate();
    if unit.light.w != 0.0 {
        return point_light_viewpoint(towards_light, receivers);
    }
    let (view_to_world, radius) = (facing_from(towards_light), unit.stage.radius());
    let seen = Bounds::of(receivers.iter().map(|&point| view_to_world.transpose() * point)).or_unit();
    let sphere = DVec3::splat(radius);
    let covered = Bounds { min: seen.min.max(-sphere), max: seen.max.min(sphere) };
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
