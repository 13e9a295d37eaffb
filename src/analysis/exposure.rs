//! How dark a model is, by which its exposure is set.

use super::rest_pose::RestPose;
use super::surface_colors::SurfaceColors;
use crate::asset::material::Alpha;
use crate::color::luminance;

/// The luminance that a quarter of the model's surface is darker than, leaving out what is meant to be black.
pub(super) fn dark_tone(model: &RestPose) -> f32 {
    const DARKER_SHARE: f64 = 0.25;
    let mut tones = tones(model);
    tones.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut area_left = DARKER_SHARE * tones.iter().map(|(_, area)| area).sum::<f64>();
    for (tone, area) in tones {
        area_left -= area;
        if area_left <= 0.0 {
            return tone;
        }
    }
    1.0
}

/// The luminance and the area of a sample of the triangles that are not black.
fn tones(model: &RestPose) -> Vec<(f32, f64)> {
    const SAMPLES_IN_A_PRIMITIVE: usize = 4_000;
    /// In the brightest channel. The shader leaves what is darker as it is.
    const BLACK: f32 = 0.055;
    let mut tones = Vec::new();
    for (index, mesh) in model.instance.asset.meshes.iter().enumerate() {
        if model.layout.mesh_nodes[index].is_none() {
            continue;
        }
        let area_scale = model.mesh_scale(index).powi(2);
        for primitive in &mesh.primitives {
            let material = &model.instance.materials[primitive.material];
            if material.is_outline_shell {
                continue;
            }
            let colors = SurfaceColors::new(primitive, material, &model.instance.images);
            let step = (primitive.triangles().len() / SAMPLES_IN_A_PRIMITIVE) | 1;
            for triangle in primitive.triangles().iter().step_by(step) {
                let color = colors.in_middle(triangle);
                if color.truncate().max_element() < BLACK {
                    continue;
                }
                let opacity = if material.alpha == Alpha::Opaque { 1.0 } else { color.w };
                let area = f64::from(primitive.area(triangle) * opacity) * area_scale * step as f64;
                tones.push((luminance(color.truncate()), area));
            }
        }
    }
    tones
}
