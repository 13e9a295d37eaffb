//! Files that nest too deeply, or that use one long name too often.

use serde_json::json;

use super::samples::gltf::Gltf;
use super::samples::packages::{Vox, model, object, three_mf};
use super::*;

const OVER_BUDGET: &str = "over the limit of";

fn nested_3mf(depth: u32, name: &str, copies: usize) -> Vec<u8> {
    let mut objects = object(&format!(r#"id="0" name="{name}""#), &[""]);
    for id in 1..=depth {
        let components = format!(r#"<component objectid="{}"/>"#, id - 1).repeat(copies);
        objects += &format!(r#"<object id="{id}"><components>{components}</components></object>"#);
    }
    three_mf(model(&objects, &format!(r#"<item objectid="{depth}"/>"#)))
}

fn nested_vox(depth: u32, name: &str, copies: usize) -> Vec<u8> {
    let mut vox = Vox::default().model([1; 3], &[[0, 0, 0, 1]]);
    for id in 0..depth {
        vox = vox.group(id, &vec![id + 1; copies]);
    }
    vox.transform([depth, depth + 1, 0], &[("_name", name)], &[]).shape(depth + 1, 0).bytes()
}

#[test]
fn a_deep_tree_is_refused_by_its_limit_and_not_called_a_cycle() {
    assert_eq!(load("a.3mf", nested_3mf(64, "", 1)).asset().nodes.len(), 65);
    assert_refused("a.3mf", nested_3mf(65, "", 1), "deeper than the limit of 64");
    assert_eq!(load("a.vox", nested_vox(256, "", 1)).asset().nodes.len(), 257);
    assert_refused("a.vox", nested_vox(257, "", 1), "deeper than the limit of 256");
    assert_refused("a.3mf", three_mf(model(&"<a>".repeat(99), "")), "deeper than the limit of 64");

    let nested_json =
        |depth| Gltf::triangle().with("extensions", (1..depth).fold(json!(0), |inner, _| json!([inner]))).glb();
    assert_eq!(load("a.glb", nested_json(127)).asset().meshes.len(), 1);
    assert_refused("a.glb", nested_json(128), "deeper than the limit of 127");
}

#[test]
fn each_use_of_a_name_counts_against_the_budget() {
    let name = "n".repeat(1 << 20);
    assert_refused("a.3mf", nested_3mf(10, &name, 2), OVER_BUDGET);
    assert_refused("a.vox", nested_vox(10, &name, 2), OVER_BUDGET);

    let ends = "End Site\n{\nOFFSET 0 1 0\n}\n".repeat(1000);
    assert_refused("a.bvh", format!("HIERARCHY\nROOT {name}\n{{\n{ends}}}\nMOTION\n"), OVER_BUDGET);

    let crowd = |node| Gltf::triangle().with("nodes", vec![node; 1000]).with("scenes", json!(null));
    assert_refused("a.glb", crowd(json!({"mesh": 0})).with("meshes/0/name", &*name).glb(), OVER_BUDGET);
    assert_refused("a.glb", crowd(json!({"camera": 0})).with("cameras", json!([{"name": name}])).glb(), OVER_BUDGET);
}

#[test]
fn a_scene_files_built_in_models_count_against_a_limit() {
    assert_refused(
        "a.scene.toml",
        "[[model]]\nfile = 'builtin:torus:4096'\n[[model]]\nfile = 'builtin:torus:4095'",
        "limit of 512 MiB",
    );
    let copies = load("a.scene.toml", "[[model]]\nfile = 'builtin:cube:200'\n".repeat(500));
    assert_eq!(copies.pose().objects.len(), 500);
}
