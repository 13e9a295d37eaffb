//! An exact camera, and the automatic framing that finds one.

use glam::{DMat3, DVec2, DVec3};

use super::camera::{Camera, Framing};
use super::pose::Pose;
use crate::asset::Lens;
use crate::geometry::Bounds;
use crate::{Error, Result, names};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Viewpoint {
    pub eye: DVec3,
    /// Columns: right, up, and back towards the viewer.
    pub view_to_world: DMat3,
    pub lens: Lens,
}

/// The unit vector at an azimuth (from +Z towards +X) and an elevation, in degrees.
pub(crate) fn direction(azimuth: f64, elevation: f64) -> DVec3 {
    orbit(azimuth, elevation).z_axis
}

/// The axes of a camera that looks from there. Unlike a look-at, they are defined straight above too.
pub(crate) fn orbit(azimuth: f64, elevation: f64) -> DMat3 {
    DMat3::from_rotation_y(azimuth.to_radians()) * DMat3::from_rotation_x(-elevation.to_radians())
}

/// The axes of an upright camera whose back points along a unit vector.
pub(crate) fn facing_from(back: DVec3) -> DMat3 {
    let right = DVec3::Y.cross(back).try_normalize().unwrap_or(DVec3::X);
    DMat3::from_cols(right, back.cross(right), back)
}

impl Lens {
    pub fn zoomed(self, zoom: f64) -> Self {
        match self {
            Self::Perspective { tan_half_fov } => Self::Perspective { tan_half_fov: tan_half_fov / zoom },
            Self::Orthographic { half_height } => Self::Orthographic { half_height: half_height / zoom },
        }
    }
}

impl Camera {
    fn tan_half_fov(&self) -> f64 {
        (self.fov.to_radians() / 2.0).tan()
    }

    /// The axes at the azimuth and elevation.
    pub(crate) fn orbit(&self) -> DMat3 {
        orbit(self.azimuth, self.elevation)
    }

    /// The viewpoint, if the user or the file gave one.
    pub(crate) fn placed(&self, pose: &Pose, bounds: Bounds) -> Result<Option<Viewpoint>> {
        if let Some(name) = &self.from_file {
            let cameras = &pose.instances[0].asset.cameras;
            let camera = &cameras[names::find("camera", name, cameras.iter().map(|camera| camera.name.as_str()))?];
            let matrix = pose.instances[0].node_to_world[camera.node];
            let back = matrix.z_axis.truncate().normalize_or(DVec3::Z);
            let right = matrix.y_axis.truncate().cross(back).normalize_or(facing_from(back).x_axis);
            let view_to_world = DMat3::from_cols(right, back.cross(right), back);
            return Ok(Some(Viewpoint {
                eye: matrix.w_axis.truncate(),
                view_to_world,
                lens: camera.lens.zoomed(self.zoom),
            }));
        }
        let Some(eye) = self.position.map(DVec3::from_array) else { return Ok(None) };
        let to_eye = eye - self.target.map_or(bounds.centre(), DVec3::from_array);
        let back =
            to_eye.try_normalize().ok_or_else(|| Error::usage("the camera's position and its target must differ"))?;
        let tan_half_fov = self.tan_half_fov();
        let lens = match self.orthographic {
            true => Lens::Orthographic { half_height: to_eye.length() * tan_half_fov },
            false => Lens::Perspective { tan_half_fov },
        };
        Ok(Some(Viewpoint { eye, view_to_world: facing_from(back), lens: lens.zoomed(self.zoom) }))
    }

    /// The nearest viewpoint from which every point stays `margin` pixels inside a picture of `size`.
    ///
    /// `visit` is called more than once, and must give the same points each time.
    pub(crate) fn fit(
        &self,
        size: [u32; 2],
        margin: f64,
        bounds: Bounds,
        visit: impl Fn(&mut dyn FnMut(DVec3)),
    ) -> Viewpoint {
        let view_to_world = self.orbit();
        let world_to_view = view_to_world.transpose();
        let origin = self.target.map_or(bounds.centre(), DVec3::from_array);
        let size = DVec2::new(size[0].into(), size[1].into());
        // The usable half extents, in units of half the picture's height.
        let usable = (size - 2.0 * margin).max(size / 4.0) / size.y;
        let tan_half_fov = self.tan_half_fov();
        let slope = if self.orthographic { DVec2::ZERO } else { usable * tan_half_fov };

        // Each side of the frustum is pushed in until it touches a point.
        let (mut high, mut low, mut nearest) = (DVec2::NEG_INFINITY, DVec2::INFINITY, f64::NEG_INFINITY);
        visit(&mut |point| {
            let point = world_to_view * (point - origin);
            (high, low) = (high.max(point.truncate() + slope * point.z), low.min(point.truncate() - slope * point.z));
            nearest = nearest.max(point.z);
        });
        if !nearest.is_finite() {
            (high, low, nearest) = (DVec2::ZERO, DVec2::ZERO, 0.0);
        }
        let mut centre = if self.target.is_some() { DVec2::ZERO } else { high.midpoint(low) };
        let half_height = ((high - centre).max(centre - low) / usable).max_element();
        // A single point, or a line seen end on, has no extent to fill the picture with.
        let half_height = if high.max_element() > low.min_element() { half_height } else { bounds.radius() };
        let (distance, lens) = match self.orthographic {
            true => ((half_height / tan_half_fov).max(nearest + bounds.radius()), Lens::Orthographic { half_height }),
            false => {
                ((half_height / tan_half_fov).max(nearest + bounds.radius() * 0.01), Lens::Perspective { tan_half_fov })
            }
        };
        if !self.orthographic && self.target.is_none() {
            // Along the looser axis the margins are equal in the world; this makes them equal in the picture.
            let (mut right, mut left) = (DVec2::NEG_INFINITY, DVec2::INFINITY);
            let (mut right_nearness, mut left_nearness) = (DVec2::ONE, DVec2::ONE);
            visit(&mut |point| {
                let point = world_to_view * (point - origin);
                let nearness = DVec2::splat(1.0 / (distance - point.z));
                let seen = (point.truncate() - centre) * nearness;
                right_nearness = DVec2::select(seen.cmpgt(right), nearness, right_nearness);
                left_nearness = DVec2::select(seen.cmplt(left), nearness, left_nearness);
                (right, left) = (right.max(seen), left.min(seen));
            });
            let shift = (right + left) / (right_nearness + left_nearness);
            let slack = (slope * distance - (high - low) / 2.0).max(DVec2::ZERO);
            centre += if shift.is_finite() { shift.clamp(-slack, slack) } else { DVec2::ZERO };
        }
        Viewpoint { eye: origin + view_to_world * centre.extend(distance), view_to_world, lens: lens.zoomed(self.zoom) }
    }
}

impl Framing {
    /// Visits the points of a pose that must be in the picture.
    pub(crate) fn visit(self, pose: &Pose, visit: &mut dyn FnMut(DVec3)) {
        if self == Self::Whole {
            return pose.visit_outline(visit);
        }
        let (model, whole) = (pose.instances[0].asset, pose.bounds());
        let by_name = || model.nodes.iter().position(|node| node.mesh.is_none() && names::matches("*head", &node.name));
        let head = model.avatar.as_ref().and_then(|avatar| avatar.bones.get("head").copied()).or_else(by_name);
        let height = whole.max.y - whole.min.y;
        let neck = head.map_or(whole.centre().with_y(whole.max.y - height / 4.0), |head| {
            pose.instances[0].node_to_world[head].w_axis.truncate()
        });
        let head_height = (whole.max.y - neck.y).max(height / 10.0);
        let is_head = |point: DVec3| point.y >= neck.y && (point - neck).with_y(0.0).length() < 2.0 * head_height;
        pose.visit_outline(|point| {
            if is_head(point) {
                visit(point);
            }
        });
        // The shoulders are cut by the picture's edge, so the chest only sets how far down it reaches.
        visit(neck - DVec3::Y * (head_height * 0.75).min(height * 0.14));
        visit(neck + DVec3::Y * head_height);
    }
}
