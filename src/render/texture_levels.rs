//! The mipmap levels that are finer than anything a picture reads, and so need not be on the device.

use std::collections::HashMap;
use std::sync::Arc;

use super::batches::Batch;
use super::detail::most_pixels_per_length;
use super::job::{Job, SAMPLE_GRID_SIDE};
use super::unit_space::UnitShot;
use crate::asset::TextureImage;
use crate::asset::material::{Material, Texture};
use crate::identity::Identity;
use crate::scene::pose::Pose;

/// Smaller images are uploaded whole.
const LEAST_SIDE: u32 = 1024;

#[derive(Default)]
pub(super) struct UnreadLevels(HashMap<Identity<TextureImage>, u32>);

impl UnreadLevels {
    pub fn of(job: &Job, unit: &UnitShot, pose: &Pose, batches: &[Batch]) -> Self {
        let samples_per_pixel = if job.is_small() { f64::from(SAMPLE_GRID_SIDE) } else { 1.0 };
        let mut unread = Self::default();
        for batch in batches {
            let instance = &pose.instances[batch.first.instance];
            if !instance.images.iter().any(|image| is_large(image)) {
                continue;
            }
            let mesh = pose.mesh(batch.first);
            let samples_per_length = most_pixels_per_length(job, unit, batch) * samples_per_pixel;
            for (index, primitive) in mesh.primitives.iter().enumerate() {
                let material = &instance.materials[primitive.material];
                for texture in maps_of(material).into_iter().flatten() {
                    let image = &instance.images[texture.image];
                    let mut levels = 0;
                    if is_large(image) {
                        let uv_rate = mesh.least_uv_rate(index, texture.uv_set) * least_stretch(&texture);
                        let texels_per_length = f64::from(uv_rate) * f64::from(image.width.min(image.height));
                        levels = (texels_per_length / samples_per_length).log2() as u32;
                    }
                    let least = unread.0.entry(Identity::of(image)).or_insert(levels);
                    *least = levels.min(*least);
                }
            }
        }
        unread
    }

    pub fn count(&self, image: &Arc<TextureImage>) -> u32 {
        self.0.get(&Identity::of(image)).copied().unwrap_or(0)
    }
}

/// MToon's own maps are not among them, as it reads some at their finest level.
fn maps_of(material: &Material) -> [Option<Texture>; 5] {
    [
        material.base_texture,
        material.normal_texture,
        material.emission_texture,
        material.metallic_roughness_texture,
        material.occlusion_texture,
    ]
}

fn is_large(image: &TextureImage) -> bool {
    image.width.max(image.height) >= LEAST_SIDE
}

/// No step in the UVs is multiplied by less than this on its way to the texture.
fn least_stretch(texture: &Texture) -> f32 {
    let [u_row, v_row] = texture.uv_rows().map(|row| row.truncate());
    let sum_of_squares = u_row.length_squared() + v_row.length_squared();
    let determinant = u_row.perp_dot(v_row);
    // The matrix's lesser singular value.
    let spread = (sum_of_squares.powi(2) - 4.0 * determinant.powi(2)).max(0.0).sqrt();
    ((sum_of_squares - spread) / 2.0).sqrt()
}
