//! How much of a mesh a picture can show.
//!
//! The answer follows from the shot and the objects' scales, and so holds through a turntable and in every shard.

use super::batches::Batch;
use super::job::Job;
use super::unit_space::UnitShot;
use crate::geometry::mesh::Mesh;
use crate::geometry::prepared::Tessellation;
use crate::geometry::simplify::FEWEST_TRIANGLES;
use crate::scene::pose::Deformation;

/// The most that merging may move a surface.
const TOLERANCE_PIXELS: f64 = 0.5;
/// In pixels. Where triangles are larger than this, merging them takes longer than it saves.
const LARGEST_MERGED_AREA: f64 = 6.0;

/// `may_merge` if every material of the batch allows it.
pub(super) fn tessellation(job: &Job, unit: &UnitShot, batch: &Batch, mesh: &Mesh, may_merge: bool) -> Tessellation {
    let subdivisions = job.style.settings.subdivide;
    if subdivisions > 0 {
        return Tessellation::Subdivided(subdivisions);
    }
    if !may_merge || mesh.triangle_count() < FEWEST_TRIANGLES {
        return Tessellation::Unchanged;
    }

    let pixels = most_pixels_per_length(job, unit, batch);
    let has_small_triangles = f64::from(mesh.mean_triangle_area()) * pixels * pixels < LARGEST_MERGED_AREA;
    // A power of two, so that one form of the mesh serves while the camera zooms.
    let tolerance = (TOLERANCE_PIXELS / pixels).log2().floor().exp2() as f32;
    if has_small_triangles && tolerance.is_normal() {
        Tessellation::Simplified { tolerance }
    } else {
        Tessellation::Unchanged
    }
}

/// The most pixels that a length of 1 in a batch's mesh can cover, anywhere on the stage.
pub(super) fn most_pixels_per_length(job: &Job, unit: &UnitShot, batch: &Batch) -> f64 {
    let object_scale = batch.objects.iter().map(|object| greatest_scale(&object.object_to_world)).fold(0.0, f64::max);
    let skin_scale = batch.first.deformation.as_deref().map_or(1.0, skin_scale);
    let unit_length = object_scale * skin_scale * unit.world_to_unit_scale();
    unit_length * f64::from(job.shot.size[1]) / unit.least_picture_height()
}

fn skin_scale(deformation: &Deformation) -> f64 {
    deformation.joints.iter().map(greatest_scale).reduce(f64::max).unwrap_or(1.0)
}

fn greatest_scale(matrix: &glam::DMat4) -> f64 {
    matrix.x_axis.length().max(matrix.y_axis.length()).max(matrix.z_axis.length())
}
