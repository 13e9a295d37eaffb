//! Moving the light.

use glam::{DVec2, DVec3};

use super::orbit::{angles_of, rounded_point, turned};
use super::styles::StyleList;
use crate::scene::viewpoint::direction;
use crate::style::value::Value;
use crate::{Light, Result};

pub(super) const ORBIT_DEGREES_A_SECOND: f64 = 45.0;

/// The key light's angles are rounded to these, to keep a copied command short.
const STEPS_A_DEGREE: f64 = 100.0;

pub(super) struct LightControl {
    pub light: Light,
    pub is_orbiting: bool,
}

impl LightControl {
    pub fn new(light: Light) -> Self {
        Self { light, is_orbiting: false }
    }

    /// A place in the old scene's world means nothing in another's.
    pub fn reset_for_another_scene(&mut self) {
        if matches!(self.light, Light::Position(_)) {
            self.light = Light::Key;
        }
    }

    /// Turns the light about the scene's `centre`. The key light is part of a style, and so moves in them all.
    pub fn turn(&mut self, degrees: DVec2, centre: DVec3, styles: &mut StyleList) -> Result<()> {
        match &mut self.light {
            Light::Position(position) => *position = turned_about(centre, *position, degrees),
            Light::Direction(towards) => *towards = turned_about(DVec3::ZERO, *towards, degrees),
            Light::Key => turn_key_light(styles, degrees)?,
        }
        Ok(())
    }
}

fn turned_about(centre: DVec3, point: [f64; 3], degrees: DVec2) -> [f64; 3] {
    let offset = DVec3::from_array(point) - centre;
    let distance = offset.length();
    let angles = turned(angles_of(offset), degrees);
    rounded_point(centre + direction(angles.x, angles.y) * distance, distance)
}

fn turn_key_light(styles: &mut StyleList, degrees: DVec2) -> Result<()> {
    let key_light = &styles.current().style.settings.light;
    let angles = turned(DVec2::new(key_light.azimuth.into(), key_light.elevation.into()), degrees);
    let angles = (angles * STEPS_A_DEGREE).round() / STEPS_A_DEGREE;

    styles.set_in_all(&"light.azimuth".parse()?, &Value::Number(angles.x as f32))?;
    styles.set_in_all(&"light.elevation".parse()?, &Value::Number(angles.y as f32))
}
