//! How the model and the light move while a case is measured.

use std::f64::consts::TAU;

use glam::{DMat3, DVec3};

use crate::render::{Job, Shot};
use crate::{Result, Scene, Style, View};

const LIGHT_SWING_DEGREES: f64 = 30.0;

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
pub(super) struct Motion<'a> {
    scene: Scene,
    style: &'a Style,
    centre: DVec3,
    shot: Shot,
    is_still: bool,
}

impl<'a> Motion<'a> {
    pub fn new(scene: &Scene, instances: u32, style: &'a Style, view: &View, is_still: bool) -> Result<Self> {
        let bounds = scene.pose().bounds().or_unit();
        let centre = bounds.centre();
        let offsets = grid(instances, 2.0 * bounds.radius());
        let outermost = copied(scene, &corners(&offsets));
        let scene = copied(scene, &offsets);
        let steps = match scene.clip() {
            _ if is_still => 1,
            None => 16,
            Some(_) => 48,
        };
        let cycle = (0..steps).map(|step| posed(&outermost, centre, f64::from(step) / f64::from(steps)));
        let shot = Shot::of(cycle, style, view)?;
        Ok(Self { scene, style, centre, shot, is_still })
    }

    /// The frame at a share of the cycle.
    pub fn job(&self, phase: f64) -> Job<'a> {
        let phase = if self.is_still { 0.0 } else { phase };
        let swing = DMat3::from_rotation_y(LIGHT_SWING_DEGREES.to_radians() * (phase * TAU).sin());
        let pivot = self.centre * self.shot.light.w;
        let light = (pivot + swing * (self.shot.light.truncate() - pivot)).extend(self.shot.light.w);
        Job { scene: posed(&self.scene, self.centre, phase), style: self.style, shot: Shot { light, ..self.shot } }
    }
}

/// A chosen clip plays once in the cycle.
fn posed(scene: &Scene, centre: DVec3, phase: f64) -> Scene {
    let mut scene = scene.turned(centre, 360.0 * phase);
    let duration = scene.clip_seconds();
    if duration > 0.0 && phase != 0.0 {
        scene.time = (scene.time + phase * duration).rem_euclid(duration);
    }
    scene
}

/// A copy of the whole scene at each offset.
fn copied(scene: &Scene, offsets: &[DVec3]) -> Scene {
    let mut instances = Vec::new();
    for &offset in offsets {
        let first = instances.len();
        for mut instance in scene.instances.iter().cloned() {
            match &mut instance.parent {
                Some(parent) => parent.instance += first,
                None => instance.model_to_parent = glam::DMat4::from_translation(offset) * instance.model_to_parent,
            }
            instances.push(instance);
        }
    }
    Scene { instances, ..scene.clone() }
}

/// Offsets on the ground, in a square about the origin.
fn grid(count: u32, spacing: f64) -> Vec<DVec3> {
    let columns = f64::from(count).sqrt().ceil() as u32;
    let middle = DVec3::new((columns - 1).into(), 0.0, (count.div_ceil(columns) - 1).into()) / 2.0;
    let cell = |index: u32| DVec3::new((index % columns).into(), 0.0, (index / columns).into());
    (0..count).map(|index| (cell(index) - middle) * spacing).collect()
}

/// The copies at the corners of a grid, whose last row may be short. Framing them frames all, in far less time.
fn corners(grid: &[DVec3]) -> Vec<DVec3> {
    let rows: Vec<&[DVec3]> = grid.chunk_by(|a, b| a.z == b.z).collect();
    let outer = rows.iter().take(1).chain(rows.iter().skip(1).rev().take(2));
    let mut corners: Vec<DVec3> = outer.flat_map(|row| [row[0], row[row.len() - 1]]).collect();
    corners.dedup();
    corners
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::viewpoint::direction;

    #[test]
    fn the_corners_reach_as_far_as_the_grid_in_every_direction() {
        for (grid, azimuth) in (1..30).flat_map(|count| (0..24).map(move |step| (grid(count, 2.0), 15 * step))) {
            let towards = direction(azimuth.into(), 0.0);
            let reach = |copies: &[DVec3]| copies.iter().map(|copy| copy.dot(towards)).fold(f64::MIN, f64::max);
            assert!(reach(&grid) - reach(&corners(&grid)) < 1e-9, "{} copies at {azimuth}", grid.len());
        }
    }
}
