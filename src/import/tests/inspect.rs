//! What a loaded scene shows.

use glam::{DVec2, DVec3, Vec2, Vec3, Vec4};

use crate::Scene;
use crate::asset::material::Material;
use crate::color::{to_byte, to_display, to_linear};
use crate::geometry::mesh::Primitive;

/// The names of the nodes that are drawn.
pub(super) fn shown(scene: &Scene) -> Vec<String> {
    scene.pose().objects.iter().map(|object| scene.asset().nodes[object.node].name.clone()).collect()
}

pub(super) fn primitives_of<'a>(scene: &'a Scene, node: &str) -> &'a [Primitive] {
    let asset = scene.asset();
    let node = asset.nodes.iter().find(|known| known.name == node).unwrap();
    &asset.meshes[node.mesh.unwrap()].primitives
}

pub(super) fn material_of<'a>(scene: &'a Scene, node: &str) -> &'a Material {
    &scene.asset().materials[primitives_of(scene, node)[0].material]
}

/// The linear colour of a primitive's first corner: its material's, times its first texel, times its vertex's.
pub(super) fn albedo(scene: &Scene, primitive: &Primitive) -> Vec4 {
    let material = &scene.asset().materials[primitive.material];
    let mut color = material.base_color;
    if let Some(texture) = material.base_texture {
        let texel = Vec4::from_array(scene.asset().images[texture.image].small.pixels[0].map(f32::from)) / 255.0;
        color *= texel.truncate().map(to_linear).extend(texel.w);
    }
    color * primitive.colors.get(primitive.indices[0] as usize).copied().unwrap_or(Vec4::ONE)
}

/// The colour as displayed, and the height, of the surface that a ray down -Z meets first.
pub(super) fn seen_at(scene: &Scene, x: f64, y: f64) -> ([u8; 3], f64) {
    let mut hits = hits_at(scene, x, y);
    hits.pop().expect("the ray meets nothing")
}

/// The same for every surface on the ray, from far to near.
pub(super) fn hits_at(scene: &Scene, x: f64, y: f64) -> Vec<([u8; 3], f64)> {
    let mut hits = Vec::new();
    for object in scene.pose().objects {
        for primitive in &scene.asset().meshes[object.mesh].primitives {
            for triangle in primitive.triangles() {
                let place = |corner: Vec3| object.object_to_world.transform_point3(corner.as_dvec3());
                let corners = primitive.corners(triangle).map(place);
                let [a, b, c] = corners.map(|corner| corner.truncate() - DVec2::new(x, y));
                let weights = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
                let weights = weights / weights.element_sum();
                if weights.is_finite() && weights.min_element() >= 0.0 {
                    let height = weights.dot(DVec3::from_array(corners.map(|corner| corner.z)));
                    hits.push((color_at(scene, primitive, triangle, weights.as_vec3()), height));
                }
            }
        }
    }
    hits.sort_by(|one, other| one.1.total_cmp(&other.1));
    hits
}

/// A texture is read at its nearest texel, and clamped.
fn color_at(scene: &Scene, primitive: &Primitive, triangle: &[u32; 3], weights: Vec3) -> [u8; 3] {
    let material = &scene.asset().materials[primitive.material];
    let corners = || (0..3).map(|corner| (triangle[corner] as usize, weights[corner]));
    let mut color = material.base_color.truncate();
    if !primitive.colors.is_empty() {
        color *= corners().map(|(vertex, weight)| primitive.colors[vertex].truncate() * weight).sum::<Vec3>();
    }
    if let Some(texture) = material.base_texture {
        let uv: Vec2 = corners().map(|(vertex, weight)| primitive.uvs[texture.uv_set][vertex] * weight).sum();
        let [u, v] = texture.uv_rows().map(|row| row.dot(uv.extend(1.0)).clamp(0.0, 0.9999));
        let image = &scene.asset().images[texture.image].small;
        let [red, green, blue, _] = image.pixel((u * image.width as f32) as u32, (v * image.height as f32) as u32);
        color *= (Vec3::from_array([red, green, blue].map(f32::from)) / 255.0).map(to_linear);
    }
    color.map(to_display).to_array().map(to_byte)
}

#[track_caller]
pub(super) fn assert_albedo(scene: &Scene, expected: impl Into<Vec4>) {
    let found = albedo(scene, &scene.asset().meshes[0].primitives[0]);
    let expected = expected.into();
    assert!(found.abs_diff_eq(expected, 5e-3), "{found} is not {expected}");
}

pub(super) fn play(scene: &mut Scene, seconds: f64) {
    scene.set_animation("0").unwrap();
    scene.set_time(seconds).unwrap();
}
