//! glTF materials whose look comes from several properties at once.

use glam::Vec4;
use serde_json::{Value, json};

use super::inspect::{albedo, play};
use super::samples::gltf::{FLOAT, Gltf};
use super::samples::{png, red_png};
use super::*;
use crate::asset::material::{Alpha, Material};

const STRENGTH: &str = "extensions/KHR_materials_emissive_strength/emissiveStrength";
const TRANSMISSION: &str = "extensions/KHR_materials_transmission/transmissionFactor";
const BASE_COLOR: &str = "pbrMetallicRoughness/baseColorFactor";

fn with_material(material: Value) -> Gltf {
    Gltf::triangle().with("materials", json!([material])).with("meshes/0/primitives/0/material", 0)
}

/// Each channel is a path in the material, an interpolation, and its values at 0 and 2 seconds.
fn animated(mut gltf: Gltf, channels: &[(&str, &str, &[f32])]) -> Scene {
    let input = gltf.accessor(&[0.0_f32, 2.0], FLOAT, "SCALAR");
    let mut clip = json!({"channels": [], "samplers": []});
    for (sampler, &(path, interpolation, values)) in channels.iter().enumerate() {
        let output = gltf.accessor(values, FLOAT, ["SCALAR", "VEC2", "VEC3", "VEC4"][values.len() / 2 - 1]);
        gltf.json["accessors"][output]["count"] = 2.into();
        let target = json!({"path": "pointer", "extensions": {"KHR_animation_pointer": {"pointer": format!("/materials/0/{path}")}}});
        clip["channels"].as_array_mut().unwrap().push(json!({"sampler": sampler, "target": target}));
        clip["samplers"]
            .as_array_mut()
            .unwrap()
            .push(json!({"input": input, "output": output, "interpolation": interpolation}));
    }
    load("a.glb", gltf.with("animations", json!([clip])).glb())
}

fn material_at(scene: &mut Scene, seconds: f64) -> Material {
    play(scene, seconds);
    scene.pose().instances[0].materials[0].clone()
}

#[test]
fn an_unlit_material_emits_nothing_unless_it_is_mtoon() {
    let unlit = Gltf::triangle()
        .textured(&red_png())
        .with("materials/0/extensions/KHR_materials_unlit", json!({}))
        .with("materials/0/emissiveFactor", json!([1, 1, 1]));
    let mut scene = animated(unlit.clone(), &[("emissiveFactor", "LINEAR", &[1.0; 6])]);
    assert_eq!(material_at(&mut scene, 1.0).emission, Vec3::ZERO);
    assert!(scene.asset().materials[0].unlit);

    let mtoon = load("a.glb", unlit.with("materials/0/extensions/VRMC_materials_mtoon", json!({})).glb());
    assert_eq!(mtoon.asset().materials[0].emission, Vec3::ONE);
}

#[test]
fn an_emissive_colour_and_its_strength_multiply_in_either_order() {
    let color = ("emissiveFactor", "LINEAR", &[0.0, 0.0, 0.0, 1.0, 0.5, 0.0][..]);
    let strength = (STRENGTH, "LINEAR", &[0.0, 4.0][..]);
    for channels in [[color, strength], [strength, color]] {
        let mut scene = animated(with_material(json!({})), &channels);
        assert!(material_at(&mut scene, 0.7).emission.abs_diff_eq(Vec3::new(0.49, 0.245, 0.0), 1e-3));
    }
    let mut stepped = animated(with_material(json!({})), &[color, (STRENGTH, "STEP", &[1.0, 4.0])]);
    assert!((material_at(&mut stepped, 1.999).emission.x - 0.9995).abs() < 1e-4);
}

#[test]
fn glass_stays_clear_under_an_animated_colour_and_follows_its_transmission() {
    let glass = with_material(json!({"extensions": {"KHR_materials_transmission": {"transmissionFactor": 1}}}));
    let color = (BASE_COLOR, "LINEAR", &[0.0, 0.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0][..]);
    let mut scene = animated(glass, &[color]);
    assert!(material_at(&mut scene, 1.0).base_color.abs_diff_eq(Vec4::new(0.5, 0.0, 0.5, 0.3), 1e-5));

    let mut scene =
        animated(with_material(json!({"alphaMode": "BLEND"})), &[(TRANSMISSION, "LINEAR", &[0.0, 1.0]), color]);
    assert!((material_at(&mut scene, 1.0).base_color.w - 0.5 * 0.65).abs() < 1e-5);
    assert!(scene.warnings().is_empty());
}

#[test]
fn the_alpha_mode_of_glass_holds_for_its_factor_its_texture_and_its_vertices() {
    for (mode, alpha, expected) in
        [("OPAQUE", 0.0, 0.3), ("MASK", 0.4, 0.0), ("MASK", 0.6, 0.3), ("BLEND", 0.4, 0.4 * 0.3)]
    {
        let textured = |alpha: f32| Gltf::triangle().textured(&png(1, &[[255, 255, 255, (alpha * 255.0) as u8]]));
        let mut by_vertex = textured(1.0);
        by_vertex.attribute("COLOR_0", &[[1.0, 1.0, 1.0, alpha]; 3], FLOAT, "VEC4");
        let by_factor = textured(1.0).with(&format!("materials/0/{BASE_COLOR}"), json!([1, 1, 1, alpha]));

        for gltf in [by_factor, textured(alpha), by_vertex] {
            let gltf = gltf.with("materials/0/alphaMode", mode).with(&format!("materials/0/{TRANSMISSION}"), 1);
            let scene = load("a.glb", gltf.glb());
            assert!((albedo(&scene, first_primitive(&scene)).w - expected).abs() < 0.01, "{mode} at {alpha}");
            assert_eq!(scene.asset().materials[0].alpha, Alpha::Blend);
        }
    }
}
