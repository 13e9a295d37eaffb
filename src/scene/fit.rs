//! From the camera that a user asks for to an exact viewpoint.

use glam::{DMat3, DVec2, DVec3};

use super::camera::Camera;
use super::pose::Pose;
use super::viewpoint::{Viewpoint, facing_from, orbit};
use crate::asset::Lens;
use crate::geometry::Bounds;
use crate::{Error, Result, names};

/// However wide the margin, the model gets this share of each side of the picture.
const LEAST_USABLE_SHARE: f64 = 0.25;
/// A perspective camera stays this share of the model's radius in front of its nearest point.
const LEAST_CLEARANCE: f64 = 0.01;

/// Calls its argument with each point, and gives the same points each time.
type Points<'a> = &'a dyn Fn(&mut dyn FnMut(DVec3));

impl Camera {
    fn tan_half_fov(&self) -> f64 {
        (self.fov.to_radians() / 2.0).tan()
    }

    /// The axes at the azimuth and elevation.
    pub(crate) fn orbit(&self) -> DMat3 {
        orbit(self.azimuth, self.elevation)
    }

    /// The viewpoint, if it needs no fitting: a file's, a kept one, or one at an exact position.
    pub(crate) fn placed(&self, pose: &Pose, bounds: Bounds) -> Result<Option<Viewpoint>> {
        let viewpoint = if let Some(name) = &self.from_file {
            file_camera(pose, name)?
        } else if let Some(kept) = self.kept {
            kept.viewpoint
        } else if let Some(position) = self.position {
            self.looking_from(DVec3::from_array(position), bounds)?
        } else {
            return Ok(None);
        };
        Ok(Some(viewpoint.zoomed(self.zoom)))
    }

    fn target_or_centre(&self, bounds: Bounds) -> DVec3 {
        self.target.map_or(bounds.centre(), DVec3::from_array)
    }

    fn looking_from(&self, eye: DVec3, bounds: Bounds) -> Result<Viewpoint> {
        let to_eye = eye - self.target_or_centre(bounds);
        let Some(back) = to_eye.try_normalize() else {
            return Err(Error::usage("the camera's position and its target must differ"));
        };
        let lens = self.lens(to_eye.length() * self.tan_half_fov());
        Ok(Viewpoint { eye, view_to_world: facing_from(back), lens })
    }

    /// `half_height` is that of the picture at the target's distance.
    fn lens(&self, half_height: f64) -> Lens {
        if self.orthographic {
            Lens::Orthographic { half_height }
        } else {
            Lens::Perspective { tan_half_fov: self.tan_half_fov() }
        }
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
        let origin = self.target_or_centre(bounds);
        let in_view: Points = &|receive| visit(&mut |point| receive(world_to_view * (point - origin)));

        // The usable half extents, in units of half the picture's height.
        let size = DVec2::new(size[0].into(), size[1].into());
        let usable = (size - 2.0 * margin).max(size * LEAST_USABLE_SHARE) / size.y;
        let slope = if self.orthographic { DVec2::ZERO } else { usable * self.tan_half_fov() };
        let sides = FrustumSides::around(in_view, slope);

        let mut centre = if self.target.is_some() { DVec2::ZERO } else { sides.high.midpoint(sides.low) };
        // A single point, or a line seen end on, has no extent to fill the picture with.
        let half_height =
            if sides.has_extent() { (sides.reach_from(centre) / usable).max_element() } else { bounds.radius() };
        let clearance = if self.orthographic { bounds.radius() } else { bounds.radius() * LEAST_CLEARANCE };
        let distance = (half_height / self.tan_half_fov()).max(sides.nearest + clearance);

        if !self.orthographic && self.target.is_none() {
            let slack = (slope * distance - (sides.high - sides.low) / 2.0).max(DVec2::ZERO);
            centre += shift_to_even_margins(in_view, centre, distance).clamp(-slack, slack);
        }

        let eye = origin + view_to_world * centre.extend(distance);
        Viewpoint { eye, view_to_world, lens: self.lens(half_height) }.zoomed(self.zoom)
    }
}

/// Finds a camera by its name, or by its index among the cameras of all the models.
fn file_camera(pose: &Pose, name: &str) -> Result<Viewpoint> {
    let mut cameras = Vec::new();
    for instance in &pose.instances {
        for camera in &instance.asset.cameras {
            cameras.push((camera, instance.node_to_world[camera.node]));
        }
    }
    let found = names::find("camera", name, cameras.iter().map(|(camera, _)| camera.name.as_str()))?;
    let (camera, node_to_world) = cameras[found];
    Ok(Viewpoint::of_node(node_to_world, camera.lens))
}

/// The four sides of a frustum, each pushed in until it touches a point. All in view space.
struct FrustumSides {
    /// Where the right and the top side cross z = 0.
    high: DVec2,
    /// Where the left and the bottom side do.
    low: DVec2,
    /// The greatest z of a point.
    nearest: f64,
}

impl FrustumSides {
    fn around(points: Points, slope: DVec2) -> Self {
        let mut sides = Self { high: DVec2::NEG_INFINITY, low: DVec2::INFINITY, nearest: f64::NEG_INFINITY };
        points(&mut |point| {
            sides.high = sides.high.max(point.truncate() + slope * point.z);
            sides.low = sides.low.min(point.truncate() - slope * point.z);
            sides.nearest = sides.nearest.max(point.z);
        });
        if sides.nearest.is_finite() { sides } else { Self { high: DVec2::ZERO, low: DVec2::ZERO, nearest: 0.0 } }
    }

    fn has_extent(&self) -> bool {
        self.high.max_element() > self.low.min_element()
    }

    fn reach_from(&self, centre: DVec2) -> DVec2 {
        (self.high - centre).max(centre - self.low)
    }
}

/// Along the looser axis, a centred frustum leaves margins that are equal in the world. Moving the eye sideways by
/// this makes them equal in the picture.
fn shift_to_even_margins(points: Points, centre: DVec2, distance: f64) -> DVec2 {
    // The outermost points as seen, and how fast each moves in the picture as the eye does.
    let mut high = DVec2::NEG_INFINITY;
    let mut low = DVec2::INFINITY;
    let mut high_parallax = DVec2::ONE;
    let mut low_parallax = DVec2::ONE;
    points(&mut |point| {
        let parallax = DVec2::splat(1.0 / (distance - point.z));
        let seen = (point.truncate() - centre) * parallax;
        high_parallax = DVec2::select(seen.cmpgt(high), parallax, high_parallax);
        low_parallax = DVec2::select(seen.cmplt(low), parallax, low_parallax);
        high = high.max(seen);
        low = low.min(seen);
    });

    let shift = (high + low) / (high_parallax + low_parallax);
    if shift.is_finite() { shift } else { DVec2::ZERO }
}
