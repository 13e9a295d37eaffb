//! A small picture's four samples, drawn as two by two pixels of a larger target and resolved by the last pass.
//!
//! Lavapipe's multisampling shades hidden triangles too, and blends each sample of every block that a
//! triangle touches. Where triangles are a few pixels each, that costs twice as much as drawing four times the pixels.

use super::draw_list::DrawList;
use super::job::{Job, SAMPLE_GRID_SIDE};
use super::materials::BoundMaterial;
use crate::gpu::Tuning;
use crate::style::settings::InkMethod;

/// Lines and points are sized in the target's pixels, and so cannot be drawn on the grid. It also gives a level edge
/// fewer shades than multisampling does, which shows unless ink covers the outline.
pub(super) fn suits(tuning: &Tuning, job: &Job, list: &DrawList) -> bool {
    let settings = &job.style.settings;
    tuning.prefers_sample_grid
        && settings.samples == SAMPLE_GRID_SIDE * SAMPLE_GRID_SIDE
        && settings.ink.method == InkMethod::Strokes
        && job.shot.tile.is_none()
        && job.is_small()
        && job.shot.size.iter().all(|&side| side <= tuning.largest_picture / SAMPLE_GRID_SIDE)
        && list.materials.iter().all(|material| material.program.allows_sample_grid)
        && list.materials.iter().any(BoundMaterial::has_strokes)
        && list.has_only_triangles()
}
