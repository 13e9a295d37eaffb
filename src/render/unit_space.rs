//! Unit space: the world moved and scaled so that the stage fits the unit sphere.
//!
//! Shaders work in it. Single precision is then enough for a model of any size, at any distance from the origin.

use glam::{DMat4, DVec2, DVec3, DVec4, IVec2, UVec2};

use super::shot::Shot;
use crate::asset::Lens;
use crate::geometry::Bounds;
use crate::scene::viewpoint::Viewpoint;

/// Room around the stage, for outlines and for what its outline points miss.
const STAGE_MARGIN: f64 = 0.04;

/// A shot in unit space.
#[derive(Clone, Copy)]
pub(super) struct UnitShot {
    pub world_to_unit: DMat4,
    pub viewpoint: Viewpoint,
    /// The projection of the whole picture.
    pub projection: Projection,
    /// The projection of the tile that is drawn.
    pub tile_projection: Projection,
    /// The light's position with w = 1, or the direction towards it with w = 0.
    pub light: DVec4,
    pub stage: Bounds,
    pub ground_height: f64,
}

/// A camera's or a light's view of the stage, with depth 1 at its near side and 0 at its far side.
#[derive(Clone, Copy)]
pub(super) struct Projection {
    pub unit_to_clip: DMat4,
    /// The picture's height at a clip w of 1.
    pub height: f64,
    /// At depth d, a move of the picture's height there along the view changes the depth by x * d + y.
    pub depth_step: DVec2,
}

impl UnitShot {
    pub fn of(shot: &Shot) -> Self {
        let centre = shot.stage.centre();
        let scale = 1.0 / shot.stage.radius();
        let to_unit = |point: DVec3| (point - centre) * scale;

        let lens = match shot.viewpoint.lens {
            Lens::Orthographic { half_height } => Lens::Orthographic { half_height: half_height * scale },
            perspective => perspective,
        };
        let viewpoint = Viewpoint { eye: to_unit(shot.viewpoint.eye), lens, ..shot.viewpoint };
        let with_margin = |bounds: Bounds| Bounds {
            min: to_unit(bounds.min) - STAGE_MARGIN,
            max: to_unit(bounds.max) + STAGE_MARGIN,
        };
        let stage = with_margin(shot.stage);
        let aspect = f64::from(shot.size[0]) / f64::from(shot.size[1]);
        let projection = Projection::new(&viewpoint, aspect, with_margin(shot.extent));
        let is_distant = shot.light.w == 0.0;
        Self {
            world_to_unit: DMat4::from_scale(DVec3::splat(scale)) * DMat4::from_translation(-centre),
            viewpoint,
            projection,
            tile_projection: projection.cropped_to_tile(shot),
            light: if is_distant { shot.light } else { homogeneous(to_unit(shot.light.truncate())) },
            stage,
            ground_height: to_unit(shot.stage.min).y,
        }
    }

    pub fn world_to_unit_scale(&self) -> f64 {
        self.world_to_unit.x_axis.x
    }

    /// Homogeneous: an orthographic camera is infinitely far.
    pub fn eye(&self) -> DVec4 {
        match self.viewpoint.lens {
            Lens::Perspective { .. } => homogeneous(self.viewpoint.eye),
            Lens::Orthographic { .. } => self.viewpoint.view_to_world.z_axis.extend(0.0),
        }
    }

    /// How much of unit space the picture's height spans where the stage is nearest. It is 0 for a camera on the stage.
    pub fn least_picture_height(&self) -> f64 {
        const STAGE_RADIUS: f64 = 1.0;
        match self.viewpoint.lens {
            Lens::Perspective { .. } => self.projection.height * (self.viewpoint.eye.length() - STAGE_RADIUS).max(0.0),
            Lens::Orthographic { .. } => self.projection.height,
        }
    }

    pub fn is_seen_from_outside(&self) -> bool {
        in_view_space(&self.viewpoint, self.stage).max.z < 0.0
    }
}

/// A position, or its direction once it is so far that single precision could not tell the difference.
fn homogeneous(position: DVec3) -> DVec4 {
    const AS_GOOD_AS_INFINITE: f64 = 1e6;
    if position.length() < AS_GOOD_AS_INFINITE { position.extend(1.0) } else { position.normalize().extend(0.0) }
}

/// The box around `bounds` in a view's space, where the view is along -Z.
fn in_view_space(viewpoint: &Viewpoint, bounds: Bounds) -> Bounds {
    let to_view = viewpoint.view_to_world.transpose();
    Bounds::of(bounds.corners().map(|corner| to_view * (corner - viewpoint.eye)))
}

impl Projection {
    pub fn new(viewpoint: &Viewpoint, aspect: f64, stage: Bounds) -> Self {
        const NEAREST_FAR_PLANE: f64 = 1e-3;
        /// The least and the greatest distance of the near plane, as shares of the far plane's.
        const NEAR_SHARES: (f64, f64) = (1e-5, 1.0 - 1e-9);
        let seen = in_view_space(viewpoint, stage);
        let far = (-seen.min.z).max(NEAREST_FAR_PLANE);
        let near = (-seen.max.z).clamp(far * NEAR_SHARES.0, far * NEAR_SHARES.1);
        let span = far - near;

        let (half_height, depth_row, w_row) = match viewpoint.lens {
            Lens::Perspective { tan_half_fov } => {
                (tan_half_fov, DVec4::new(0.0, 0.0, near, near * far) / span, DVec4::NEG_Z)
            }
            Lens::Orthographic { half_height } => (half_height, DVec4::new(0.0, 0.0, 1.0, far) / span, DVec4::W),
        };
        let x_row = DVec4::X / (half_height * aspect);
        // Vulkan's y runs down.
        let y_row = DVec4::NEG_Y / half_height;
        let view_to_clip = DMat4::from_cols(x_row, y_row, depth_row, w_row).transpose();
        let unit_to_view =
            DMat4::from_mat3(viewpoint.view_to_world.transpose()) * DMat4::from_translation(-viewpoint.eye);

        let height = 2.0 * half_height;
        let depth_step = DVec2::new(-w_row.z, depth_row.z) * height;
        Self { unit_to_clip: view_to_clip * unit_to_view, height, depth_step }
    }

    fn cropped_to_tile(self, shot: &Shot) -> Self {
        let Some(tile) = shot.tile else { return self };
        let whole = UVec2::from(shot.size).as_dvec2();
        let size = UVec2::from(tile.size).as_dvec2();
        let centre = IVec2::from(tile.corner).as_dvec2() + size / 2.0;
        let scale = whole / size;
        let offset = (whole - 2.0 * centre) / size;
        let crop = DMat4::from_translation(offset.extend(0.0)) * DMat4::from_scale(scale.extend(1.0));
        Self {
            unit_to_clip: crop * self.unit_to_clip,
            height: self.height / scale.y,
            depth_step: self.depth_step / scale.y,
        }
    }

    /// The frustum's four sides, each positive within. `reach` is where they lie in clip space: 1 at the picture's edge.
    pub fn side_planes(&self, reach: DVec2) -> [DVec4; 4] {
        let [x, y, w] = [0, 1, 3].map(|row| self.unit_to_clip.row(row));
        [w * reach.x + x, w * reach.x - x, w * reach.y + y, w * reach.y - y]
    }
}
