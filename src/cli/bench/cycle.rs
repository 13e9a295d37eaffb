//! How the model and the light move while a case is measured.

use std::f64::consts::TAU;

use glam::{DMat3, DVec3, DVec4};

use crate::render::{ImageName, Job, Shot};
use crate::{Pass, Result, Scene, Style, View};

const LIGHT_SWING_DEGREES: f64 = 30.0;
/// How many moments of the cycle the camera is fitted to.
const FRAMED_TURNS: u32 = 16;
const FRAMED_POSES: u32 = 48;

pub(super) fn describe(is_still: bool) -> String {
    if is_still {
        return "none: the model and the light are held still".to_owned();
    }
    format!(
        "over each case's frames the model turns once about its centre and the light swings \
         {LIGHT_SWING_DEGREES}° each way"
    )
}

/// One cycle of movement. However many frames share it, they see the same spread of views.
pub(super) struct Cycle<'a> {
    scene: Scene,
    style: &'a Style,
    centre: DVec3,
    shot: Shot,
    is_still: bool,
    images: Vec<ImageName>,
}

impl<'a> Cycle<'a> {
    pub fn new(scene: &Scene, copies: u32, style: &'a Style, view: &View, is_still: bool) -> Result<Self> {
        let bounds = scene.pose().bounds();
        let centre = bounds.centre();
        let offsets = grid(copies, 2.0 * bounds.radius());

        let steps = if is_still {
            1
        } else if scene.is_animated() {
            FRAMED_POSES
        } else {
            FRAMED_TURNS
        };
        let outermost = scene.repeated(&corners(&offsets));
        let moments = (0..steps).map(|step| posed(&outermost, centre, f64::from(step) / f64::from(steps)));
        let shot = Shot::of(moments, style, view)?;

        Ok(Self { scene: scene.repeated(&offsets), style, centre, shot, is_still, images: vec![ImageName::Color] })
    }

    pub fn add_passes(&mut self, passes: &[Pass]) {
        for pass in passes {
            if !self.images.contains(&pass.image()) {
                self.images.push(pass.image());
            }
        }
    }

    /// The frame at a share of the cycle.
    pub fn job(&self, phase: f64) -> Job<'a> {
        let phase = if self.is_still { 0.0 } else { phase };
        let shot = Shot { light: self.light(phase), ..self.shot };
        Job { images: self.images.clone(), ..Job::new(posed(&self.scene, self.centre, phase), self.style, shot) }
    }

    fn light(&self, phase: f64) -> DVec4 {
        let light = self.shot.light;
        let swing = DMat3::from_rotation_y(LIGHT_SWING_DEGREES.to_radians() * (phase * TAU).sin());
        // A direction has w = 0, and so swings about the origin.
        let pivot = self.centre * light.w;
        (pivot + swing * (light.truncate() - pivot)).extend(light.w)
    }
}

/// The longest chosen clip plays once in the cycle.
fn posed(scene: &Scene, centre: DVec3, phase: f64) -> Scene {
    let mut scene = scene.turned(centre, 360.0 * phase);
    let duration = scene.clip_seconds();
    if duration > 0.0 && phase != 0.0 {
        scene.time = (scene.time + phase * duration).rem_euclid(duration);
    }
    scene
}

/// Offsets on the ground, in a square about the origin.
fn grid(count: u32, spacing: f64) -> Vec<DVec3> {
    let columns = f64::from(count).sqrt().ceil() as u32;
    let rows = count.div_ceil(columns);
    let cell = |column: u32, row: u32| DVec3::new(column.into(), 0.0, row.into());

    let middle = cell(columns - 1, rows - 1) / 2.0;
    (0..count).map(|index| (cell(index % columns, index / columns) - middle) * spacing).collect()
}

/// The copies at the corners of a grid. Framing them frames all, in far less time.
fn corners(grid: &[DVec3]) -> Vec<DVec3> {
    let rows: Vec<&[DVec3]> = grid.chunk_by(|a, b| a.z == b.z).collect();

    let mut corners = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        // The last row may be short, and then the one before it has a corner too.
        let is_outer = index == 0 || index + 2 >= rows.len();
        if is_outer {
            corners.push(row[0]);
            corners.push(row[row.len() - 1]);
        }
    }
    corners.dedup();
    corners
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::viewpoint::direction;

    #[test]
    fn the_corners_reach_as_far_as_the_grid_in_every_direction() {
        for count in 1..30 {
            let grid = grid(count, 2.0);
            for azimuth in (0..360).step_by(15) {
                let towards = direction(azimuth.into(), 0.0);
                let reach = |copies: &[DVec3]| copies.iter().map(|copy| copy.dot(towards)).fold(f64::MIN, f64::max);
                assert!(reach(&grid) - reach(&corners(&grid)) < 1e-9, "{count} copies at {azimuth}");
            }
        }
    }
}
