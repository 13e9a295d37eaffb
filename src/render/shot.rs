//! What stays fixed while a model moves: the camera, the light and the space it moves in.

use glam::{DMat3, DVec3, DVec4};

use crate::geometry::Bounds;
use crate::scene::viewpoint::{Viewpoint, direction};
use crate::{Light, Result, Scene, Style, View};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shot {
    pub size: [u32; 2],
    pub viewpoint: Viewpoint,
    /// In the world: a position with w = 1, or with w = 0 the unit direction towards the light.
    pub light: DVec4,
    /// Holds the model in every frame. The depth range and the shadow map fit it, and the ground is its floor.
    pub stage: Bounds,
}

/// Clear space around the model, as a share of the picture's shorter side.
const MARGIN: f64 = 0.035;

impl Shot {
    /// One shot that suits all of `scenes`, the frames of an animation.
    pub fn of(scenes: impl Iterator<Item = Scene> + Clone, style: &Style, view: &View) -> Result<Self> {
        view.check()?;
        let (size, camera) = ([view.width, view.height], &view.camera);
        let mut stage = Bounds::EMPTY;
        scenes.clone().for_each(|scene| scene.pose().visit_outline(|point| stage.include(point)));
        let stage = stage.or_unit();
        let first = scenes.clone().next();
        let placed = first.as_ref().map(|scene| camera.placed(&scene.pose(), stage)).transpose()?.flatten();
        let light = Self::light(view.light, style, placed.map_or(camera.orbit(), |placed| placed.view_to_world));

        let ink = first.map_or(0.0, |scene| Self::ink_reach(&scene, style, size));
        let margin = MARGIN * f64::from(view.width.min(view.height)) + ink;
        let with_ground = style.settings.shadow.ground && camera.framing == crate::Framing::Whole;
        let viewpoint = placed.unwrap_or_else(|| {
            camera.fit(size, margin, stage, |visit| {
                for scene in scenes.clone() {
                    camera.framing.visit(&scene.pose(), &mut |point| {
                        visit(point);
                        if with_ground {
                            visit(ground_shadow_of(point, light, stage));
                        }
                    });
                }
            })
        });
        Ok(Self { size, viewpoint, light, stage })
    }

    /// Where a light is, for a camera with these axes.
    pub fn light(light: Light, style: &Style, view_to_world: DMat3) -> DVec4 {
        let key = &style.settings.light;
        match light {
            Light::Key => (view_to_world * direction(key.azimuth.into(), key.elevation.into())).extend(0.0),
            Light::Direction(direction) => DVec3::from_array(direction).normalize_or(DVec3::Y).extend(0.0),
            Light::Position(position) => DVec3::from_array(position).extend(1.0),
        }
    }

    /// How many pixels the ink stands out from the model.
    pub fn ink_reach(scene: &Scene, style: &Style, size: [u32; 2]) -> f64 {
        let widths =
            scene.asset().materials.iter().map(|material| style.for_material(&material.name).ink.width.pixels(size));
        f64::from(widths.fold(0.0, f32::max) / 2.0).ceil()
    }
}

/// Where a point's shadow falls. A low sun's endless shadows are cut short, or the model would vanish in the framing.
pub(crate) fn ground_shadow_of(point: DVec3, light: DVec4, stage: Bounds) -> DVec3 {
    let to_light = light.truncate() - point * light.w;
    if to_light.y <= 0.0 {
        return point;
    }
    let along_ground = -to_light.with_y(0.0) * ((point.y - stage.min.y) / to_light.y);
    point.with_y(stage.min.y) + along_ground.clamp_length_max(4.0 * stage.radius())
}
