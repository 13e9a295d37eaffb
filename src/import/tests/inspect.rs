//! What a loaded scene shows.

use glam::Vec4;

use crate::Scene;
use crate::asset::material::Material;
use crate::color::to_linear;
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
