//! A small picture's four samples, drawn as two by two pixels of a larger target and resolved by the last pass.
//!
//! Lavapipe's multisampling shades hidden triangles too, and blends each sample of every block that a
//! triangle touches. Where triangles are a few pixels each, that costs twice as much as drawing four times the pixels.

use super::job::Job;
use super::materials::BoundMaterial;
use crate::gpu::Gpu;
use crate::style::settings::{InkMethod, PatternKind, Shading};

/// Samples along each side of a pixel.
pub(super) const SIDE: u32 = 2;
const MOST_PIXELS: u32 = 160 * 160;

pub(super) fn is_small(job: &Job) -> bool {
    let [width, height] = job.shot.size;
    width.saturating_mul(height) <= MOST_PIXELS
}

/// The classic styles keep their multisampled pixels. Patterns, lines and points are sized in the target's pixels.
/// A square grid gives a level edge fewer shades than multisampling does, which shows unless ink covers the outline.
pub(super) fn suits(gpu: &Gpu, job: &Job, materials: &[BoundMaterial], has_only_triangles: bool) -> bool {
    let settings = &job.style.settings;
    let [width, height] = job.shot.size;
    let fits = width.max(height) <= gpu.adapter.largest_picture() / SIDE;
    let is_plain = materials.iter().all(|material| {
        let settings = &material.settings;
        matches!(settings.shading, Shading::Toon | Shading::MToon) && settings.pattern.kind == PatternKind::None
    });

    gpu.adapter.is_lavapipe
        && settings.samples == SIDE * SIDE
        && settings.ink.method == InkMethod::Strokes
        && job.shot.tile.is_none()
        && is_small(job)
        && fits
        && is_plain
        && materials.iter().any(BoundMaterial::has_strokes)
        && has_only_triangles
}
