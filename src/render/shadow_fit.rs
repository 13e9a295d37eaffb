//! Fits the key light's view to what receives its shadows.
//!
//! The fit follows from the shot alone, never from the pose, so shadows hold still through a clip.

use glam::{DVec2, DVec3, DVec4};

use crate::asset::Lens;
use crate::geometry::Bounds;
use crate::render::job::Job;
use crate::render::unit_space::{Projection, UnitShot};
use crate::scene::viewpoint::{Viewpoint, facing_from};
use crate::style::settings::ShadowFit;

/// The least half extent of a view.
const NARROWEST: f64 = 1e-6;

/// The least and the greatest side of a map whose size is not given.
const AUTOMATIC_SIDES: (u32, u32) = (256, 4096);

pub(super) struct MapFit {
    pub projection: Projection,
    /// The map's size in texels.
    pub size: [u32; 2],
}

impl MapFit {
    /// Without `has_receivers`, only the ground takes a shadow.
    pub fn of(job: &Job, unit: &UnitShot, has_receivers: bool, largest_side: u32) -> Self {
        let shadow = &job.style.settings.shadow;
        let is_close = has_receivers && shadow.fit == ShadowFit::Close && unit.light.w == 0.0;
        if is_close && shadow.size == 0 {
            return close_fit(unit, job.shot.size, shadow.ground);
        }
        let side = if shadow.size == 0 { automatic_side(unit, job.shot.size) } else { shadow.size.min(largest_side) };
        Self { projection: square_projection(unit, shadow.ground), size: [side; 2] }
    }
}

/// For a distant light: texels sized by the picture's pixels, and as many of them as cover what the camera sees.
///
/// They lie on a lattice that stays put while the camera circles, so the edges of shadows do not crawl.
fn close_fit(unit: &UnitShot, picture_size: [u32; 2], has_ground: bool) -> MapFit {
    /// Sides are multiples of this, so that one image serves many frames.
    const SIDE_STEP: f64 = 32.0;
    /// For the filter, the normal offset and the move onto the lattice.
    const MARGIN_TEXELS: f64 = 16.0;
    /// A view deep into a scene would otherwise take a map out of all proportion to the picture.
    const MOST_TEXELS_A_PIXEL: u32 = 7;

    let view_to_world = facing_from(unit.light.truncate());
    let as_lit = |points: &[DVec3]| Bounds::of(points.iter().map(|&point| view_to_world.transpose() * point));
    let mut receivers = visible_part(unit);
    if has_ground {
        receivers.extend(visible_ground(unit));
    }
    let seen = as_lit(&receivers).or_unit();
    let casters = as_lit(&unit.stage.corners());
    let sphere = DVec3::splat(unit.stage.radius());
    let covered = Bounds { min: seen.min.max(casters.min).max(-sphere), max: seen.max.min(casters.max).min(sphere) };
    let extent = (covered.max - covered.min).truncate().max(DVec2::splat(NARROWEST));

    let longer_side = picture_size[0].max(picture_size[1]);
    let greatest_side = longer_side.saturating_mul(MOST_TEXELS_A_PIXEL).clamp(AUTOMATIC_SIDES.0, AUTOMATIC_SIDES.1);
    let finest_texel = extent.max_element() / (f64::from(greatest_side) - MARGIN_TEXELS);
    let texel = wanted_texel(unit, picture_size).max(finest_texel);
    let size = (((extent / texel).round() + MARGIN_TEXELS) / SIDE_STEP).ceil() * SIDE_STEP;

    let centre = (covered.centre() / texel).round() * texel;
    let viewpoint = Viewpoint {
        eye: view_to_world * centre.with_z(2.0 * unit.stage.radius()),
        view_to_world,
        lens: Lens::Orthographic { half_height: size.y * texel / 2.0 },
    };
    MapFit { projection: Projection::new(&viewpoint, size.x / size.y, unit.stage), size: size.as_uvec2().to_array() }
}

/// A texel's width in unit space. A close-up has long edges of shadow, in which steps show, so it gets more texels.
fn wanted_texel(unit: &UnitShot, [width, height]: [u32; 2]) -> f64 {
    /// For each pixel, where the picture shows the whole stage and where it shows a small part.
    const TEXELS: (f64, f64) = (1.25, 2.75);
    const STAGE_WIDTH: f64 = 2.0;
    let centre_w = unit.projection.unit_to_clip.w_axis.w.abs().max(NARROWEST);
    let pixel = unit.projection.height * centre_w / f64::from(height);
    let magnification = STAGE_WIDTH / (pixel * f64::from(width.max(height)));
    (pixel / magnification.clamp(TEXELS.0, TEXELS.1)).min(STAGE_WIDTH / f64::from(AUTOMATIC_SIDES.0))
}

fn automatic_side(unit: &UnitShot, [width, height]: [u32; 2]) -> u32 {
    /// Texels for each pixel along the picture's longer side. A point light's grow with distance, so it needs more.
    const DISTANT_LIGHT_TEXELS: f64 = 1.75;
    const POINT_LIGHT_TEXELS: f64 = 4.0;
    let texels = if unit.light.w == 0.0 { DISTANT_LIGHT_TEXELS } else { POINT_LIGHT_TEXELS };
    ((f64::from(width.max(height)) * texels) as u32).clamp(AUTOMATIC_SIDES.0, AUTOMATIC_SIDES.1)
}

fn square_projection(unit: &UnitShot, has_ground: bool) -> Projection {
    // The ground's shadow can come from parts that are out of view.
    let receivers = if has_ground { unit.stage.corners().to_vec() } else { visible_part(unit) };
    let viewpoint = if unit.light.w == 0.0 {
        distant_light_viewpoint(unit.light.truncate(), &receivers, unit.stage.radius())
    } else {
        point_light_viewpoint(unit.light.truncate(), &receivers)
    };
    Projection::new(&viewpoint, 1.0, unit.stage)
}

/// Points around the part of the stage that the camera sees, so that a close-up gets all the texels.
fn visible_part(unit: &UnitShot) -> Vec<DVec3> {
    /// Each face of a box, as indices into its corners.
    const FACES: [[usize; 4]; 6] = [[0, 1, 3, 2], [4, 5, 7, 6], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5]];
    let corners = unit.stage.corners();
    let mut points = Vec::new();
    for face in FACES {
        points.extend(in_view(face.map(|corner| corners[corner]), unit));
    }
    let eye = unit.viewpoint.eye;
    if eye.clamp(unit.stage.min, unit.stage.max) == eye {
        points.push(eye);
    }
    points
}

fn visible_ground(unit: &UnitShot) -> Vec<DVec3> {
    let reach = shadow_reach(unit);
    let corners = [[-reach, -reach], [-reach, reach], [reach, reach], [reach, -reach]];
    in_view(corners.map(|[x, z]| DVec3::new(x, unit.ground_height, z)), unit)
}

/// The part of a quad that the camera sees.
fn in_view(quad: [DVec3; 4], unit: &UnitShot) -> Vec<DVec3> {
    let mut polygon = quad.to_vec();
    for plane in unit.projection.side_planes(DVec2::ONE) {
        polygon = clipped(&polygon, plane);
    }
    polygon
}

/// The part of a polygon on a plane's positive side.
fn clipped(polygon: &[DVec3], plane: DVec4) -> Vec<DVec3> {
    let mut kept = Vec::new();
    for (index, &from) in polygon.iter().enumerate() {
        let to = polygon[(index + 1) % polygon.len()];
        let start = plane.dot(from.extend(1.0));
        let end = plane.dot(to.extend(1.0));
        if start >= 0.0 {
            kept.push(from);
        }
        if (start < 0.0) != (end < 0.0) {
            kept.push(from.lerp(to, start / (start - end)));
        }
    }
    kept
}

fn distant_light_viewpoint(towards_light: DVec3, receivers: &[DVec3], stage_radius: f64) -> Viewpoint {
    let view_to_world = facing_from(towards_light);
    let seen = Bounds::of(receivers.iter().map(|&point| view_to_world.transpose() * point)).or_unit();
    let sphere = DVec3::splat(stage_radius);
    let covered = Bounds { min: seen.min.max(-sphere), max: seen.max.min(sphere) };
    let half_height = ((covered.max - covered.min).truncate().max_element() / 2.0).max(NARROWEST);
    Viewpoint {
        eye: view_to_world * covered.centre().with_z(2.0 * stage_radius),
        view_to_world,
        lens: Lens::Orthographic { half_height },
    }
}

/// The narrowest view that takes in the receivers. A light among them cannot see them all, and looks at the centre.
fn point_light_viewpoint(eye: DVec3, receivers: &[DVec3]) -> Viewpoint {
    let middle = Bounds::of(receivers.iter().copied()).or_unit().centre();
    let mut view_to_world = facing_from(eye.normalize_or(DVec3::Y));
    let mut tan_half_fov = needed_tangent(eye, view_to_world, receivers);
    for back in [eye - middle, DVec3::X, DVec3::Y, DVec3::Z, DVec3::NEG_X, DVec3::NEG_Y, DVec3::NEG_Z] {
        let axes = facing_from(back.normalize_or(DVec3::Y));
        let needed = needed_tangent(eye, axes, receivers);
        if needed < tan_half_fov {
            tan_half_fov = needed;
            view_to_world = axes;
        }
    }
    Viewpoint { eye, view_to_world, lens: Lens::Perspective { tan_half_fov } }
}

/// The tangent of half the field of view that takes in every point.
fn needed_tangent(eye: DVec3, view_to_world: glam::DMat3, points: &[DVec3]) -> f64 {
    /// 150 degrees.
    const WIDEST: f64 = 3.7;
    const LEAST_DISTANCE: f64 = 1e-9;
    let mut tangent = NARROWEST;
    for &point in points {
        let seen = view_to_world.transpose() * (point - eye);
        tangent = tangent.max(seen.truncate().abs().max_element() / (-seen.z).max(LEAST_DISTANCE));
    }
    tangent.min(WIDEST)
}

/// How far from the centre the stage's shadow falls, along either axis.
pub(super) fn shadow_reach(unit: &UnitShot) -> f64 {
    /// A low sun's shadows have no end.
    const FURTHEST: f64 = 30.0;
    const LEAST_RISE: f64 = 1e-9;
    let mut reach: f64 = 0.0;
    for corner in unit.stage.corners() {
        let to_light = unit.light.truncate() - corner * unit.light.w;
        let height = (corner.y - unit.ground_height).max(0.0);
        let shadow = corner - to_light * (height / to_light.y.max(LEAST_RISE));
        reach = reach.max(shadow.x.abs()).max(shadow.z.abs());
    }
    reach.min(FURTHEST)
}
