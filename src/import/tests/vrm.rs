use glam::{Vec2, Vec4};
use serde_json::json;

use super::samples::gltf::{vrm_0, vrm_1};
use super::*;
use crate::asset::avatar::ExpressionOverride;
use crate::asset::material::{Alpha, OutlineWidth};

/// The linear value of sRGB 0.5.
const HALF: f32 = 0.214_041_14;

fn bone<'a>(scene: &'a Scene, name: &str) -> &'a str {
    &scene.asset().nodes[scene.asset().avatar.as_ref().unwrap().bones[name]].name
}

#[test]
fn version_0_is_turned_to_face_the_camera_and_renamed() {
    let mut scene = load("a.vrm", vrm_0().glb());
    assert_eq!(
        (scene.asset().format, bone(&scene, "head"), bone(&scene, "leftThumbMetacarpal")),
        ("VRM 0.x", "Head", "Hips")
    );
    for name in ["happy", "joy", "Smile"] {
        scene.set_expression(name, 1.0).unwrap();
    }
    assert_corners(&scene, &[[0.0; 3], [-1.5, 0.0, 0.0], [0.0, 1.0, 0.0]]);
    assert!(scene.pose().instances[0].materials[0].base_color.abs_diff_eq(Vec4::new(1.0, HALF, 0.0, 1.0), 1e-6));
}

#[test]
fn version_0_materials_are_migrated() {
    let scene = load("a.vrm", vrm_0().glb());
    let material = &scene.asset().materials[0];
    let toon = material.mtoon.as_ref().unwrap();
    assert!(material.base_color.abs_diff_eq(Vec4::new(HALF, 1.0, 1.0, 0.5), 1e-6));
    assert!(toon.shade_color.abs_diff_eq(Vec3::X * HALF, 1e-6));
    assert_eq!((material.emission, material.alpha, material.double_sided), (Vec3::X * 0.5, Alpha::Blend, true));
    // The old ramp runs from -0.5 to 0.25.
    assert_eq!((toon.shading_toony, toon.shading_shift), (0.625, 0.125));
    assert_eq!((toon.outline, toon.outline_lighting_mix), (OutlineWidth::Screen(0.01), 0.0));
    assert_eq!((toon.uv_scroll, toon.uv_rotation), (Vec2::NEG_Y, std::f32::consts::PI));
    let texture = material.base_texture.unwrap();
    assert_eq!(
        (texture.scale, texture.offset, toon.shade_texture),
        (Vec2::new(1.0, 0.5), Vec2::splat(0.25), Some(texture))
    );
}

#[test]
fn version_0_render_queues_keep_their_order() {
    let old = |(mode, queue): (u32, u32)| json!({"shader": "VRM/MToon", "renderQueue": queue, "floatProperties": {"_BlendMode": mode}});
    let properties = [(2, 3010), (2, 2990), (3, 2550), (3, 2501), (0, 2000)].map(old).to_vec();
    let gltf = vrm_0().with("materials", vec![json!({}); 5]).with("extensions/VRM/materialProperties", properties);
    let scene = load("a.vrm", gltf.glb());
    let offsets = scene.asset().materials.iter().map(|material| material.render_queue.unwrap_or_default().offset);
    assert_eq!(offsets.collect::<Vec<_>>(), [0, -1, 1, 0, 0]);
}

#[test]
fn version_0_unlit_shaders_share_the_queues_of_mtoon() {
    let properties = json!([
        {"shader": "VRM/MToon", "renderQueue": 3000, "floatProperties": {"_BlendMode": 2}},
        {"shader": "VRM/UnlitTransparent", "renderQueue": 2990},
        {"shader": "VRM/UnlitTransparent", "renderQueue": -1},
        {"shader": "VRM/UnlitTransparentZWrite", "renderQueue": 2550},
        {"shader": "VRM/MToon", "renderQueue": 2501, "floatProperties": {"_BlendMode": 3}},
    ]);
    let gltf = vrm_0().with("materials", vec![json!({}); 5]).with("extensions/VRM/materialProperties", properties);
    let scene = load("a.vrm", gltf.glb());
    let queues = scene.asset().materials.iter().map(|material| material.render_queue.unwrap());
    let queues: Vec<_> = queues.map(|queue| (queue.writes_depth, queue.offset)).collect();
    assert_eq!(queues, [(false, 0), (false, -1), (false, 0), (true, 1), (true, 0)]);
}

#[test]
fn version_1_is_read_as_it_is() {
    let mut scene = load("a.vrm", vrm_1().glb());
    assert_eq!((scene.asset().format, bone(&scene, "head")), ("VRM 1.0", "Head"));
    let toon = scene.asset().materials[0].mtoon.clone().unwrap();
    assert_eq!(
        (toon.shade_color, toon.outline, scene.asset().materials[0].render_queue.unwrap().offset),
        (Vec3::X * 0.5, OutlineWidth::World(0.25), -2)
    );
    assert_eq!((toon.shading_shift_texture_scale, toon.shading_toony), (2.0, 0.9));
    assert_eq!(scene.asset().avatar.as_ref().unwrap().expressions[0].override_blink, ExpressionOverride::Block);
    scene.set_expression("wink", 1.0).unwrap();
    scene.set_expression("joy", 1.0).unwrap();
    assert_corners(&scene, &[[0.0; 3], [1.5, 0.0, 0.0], [0.0, 1.0, 0.0]]);
    let toon = scene.pose().instances[0].materials[0].mtoon.clone().unwrap();
    assert_eq!((toon.shade_color, toon.shade_texture.unwrap().offset), (Vec3::Y, Vec2::new(0.5, 0.0)));
}
